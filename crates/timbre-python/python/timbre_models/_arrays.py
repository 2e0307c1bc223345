"""Converts what a user passes into what the native module takes."""

import os
import sys
import warnings
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

Samples = NDArray[np.float32]
Floats = NDArray[np.float64]
PathLike = str | os.PathLike[str]

# An array with more rows than this, and more rows than columns, is taken to be transposed.
FEW_CHANNELS = 32


def channels(samples: ArrayLike) -> list[Samples]:
    """One array per channel. Nothing is copied if the input is already contiguous float32."""
    array = np.asarray(samples)
    if array.dtype.kind != "f":
        raise TypeError(f"samples must be floats with 1 as full scale, not {array.dtype}")
    if array.ndim not in (1, 2):
        raise _native.Error(f"samples must have the shape (n,) or (channels, n), not {array.shape}")
    if array.ndim == 2 and array.shape[0] > max(array.shape[1], FEW_CHANNELS):
        raise _native.Error(f"the channels must come first; transpose these {array.shape} samples")
    return [np.require(row, np.float32, ("C", "A", "E")) for row in np.atleast_2d(array)]


def mono(samples: ArrayLike, sample_rate: float) -> Samples:
    rows = channels(samples)
    if len(rows) == 1:
        return rows[0]
    mixed, complaints = _native.mix_down(rows, sample_rate)
    warn(complaints)
    return mixed


def several(sounds: ArrayLike | Iterable[ArrayLike], sample_rate: float) -> list[Samples]:
    """A NumPy array is one sound. Any other iterable holds several."""
    if isinstance(sounds, np.ndarray) or not isinstance(sounds, Iterable):
        return [mono(sounds, sample_rate)]
    return [mono(sound, sample_rate) for sound in sounds]


def joined(rows: list[Samples], is_flat: bool) -> Samples:
    return rows[0] if is_flat else np.stack(rows)


def warn(texts: Iterable[str]) -> None:
    """Attributes each warning to the user's own line, however deep in this package it arises."""
    for text in texts:
        level = 1
        while sys._getframe(level - 1).f_globals.get("__package__") == __package__:
            level += 1
        warnings.warn(text, stacklevel=level)
