"""Matches each recording in FOLEY/blows and FOLEY/strokes, and scores what the patch plays."""

import argparse
import json
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile

from command import recordings, timbre
from scoring import Note, scores

CONTACTS = {"blows": "impact", "strokes": "friction"}


class Match(NamedTuple):
    name: str
    contact: str
    score: float
    peak_db: float
    """How far the match peaks above the recording."""


def match(file: Path, seed: int) -> Match:
    """The patch is played with `seed`. It was matched with 0."""
    with tempfile.TemporaryDirectory() as out:
        note, patch, wav = Note.read(file, Path(out, "in.wav")), f"{out}/p.json", f"{out}/out.wav"
        contact = json.loads(timbre("design", "match", note.wav, "--json", "-o", patch))["contact"]
        timbre("design", "render", patch, "--sample-rate", note.rate, "--seed", seed, "-o", wav)
        copy = note.cut(soundfile.read(wav)[0])
    peak_db = 20 * np.log10(np.max(np.abs(copy)) / np.max(np.abs(note.samples)))
    return Match(file.stem, contact, scores(note, copy)[1], peak_db)


def measure(foley: Path, seed: int = 0) -> dict[str, list[Match]]:
    return {kind: [match(file, seed) for file in recordings(foley / kind)] for kind in CONTACTS}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("foley", type=Path, metavar="FOLEY")
    parser.add_argument("--seed", type=int, default=0, help="play the patches with other noise")
    args = parser.parse_args()
    for kind, matches in measure(args.foley, args.seed).items():
        for name, contact, score, peak_db in matches:
            print(f"{name:24} {contact:9} {score:.2f}  peak {peak_db:+.1f} dB")
        print(f"{kind}: median {np.median([each.score for each in matches]):.2f}")


if __name__ == "__main__":
    main()
