"""Pitch and resynthesis of the single notes below FOLDER, by timbre and its peers, on one thread.

A number from 021 to 108 between underscores in a file's name, as in oboe_069_soft.wav, is its MIDI
note. Without one, the median of what the three pitch trackers find stands in for it.

timbre is timed as a whole process on float WAV files, and is told nothing. The peers are timed
without any file handling, and for resynthesis they are told the pitch.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import essentia.standard as essentia
import librosa
import loristrck
import numpy as np
import parselmouth

from command import reports
from scoring import Note, read_copies, read_notes, resynthesize, summary

Result = TypeVar("Result")

# The compass of a piano, which is also timbre's default range.
LOWEST_HZ, HIGHEST_HZ = 27, 4200


def praat_track(note: Note) -> np.ndarray:
    sound = parselmouth.Sound(note.samples, note.rate)
    track = sound.to_pitch_ac(0.01, LOWEST_HZ, pitch_ceiling=HIGHEST_HZ)
    return np.stack([track.xs(), track.selected_array["frequency"]])


def essentia_track(note: Note, size: int = 4096, hop: int = 1024) -> np.ndarray:
    limits = {"minFrequency": LOWEST_HZ, "maxFrequency": HIGHEST_HZ}
    estimate = essentia.PitchYinFFT(frameSize=size, sampleRate=note.rate, **limits)
    taper, magnitudes = essentia.Windowing(type="hann"), essentia.Spectrum()
    frames = essentia.FrameGenerator(note.samples.astype(np.float32), size, hop)
    pitches = [estimate(magnitudes(taper(frame)))[0] for frame in frames]
    return np.stack([librosa.times_like(len(pitches), sr=note.rate, hop_length=hop), pitches])


def pitch_of(note: Note, track: np.ndarray) -> float:
    """The median pitch where the note is voiced and within 15 dB of its loudest."""
    hop = note.rate // 100
    levels = librosa.feature.rms(y=note.samples, frame_length=4 * hop, hop_length=hop)[0]
    secs, pitches = track
    levels = np.interp(secs * note.rate / hop, np.arange(len(levels)), levels)
    counted = pitches[(pitches > 0) & (librosa.amplitude_to_db(levels, ref=np.max) > -15)]
    return float(np.median(counted)) if counted.size else np.nan


def loris_copy(note: Note) -> np.ndarray:
    """Without its noise, with which Loris scores worse."""
    spacing = {"resolution": 0.8 * note.f0_hz, "windowsize": 1.6 * note.f0_hz}
    partials = loristrck.analyze(note.samples, note.rate, ampfloor=note.floor_db(), **spacing)
    for _, _, amplitudes, _, noise_shares in (points.T for points in partials):
        amplitudes *= (1 - noise_shares) ** 0.5
        noise_shares.fill(0)
    return note.cut(loristrck.synthesize(partials, note.rate, start=0.0))


def essentia_copy(note: Note, grain: int = 512, hop: int = 128) -> np.ndarray:
    """Analysed under a window of at least four periods, and brought to the note's level."""
    size = max(grain, 1 << int(4 * note.rate / note.f0_hz).bit_length())
    limits = {"maxFrequency": note.rate / 2, "magnitudeThreshold": note.floor_db()}
    taper, forward = essentia.Windowing(type="hamming"), essentia.FFT(size=size)
    to_sines = essentia.SineModelAnal(sampleRate=note.rate, maxnSines=150, **limits)
    to_spectrum = essentia.SineModelSynth(sampleRate=note.rate, fftSize=grain, hopSize=hop)
    inverse, overlap = essentia.IFFT(size=grain), essentia.OverlapAdd(frameSize=grain, hopSize=hop)

    def piece(frame: np.ndarray) -> np.ndarray:
        frequencies, levels, phases = to_sines(forward(taper(frame)))
        return overlap(inverse(to_spectrum(levels, frequencies, phases)))

    frames = essentia.FrameGenerator(note.samples.astype(np.float32), size, hop)
    copy = note.cut(np.hstack([piece(frame) for frame in frames])[grain // 2 :])
    return copy * np.linalg.norm(note.samples) / (np.linalg.norm(copy) or 1)


def timed(notes: list[Note], work: Callable[..., Result], *given: object) -> tuple[Result, float]:
    """The result of some work, and how many times faster than real time it ran."""
    start = time.perf_counter()
    result = work(*given)
    secs = time.perf_counter() - start
    return result, sum(len(note.samples) / note.rate for note in notes) / secs


def on_each(peer: Callable[[Note], np.ndarray], notes: list[Note]) -> list[np.ndarray]:
    return [peer(note) for note in notes]


def compare_pitch(notes: list[Note]) -> None:
    """Also gives a pitch to the notes whose names have none."""
    reports("pitch", [notes[0].wav])  # Building is not timed.
    lines, speed = timed(notes, reports, "pitch", [note.wav for note in notes])
    rows = {"timbre": ([line.get("f0_hz") or np.nan for line in lines], speed)}
    for name, peer in [("Praat", praat_track), ("Essentia", essentia_track)]:
        peer(notes[0])
        tracks, speed = timed(notes, on_each, peer, notes)
        rows[name] = (list(map(pitch_of, notes, tracks)), speed)
    for note, agreed_hz in zip(notes, np.nanmedian([row[0] for row in rows.values()], axis=0)):
        note.f0_hz = float(agreed_hz) if np.isnan(note.f0_hz) else note.f0_hz

    print(f"{'pitch':16}{'within 50 cents':>20}{'times real time':>20}")
    for name, (pitches, speed) in rows.items():
        octaves = np.log2(np.divide(pitches, [note.f0_hz for note in notes]))
        print(f"{name:16}{np.mean(np.abs(octaves) < 50 / 1200):20.1%}{speed:20.0f}")


def show(name: str, notes: list[Note], copies: list[np.ndarray], speed: float) -> None:
    figures = summary(notes, copies)
    cells = ["{:.1f} / {:.1f}".format(*figures[0]), "{:.2f} / {:.2f}".format(*figures[1])]
    print(f"{name:16}{cells[0]:>20}{cells[1]:>20}{speed:20.1f}", flush=True)


def compare_resynthesis(notes: list[Note], out: Path) -> None:
    """Each cell has the median, then the tenth percentile."""
    print(f"\n{'resynthesis':16}{'dB':>20}{'opinion score':>20}{'times real time':>20}")
    for level in ["partials", "hla", "mda"]:
        _, speed = timed(notes, resynthesize, notes, level, out / level)
        show(f"timbre {level}", notes, read_copies(notes, out / level), speed)
    for name, peer in [("Essentia", essentia_copy), ("Loris", loris_copy)]:
        peer(notes[0])
        show(name, notes, *timed(notes, on_each, peer, notes))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    folder = parser.parse_args().folder
    with tempfile.TemporaryDirectory() as out:
        notes = read_notes(folder, Path(out))
        if not notes:
            raise SystemExit("every file is silent")
        compare_pitch(notes)
        compare_resynthesis([note for note in notes if note.f0_hz > 0], Path(out))


if __name__ == "__main__":
    main()
