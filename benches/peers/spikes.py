"""Spike codes beside an exhaustive pursuit in NumPy, and their distance beside SciPy's.

TIMBRE_CORPUS names the recordings.
timbre is timed as a whole process, with its files and its dictionary; the peers without either.
"""

import itertools
import json
import os
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import soundfile
from numpy.typing import NDArray
from scipy import fft
from scipy.optimize import linear_sum_assignment

from command import least_secs, timbre

Array: TypeAlias = NDArray[np.floating[Any]]

SOUNDS = [
    "impacts/knock/knock_05.flac",
    "impacts/steel-pan/steel-pan_05.flac",
    "sounds/speech-female.wav",
]
SPIKES = 256
FILTERS = 256
MIN_ERB_HZ = 24.7
EAR_Q = 9.26449


def gammatones(rate_hz: int) -> Array:
    """A row of unit norm for each filter, cut off where the lowest has faded."""
    corner_hz = MIN_ERB_HZ * EAR_Q
    hz = np.geomspace(50 + corner_hz, 18_000 + corner_hz, FILTERS)[:, None] - corner_hz
    decay = 2 * np.pi * 1.019 * (MIN_ERB_HZ + hz / EAR_Q)
    t = np.arange(int(16 / decay.min() * rate_hz)) / rate_hz
    atoms = t**3 * np.exp(-decay * t) * np.cos(2 * np.pi * hz * t)
    return atoms / np.linalg.norm(atoms, axis=1, keepdims=True)


def filter_bank(atoms: Array, length: int) -> Callable[[Array], Array]:
    """Correlates `length` samples with every atom at every start where it fits."""
    size = fft.next_fast_len(length, real=True)
    spectra = fft.rfft(atoms, size).conj()
    starts = length - atoms.shape[1] + 1
    return lambda sound: fft.irfft(spectra * fft.rfft(sound, size), size)[:, :starts]


def pursue(sound: Array, atoms: Array) -> Array:
    """The residual of a greedy pursuit that correlates again all that each spike touches."""
    span = atoms.shape[1]
    left = np.pad(sound, 2 * span)
    whole, local = filter_bank(atoms, len(left)), filter_bank(atoms, 3 * span)
    peaks = np.abs(whole(left)).max(axis=0)
    for _ in range(SPIKES):
        start = span + int(peaks[span:-span].argmax())
        amplitudes = atoms @ left[start : start + span]
        best = np.abs(amplitudes).argmax()
        left[start : start + span] -= amplitudes[best] * atoms[best]
        around = local(left[start - span : start + 2 * span])
        peaks[start - span : start + span + 1] = np.abs(around).max(axis=0)
    return left[2 * span : -2 * span]


def played(code: dict[str, Any], atoms: Array, length: int) -> Array:
    """A code of timbre's, added up from the atoms here."""
    rate_hz, span, corner_hz = code["sample_rate_hz"], atoms.shape[1], MIN_ERB_HZ * EAR_Q
    sound = np.full(length + 3 * span, code["offset"])
    for spike in code["spikes"]:
        rise = np.log((spike["frequency_hz"] + corner_hz) / (50 + corner_hz))
        row = round((FILTERS - 1) * rise / np.log((18_000 + corner_hz) / (50 + corner_hz)))
        start = span + round(spike["time_secs"] * rate_hz)
        heard = sound[max(start, 0) : start + span]
        heard += spike["amplitude"] * rate_hz**0.5 * atoms[row, span - len(heard) :]
    return sound[span : span + length]


def snr_db(sound: Array, residual: Array) -> float:
    return float(10 * np.log10(np.sum(sound**2) / np.sum(residual**2)))


def compare_pursuits(path: Path, folder: Path) -> None:
    sound, rate_hz = soundfile.read(path)
    sound, wav, stored = sound[:rate_hz], folder / "second.wav", folder / "second.json"
    soundfile.write(wav, sound, rate_hz, "FLOAT")
    atoms = gammatones(rate_hz)

    start = time.perf_counter()
    peer_db = snr_db(sound, pursue(sound, atoms))
    peer_secs = time.perf_counter() - start
    padded = np.pad(sound, (0, atoms.shape[1])).astype(np.float32)
    pass_secs = least_secs(partial(filter_bank(atoms.astype(np.float32), len(padded)), padded))
    secs = least_secs(partial(timbre, "spikes", "encode", wav, "-o", stored))
    our_db = snr_db(sound, sound - played(json.loads(stored.read_text()), atoms, len(sound)))
    print(
        f"{path.stem}: NumPy {peer_db:.2f} dB in {peer_secs:.2f} s, "
        f"timbre {our_db:.2f} dB in {1e3 * secs:.1f} ms: {peer_secs / secs:.0f} times as fast, "
        f"and {secs / pass_secs:.2f} FFT passes of {1e3 * pass_secs:.1f} ms"
    )


def costs(first: dict[str, Any], second: dict[str, Any]) -> Array:
    """The distance from each spike of one code to each of another, with the default weights."""
    a, b = (
        np.array(
            [
                [s["time_secs"], np.log(s["frequency_hz"]) / np.log(360), abs(s["amplitude"])]
                for s in code["spikes"]
            ]
        )
        for code in (first, second)
    )
    scales = np.array([1, 1, max(a[:, 2].max(), b[:, 2].max())])
    return (np.abs(a[:, None] - b[None]) / scales).mean(axis=2)


def compare_distances(hits: list[Path], folder: Path) -> None:
    stored = [folder / f"{index}.json" for index in range(len(hits))]
    for hit, path in zip(hits, stored):
        timbre("spikes", "encode", hit, "-o", path)
    run = partial(timbre, "spikes", "distance", "--matrix", "--json", *stored)
    ours = np.array([json.loads(line)["distances"] for line in run().splitlines()])
    secs = least_secs(run, for_secs=3)

    codes = [json.loads(path.read_text()) for path in stored]
    pairs = list(itertools.combinations(range(len(codes)), 2))
    peer_secs, worst = 0.0, 0.0
    for i, j in pairs:
        table = costs(codes[i], codes[j])
        start = time.perf_counter()
        chosen = linear_sum_assignment(table)
        peer_secs += time.perf_counter() - start
        worst = max(worst, abs(ours[i, j] / table[chosen].mean() - 1))
    print(
        f"{len(pairs)} distances: SciPy {1e3 * peer_secs / len(pairs):.2f} ms each, "
        f"timbre {1e3 * secs / len(pairs):.2f} ms: {peer_secs / secs:.1f} times as fast, "
        f"with optima at most {worst:.0e} apart"
    )

    np.fill_diagonal(ours, np.inf)
    right = sum(hit.parent == hits[other].parent for hit, other in zip(hits, ours.argmin(axis=1)))
    print(f"the nearest other hit is of the same object: {right} of {len(hits)}")


def main() -> None:
    corpus = Path(os.environ["TIMBRE_CORPUS"])
    with tempfile.TemporaryDirectory() as folder:
        for name in SOUNDS:
            compare_pursuits(corpus / name, Path(folder))
        compare_distances(sorted(corpus.glob("impacts/*/*.flac")), Path(folder))


if __name__ == "__main__":
    main()
