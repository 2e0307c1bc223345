"""What spoils a recording: rooms, noises and poor channels."""

import numpy as np
from scipy import signal

from instruments import melody
from signals import CURVE_HZ, Array, Dice, at_rate, filtered, frequencies, gain, sine, unit
from voices import voice


def in_room(sound: Array, rate: int, wet_db: float, dice: Dice) -> Array:
    secs = dice.scale(0.15, 1.4 if wet_db > -12 else 0.6)
    times = np.arange(int(secs * rate)) / rate
    tail = dice.hiss(len(times))
    hz = frequencies(tail, rate)
    dull = filtered(tail, 1 / (1 + (hz / dice.scale(500, 5000)) ** 2))
    tail = dull * gain(-60 * times / secs) + (tail - dull) * gain(
        -dice.uniform(60, 140) * times / secs
    )
    tail *= times > dice.uniform(0.002, 0.025)
    tail[dice.integers(rate // 400, rate // 20, 6)] += dice.normal(0, 0.15, 6) * np.linalg.norm(
        tail
    )
    response = tail / np.linalg.norm(tail) * gain(wet_db)
    response[0] = 1
    return signal.fftconvolve(sound, response.astype(np.float32))[: len(sound)]


def coloured(count: int, rate: int, dice: Dice) -> Array:
    """From hiss to rumble, steady or in gusts, and at times with the resonances of a machine."""
    hiss = dice.hiss(count)
    hz = frequencies(hiss, rate)
    db = -dice.choice([0, 3, 6, dice.uniform(-3, 14)]) * np.log2(1 + hz / dice.scale(10, 800))
    db += dice.colour_db(hz, dice.choice([0, 3, 6]))
    for _ in range(dice.choice([0, 0, 0, 2, 6])):
        db += dice.uniform(4, 14) / (1 + (dice.scale(4, 30) * (hz / dice.scale(60, 4000) - 1)) ** 2)
    if dice.chance(0.12):
        low_hz = dice.scale(10, 0.4 * rate)
        db -= 100 * ((hz < low_hz) | (hz > max(low_hz + 300, low_hz * dice.scale(1.5, 50))))
    gusts = dice.choice([0, 1, 4]) * dice.wander(count * CURVE_HZ // rate + 1, dice.scale(0.03, 2))
    return filtered(hiss, gain(db)) * at_rate(gain(gusts), rate)[:count]


def clatter(count: int, rate: int, dice: Dice) -> Array:
    """Knocks, clinks and splashes."""
    out = np.zeros(count, np.float32)
    for start in dice.integers(0, count - rate // 100, int(dice.scale(1, 8) * count / rate)):
        secs = dice.scale(0.004, 0.05)
        times = np.arange(min(int(7 * secs * rate), count - start)) / rate
        hit = unit(coloured(len(times), rate, dice)) * gain(-dice.uniform(9, 60) * times / secs)
        lowest_hz = dice.scale(300, 2500)
        for _ in range(dice.choice([0, 0, 4, 6, 9])):
            mode = sine(dice.scale(lowest_hz, 0.48 * rate) * times)
            hit += mode * gain(dice.normal(-5, 3) - dice.uniform(8, 20) * times / secs)
        out[start : start + len(hit)] += gain(dice.normal(0, 7)) * hit
    return out


def hum(count: int, rate: int, dice: Dice) -> Array:
    turns = dice.choice([50, 60]) * dice.normal(1, 0.002) * np.arange(count) / rate
    numbers = np.arange(1, dice.choice([2, 4, 8, 25]))
    levels_db = dice.normal(0, 6, len(numbers)) - dice.uniform(0, 9) * np.log2(numbers)
    return np.sum(
        [gain(db) * sine(k * turns + dice.random()) for k, db in zip(numbers, levels_db)], 0
    )


def babble(count: int, rate: int, dice: Dice) -> Array:
    """A few talkers, each heard twice."""
    talkers = [voice(dice, count / rate + 0.01, rate, False).samples[:count] for _ in range(3)]
    return np.sum([np.roll(unit(talker), dice.integers(count)) for talker in 2 * talkers], 0)


def band(count: int, rate: int, dice: Dice) -> Array:
    return np.sum(
        [unit(melody(dice, count / rate + 0.01, rate).samples[:count]) for _ in range(2)], 0
    )


def background(count: int, rate: int, dice: Dice) -> tuple[Array, bool]:
    """A noise at about unit level, and whether it would have a pitch if it were alone."""
    noise, is_tonal = unit(coloured(count, rate, dice)), False
    if dice.chance(0.4):
        noise = unit(noise + gain(dice.uniform(-10, 10)) * unit(clatter(count, rate, dice)))
    for make, share, loudest_db in [(hum, 0.1, -6), (babble, 0.1, 0), (band, 0.04, -8)]:
        if dice.chance(share):
            noise = noise * gain(dice.uniform(-30, -3)) + gain(loudest_db) * unit(
                make(count, rate, dice)
            )
            is_tonal = True
    return noise, is_tonal


def through_channel(sound: Array, rate: int, lowest_hz: float, dice: Dice) -> Array:
    """A telephone or a small microphone, unless it would wipe out a pitch of `lowest_hz`."""
    hz = frequencies(sound, rate) + 1e-3
    low_hz, order = dice.scale(10, 120), dice.integers(1, 3)
    high_hz = dice.scale(4000, 30_000)
    if dice.chance(0.8 if rate == 8000 else 0.08) and 55 < lowest_hz < 1000:
        low_hz, high_hz, order = (
            dice.uniform(200, 420),
            dice.uniform(2800, 4000),
            dice.integers(3, 11),
        )
    elif lowest_hz < 60 or lowest_hz > 2000:
        return sound
    sound = unit(filtered(sound, 1 / (1 + (low_hz / hz) ** order) / (1 + (hz / high_hz) ** 8)))
    return np.tanh(sound * np.float32(dice.uniform(0.1, 0.7))) if dice.chance(0.06) else sound
