"""An instrument that is built from a few recorded notes, and plays any note."""

import os
from collections.abc import Iterable
from typing import Self

from . import _arrays, _native
from ._arrays import PathLike, Samples
from ._model import Model

Key = float | str


class Instrument(Model):
    """An instrument that plays any key, at any loudness and for any time. `build` makes one."""

    @classmethod
    def build(cls, paths: PathLike | Iterable[PathLike], *, keep_recordings: bool = False) -> Self:
        """Builds an instrument from an SFZ sample library, a folder, or files of one note each.

        The files need no labels. By default the instrument is a small model of the typical note of
        each half octave. With `keep_recordings` it takes megabytes, and plays each recorded key as
        it was recorded. A file that cannot be used is left out, with a warning.
        """
        given = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
        model, complaints = _native.build_instrument(given, keep_recordings)
        _arrays.warn(complaints)
        return cls._of(model)

    def play(
        self,
        notes: Key | Iterable[tuple[float, float, Key, float]],
        sample_rate: float | None = None,
        *,
        stereo: bool = False,
        seed: int = 0,
    ) -> Samples:
        """Plays notes, each as (start_secs, duration_secs, key, velocity), until they die away.

        A key is a name such as "A4", or a MIDI number that may be fractional. A velocity runs from
        0 to 1. A single key in place of the list is held for one second. Many notes together may
        exceed full scale.
        """
        if isinstance(notes, str) or not isinstance(notes, Iterable):
            notes = [(0.0, 1.0, notes, 100 / 127)]
        rows = [
            (start, secs, _native.key_of(key) if isinstance(key, str) else key, velocity)
            for start, secs, key, velocity in notes
        ]
        sides = _native.play_notes(self._held, rows, (self._rate(sample_rate), stereo, seed))
        return _arrays.joined(sides, not stereo)

    def play_midi(
        self,
        path: PathLike,
        sample_rate: float | None = None,
        *,
        stereo: bool = False,
        seed: int = 0,
    ) -> Samples:
        """Plays a Standard MIDI File with its pedals, bends and controllers, but not its drums."""
        sides = _native.play_midi(self._held, path, (self._rate(sample_rate), stereo, seed))
        return _arrays.joined(sides, not stereo)
