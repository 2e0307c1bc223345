"""Describes every recording below a folder, as one row each of a CSV table.

python descriptors.py FOLDER OUT.csv
"""

import csv
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import timbre_models as timbre

SUFFIXES = {".aif", ".aiff", ".flac", ".m4a", ".mp3", ".ogg", ".opus", ".wav"}


def row(file: Path) -> dict[str, Any] | None:
    """The attributes of one file. A bad file is reported, and does not stop the rest."""
    try:
        samples, rate = timbre.read(file)
        # An absolute path never starts with a sign that a spreadsheet takes for a formula.
        return {"file": file.absolute(), **timbre.describe(samples, rate)}
    except (timbre.Error, OSError, UserWarning) as error:
        print(f"left out {file.name}: {error}", file=sys.stderr)
        return None


def main(folder: str, output: str) -> None:
    # A melody or a damaged file only gets a warning, but its row would mislead.
    warnings.simplefilter("error", UserWarning)
    files = [file for file in sorted(Path(folder).rglob("*")) if file.suffix.lower() in SUFFIXES]
    # Each call releases the interpreter's lock, so threads use every core.
    with ThreadPoolExecutor() as pool:
        rows = [found for found in pool.map(row, files) if found]
    if not rows:
        sys.exit(f"{folder}: no recording could be described")
    with open(output, "w", newline="", encoding="utf-8", errors="replace") as table:
        writer = csv.DictWriter(table, fieldnames=list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    print(f"{output}: {len(rows)} of {len(files)} files")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
