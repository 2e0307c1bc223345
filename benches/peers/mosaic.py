"""Times libnmfd's `nmf_diag` and timbre-nmf on the same sounds, in one run on one thread.

The benchmark writes its corpus and target for the peer to read. Its time includes the spectra,
and the peer's does not.
"""

import tempfile
from pathlib import Path
from typing import TypeAlias

import librosa
import numpy as np
from libnmfd.core import nmfdiag
from numpy.typing import NDArray

from command import benchmark, least_secs

ITERATIONS = 20

Matrix: TypeAlias = NDArray[np.floating]


def magnitudes(path: Path) -> Matrix:
    samples, _ = librosa.load(path, sr=None, dtype=np.float64)
    return np.abs(librosa.stft(samples, n_fft=4096, hop_length=1024))


def diagonal(templates: Matrix, target: Matrix, start: Matrix) -> None:
    """All three restrictions at every iteration, with the benchmark's sizes."""
    nmfdiag.nmf_diag(
        target,
        num_iter=ITERATIONS,
        init_W=templates,
        init_H=start,
        fix_W=True,
        cont_polyphony=10,
        cont_length=7,
        cont_grid=1,
        cont_sparsen=(1, 7),
    )


def products(templates: Matrix, target: Matrix, start: Matrix) -> None:
    """The two dense products of each update, and nothing else."""
    for _ in range(ITERATIONS):
        np.matmul(templates, start)
        np.matmul(templates.T, target)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        report = benchmark("mosaic", "beside", folder)
        templates, target = (magnitudes(Path(folder, f"{n}.wav")) for n in ("corpus", "target"))
    start = np.random.default_rng(0).random((templates.shape[1], target.shape[1]))
    # Its progress bar needs a notebook.
    nmfdiag.tnrange = lambda count, desc: range(count)
    peer = least_secs(lambda: diagonal(templates, target, start))
    dense = least_secs(lambda: products(templates, target, start))
    print(f"{'libnmfd':<32}{peer:>8.3f}\n{'the dense products alone':<32}{dense:>8.3f}")
    for line in report.splitlines():
        print(f"{line}  {peer / float(line.split()[-1]):5.1f} times as fast as libnmfd")


if __name__ == "__main__":
    main()
