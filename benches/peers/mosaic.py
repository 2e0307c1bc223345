"""Times `timbre mosaic` and libnmfd's `nmf_diag` on pairs of sounds, in one run on one thread.

Both sides read two files of 30 s and write a third. Ours is a whole process, with its Griffin-Lim.
The peer is already imported, and ends with one inverse STFT.
"""

import argparse
import json
import tempfile
from pathlib import Path

import librosa
import numpy as np
import soundfile
from libnmfd.core import nmfdiag

from command import least_secs, recordings, timbre

RATE = 44_100
LENGTH = 30 * RATE
WINDOW, HOP = 4096, 1024
ITERATIONS = 20
POLYPHONY = 10

TEXTURES = ["sounds/rain.wav", "recordings/others/jazz-stereo.flac", "sounds/ambi_choir.flac"]
INSTRUMENTS = ["sounds/sax-phrase.wav", "sounds/piano.wav", "sounds/guit_em9.flac"]
VOICES = ["recordings/voices", "sounds/singing-female.wav", "sounds/speech-female.wav"]
DRUMS = ["sounds/loop_amen_full.flac", "sounds/loop_tabla.flac"]

PAIRS = {
    "Rain, a band and a choir, to drums and voices": (TEXTURES, DRUMS + VOICES),
    "Instruments, to voices": (INSTRUMENTS, VOICES),
    "Single notes, to a band": (["five/violin"], ["recordings/others/jazz-stereo.flac"]),
    "Voices, to drums": (VOICES, DRUMS),
    "Rain, to a choir": (["sounds/rain.wav"], ["sounds/ambi_choir.flac"]),
}


def join(corpus: Path, names: list[str], out: Path) -> Path:
    """The recordings one after another, over and over."""
    paths = [corpus / name for name in names]
    files = [file for path in paths for file in (recordings(path) if path.is_dir() else [path])]
    samples = np.concatenate([librosa.load(file, sr=RATE)[0] for file in files])
    soundfile.write(out, np.resize(samples, LENGTH), RATE, "FLOAT")
    return out


def peer(source: Path, target: Path, out: Path) -> None:
    """All three restrictions at every iteration, with the command's sizes."""
    templates, wanted = (
        librosa.stft(soundfile.read(path)[0], n_fft=WINDOW, hop_length=HOP)
        for path in (source, target)
    )
    _, activations = nmfdiag.nmf_diag(
        np.abs(wanted),
        num_iter=ITERATIONS,
        init_W=np.abs(templates),
        init_H=np.random.default_rng(0).random((templates.shape[1], wanted.shape[1])),
        fix_W=True,
        cont_polyphony=POLYPHONY,
        cont_length=7,
        cont_grid=1,
        cont_sparsen=(1, 7),
    )
    soundfile.write(out, librosa.istft(templates @ activations, hop_length=HOP), RATE, "FLOAT")


def ours(source: Path, target: Path, out: Path, *flags: object) -> tuple[float, float]:
    """The seconds, and the cost that the fit ends with."""
    line = ["mosaic", "--corpus", source, "--target", target, "--polyphony", POLYPHONY, *flags]
    cost = json.loads(timbre(*line, "--json", "-o", out))["costs"][-1]
    return least_secs(lambda: timbre(*line, "-o", out), for_secs=6), cost


def row(files: tuple[Path, Path, Path]) -> str:
    (secs, cost), (pruned_secs, pruned_cost) = ours(*files), ours(*files, "--prune-below", 0.05)
    peer_secs = least_secs(lambda: peer(*files), for_secs=20)
    pruned = f"{peer_secs / pruned_secs:.1f} | {100 * (pruned_cost / cost - 1):+.1f}%"
    return f"{secs:.1f} s | {peer_secs / secs:.1f} | {pruned}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, metavar="CORPUS")
    corpus = parser.parse_args().corpus
    # Its progress bar needs a notebook.
    nmfdiag.tnrange = lambda count, desc: range(count)
    for name, (sources, targets) in PAIRS.items():
        with tempfile.TemporaryDirectory() as folder:
            source = join(corpus, sources, Path(folder, "corpus.wav"))
            target = join(corpus, targets, Path(folder, "target.wav"))
            print(f"| {name} | {row((source, target, Path(folder, 'out.wav')))} |", flush=True)


if __name__ == "__main__":
    main()
