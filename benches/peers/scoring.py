"""A recorded note, and how near a copy comes to it."""

import re
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import librosa
import numpy as np
import soundfile
import zimtohrli
from scipy.ndimage import percentile_filter

from command import recordings, timbre

OCTAVE_EDGES_HZ = [250, 500, 1000, 2000, 4000, 8000, 12_000]

# Floors that lie 70 dB under the loudest frame are all alike.
FAINT = 1e-7


@dataclass
class Note:
    samples: np.ndarray
    rate: int
    wav: Path
    f0_hz: float

    @classmethod
    def read(cls, file: Path, wav: Path) -> "Note":
        samples, rate = librosa.load(file, sr=None, dtype=np.float64)
        soundfile.write(wav, samples, rate, subtype="FLOAT")
        key = re.search(r"_(0[2-9]\d|10\d)(_|$)", file.stem)
        f0_hz = float(librosa.midi_to_hz(int(key[1]))) if key else np.nan
        return cls(samples, int(rate), wav, f0_hz)

    def floor_db(self) -> float:
        """Peaks more than 100 dB under the note's own are left out."""
        return float(20 * np.log10(np.max(np.abs(self.samples)))) - 100

    def cut(self, sound: np.ndarray) -> np.ndarray:
        return librosa.util.fix_length(sound, size=len(self.samples))


def read_notes(folder: Path, out: Path) -> list[Note]:
    """The notes below a folder that are not silent, each with a float WAV file in `out`."""
    notes = [Note.read(file, out / f"{i}.wav") for i, file in enumerate(recordings(folder))]
    return [note for note in notes if note.samples.any()]


def resynthesize(notes: list[Note], level: str, out: Path) -> None:
    timbre("resynth", "--level", level, "--out-dir", out, *(note.wav for note in notes))


def read_copies(notes: list[Note], out: Path) -> list[np.ndarray]:
    """What `resynthesize` wrote. A failure counts as silence."""
    files = [out / note.wav.name for note in notes]
    copies = [soundfile.read(file)[0] if file.exists() else np.zeros(1) for file in files]
    return list(map(Note.cut, notes, copies))


def scores(note: Note, copy: np.ndarray) -> list[float]:
    """The signal-to-error ratio in dB, and the opinion score that Zimtohrli predicts."""
    signal, error = np.linalg.norm([note.samples, note.samples - copy], axis=1)
    pair = np.stack([note.samples, copy]) / (2 * np.max(np.abs(note.samples)))
    pair = librosa.resample(pair, orig_sr=note.rate, target_sr=48_000, res_type="polyphase")
    return [20 * np.log10(signal / error), zimtohrli.mos_from_signals(*pair.astype(np.float32))]


def summary(notes: list[Note], copies: list[np.ndarray]) -> np.ndarray:
    """For each of the two `scores`, the median and the tenth percentile."""
    return np.percentile(list(map(scores, notes, copies)), [50, 10], axis=0).T


def noise_error_db(note: Note, copy: np.ndarray) -> float:
    """The RMS error of the floor between the partials, by octave, in the attack and after it."""
    size = int(note.rate * max(0.04, 8 / note.f0_hz))
    spectra = librosa.stft(
        np.stack([note.samples, copy]), n_fft=size, hop_length=size // 2, window="blackmanharris"
    )
    powers = np.abs(spectra) ** 2
    loudness = powers[0].sum(axis=0)
    heard = np.flatnonzero(loudness > 1e-3 * loudness.max())
    stages = np.split(heard, [np.searchsorted(heard, heard[0] + 0.4 * note.rate / size)])

    hz = librosa.fft_frequencies(sr=note.rate, n_fft=size)
    reach = max(1, round(max(200, note.f0_hz) / hz[1]))
    floors = percentile_filter(powers, 20, size=(1, 2 * reach + 1, 1)) / loudness.max()
    errors = []
    for low, high in pairwise(OCTAVE_EDGES_HZ):
        octave = floors[:, (low <= hz) & (hz < high)].sum(axis=1)
        for frames in filter(len, stages):
            levels = np.maximum(octave[:, frames].mean(axis=1), FAINT)
            if levels.max() > FAINT:
                errors.append(10 * np.log10(levels[1] / levels[0]))
    return float(np.sqrt(np.mean(np.square(errors or [0]))))
