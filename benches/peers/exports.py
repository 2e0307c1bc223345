"""Exports both kinds of instrument from each LIBRARY, and plays every key of a piano in sfizz."""

import argparse
import tempfile
from pathlib import Path

import librosa
import numpy as np
import pysfizz
import soundfile

from command import reports, timbre

RATE = 48_000
KEYS = range(21, 109)

# Long enough to go round a loop twice.
HELD_SECS = 9


def jump_db(sound: np.ndarray) -> float:
    """The sharpest kink once the note has looped, beside the sharpest in the sustain before."""
    kinks = np.abs(np.diff(sound, 4))
    return float(20 * np.log10(kinks[3 * RATE :].max() / kinks[RATE : 3 * RATE].max() + 1e-9))


def measure(sfz: Path) -> str:
    synth = pysfizz.Synth(sample_rate=RATE)
    synth.load_sfz_file(str(sfz))
    files, jumps = [sfz.with_name(f"{key}.wav") for key in KEYS], [-np.inf]
    is_looped = "loop_continuous" in sfz.read_text(encoding="utf-8")
    for key, file in zip(KEYS, files, strict=True):
        sound = synth.render_note(key, 100, HELD_SECS, HELD_SECS + 3)[0][: HELD_SECS * RATE]
        soundfile.write(file, sound[: 4 * RATE], RATE, subtype="FLOAT")
        if is_looped:
            jumps.append(jump_db(sound))
    found = zip(KEYS, reports("pitch", files), strict=True)
    cents = [100 * abs(librosa.hz_to_midi(r["f0_hz"]) - key) for key, r in found if r.get("f0_hz")]
    tuning = f"{np.sum(np.less(cents, 10))} of {len(cents)} with a pitch within 10 cents"
    return f"{tuning}, worst {max(cents, default=0):.1f}; loops add {max(jumps):.1f} dB at most"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("libraries", type=Path, nargs="+", metavar="LIBRARY")
    for library in parser.parse_args().libraries:
        for flags in [[], ["--keep-recordings"]]:
            with tempfile.TemporaryDirectory() as out:
                timbre("instrument", "build", library, *flags, "-o", Path(out, "model"))
                timbre("instrument", "export", Path(out, "model"), "--out-dir", out)
                print(library.name, *flags, measure(Path(out, "model.sfz")), flush=True)


if __name__ == "__main__":
    main()
