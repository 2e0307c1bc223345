"""Times each call of the installed package beside the Rust under it: overhead.py NOTE."""

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import timbre_models as timbre

MANIFEST = Path(__file__).resolve().parents[1] / "Cargo.toml"
ROUNDS = 7


def least_secs(call: Callable[[], object]) -> float:
    times: list[float] = []
    while sum(times) < 0.3:
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def rust_secs(name: str, path: str) -> float:
    cargo = ["cargo", "run", "--quiet", "--release", "--manifest-path", str(MANIFEST)]
    return float(subprocess.check_output([*cargo, "--example", "calls", name, path]))


def main(path: str) -> None:
    sound, rate = timbre.read(path)
    partials = timbre.analyze(sound, rate)
    calls: dict[str, Callable[[], object]] = {
        "read": lambda: timbre.read(path),
        "pitch": lambda: timbre.pitch(sound, rate),
        "track": lambda: timbre.track(sound, rate),
        "edit": lambda: timbre.edit(sound, rate, semitones=3),
        "describe": lambda: timbre.describe(sound, rate),
        "partials": lambda: timbre.analyze(sound, rate),
        "mda": lambda: timbre.analyze(sound, rate, level="mda"),
        "synthesize": lambda: timbre.synthesize(partials),
        "mosaic": lambda: timbre.mosaic(sound, sound, rate),
        "spikes": lambda: timbre.spikes(sound, rate),
    }
    for name, call in calls.items():
        # They take turns, so that both meet the same machine.
        rounds = [(rust_secs(name, path), least_secs(call)) for _ in range(ROUNDS)]
        rust, python = (min(column) for column in zip(*rounds, strict=True))
        print(f"{name:12}{1e3 * rust:8.3f} ms in Rust {python / rust:6.2f} times that in Python")


if __name__ == "__main__":
    main(sys.argv[1])
