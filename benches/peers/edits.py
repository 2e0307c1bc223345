"""Pitch shifts and time stretches beside Rubber Band's finer engine and Signalsmith Stretch.

With no FOLDER, TIMBRE_CORPUS names the recordings. timbre is timed as a whole process, with its
files; the peers without.
"""

import argparse
import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias

import numpy as np
import parselmouth
import soundfile
from scipy.ndimage import uniform_filter1d

from command import recordings, timbre
from scoring import Note, scores

Editor: TypeAlias = Callable[[np.ndarray, int, float, float], np.ndarray]

CHANGES = [(5.0, 1.0), (-5.0, 1.0), (0.0, 1.5), (0.0, 0.7)]
LONGEST_SECS = 6
SETS = {
    "Voices": ["sounds/speech*", "sounds/singing*", "recordings/voices/*"],
    "Solos": ["phrases/*", "sounds/sax*", "recordings/melodies/*"],
    "Mixes": [
        "sounds/ambi*",
        "sounds/guit*",
        "sounds/loop*",
        "sounds/piano*",
        "sounds/rain*",
        "recordings/others/*",
    ],
}


def ours(sound: np.ndarray, rate: int, semitones: float, factor: float) -> np.ndarray:
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "source.wav"), Path(folder, "result.wav")
        soundfile.write(source, sound, rate, subtype="FLOAT")
        timbre("edit", source, "--semitones", semitones, "--stretch", factor, "-o", result)
        return soundfile.read(result)[0]


def rubber_band(sound: np.ndarray, rate: int, semitones: float, factor: float) -> np.ndarray:
    import pylibrb

    engine = pylibrb.RubberBandStretcher(
        sample_rate=rate,
        channels=1,
        options=pylibrb.Option.PROCESS_OFFLINE | pylibrb.Option.ENGINE_FINER,
        initial_time_ratio=factor,
        initial_pitch_scale=2 ** (semitones / 12),
    )
    engine.set_max_process_size(sound.size)
    for step in (engine.study, engine.process):
        step(np.array([sound], np.float32), final=True)
    return engine.retrieve_available().ravel()


def signalsmith(sound: np.ndarray, rate: int, semitones: float, factor: float) -> np.ndarray:
    from python_stretch import Signalsmith

    engine = Signalsmith.Stretch()
    engine.preset(1, rate)
    engine.timeFactor = 1 / factor
    engine.setTransposeSemitones(semitones)
    return engine.process(np.array([sound], np.float32)).ravel()


def share_in_tune(note: Note, edited: np.ndarray, semitones: float, factor: float) -> float:
    """Of the frames to which Praat gives a pitch, those within 25 cents of their new one."""

    def track(sound: np.ndarray, floor_hz: float) -> tuple[np.ndarray, np.ndarray]:
        pitch = parselmouth.Sound(sound.astype(float), note.rate).to_pitch_ac(
            time_step=0.005, pitch_floor=floor_hz, pitch_ceiling=4200
        )
        return pitch.xs(), pitch.selected_array["frequency"]

    ratio = 2 ** (semitones / 12)
    (secs, hz), (new_secs, new_hz) = track(note.samples, 50), track(edited, 50 * ratio / factor)
    nearest = np.interp(factor * secs, new_secs, np.arange(new_secs.size)).round().astype(int)
    ratios = new_hz[nearest][hz > 0] / (ratio * hz[hz > 0])
    near = (ratios > 2 ** (-25 / 1200)) & (ratios < 2 ** (25 / 1200))
    return float(near.mean()) if near.size else np.nan


def level_error_db(note: Note, edited: np.ndarray, factor: float) -> float:
    """The RMS error of the level over 40 ms, wherever that is within 30 dB of the top."""
    places = np.arange(0.02 * note.rate, note.samples.size - 0.02 * note.rate, 0.01 * note.rate)

    def levels_db(sound: np.ndarray, scale: float) -> np.ndarray:
        powers = uniform_filter1d(sound.astype(float) ** 2, round(0.04 * scale * note.rate))
        return 10 * np.log10(np.interp(scale * places, np.arange(sound.size), powers).clip(1e-12))

    wanted, found = levels_db(note.samples, 1), levels_db(edited, factor)
    return float(np.sqrt(np.mean((found - wanted) ** 2, where=wanted > wanted.max() - 30)))


def measure(editor: Editor, files: list[Path]) -> tuple[np.ndarray, float]:
    """The median share in tune, level error and score there and back, and times real time."""
    rows, sound_secs, work_secs = [], 0.0, 0.0
    for file in files:
        channels, rate = soundfile.read(file, always_2d=True)
        note = Note(channels[: LONGEST_SECS * rate].mean(axis=1), rate, file, np.nan)
        for semitones, factor in CHANGES:
            started = time.perf_counter()
            edited = editor(note.samples, rate, semitones, factor)
            work_secs += time.perf_counter() - started
            sound_secs += note.samples.size / rate
            _, score = scores(note, note.cut(editor(edited, rate, -semitones, 1 / factor)))
            in_tune = share_in_tune(note, edited, semitones, factor)
            rows.append([in_tune, level_error_db(note, edited, factor), score])
    return np.nanmedian(rows, axis=0), sound_secs / work_secs


def sets(corpus: Path) -> dict[str, list[Path]]:
    return {
        name: sorted(file for pattern in patterns for file in corpus.glob(pattern))
        for name, patterns in SETS.items()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER", nargs="?")
    folder = parser.parse_args().folder
    groups = (
        {str(folder): recordings(folder)} if folder else sets(Path(os.environ["TIMBRE_CORPUS"]))
    )
    timbre("--version")  # Any build is over before the clock starts.
    editors = {"timbre": ours, "Rubber Band R3": rubber_band, "Signalsmith Stretch": signalsmith}
    print("| Set | Editor | In tune | Level error, dB | Score | Times real time |")
    for group, files in groups.items():
        for name, editor in editors.items():
            (in_tune, error_db, score), speed = measure(editor, files)
            figures = f"{in_tune:.2f} | {error_db:.2f} | {score:.2f} | {speed:.0f}"
            print(f"| {group} | {name} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
