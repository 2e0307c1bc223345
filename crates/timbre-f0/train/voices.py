"""Speech and song: pulses and breath through moving formants, with consonants between."""

import numpy as np
from scipy import fft

from signals import CURVE_HZ, Array, Dice, Take, at_rate, gain, smooth, turns_of, unit

SILENT_DB = -90.0

# The columns of a score, which has a row for each point of a curve.
VOICE, BREATH, HISS, DULL, KEY, SWING, ROUGH, FORMANTS = 0, 1, 2, 3, 4, 5, 6, slice(7, 10)


class Singer:
    """Writes a score, one sound after another."""

    def __init__(self, dice: Dice, sings: bool) -> None:
        self.dice, self.sings = dice, sings
        self.rows: list[Array] = []
        self.onsets_secs: list[float] = []
        self.pace = dice.uniform(0.7, 1.4)
        self.state = np.zeros(10)

    def secs(self) -> float:
        return sum(map(len, self.rows)) / CURVE_HZ

    def hold(
        self,
        secs: float,
        voice: float = SILENT_DB,
        breath: float = SILENT_DB,
        hiss: float = SILENT_DB,
    ) -> Array:
        self.state[:3] = voice, breath, hiss
        self.rows.append(np.tile(self.state, (max(int(secs * CURVE_HZ), 1), 1)))
        return self.rows[-1]

    def consonant(self, level_db: float) -> None:
        span, kind = self.dice.uniform, self.dice.integers(7)
        secs = self.pace * span(0.04, 0.12)
        if kind < 2:  # a nasal or a liquid
            self.hold(secs, level_db - span(2, 20))[:, DULL] = span(0, 14)
        elif kind == 2:  # a voiced stop or fricative
            rows = self.hold(0.7 * secs, level_db - span(10, 36), hiss=span(-60, -14))
            rows[:, ROUGH] = self.dice.chance(0.35)
            rows[:, DULL], rows[:, KEY] = span(8, 24), self.state[KEY] + self.dice.normal(-1, 1.5)
        elif kind < 5:
            self.hold(1.2 * secs, hiss=level_db - span(2, 28))
        elif kind == 5:
            self.hold(0.7 * secs)
            self.hold(span(0.005, 0.03), hiss=level_db - span(0, 20))
            self.hold(span(0.005, 0.06), breath=level_db - span(10, 28))
        else:
            self.hold(0.7 * secs, breath=level_db - span(8, 35))

    def vowel(self, level_db: float, is_last: bool) -> None:
        dice, span = self.dice, self.dice.uniform
        secs = self.pace * (dice.scale(0.12, 1.1) if self.sings else dice.scale(0.05, 0.24))
        self.onsets_secs.append(self.secs())
        rows = self.hold(secs, level_db)
        times = np.arange(len(rows)) / CURVE_HZ
        scoop = dice.normal(-0.7, 1.0) if self.sings else dice.normal(0.4, 1.6)
        rows[:, KEY] += scoop * np.exp(-times / span(0.012, 0.06))
        rows[:, VOICE] += dice.normal(-1, 3) * times / secs
        rows[:, SWING] = np.minimum(times / span(0.1, 0.6), 1)
        if dice.chance(0.3):
            rows[:, VOICE] -= span(0, 30) * np.maximum(1 - times / span(0.01, 0.06), 0)
        if is_last:
            fade = np.maximum(1 - (secs - times) / dice.scale(0.03, 0.25), 0)
            rows[:, VOICE] -= span(0, 36) * fade
            rows[:, DULL] += span(0, 10) * fade
            rows[:, KEY] += dice.normal(-0.5, 2.2) * fade**2

    def phrase(self) -> None:
        dice, count = self.dice, int(self.dice.integers(1, 10))
        loudness_db = dice.normal(0, 3)
        for i in range(count):
            level_db = loudness_db + dice.normal(0, 2 if self.sings else 4)
            if dice.chance(0.6 if self.sings else 0.85):
                self.consonant(level_db)
            self.state[FORMANTS] = dice.uniform([250, 800, 2200], [850, 2400, 3200])
            leap = dice.choice([0, 0, 1, 2, 2, 2, 3, 4, 5, 7, 12]) * dice.choice([-1, 1])
            key = np.round(0.8 * self.state[KEY]) + leap
            self.state[KEY] = np.clip(key, -9, 12) if self.sings else dice.normal(0, 1.3)
            self.vowel(level_db, i == count - 1 or dice.chance(0.3))
            if dice.chance(0.15 if self.sings else 0.35):
                self.consonant(level_db)
        if dice.chance(0.4):  # the vocal folds flap on, with no pitch
            self.hold(dice.scale(0.02, 0.12), dice.uniform(-40, -18))[:, [ROUGH, DULL]] = (
                1,
                dice.uniform(0, 20),
            )
        self.hold(dice.scale(0.04, 0.7))
        if dice.chance(0.4):
            self.hold(dice.uniform(0.1, 0.4), breath=dice.uniform(-42, -18))
            self.hold(dice.uniform(0.02, 0.15))


