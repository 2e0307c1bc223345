"""How the processor time and the peak memory of each command grow with its input.

The inputs are synthetic. It needs GNU time at /usr/bin/time, and about 1 GB of temporary files.
"""

import contextlib
import subprocess
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
import soundfile

from command import command_line, timbre

RATE = 44_100
LEVELS = ["partials", "hla", "mda"]


def saved(name: str, samples: np.ndarray) -> str:
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(name, samples, RATE, subtype="FLOAT")
    return name


def hiss(secs: float, seed: int = 0) -> np.ndarray:
    return np.random.default_rng(seed).standard_normal(int(secs * RATE), dtype=np.float32)


def tone(secs: float, f0_hz: float = 220, slope: float = 1) -> np.ndarray:
    """Eight harmonics with vibrato and breath."""
    times = np.arange(int(secs * RATE)) / RATE
    phase = 2 * np.pi * f0_hz * (times + 3e-4 * np.sin(2 * np.pi * 5.5 * times))
    level = np.clip(np.minimum(times / 0.05, (secs - times) / 0.2), 0, 1)
    return level * (sum(0.2 / k**slope * np.sin(k * phase) for k in range(1, 9)) + hiss(secs) / 1e3)


def blow(secs: float, seed: int = 0) -> np.ndarray:
    times = np.arange(int(secs * RATE)) / RATE
    gains = np.random.default_rng(seed).uniform(0.1, 0.2, 3)
    ring = sum(gain * np.sin(2 * np.pi * hz * times) for gain, hz in zip(gains, [440, 1210, 2380]))
    return np.exp(-6 * times / secs) * (ring + hiss(secs, seed) / 50)


@cache
def note(secs: int, f0_hz: int = 220) -> str:
    return saved(f"note-{secs}-{f0_hz}.wav", tone(secs, f0_hz))


@cache
def noise(secs: int) -> str:
    return saved(f"noise-{secs}.wav", hiss(secs) / 10)


@cache
def hit(secs: int) -> str:
    return saved(f"hit-{secs}.wav", blow(secs))


@cache
def notes(count: int) -> str:
    """A folder of two instruments."""
    for n in range(count):
        saved(f"notes-{count}/{n % 2}/{n}.wav", tone(1, 110 * 8 ** (n / count), 1 + n % 2 / 2))
    return f"notes-{count}"


def hits(count: int) -> str:
    for n in range(count):
        saved(f"hits-{count}/{n}.wav", blow(1, n))
    return f"hits-{count}"


def song(count: int) -> str:
    """A MIDI file of four notes a second."""
    track = b"".join(
        bytes([0, 0x90, 48 + n % 24, 90, 48, 0x80, 48 + n % 24, 0]) for n in range(count)
    )
    header = b"MThd" + bytes([0, 0, 0, 6, 0, 0, 0, 1, 0, 96])
    track += bytes([0, 0xFF, 0x2F, 0])
    Path("song.mid").write_bytes(header + b"MTrk" + len(track).to_bytes(4) + track)
    return "song.mid"


def cost(line: str) -> tuple[float, float]:
    """The seconds of processor time and the megabytes of a command, which must succeed."""
    timed = ["/usr/bin/time", "-f", "%U %S %M", *command_line(*line.split())]
    done = subprocess.run(timed, capture_output=True, text=True, check=True)
    user, system, kibibytes = map(float, done.stderr.split()[-3:])
    return user + system, kibibytes * 1024 / 1e6


def show(name: str, sizes: list[int], lines: Callable[[int], list[str]]) -> None:
    """Prints the most that any of the commands takes at each size."""
    costs = np.array([list(map(cost, lines(size))) for size in sizes])
    secs, megabytes = costs.max(axis=1).T
    cells = [map(str, sizes), map("{:.2f}".format, secs), map("{:.0f}".format, megabytes)]
    print(f"| {name} | {' | '.join(map(', '.join, cells))} |", flush=True)


def round_trip(sound: str, levels: list[str]) -> list[str]:
    steps = ["analyze {0} --level {1} -o {1}", "synth {1} -o out.wav", "plot {1} -o out.png"]
    return [step.format(sound, level) for level in levels for step in steps]


def morphs(secs: int) -> list[str]:
    return [f"morph {note(secs)} {note(secs, 330)} --level {each} -o out.wav" for each in LEVELS]


def distance(count: int) -> list[str]:
    for name, sound in [("a", note(6)), ("b", noise(6))]:
        timbre("spikes", "encode", sound, "--count", count, "-o", name)
    return ["spikes distance a b"]


def main() -> None:
    def one(line: str, made: Callable[[int], object]) -> Callable[[int], list[str]]:
        return lambda size: [line.format(made(size), spikes=250 * size)]

    print("| Command | Sizes | Seconds | MB |")
    with tempfile.TemporaryDirectory() as out, contextlib.chdir(out):
        show("pitch", [60, 600], one("pitch --track --notes {}", note))
        show("edit", [60, 600], one("edit {} --semitones 3 --stretch 1.25 -o out.wav", note))
        show("resynth", [60, 600], one("resynth {} -o out.wav", note))
        show("resynth of noise", [60, 600], one("resynth {} -o out.wav", noise))
        show("resynth, MDA", [60, 600], one("resynth {} --level mda -o out.wav", note))
        show("analyze, synth, plot", [6, 60], lambda secs: round_trip(note(secs), LEVELS))
        show("the same of noise", [6, 60], lambda secs: round_trip(noise(secs), LEVELS[:2]))
        show("morph", [6, 60], morphs)
        show("instrument build", [20, 200], one("instrument build {} -o ida", notes))
        show("instrument play", [100, 1000], one("instrument play ida --midi {} -o out.wav", song))
        show("classify evaluate", [20, 200], one("classify evaluate {}", notes))
        show("envelopes learn", [20, 200], one("envelopes learn {} -o model", notes))
        show("impacts learn", [10, 100, 400], one("impacts learn {} -o model", hits))
        show("impacts modes", [1, 10], one("impacts modes {} -o model", hit))
        show("spikes encode", [60, 600], one("spikes encode {} --count {spikes} -o model", note))
        show("spikes distance", [640, 2560], distance)
        show("design render", [100, 1000], one("design render rim --duration {} -o out.wav", str))
        show("design match", [1, 10], one("design match {} -o model", hit))
        varied = "design landscape build wood --vary frequency_hz --variations {} -o model"
        show("design landscape build", [8, 80], one(varied, str))


if __name__ == "__main__":
    main()
