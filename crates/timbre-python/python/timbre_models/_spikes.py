"""A sound as a few hundred short tones, and the distance between two."""

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _native
from ._arrays import Floats
from ._model import Model, held


class Spikes(Model):
    """A sound as a sum of gammatones: short tones, shaped like the ringing of the ear's filters.

    `spikes` makes one, and `synthesize` plays it. Its three arrays have a value for each spike, in
    the order in which they were found, and can be plotted or changed.
    """

    times_secs: Floats
    frequencies_hz: Floats
    amplitudes: Floats

    def _hold(self, held: _native.Model) -> None:
        super()._hold(held)
        self.times_secs, self.frequencies_hz, self.amplitudes = _native.spike_arrays(self._held)

    def _current(self) -> _native.Model:
        columns = self.times_secs, self.frequencies_hz, self.amplitudes
        return _native.spikes_of([np.asarray(one, np.float64) for one in columns], self._held)


def spikes(
    samples: ArrayLike, sample_rate: float, *, count: int | None = None, snr_db: float | None = None
) -> Spikes:
    """Encodes a sound as `count` spikes, or as many as bring the error `snr_db` below the sound.

    With neither option, there are 256 spikes.
    """
    return Spikes._of(
        _native.spikes(_arrays.mono(samples, sample_rate), sample_rate, count, snr_db)
    )


def distance(first: Spikes, second: Spikes, *, ignore_gain: bool = False) -> float:
    """How different two sounds are: the mean distance between their spikes, once those are paired.

    It is 0 for identical spikes. With `ignore_gain`, it is also 0 for a louder copy.
    """
    return _native.distance(held(first, Spikes), held(second, Spikes), ignore_gain)
