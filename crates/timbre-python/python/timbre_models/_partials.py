"""A sound as sine waves, in arrays."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from . import _native
from ._arrays import Floats, Samples
from ._sound import Sound


@dataclass(eq=False)
class Partial:
    """One sine wave, with a frequency and a linear amplitude at each of its increasing times.

    `harmonic` is its harmonic number, counted from 1, or None if it is not a harmonic. If you
    change only its amplitudes, it keeps its measured phases, and so the recorded waveform.
    """

    times_secs: Floats
    frequencies_hz: Floats
    amplitudes: Samples
    harmonic: int | None = None


class Partials(Sound):
    """Any sound as a sum of sine waves, which `analyze` finds and `synthesize` plays.

    `partials` is a plain list, and its arrays are plain arrays: plot them, or change them in place.

        for partial in model.partials:
            partial.amplitudes *= partial.harmonic != 2

    The sound keeps its length, unless you make a partial end later. What lies below the lowest
    partial, such as a hammer's knock, is kept too, but is not in the list.
    """

    # The arrays are made only on request. From then on, they override the native model.
    _list: list[Partial] | None = None
    _analysed: tuple[Partial, ...] = ()

    def __init__(self, partials: Iterable[Partial]) -> None:
        """Makes a sound from your own partials."""
        self._held = _native.partials_of([], None)
        self._list = list(partials)

    @property
    def partials(self) -> list[Partial]:
        """The sine waves."""
        if self._list is None:
            self._analysed = tuple(Partial(*row) for row in _native.partial_arrays(self._held))
            self._list = list(self._analysed)
        return self._list

    @partials.setter
    def partials(self, partials: Iterable[Partial]) -> None:
        self._list = list(partials)

    def _current(self) -> _native.Model:
        if self._list is None:
            return self._held
        origins = {partial: index for index, partial in enumerate(self._analysed)}
        rows = [
            (
                np.asarray(partial.times_secs, np.float64),
                np.asarray(partial.frequencies_hz, np.float64),
                np.asarray(partial.amplitudes, np.float32),
                partial.harmonic,
                origins.get(partial),
            )
            for partial in self._list
        ]
        return _native.partials_of(rows, self._held)
