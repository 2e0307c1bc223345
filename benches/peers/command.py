"""What the comparisons need of the timbre command and of a folder of recordings."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

RELEASE_BUILD = Path(__file__).resolve().parents[2] / "target" / "release" / "timbre"
SUFFIXES = {".aif", ".aiff", ".flac", ".mp3", ".ogg", ".wav"}


def timbre(*words: object) -> str:
    """Runs the release build, or the program that TIMBRE names, on one thread."""
    program = os.environ.get("TIMBRE", str(RELEASE_BUILD))
    line = [program, "--jobs", "1", "--quiet", *map(str, words)]
    return subprocess.run(line, stdout=subprocess.PIPE, text=True, check=False).stdout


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
