"""Random numbers, curves and filters that all the synthetic sounds are made from."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import fft, ndimage

Array: TypeAlias = np.ndarray

# Curves have this many points in a second.
CURVE_HZ = 400


class Dice(np.random.Generator):
    def __init__(self, seed: int) -> None:
        super().__init__(np.random.PCG64(seed))

    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def scale(self, low: float, high: float) -> float:
        """A draw that is uniform on a logarithmic axis."""
        return float(low * (high / low) ** self.random())

    def hiss(self, count: int) -> Array:
        return self.standard_normal(count, dtype=np.float32)

    def wander(self, count: int, secs: float) -> Array:
        """A smooth curve of unit size that takes about `secs` to change."""
        step = secs * CURVE_HZ
        knots = self.standard_normal(int(count / step) + 3)
        return ndimage.map_coordinates(knots, [np.arange(count) / step + self.random()], order=2)

    def colour_db(self, hz: Array, size_db: float) -> Array:
        """Smooth bumps along a spectrum."""
        knots = np.linspace(4, 14.5, self.integers(5, 22))
        return np.interp(np.log2(hz + 1), knots, self.normal(0, size_db, len(knots)))


@dataclass
class Take:
    samples: Array
    # The pitch as a curve, with 0 for none, and the time at which each note starts.
    f0_hz: Array
    onsets_secs: list[float]


def gain(db: Array | float) -> Array:
    return np.exp(np.asarray(db, np.float32) * np.float32(np.log(10) / 20))


def unit(samples: Array) -> Array:
    return samples / (samples.std() + np.float32(1e-20))


def smooth(curve: Array, secs: float) -> Array:
    return ndimage.gaussian_filter1d(curve, secs * CURVE_HZ, axis=0, mode="nearest")


def at_rate(curve: Array, rate: int) -> Array:
    places = np.arange(len(curve) * rate // CURVE_HZ) * (CURVE_HZ / rate)
    return np.interp(places, np.arange(len(curve)), curve).astype(np.float32)


def turns_of(hz: Array, rate: int) -> Array:
    return np.cumsum(at_rate(hz, rate), dtype=np.float64) / rate


def sine(turns: Array) -> Array:
    return np.sin((2 * np.pi * (turns - np.floor(turns))).astype(np.float32))


def frequencies(samples: Array, rate: int) -> Array:
    return fft.rfftfreq(fft.next_fast_len(len(samples), True), 1 / rate).astype(np.float32)


def filtered(samples: Array, gains: Array) -> Array:
    """`gains` are those at the `frequencies` of the samples."""
    size = fft.next_fast_len(len(samples), True)
    return fft.irfft(fft.rfft(samples, size) * gains, size)[: len(samples)].astype(np.float32)