def through_formants(
    source: Array, formants_hz: Array, dull_db: Array, rate: int, dice: Dice
) -> Array:
    """Filters frame by frame, and keeps the level of each."""
    hop = rate // 100
    count = len(source) // hop - 1
    frames = np.lib.stride_tricks.sliding_window_view(source, 2 * hop)[::hop][:count]
    frames = frames * np.hanning(2 * hop + 1)[:-1].astype(np.float32)
    rows = np.minimum((np.arange(1, count + 1) * hop * CURVE_HZ) // rate, len(dull_db) - 1)
    hz = fft.rfftfreq(4 * hop, 1 / rate).astype(np.float32)
    tract, damping = dice.uniform(0.9, 1.25), dice.uniform(0.8, 2.2)
    centres = [*formants_hz[rows].T, *(np.full(count, centre) for centre in (3500, 4500))]
    divisor = np.ones((count, len(hz)), np.complex64)
    for centre in centres:
        centre = (tract * centre).astype(np.float32)[:, None]
        ratio = np.minimum(hz, 5200 * tract) / centre
        divisor *= 1 - ratio**2 + 1j * ratio * (damping * (50 / centre + np.float32(0.03)))
    octaves = np.log2(1 + hz / dice.uniform(150, 500))
    tilt_db = -(dice.uniform(2, 13) + dull_db[rows, None].astype(np.float32)) * octaves
    spectra = fft.rfft(frames, 4 * hop)
    shaped = spectra * gain(tilt_db + dice.colour_db(hz, 4).astype(np.float32)) / divisor
    before, after = (np.linalg.norm(each, axis=1) for each in (spectra, shaped))
    parts = fft.irfft(shaped * (before / (after + 1e-20))[:, None]).reshape(count, 4, hop)
    out = np.zeros((count + 5, hop), np.float32)
    for i in range(4):
        out[i : i + count] += parts[:, i]
    return out.ravel()[: len(source)]


def pulses(hz: Array, is_rough: Array, rate: int, dice: Dice) -> tuple[Array, Array]:
    """Equal harmonics at unit level, and the phase."""
    roughness = dice.scale(0.0005, 0.012) * gain(6 * dice.wander(len(hz), 0.2)) + 0.16 * is_rough
    turns = turns_of(hz * np.exp(roughness * dice.wander(len(hz), 1.5 / np.median(hz))), rate)
    count = np.maximum(np.floor(0.47 * rate / at_rate(hz, rate)), 1)
    phase = (np.pi * (turns - np.round(turns))).astype(np.float32) + np.float32(1e-6)
    train = (np.sin((2 * count + 1) * phase) / (np.sin(phase) + 1e-20) - 1) / np.sqrt(2 * count)
    periods = np.round(turns).astype(int)
    shimmer = dice.scale(0.01, 0.15) * dice.hiss(periods[-1] + 1)
    # In a creak, every other pulse is weaker.
    creak = at_rate(np.clip(dice.wander(len(hz), 0.1) - dice.uniform(1, 3), 0, 0.35), rate)
    return train * (1 + shimmer[periods]) * (1 - creak * (periods % 2)), phase


def voice(dice: Dice, secs: float, rate: int, sings: bool) -> Take:
    singer, count = Singer(dice, sings), int(secs * CURVE_HZ)
    singer.state[FORMANTS] = 500, 1500, 2500
    singer.hold(0 if dice.chance(0.2) else dice.uniform(0, 1))
    while singer.secs() < secs:
        singer.phrase()
    score, span = np.concatenate(singer.rows)[:count], dice.uniform

    keys = smooth(score[:, KEY], dice.scale(0.005, 0.03))
    swing_turns = np.cumsum(span(4.5, 7) * (1 + 0.07 * dice.wander(count, 0.4))) / CURVE_HZ
    if sings:
        keys += (
            dice.scale(0.05, 1.3) * smooth(score[:, SWING], 0.02) * np.sin(2 * np.pi * swing_turns)
        )
        keys += span(0.05, 0.25) * dice.wander(count, 0.15)
    else:
        keys += span(0.8, 3) * dice.wander(count, span(0.15, 0.4)) + span(0.1, 0.5) * dice.wander(
            count, 0.035
        )
    hz = (dice.scale(80, 650) if sings else dice.scale(62, 320)) * 2 ** (keys / 12)

    train, phase = pulses(hz, score[:, ROUGH], rate, dice)
    flutter_db = span(0.3, 2) * dice.wander(count, 0.06)
    loudness, whisper, hissing = smooth(gain(score[:, :3]) - gain(SILENT_DB), span(0.002, 0.012)).T
    # Breath is weakest among the low harmonics, and comes with each pulse.
    breath = dice.hiss(len(train))
    breath = unit(breath - np.float32(span(0.7, 1)) * np.roll(breath, 1)) * (
        1 + 0.5 * np.cos(2 * phase)
    )
    breathy = gain(span(-30, 2) + 10 * score[:, ROUGH] + 5 * dice.wander(count, 0.15))
    source = train * at_rate(loudness * gain(flutter_db), rate)
    source += breath * at_rate(loudness * breathy + whisper, rate)
    formants_hz, dull_db = (
        smooth(score[:, FORMANTS], span(0.012, 0.04)),
        smooth(score[:, DULL], 0.01),
    )
    sound = through_formants(source, formants_hz, dull_db, rate, dice)
    fricatives_hz = formants_hz * [4, 2, 1.5] * span(0.7, 1.5)
    hiss = dice.hiss(len(train)) * at_rate(hissing, rate)
    sound += through_formants(hiss, fricatives_hz, np.full(count, -8.0), rate, dice)

    is_voiced = smooth((score[:, VOICE] > SILENT_DB + 10) * (1 - score[:, ROUGH]), 0.006) > 0.45
    return Take(sound, hz * is_voiced, [onset for onset in singer.onsets_secs if onset < secs])
