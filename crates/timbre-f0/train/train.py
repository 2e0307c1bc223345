"""Trains the tracker's network on sound that it synthesises, and writes src/track/judge.bin."""

import argparse
import multiprocessing
import subprocess
from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
import optax
from jax import Array

from clips import LANES, OFFSETS, ROOT, STEPS, examples
from network import Layers, at, judge, octaves_of, stored, untrained

BATCH, CROP = 20, 64

# A candidate is right within this many octaves, which its correction can make up.
NEAR_OCTAVES = 1 / 10


# What `examples` gives, with axes for clips and for steps.
Data = tuple[np.ndarray, ...]


def synthesise(seeds: range, is_drone: bool) -> Data:
    build = "cargo build --release -p timbre-f0 --example clues"
    subprocess.run(build.split(), cwd=ROOT, check=True)
    with multiprocessing.get_context("spawn").Pool() as pool:
        takes = pool.imap(partial(examples, is_drone=is_drone), seeds, 8)
        made = [each for take in takes for each in take]
    return tuple(np.stack(part) for part in zip(*made))


def loss_of(verdicts: Array, hz: Array, true_hz: Array, offsets: np.ndarray) -> Array:
    scores, corrections = at(verdicts[..., None, :, :], offsets[:, None].astype("f4"))
    octaves, is_voiced = octaves_of(hz)[..., None, :], true_hz > 0
    misses = jnp.log2(jnp.where(is_voiced, true_hz, 1))[..., None] - octaves
    is_right = jnp.abs(misses) < NEAR_OCTAVES
    is_found = is_right.any(-1)
    is_right = is_right.at[..., LANES - 1].set(~is_found)
    odds = jax.nn.log_softmax(jnp.where(octaves < 0, -1e4, scores))
    surprise = -jax.nn.logsumexp(jnp.where(is_right, odds, -1e5), -1)
    quarter_tones = 24 * (misses - corrections)
    error = (jnp.sqrt(quarter_tones**2 + 0.01) * is_right)[..., :-1].sum(-1)
    # Where no candidate is right, "no pitch" is only the lesser evil.
    weights = jnp.where(is_voiced & ~is_found, 0.4, 1) * ~jnp.isnan(true_hz)
    return (weights * (surprise + 0.5 * error)).mean()


def loss(layers: Layers, hz: Array, shared: Array, own: Array, true_hz: Array) -> Array:
    at_once, patient = judge(layers, hz, shared, own.astype("f4"))
    # A low-latency verdict must hold until the next step. One that looks ahead covers the time on
    # both sides of its step.
    hurried = loss_of(at_once, hz, true_hz[..., 2:], OFFSETS[2:])
    count = len(patient)
    return 0.3 * hurried + loss_of(patient, hz[:count], true_hz[:count, :, :2], OFFSETS[:2])


def train(data: Data, layers: Layers, rounds: int, rate: float) -> Layers:
    rates = optax.warmup_cosine_decay_schedule(0, rate, rounds // 50, rounds)
    optimiser = optax.chain(
        optax.clip_by_global_norm(1), optax.adamw(rates, b2=0.99, weight_decay=0.02)
    )

    @jax.jit
    def improve(
        layers: Layers, state: optax.OptState, *batch: Array
    ) -> tuple[Layers, optax.OptState, Array]:
        value, slopes = jax.value_and_grad(loss)(layers, *batch)
        changes, state = optimiser.update(slopes, state, layers)
        return optax.apply_updates(layers, changes), state, value

    random, state, losses = np.random.default_rng(0), optimiser.init(layers), []
    for done in range(1, rounds + 1):
        # The start of a stream is a case of its own, so it gets more than its share.
        starts = random.integers(-CROP // 2, STEPS - CROP + 1, BATCH).clip(0)
        places = random.integers(len(data[0]), size=BATCH), starts + np.arange(CROP)[:, None]
        layers, state, value = improve(layers, state, *(part[places] for part in data))
        losses.append(value)
        if done % (rounds // 10) == 0:
            print(f"round {done}: loss {np.mean(losses[-rounds // 10 :]):.4f}", flush=True)
    return layers


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--takes", type=int, default=2400, help="each needs 2 MB of memory")
    parser.add_argument("--rounds", type=int, default=14_000)
    args = parser.parse_args()
    data = synthesise(range(args.takes), is_drone=False)
    layers = train(data, untrained(0), args.rounds, 6e-3)
    # A short second run teaches the network that not every steady tone is hum.
    drones = synthesise(range(args.takes, args.takes * 9 // 8), is_drone=True)
    data = tuple(map(np.concatenate, zip(data, drones)))
    layers = train(data, layers, args.rounds // 4, 2e-3)
    (ROOT / "crates/timbre-f0/src/track/judge.bin").write_bytes(stored(layers))


if __name__ == "__main__":
    main()
