"""Builds instruments from the libraries in FOLDER with notes left out, and plays those notes.

Each library is a folder with a keys.csv, whose columns `file` and `midi` give each note's pitch.
"""

import argparse
import csv
import tempfile
from pathlib import Path

import librosa
import numpy as np

from command import timbre
from scoring import Note, noise_error_db, scores

RATE = 48_000
KINDS = {"IDA": [], "Recordings": ["--keep-recordings"]}


def from_onset(file: Path, semitones: float = 0) -> np.ndarray:
    """Two seconds at most, moved in pitch as a sampler does it."""
    samples, rate = librosa.load(file, sr=None, duration=4, dtype=np.float64)
    samples = librosa.resample(samples, orig_sr=rate * 2 ** (semitones / 12), target_sr=RATE)
    onset = np.flatnonzero(np.abs(samples) > np.abs(samples).max() / 20)[0]
    return samples[max(0, onset - RATE // 500) :][: 2 * RATE]


def judge(recorded: np.ndarray, copy: np.ndarray, key: int) -> list[float]:
    """The opinion score and the noise error, at one level."""
    note = Note(recorded, RATE, Path(), float(librosa.midi_to_hz(key)))
    copy = note.cut(copy)
    copy *= np.linalg.norm(recorded) / np.linalg.norm(copy)
    return [scores(note, copy)[1], noise_error_db(note, copy)]


def build(pitches: dict[Path, float], out: Path) -> None:
    lines = [
        f"<region> key={round(pitch)} tune={100 * (round(pitch) - pitch):.0f} sample={file}"
        for file, pitch in pitches.items()
    ]
    (out / "in.sfz").write_text("\n".join(lines), encoding="utf-8")
    for kind, flags in KINDS.items():
        timbre("instrument", "build", out / "in.sfz", *flags, "-o", out / kind)


def play(model: Path, key: int) -> np.ndarray:
    flags = ["--note", librosa.midi_to_hz(key), "--velocity", 89, "--duration", 2.2]
    timbre("instrument", "play", model, *flags, "-o", model.with_suffix(".wav"))
    return from_onset(model.with_suffix(".wav"))


def measure(library: Path) -> dict[str, np.ndarray]:
    """The median score and noise error of each way to play a note."""
    with (library / "keys.csv").open(encoding="utf-8") as table:
        pitches = {library.resolve() / r["file"]: float(r["midi"]) for r in csv.DictReader(table)}
    rows: dict[str, list[list[float]]] = {way: [] for way in ["Sampler", *KINDS, "Recorded"]}
    for turn in range(1, 5):
        left_out = list(pitches)[turn:-1:4]
        kept = {file: pitch for file, pitch in pitches.items() if file not in left_out}
        with tempfile.TemporaryDirectory() as out:
            build(kept, Path(out))
            for file in left_out:
                key = round(pitches[file])
                nearest = min(kept, key=lambda other: abs(kept[other] - key))
                plain = from_onset(nearest, key - kept[nearest])
                recorded = from_onset(file, key - pitches[file])[: len(plain)]
                rows["Sampler"].append(judge(recorded, plain, key))
                for kind in KINDS:
                    rows[kind].append(judge(recorded, play(Path(out, kind), key), key))
                own = round(kept[nearest])
                recorded = from_onset(nearest, own - kept[nearest])
                rows["Recorded"].append(judge(recorded, play(Path(out, "Recordings"), own), own))
    return {way: np.median(figures, axis=0) for way, figures in rows.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    for table in sorted(parser.parse_args().folder.glob("*/keys.csv")):
        figures = measure(table.parent).items()
        cells = (f"{way} {score:.2f} / {error_db:.1f}" for way, (score, error_db) in figures)
        print(table.parent.name, *cells, sep=" | ", flush=True)


if __name__ == "__main__":
    main()
