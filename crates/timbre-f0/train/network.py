"""The network of src/track/judge.rs, in a form to train. Axes: step, clip, lane, value."""

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from clips import LANES, OWN_CLUES, SHARED_CLUES

SEEN, MEMORY, SUMMARY, SHARED = 48, 32, 32, 16
AHEAD = 1, 3
LINK_OCTAVES, CORRECTION_OCTAVES = 0.14, 1 / 24

# The inputs and outputs of each layer, in the order in which they are stored.
SHAPES = [
    (SHARED_CLUES + OWN_CLUES, SEEN),
    (SEEN + MEMORY + 1 + 2 * SHARED, 2 * MEMORY),
    (2 * MEMORY + SHARED, SUMMARY),
    (SUMMARY, 4),
    (SUMMARY + len(AHEAD) * (SUMMARY + 1), SUMMARY),
    (SUMMARY, 4),
]
BLOCK, UNIT = 8, 4096

# The first row of each is its biases.
Layers = list[Array]


def untrained(seed: int) -> Layers:
    normal = np.random.default_rng(seed).normal
    return [
        jnp.array(normal(0, inputs**-0.5, (1 + inputs, outputs)), "f4")
        for inputs, outputs in SHAPES
    ]


def stored(layers: Layers) -> bytes:
    blocks = []
    for layer in layers:
        padded = np.pad(layer, [(0, 0), (0, -layer.shape[1] % BLOCK)])
        blocks += np.split(np.round(padded * UNIT), padded.shape[1] // BLOCK, axis=1)
    return np.concatenate(blocks).clip(-(2**15), 2**15 - 1).astype("<i2").tobytes()


def octaves_of(hz: Array) -> Array:
    return jnp.where(hz > 0, jnp.log2(hz + 1e-9), -100).at[..., LANES - 1].set(100)


def apply(layer: Array, shared: list[Array], own: list[Array]) -> Array:
    """Shared inputs have one lane."""
    total, row = layer[0], 1
    for values in shared + own:
        size = values.shape[-1]
        total = total + (values.reshape(-1, size) @ layer[row : row + size]).reshape(
            *values.shape[:-1], -1
        )
        row += size
    return total


def pooled(values: Array) -> Array:
    return values.max(-2, keepdims=True)


def links(own: Array, others: Array, apart: int) -> tuple[Array, Array]:
    distances = (others[..., None, :] - own[..., None]) / (LINK_OCTAVES * apart**0.5)
    weights = jnp.clip(1.5 - jnp.abs(distances), 0, 1)
    weights /= jnp.maximum(weights.sum(-1, keepdims=True), 1)
    return weights, 4 * (weights * distances).sum(-1, keepdims=True)


def judge(layers: Layers, hz: Array, shared: Array, own: Array) -> tuple[Array, Array]:
    """The low-latency verdicts, and those that look ahead, which lack the last steps."""
    octaves = octaves_of(hz)
    seen = jax.nn.relu(apply(layers[0], [shared[..., None, :]], [own]))
    weights, slide = links(octaves, jnp.concatenate([0 * octaves[:1] - 200, octaves[:-1]]), 1)
    # What does not depend on the memory is summed for all steps at once.
    parts = jnp.split(layers[1], np.cumsum([1 + SHARED, SHARED, SEEN, MEMORY]))
    given = apply(jnp.concatenate(parts[::2]), [pooled(seen[..., :SHARED])], [seen, slide])

    def step(before: Array, inputs: tuple[Array, Array]) -> tuple[Array, Array]:
        kept = inputs[0] @ before
        sums = inputs[1] + pooled(before[..., :SHARED]) @ parts[1] + kept @ parts[3]
        gate, new = jnp.split(jax.nn.soft_sign(sums), 2, -1)
        memory = kept + (0.5 + 0.5 * gate) * (new - kept)
        return memory, memory

    _, memory = jax.lax.scan(step, jnp.zeros((*hz.shape[1:], MEMORY)), (weights, given))
    summary = jax.nn.relu(apply(layers[2], [pooled(memory)], [memory, seen[..., -SHARED:]]))

    count, best = len(hz) - AHEAD[-1], pooled(summary[..., SHARED:])
    rivals, later = [], [summary[:count]]
    for ahead in AHEAD:
        steps = slice(ahead, ahead + count)
        weights, slide = links(octaves[:count], octaves[steps], ahead)
        rivals.append(best[steps])
        later += [weights @ summary[steps, ..., :SHARED], slide]
    review = jax.nn.relu(apply(layers[4], rivals, later))
    return apply(layers[3], [], [summary]), apply(layers[5], [], [review])


def at(verdicts: Array, steps: float | Array) -> tuple[Array, Array]:
    """The scores, and the corrections in octaves, that many steps later."""
    score, trend, correction, slide = (verdicts[..., i] for i in range(4))
    return score + steps * trend, CORRECTION_OCTAVES * (correction + steps * slide)
