"""Spoils the labelled recordings of CORPUS in many ways, and scores pitch tracks and notes on them.

It takes the voices of CORPUS/tracks, and melodies that it strings together from CORPUS/notes.
"""

import argparse
import csv
import json
import resource
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import librosa
import numpy as np
import soundfile
from scipy import signal

from command import recordings, timbre

RATE = 44_100
ONSET_SECS = 0.05


@dataclass
class Track:
    times: np.ndarray
    f0_hz: np.ndarray  # 0 for no pitch
    onsets: np.ndarray | None


@dataclass
class Clip:
    samples: np.ndarray
    rate: int
    truth: Track


def read(file: Path, rate: int | None = None) -> tuple[np.ndarray, int]:
    samples, found = librosa.load(file, sr=rate, dtype=np.float64)
    return samples, int(found)


def labelled(folder: Path) -> Iterator[Clip]:
    columns = partial(np.loadtxt, delimiter=",", skiprows=1, unpack=True)
    for file in recordings(folder):
        times, f0_hz = columns(file.with_suffix(".f0.csv"))
        notes = file.with_suffix(".notes.csv")
        yield Clip(*read(file), Track(times, f0_hz, columns(notes)[0] if notes.exists() else None))


def melodies(corpus: Path) -> Iterator[Clip]:
    """For each instrument, twelve notes that are cut short, some with rests between."""
    with (corpus / "notes.csv").open(encoding="utf-8") as table:
        rows = [row for row in csv.DictReader(table) if row["set"] == "notes"]
    random = np.random.default_rng(0)
    for instrument in sorted({row["instrument"] for row in rows}):
        own = [row for row in rows if row["instrument"] == instrument]
        parts, f0_hz, onsets = [np.zeros(RATE // 5)], [0.0] * 20, []
        for row in (own[i] for i in random.integers(len(own), size=12)):
            samples = librosa.effects.trim(
                read(corpus / row["file"], RATE)[0], top_db=20, frame_length=512, hop_length=64
            )[0]
            frames, rest = (
                min(random.integers(20, 60), len(samples) // 441),
                random.choice([0, 0, 15]),
            )
            fades = signal.windows.tukey(441 * frames, 1 / frames)
            parts += [
                fades * samples[: len(fades)] / samples[: len(fades)].std(),
                np.zeros(441 * rest),
            ]
            onsets.append(len(f0_hz) / 100)
            f0_hz += [librosa.midi_to_hz(float(row["midi"]))] * frames + [0.0] * rest
        times = (np.arange(len(f0_hz)) + 0.5) / 100
        yield Clip(
            0.05 * np.concatenate(parts), RATE, Track(times, np.array(f0_hz), np.array(onsets))
        )


def spoilers(corpus: Path) -> dict[str, Callable[[Clip], Clip]]:
    random = np.random.default_rng(0)
    hz, secs = np.fft.rfftfreq(30 * RATE, 1 / RATE), np.arange(30 * RATE) / RATE
    hiss = np.fft.rfft(random.normal(size=len(secs)))
    talkers = [
        read(corpus / name, RATE)[0]
        for name in ["recordings/voices/speech-man.flac", "sounds/speech-female.wav"]
    ]
    # Backwards, as one of them is also among the voices.
    babble = sum(
        np.roll(np.resize(each[::-1] / each.std(), len(secs)), random.integers(len(secs)))
        for each in 4 * talkers
    )
    kitchen, room = (
        read(corpus / "backgrounds" / name, RATE)[0] for name in ["noise.flac", "room.flac"]
    )

    def noisy(noise: np.ndarray, snr_db: float, clip: Clip) -> Clip:
        noise = np.resize(signal.resample_poly(noise, clip.rate, RATE), len(clip.samples))
        return replace(
            clip,
            samples=clip.samples + noise / noise.std() * clip.samples.std() / 10 ** (snr_db / 20),
        )

    def in_room(clip: Clip) -> Clip:
        response = signal.resample_poly(room, clip.rate, RATE)
        wet = signal.fftconvolve(clip.samples, response[np.abs(response).argmax() :])[
            : len(clip.samples)
        ]
        return replace(clip, samples=wet * clip.samples.std() / wet.std())

    def on_telephone(clip: Clip) -> Clip:
        taps = signal.firwin(255, [300, 3400], pass_zero=False, fs=8000)
        narrow = np.convolve(signal.resample_poly(clip.samples, 8000, clip.rate), taps, "same")
        return replace(clip, samples=narrow, rate=8000)

    return {
        "Clean": lambda clip: clip,
        "Kitchen, 10 dB": partial(noisy, kitchen, 10),
        "Kitchen, 0 dB": partial(noisy, kitchen, 0),
        "White noise, 0 dB": partial(noisy, np.fft.irfft(hiss), 0),
        "Pink noise, 0 dB": partial(noisy, np.fft.irfft(hiss / np.sqrt(hz + 20)), 0),
        "Rumble, −5 dB": partial(
            noisy, np.fft.irfft(hiss / (1 + (hz / 100) ** 2)) * (2 + np.sin(2 * secs)), -5
        ),
        "Babble, 10 dB": partial(noisy, babble, 10),
        "Hum, 10 dB": partial(
            noisy, sum(np.sin(2 * np.pi * 50 * k * secs + k * k) / k for k in range(1, 9)), 10
        ),
        "Room": in_room,
        "Telephone": on_telephone,
    }


def ours(clip: Clip, *flags: object) -> Track:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "clip.wav")
        soundfile.write(file, clip.samples, clip.rate, "FLOAT")
        found = json.loads(timbre("pitch", file, "--json", "--track", "--notes", *flags))
    times, f0_hz = np.transpose(
        [[frame["time_secs"], frame["f0_hz"] or 0] for frame in found["track"]]
    )
    return Track(times, f0_hz, np.array([note["start_secs"] for note in found["notes"]]))


@cache
def swift_model() -> Any:  # noqa: ANN401
    import swift_f0

    return swift_f0.SwiftF0(threads=1, spin=False)


def swift(clip: Clip) -> Track:
    import swift_f0

    found = swift_model().detect(clip.samples, clip.rate)
    onsets = [note.start for note in swift_f0.segment_notes(found)]
    return Track(found.timestamps, found.pitch_hz * (found.confidence >= 0.5), np.array(onsets))


def is_right(found: Track, truth: Track) -> np.ndarray:
    """For each labelled frame: no pitch in both, or one within 50 cents."""
    voicing = np.interp(truth.times, found.times, found.f0_hz > 0)
    hz = np.interp(truth.times, found.times, found.f0_hz) / np.maximum(voicing, 1e-9)
    is_near = np.abs(np.log2((hz + 1e-9) / (truth.f0_hz + 1e-9))) < 1 / 24
    return np.where(voicing > 0.5, is_near, truth.f0_hz == 0)


def pairs(found: np.ndarray, true: np.ndarray) -> int:
    """How many onsets can be paired off. Both lists rise."""
    count = place = 0
    for secs in true:
        place = max(place, int(np.searchsorted(found, secs - ONSET_SECS)))
        if place < len(found) and found[place] <= secs + ONSET_SECS:
            count, place = count + 1, place + 1
    return count


def scores(system: Callable[[Clip], Track], clips: list[Clip]) -> list[float]:
    """In percent: the frames that are right, and the F-measure of any labelled onsets."""
    tracks = [(system(clip), clip.truth) for clip in clips]
    frames = 100 * np.concatenate([is_right(*pair) for pair in tracks]).mean()
    onsets = [
        (a.onsets, b.onsets) for a, b in tracks if a.onsets is not None and b.onsets is not None
    ]
    total = sum(len(a) + len(b) for a, b in onsets)
    return [frames, 200 * sum(pairs(*pair) for pair in onsets) / total] if total else [frames]


def sets(corpus: Path) -> list[list[Clip]]:
    return [
        *(list(labelled(corpus / "tracks" / name)) for name in ["song", "voices"]),
        list(melodies(corpus)),
    ]


def processor_secs(system: Callable[[Clip], Track], clips: list[Clip]) -> float:
    """Ours is all of its own process, and the peer's is only its work in this one."""

    def clock() -> float:
        return (
            time.process_time()
            if system is swift
            else sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        )

    start = clock()
    scores(system, clips)
    return clock() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, metavar="CORPUS")
    corpus = parser.parse_args().corpus
    systems = {
        "timbre": ours,
        "timbre at 40 ms": lambda clip: ours(clip, "--low-latency", "--min-f0", 80),
        "SwiftF0": swift,
    }
    clean = sets(corpus)
    print("Song, voices and melodies, as frames / onsets")
    for condition, spoil in spoilers(corpus).items():
        spoilt = [list(map(spoil, clips)) for clips in clean]
        for name, system in systems.items():
            cells = [
                " / ".join(f"{score:.1f}" for score in scores(system, clips)) for clips in spoilt
            ]
            print(f"| {condition} | {name} | {' | '.join(cells)} |", flush=True)
    turns = [
        [processor_secs(system, clean[0] + clean[1]) for system in (ours, swift)] for _ in range(5)
    ]
    print("Times as fast as SwiftF0:", *(f"{theirs / own:.1f}" for own, theirs in turns))


if __name__ == "__main__":
    main()
