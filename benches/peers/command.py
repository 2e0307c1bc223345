"""What the comparisons share: our side of them, a clock, and a folder's recordings."""

import json
import os
import subprocess
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
SUFFIXES = {".aif", ".aiff", ".flac", ".mp3", ".ogg", ".wav"}


@cache
def built(*target: str) -> str:
    """The path of a program, built for release."""
    line = ["cargo", "build", "--release", "--workspace", "--message-format=json", *target]
    messages = map(json.loads, subprocess.check_output(line, cwd=ROOT).splitlines())
    return [message["executable"] for message in messages if message.get("executable")][-1]


def command_line(*words: object) -> list[str]:
    """Calls the command, or the program that TIMBRE names, on one thread."""
    program = os.environ.get("TIMBRE") or built("--bin", "timbre")
    return [program, "--jobs", "1", "--quiet", *map(str, words)]


def timbre(*words: object) -> str:
    """What the command prints. It may fail for a file."""
    line = command_line(*words)
    return subprocess.run(line, stdout=subprocess.PIPE, text=True, check=False).stdout


def benchmark(name: str, *words: object) -> str:
    return subprocess.check_output([built("--bench", name), *map(str, words)], text=True)


def least_secs(work: Callable[[], object], for_secs: float = 0.5) -> float:
    """The shortest time that some work takes, over as many turns as fit."""
    times: list[float] = []
    while sum(times) < for_secs:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def reports(command: str, files: list[Path]) -> list[dict[str, Any]]:
    """The JSON of a command for each file. That of a file that failed is empty."""
    lines = map(json.loads, timbre(command, "--json", *files).splitlines())
    found = {line["file"]: line for line in lines}
    return [found.get(str(file), {}) for file in files]


def recordings(folder: Path) -> list[Path]:
    """The audio files below a folder, in order."""
    files = [file for file in sorted(folder.rglob("[!.]*")) if file.suffix.lower() in SUFFIXES]
    if not files:
        raise SystemExit(f"{folder}: no audio files")
    return files
