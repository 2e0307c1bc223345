"""Labelled clips, and the clues that the tracker gathers from them."""

import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from instruments import drone, melody
from signals import CURVE_HZ, Array, Dice, Take, gain, unit
from surroundings import background, in_room, through_channel
from voices import voice

ROOT = Path(__file__).resolve().parents[3]
GATHERER = ROOT / "target/release/examples/clues"
LANES, OWN_CLUES, SHARED_CLUES = 8, 62, 13
SECS, STEPS, STEP_SECS = 6.2, 375, 0.016

# The true pitch is given at these offsets, in steps, from each step.
OFFSETS = np.array([-0.3, 0.3, 0.2, 0.8])
SPOILINGS = 2
RANGE_HZ = 27.0, 4200.0


@dataclass
class Clip:
    samples: Array
    rate: int
    # The true pitch, as a curve. It is NaN where the background could pass for the wanted sound.
    f0_hz: Array


def clips(dice: Dice, is_drone: bool) -> list[Clip]:
    """One take, spoilt in several ways."""
    rate = int(dice.choice([8000, 16_000, 22_050, 44_100], p=[0.22, 0.53, 0.2, 0.05]))
    if is_drone:
        take = drone(dice, SECS, rate)
        return [spoilt(take, rate, -8, dice) for _ in range(SPOILINGS)]
    is_voice = dice.chance(0.56)
    take = voice(dice, SECS, rate, dice.chance(0.4)) if is_voice else melody(dice, SECS, rate)
    return [spoilt(take, rate, -6 if is_voice else -10, dice) for _ in range(SPOILINGS)]


def spoilt(take: Take, rate: int, least_snr_db: float, dice: Dice) -> Clip:
    sound, f0_hz = take.samples, np.where(take.f0_hz < 0.47 * rate, take.f0_hz, 0)
    usual_hz = float(np.median(f0_hz[f0_hz > 0])) if f0_hz.any() else 100.0
    if dice.chance(0.55):
        sound = in_room(sound, rate, dice.uniform(-30, 7), dice)
    if dice.chance(0.82):
        noise, is_tonal = background(len(sound), rate, dice)
        is_noisy = dice.chance(0.6)
        snr_db = (
            dice.uniform(0 if is_tonal else least_snr_db, 16) if is_noisy else dice.uniform(16, 60)
        )
        sound = unit(sound) + gain(-snr_db) * noise
        if is_tonal:
            f0_hz[: np.argmax(f0_hz > 0)] = np.nan
            f0_hz[(f0_hz == 0) & (snr_db < 6)] = np.nan
        elif dice.chance(0.05):
            sound, f0_hz = noise, 0 * f0_hz
    return Clip(
        through_channel(sound, rate, usual_hz, dice) if dice.chance(0.8) else sound, rate, f0_hz
    )


def gather(samples: Array, rate: int, range_hz: tuple[float, float] = RANGE_HZ) -> list[Array]:
    """For each step, the pitches, the shared clues, and the clues of each lane."""
    sent = np.concatenate([[rate, *range_hz], samples]).astype("<f4").tobytes()
    received = subprocess.run([GATHERER], input=sent, capture_output=True, check=True).stdout
    values = np.frombuffer(received, "<f4").reshape(-1, LANES * (1 + OWN_CLUES) + SHARED_CLUES)
    hz, own, shared = np.split(values, [LANES, -SHARED_CLUES], axis=1)
    return [
        hz.copy(),
        shared.copy(),
        own.reshape(-1, OWN_CLUES, LANES).transpose(0, 2, 1).astype("f2"),
    ]


def examples(seed: int, is_drone: bool) -> list[list[Array]]:
    dice = Dice(seed)
    return [example(made, dice) for made in clips(dice, is_drone)]


def example(made: Clip, dice: Dice) -> list[Array]:
    """What `gather` gives for a clip, and the true pitch of each step."""
    range_hz = RANGE_HZ
    middle_hz = (
        np.median(made.f0_hz[made.f0_hz > 0]).clip(25, 7000) if np.any(made.f0_hz > 0) else 200
    )
    if dice.chance(0.25):
        range_hz = min(dice.scale(60, 100), middle_hz / 1.5), dice.scale(1.6 * middle_hz, 12_000)
    elif dice.chance(0.06):
        range_hz = middle_hz / dice.uniform(1.2, 2), middle_hz * dice.uniform(1.2, 2)
    gathered = [part[:STEPS] for part in gather(made.samples, made.rate, range_hz)]
    secs = (np.arange(STEPS)[:, None] + OFFSETS) * round(STEP_SECS * made.rate) / made.rate
    true_hz = made.f0_hz[np.round(secs * CURVE_HZ).astype(int).clip(0)]
    is_outside = (true_hz < range_hz[0] / 1.06) | (true_hz > range_hz[1] * 1.06)
    return [*gathered, np.where(is_outside, 0, true_hz).astype(np.float32)]
