"""Builds an instrument from each folder below FOLDER, and plays the keys that were not recorded.

Prints their tuning, whether loud is louder and brighter than soft, and how many are named rightly
by a support vector machine on MFCCs that was trained on the recordings.
"""

import argparse
import tempfile
from dataclasses import dataclass
from pathlib import Path

import librosa
import numpy as np
from sklearn.model_selection import LeaveOneOut, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from command import recordings, reports, timbre

SOFT, LOUD = 40, 110
KEYS_AN_INSTRUMENT = 10


@dataclass
class Played:
    """The notes that an instrument played, and how they measure."""

    files: list[Path]
    model_kb: int
    worst_cents: float
    louder_and_brighter: int


def mfccs(file: Path, trimmed: bool) -> np.ndarray:
    """The mean and deviation of 13 coefficients. Trimming leaves out level and silence."""
    sound, rate = librosa.load(file)
    if trimmed:
        sound = librosa.effects.trim(librosa.util.normalize(sound), top_db=30)[0]
    frames = librosa.feature.mfcc(y=sound, sr=rate, n_mfcc=13)
    return np.concatenate([frames.mean(axis=1), frames.std(axis=1)])


def play_gaps(folder: Path, out: Path) -> Played:
    """Plays keys between the recorded ones, soft and then loud, and prints how they measure."""
    model = out / f"{folder.name}.json"
    timbre("instrument", "build", folder, "-o", model)
    notes = [note for note in reports("describe", recordings(folder)) if note.get("f0_hz")]
    recorded = {round(float(librosa.hz_to_midi(note["f0_hz"]))) for note in notes}
    gaps = [key for key in range(min(recorded), max(recorded)) if key not in recorded]
    keys = gaps[:: -(-len(gaps) // KEYS_AN_INSTRUMENT) or 1]
    held_secs = np.median([note["attack_secs"] + note["sustain_secs"] for note in notes])
    files = []
    for key in keys:
        for velocity in (SOFT, LOUD):
            files.append(out / f"{folder.name}-{key}-{velocity}.wav")
            note = ["--note", librosa.midi_to_hz(key), "--velocity", velocity]
            timbre("instrument", "play", model, *note, "--duration", held_secs, "-o", files[-1])

    played = librosa.hz_to_midi([pitch["f0_hz"] for pitch in reports("pitch", files)])
    cents = 100 * np.abs(played - np.repeat(keys, 2))
    found = np.array([[n["level_db"], n["brightness"]] for n in reports("describe", files)])
    rising = (found[1::2] > found[::2]).all(axis=1)
    model_kb = model.stat().st_size // 1000
    print(
        f"{folder.name}: {model_kb} kB, within {cents.max():.1f} cents, "
        f"louder and brighter at {rising.sum()} of {len(keys)} keys"
    )
    return Played(files, model_kb, cents.max(), rising.sum())


def name_notes(recorded: dict[Path, str], played: dict[Path, str], trimmed: bool) -> list[float]:
    """The percentages of the played notes, and of the recordings, that are named rightly."""
    known, unknown = ([mfccs(file, trimmed) for file in files] for files in (recorded, played))
    machine = make_pipeline(StandardScaler(), SVC(C=10))
    left_out = cross_val_score(machine, known, list(recorded.values()), cv=LeaveOneOut())
    names = np.array(list(played.values()))
    right = machine.fit(known, list(recorded.values())).predict(unknown) == names
    each = ", ".join(f"{name} {right[names == name].mean():.0%}" for name in np.unique(names))
    print(
        f"MFCCs, {'trimmed' if trimmed else 'whole'}: {left_out.mean():.0%} of the recordings "
        f"when left out, {right.mean():.0%} of {len(right)} played notes ({each})"
    )
    return [100 * right.mean(), 100 * left_out.mean()]


def measure(library: Path) -> tuple[list[Played], list[list[float]]]:
    """Each instrument's notes, and what `name_notes` gives for them with and without trimming."""
    folders = sorted(path for path in library.iterdir() if path.is_dir())
    recorded = {file: folder.name for folder in folders for file in recordings(folder)}
    with tempfile.TemporaryDirectory() as out:
        instruments = {folder.name: play_gaps(folder, Path(out)) for folder in folders}
        played = {file: name for name, notes in instruments.items() for file in notes.files}
        named = [name_notes(recorded, played, trimmed) for trimmed in (True, False)]
    return list(instruments.values()), named


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    measure(parser.parse_args().folder)


if __name__ == "__main__":
    main()
