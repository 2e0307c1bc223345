"""Reading, writing and editing samples."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _native
from ._arrays import PathLike, Samples


def read(path: PathLike, *, mono: bool = True) -> tuple[Samples, int]:
    """Reads an audio file, and returns its samples and their rate. Nothing is resampled.

    It reads WAV, AIFF, FLAC, MP3, Ogg, Opus, M4A, CAF, WebM and the sound of videos. With
    `mono=False`, a file of several channels gives the shape (channels, n).
    """
    rows, sample_rate, complaints = _native.read(path, mono)
    _arrays.warn(f"{path}: {text}" for text in complaints)
    return _arrays.joined(rows, len(rows) == 1), round(sample_rate)


def write(
    path: PathLike, samples: ArrayLike, sample_rate: float, *, bits: Literal[16, 24, 32] = 32
) -> None:
    """Writes FLAC if `path` ends in .flac, and otherwise WAV.

    `bits=32` writes floats to WAV, and 24-bit integers to FLAC. When integers are written, a sound
    that exceeds full scale is turned down, with a warning.
    """
    complaints = _native.write(path, _arrays.channels(samples), sample_rate, bits)
    _arrays.warn(f"{path}: {text}" for text in complaints)


def edit(
    samples: ArrayLike,
    sample_rate: float,
    *,
    semitones: float = 0.0,
    stretch: float = 1.0,
    keep_formants: bool = False,
    attributes: Mapping[str, float] | None = None,
    seed: int = 0,
) -> Samples:
    """Changes the pitch or length of any recording, and keeps its channels and stereo image.

    `semitones` runs from -24 to 24. `stretch` multiplies the length, by 0.25 to 8. `keep_formants`
    leaves the resonances of a single voice or instrument in place. `attributes` maps the names that
    `describe` gives to new values, such as {"brightness": 6}, and is applied first.
    """
    shift, settings = (semitones, stretch, keep_formants), list((attributes or {}).items())
    rows = _native.edit(_arrays.channels(samples), sample_rate, shift, settings, seed)
    return _arrays.joined(rows, np.ndim(samples) == 1)


def mosaic(
    corpus: ArrayLike | Iterable[ArrayLike],
    target: ArrayLike,
    sample_rate: float,
    *,
    feature: Literal["stft", "constant-q", "chroma"] = "stft",
    cost: Literal["kl", "euclidean"] = "kl",
    iterations: int = 20,
    shifts: Sequence[float] = (0,),
    repetition: int = 3,
    polyphony: int = 4,
    continuity: int = 7,
) -> Samples:
    """Rebuilds `target` from short pieces of `corpus`, which is one array or a list of them.

    `feature` says how pieces are compared: by their spectrum ("stft"), by bands that are evenly
    spaced in pitch ("constant-q"), or by pitch class ("chroma"), which best keeps a harmony. `cost`
    is the error that the fit minimises: Kullback-Leibler divergence or Euclidean distance.

    The corpus is used once at each pitch shift in `shifts`, in semitones. No piece repeats within
    `repetition` frames, at most `polyphony` pieces start at once, and each plays on for
    `continuity` frames. Set any of those three to 0 to switch it off.
    """
    fit = {
        "feature": feature,
        "cost": cost,
        "iterations": iterations,
        "shifts": list(shifts),
        "repetition": repetition,
        "polyphony": polyphony,
        "continuity": continuity,
    }
    return _native.mosaic(
        _arrays.several(corpus, sample_rate), _arrays.mono(target, sample_rate), sample_rate, fit
    )
