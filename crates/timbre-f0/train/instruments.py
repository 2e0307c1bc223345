"""Melodies of strings, winds, bars, sections and plain oscillators, as sums of sines."""

import numpy as np

from signals import (
    CURVE_HZ,
    Array,
    Dice,
    Take,
    at_rate,
    filtered,
    frequencies,
    gain,
    sine,
    turns_of,
    unit,
)

BARS = [[1, 4, 10], [1, 2.76, 5.4, 8.9], [1, 3, 6.2]]
CHORDS = [
    [0, 1],
    [0, 2],
    [0, 6],
    [0, 4, 7],
    [0, 3, 7],
    [0, 5, 9],
    [0, 3, 8],
    [0, 4, 7, 10],
    [0, 7, 10, 15],
]

# A note that has died away this far has no pitch.
GONE_DB = -50


class Instrument:
    def __init__(self, dice: Dice, rate: int) -> None:
        self.dice, self.rate = dice, rate
        self.is_plain = dice.chance(0.2)
        self.is_struck = dice.chance(0.45)
        self.centre_hz = dice.scale(
            *[(27, 4600), (27, 110), (1200, 4200)][dice.choice(3, p=[0.7, 0.17, 0.13])]
        )
        # The players of a section, or the strings of one key, and how far apart they are.
        self.players = int(dice.integers(2, 4 if self.is_struck else 6)) if dice.chance(0.3) else 1
        self.spread = dice.scale(0.0005, 0.005) if self.is_struck else dice.scale(0.002, 0.01)
        self.body_db = dice.colour_db(
            np.arange(0, 24_000, 10.0), 0 if self.is_plain else dice.uniform(1, 8)
        )
        self.swing_keys = 0 if self.is_struck or dice.chance(0.4) else dice.scale(0.05, 1.5)
        self.slope_db, self.corner_hz = dice.uniform(0, 12), dice.scale(300, 5000)
        self.count = int(dice.choice([1, 1, 2, 3, 5, 8, 10, 20, 40])) if self.is_plain else 40
        self.is_stiff = self.is_struck and dice.chance(0.6)
        self.bar = BARS[dice.integers(len(BARS))] if self.is_struck and dice.chance(0.15) else None

    def partials(self, hz: float) -> tuple[Array, Array]:
        """Their ratios to the pitch, and their levels."""
        dice, k = self.dice, np.arange(1.0, self.count + 1)
        if self.bar and hz > 120:
            return np.array(self.bar), np.r_[0, dice.uniform(-35, -6, len(self.bar) - 1)]
        stiffness = self.is_stiff * dice.scale(0.2, 1.3) * (1e-4 + 3e-4 * (hz / 260) ** 1.4)
        ratios = k * np.sqrt((1 + stiffness * k**2) / (1 + stiffness))
        levels_db = np.interp(ratios * hz / 10, np.arange(len(self.body_db)), self.body_db)
        if self.is_plain:
            levels_db -= self.slope_db * np.log2(k)
        else:
            levels_db -= (3 + self.slope_db) * np.log2(1 + ratios * hz / self.corner_hz)
            levels_db += dice.normal(0, dice.uniform(1, 6), len(k))
        if dice.chance(0.12):
            levels_db[1::2] -= dice.uniform(8, 40)
        elif dice.chance(0.2) and len(k) > 4:
            levels_db[::2] -= dice.uniform(3, 20)
        if dice.chance(0.3) and len(k) > 4 and hz < 500:
            levels_db -= dice.uniform(6, 30) * np.maximum(np.log2(dice.uniform(1.5, 4) / k), 0)
        return ratios, levels_db - levels_db.max()

    def tone(self, hz: Array, envelope: Array, decay_db: Array) -> Array:
        dice, mean_hz = self.dice, float(np.median(hz))
        ratios, levels_db = self.partials(mean_hz)
        keep = (ratios * hz.max() < min(0.48 * self.rate, 16_000)) & (levels_db > -55)
        out, fall_db = at_rate(0 * hz, self.rate), at_rate(decay_db, self.rate)
        treble = dice.uniform(0, 0.25) * fall_db
        for _ in range(self.players):
            spread = (
                self.spread * (dice.normal() + 0.4 * dice.wander(len(hz), 0.1)) * (self.players > 1)
            )
            turns = turns_of(hz * (1 + spread), self.rate)
            for ratio, db in zip(ratios[keep], levels_db[keep]):
                wave = sine(ratio * turns + dice.random())
                out += wave * gain(float(db) + fall_db + float(ratio - 1) ** 0.7 * treble)
        out /= np.float32(np.linalg.norm(gain(levels_db)) * self.players**0.5)
        return out * at_rate(envelope, self.rate)

    def note(self, centre_hz: float, secs: float) -> tuple[Array, Array]:
        """Its samples with their release, and the pitch while it is held."""
        dice, release_secs = self.dice, self.dice.scale(0.002, 0.05)
        times = np.arange(int((secs + 6 * release_secs) * CURVE_HZ)) / CURVE_HZ
        keys = self.swing_keys * np.sin(2 * np.pi * (dice.uniform(4, 7.5) * times + dice.random()))
        if not self.is_struck and dice.chance(0.15):
            keys += np.clip(dice.normal(0, 20) * times, -24, 24)
        if not self.is_plain:
            keys += dice.scale(0.005, 0.1) * dice.wander(len(times), 0.05)
        hz = centre_hz * 2 ** (keys / 12)
        attack = np.minimum(times / (0.002 if self.is_struck else dice.scale(0.003, 0.08)), 1)
        envelope = attack * np.exp(-np.maximum(times - secs, 0) / release_secs)
        envelope *= gain(
            (not self.is_plain) * dice.uniform(0, 3) * dice.wander(len(times), dice.scale(0.08, 1))
        )
        decay_db = -times * self.is_struck * dice.scale(4, 70) * (centre_hz / 300) ** 0.5
        # A string falls quickly at first, and then lingers.
        decay_db = np.maximum(decay_db, 0.25 * decay_db - dice.uniform(8, 40))
        is_chord = not self.is_plain and dice.chance(0.07)
        steps = CHORDS[dice.integers(len(CHORDS))] if is_chord else [0]
        sound = sum(
            self.tone(hz * 2 ** (step / 12), envelope, np.maximum(decay_db, -90)) for step in steps
        )
        sound = np.asarray(sound) + (0 if self.is_plain else self.noise(times, envelope))
        is_held = (times < secs + 2 * release_secs) & (attack > 0.1) & (decay_db > GONE_DB)
        return sound, hz * is_held * (not is_chord)

    def noise(self, times: Array, envelope: Array) -> Array:
        """A thump, or the breath or scrape that goes with the tone."""
        dice = self.dice
        if self.is_struck:
            envelope = gain(dice.uniform(-25, 2)) * np.exp(-times / dice.scale(0.005, 0.2))
        else:
            envelope = envelope * gain(dice.uniform(-50, -8))
        hiss = dice.hiss(len(times) * self.rate // CURVE_HZ)
        hz = frequencies(hiss, self.rate)
        gains = gain(dice.colour_db(hz, 7)) / (1 + hz / dice.scale(150, 3000))
        noise = unit(filtered(hiss, gains))
        if self.is_struck and dice.chance(0.5):  # the body and the other strings ring too
            secs = np.arange(len(hiss)) / self.rate
            noise = unit(
                noise + sum(2 * dice.random() * sine(dice.scale(80, 3500) * secs) for _ in range(8))
            )
        return noise * at_rate(envelope, self.rate)


def melody(dice: Dice, secs: float, rate: int) -> Take:
    instrument, count = Instrument(dice, rate), int(secs * CURVE_HZ)
    take = Take(np.zeros(count * rate // CURVE_HZ, np.float32), np.zeros(count), [])
    start, key = 0.0 if dice.chance(0.5) else dice.uniform(0, 1), 0
    usual_secs = (
        max(dice.scale(0.15, 1.5), 12 / instrument.centre_hz) if dice.chance(0.8) else 2 * secs
    )
    while start < secs - 0.1:
        key = round(0.7 * key) + dice.choice([0, 1, 2, 2, 3, 4, 5, 7, 12]) * dice.choice([-1, 1])
        length = min(usual_secs * dice.scale(0.5, 2), secs - start)
        sound, hz = instrument.note(max(instrument.centre_hz * 2 ** (key / 12), 26), length)
        samples, curve = take.samples[int(start * rate) :], take.f0_hz[int(start * CURVE_HZ) :]
        samples[: len(sound)] += gain(dice.normal(0, 4)) * sound[: len(samples)]
        curve[: len(hz)] = hz[: len(curve)]
        take.onsets_secs.append(start)
        start += length + dice.chance(0.45) * dice.scale(0.03, 1)
    return take


def drone(dice: Dice, secs: float, rate: int) -> Take:
    """One note from start to end, as a tuner hears it. No noise comes before it."""
    instrument = Instrument(dice, rate)
    instrument.is_struck, instrument.bar = False, None
    instrument.is_plain = instrument.is_plain or dice.chance(0.5)
    instrument.swing_keys *= dice.chance(0.2)
    sound, hz = instrument.note(dice.scale(30, 3000), secs)
    count = int(secs * CURVE_HZ)
    return Take(sound[: count * rate // CURVE_HZ], hz[:count], [0])
