"""Holds those figures of docs/figures.md that need Python to what timbre gives on CORPUS.

A gain fails as a loss does, so that the page is corrected and the gain is then held too.
"""

import argparse
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import edits
import foley
import instruments
import libraries
import tracks
from command import ROOT, timbre
from scoring import noise_error_db, read_copies, read_notes, resynthesize, summary

PAGE = " ".join((ROOT / "docs/figures.md").read_text(encoding="utf-8").split())
NUMBER = r"\d+(?:\.\d+)?"
SCORE_MARGIN = 0.03
NOISE_MARGIN_DB = 0.3
THIN_DB = 14

# The median of a dozen notes moves this many times as far as that of hundreds.
FEW_NOTES = 2

# Where the page has the opinion scores of each set of notes, at each level.
SCORES = {
    "notes": {
        "partials": "| Notes | timbre | {_} / {_} | {} / {} |",
        "hla": "through an HLA | | {} / {} |",
        "mda": "through an MDA | | {} / {} |",
    },
    "five": {"hla": "score on Five | {} / {} |", "mda": "score on Five | {_} / {_} | {} / {} |"},
    "vibrato": {
        "partials": "| Vibrato | timbre | {_} / {_} | {} / {} |",
        "hla": "score on Vibrato | {} / {} |",
        "mda": "score on Vibrato | {_} / {_} | {} / {} |",
    },
}
NOISE_ERRORS = {"hla": "Five, dB | {} / {} |", "mda": "Five, dB | {_} / {_} | {} / {} |"}


def holds(template: str, measured: Iterable[float], margin: float) -> bool:
    """`template` quotes the page, with {} for each figure and {_} for a number to pass over."""
    pattern = re.escape(template).replace(r"\{\}", f"({NUMBER})").replace(r"\{_\}", NUMBER)
    places = list(re.finditer(pattern, PAGE))
    if len(places) != 1:
        raise SystemExit(f"docs/figures.md has {template!r} {len(places)} times")
    pairs = list(zip(map(float, places[0].groups()), measured, strict=True))
    held = all(abs(published - found) <= margin for published, found in pairs)
    figures = ", ".join(f"{found:.3f} for {published:g}" for published, found in pairs)
    print(f"{'held' if held else 'MOVED'}: {template}: {figures}", flush=True)
    return held


def opinion_scores(corpus: Path) -> Iterator[bool]:
    for name, templates in SCORES.items():
        with tempfile.TemporaryDirectory() as out:
            notes = read_notes(corpus / name, Path(out))
            for level, template in templates.items():
                resynthesize(notes, level, Path(out, level))
                copies = read_copies(notes, Path(out, level))
                yield holds(template, summary(notes, copies)[1], SCORE_MARGIN)
                if name == "five":
                    errors = np.percentile(list(map(noise_error_db, notes, copies)), [50, 90])
                    yield holds(NOISE_ERRORS[level], errors, NOISE_MARGIN_DB)


def thinned_partials(corpus: Path) -> Iterator[bool]:
    with tempfile.TemporaryDirectory() as out:
        notes, sizes = read_notes(corpus / "notes", Path(out)), np.zeros(2)
        whole, thin, copies = (Path(out, name) for name in ["whole", "thin", "copies"])
        copies.mkdir()
        for note in notes:
            timbre("analyze", note.wav, "-o", whole)
            timbre("analyze", whole, "--thin", THIN_DB, "-o", thin)
            timbre("synth", thin, "-o", copies / note.wav.name)
            sizes += [thin.stat().st_size, whole.stat().st_size]
        ratios, opinions = summary(notes, read_copies(notes, copies))
    yield holds("timbre, thinned | {} / {} |", ratios, NOISE_MARGIN_DB)
    yield holds("timbre, thinned | {_} / {_} | {} / {} |", opinions, SCORE_MARGIN)
    yield holds("take {}% of the bytes", [100 * sizes[0] / sizes[1]], 0.2)


def built_libraries(corpus: Path) -> Iterator[bool]:
    # The guitar alone would take minutes.
    for name in ["Accordion", "Bells"]:
        figures = np.array(list(libraries.measure(corpus / "libraries" / name.lower()).values()))
        yield holds(f"| {name} |" + " {} / {_} |" * 4, figures[:, 0], FEW_NOTES * SCORE_MARGIN)
        yield holds(f"| {name} |" + " {_} / {} |" * 4, figures[:, 1], FEW_NOTES * NOISE_MARGIN_DB)


def pitch_tracks(corpus: Path) -> Iterator[bool]:
    clean = tracks.sets(corpus)
    for condition, spoil in tracks.spoilers(corpus).items():
        figures = [tracks.scores(tracks.ours, list(map(spoil, clips))) for clips in clean]
        song, voices, melodies = (each[0] for each in figures)
        yield holds(f"| {condition} |" + " {} / {_} / {_} |" * 3, [song, voices, melodies], 0.3)
        # One note of the song is worth 0.8.
        onsets = [figures[0][1], figures[2][1]]
        yield holds(
            f"| {condition} |" + " {_} / {_} / {_} |" * 3 + " {} / {_} / {_} |" * 2, onsets, 2
        )


def edited_recordings(corpus: Path) -> Iterator[bool]:
    for name, files in edits.sets(corpus).items():
        figures, _ = edits.measure(edits.ours, files)
        yield holds(f"| {name} | timbre | {{}} | {{}} | {{}} |", figures, SCORE_MARGIN)


def played_instruments(corpus: Path) -> Iterator[bool]:
    played, (trimmed, whole) = instruments.measure(corpus / "five")
    sizes_kb = [notes.model_kb for notes in played]
    yield holds("30 notes | {} to {} kB", [min(sizes_kb), max(sizes_kb)], 2)
    yield holds("pitch` | Within {} cents |", [max(notes.worst_cents for notes in played)], 0.3)
    yield holds("At all {} keys", [sum(notes.louder_and_brighter for notes in played)], 0)
    yield holds("| {}% with level and silence trimmed", trimmed[:1], 3)
    yield holds("every file, and {}% without", whole[:1], 3)
    yield holds("it names {}% and {}%", [trimmed[1], whole[1]], 1)


def matched_foley(corpus: Path) -> Iterator[bool]:
    for kind, matches in foley.measure(corpus / "foley").items():
        row = f"| {kind.capitalize()} |"
        right = sum(each.contact == foley.CONTACTS[kind] for each in matches)
        yield holds(row + " {} of 6 |", [right], 0)
        # The fit of a noisy sound takes another path with each change of rounding.
        median = float(np.median([each.score for each in matches]))
        yield holds(row + " {_} of 6 | {} |", [median], 0.1)
        yield all(each.peak_db < 2 for each in matches)


def all_hold(part: Callable[[Path], Iterator[bool]], corpus: Path) -> bool:
    """It goes on after a figure has moved, so that one run shows them all."""
    return sum(not held for held in part(corpus)) == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, metavar="CORPUS")
    corpus = parser.parse_args().corpus
    parts = [
        opinion_scores,
        pitch_tracks,
        thinned_partials,
        edited_recordings,
        played_instruments,
        built_libraries,
        matched_foley,
    ]
    # Nothing is timed here. The first part takes as long as all the others.
    with ProcessPoolExecutor(2) as pool:
        results = list(pool.map(all_hold, parts, [corpus] * len(parts)))
    if not all(results):
        raise SystemExit("some figures have moved: mend the loss, or publish the gain")


if __name__ == "__main__":
    main()
