"""Times our PCA and FastICA beside scikit-learn's, on the same matrices and on one thread.

Both sides get single precision, which is scikit-learn's faster one. Our components are compared
with its full SVD in double precision.
"""

import tempfile
from functools import partial
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from sklearn.decomposition import PCA, FastICA

from command import benchmark, least_secs

Matrix: TypeAlias = NDArray[np.float32]

ICA_TOLERANCE = 1e-5

# Rows, columns and components.
PCA_CASES = [(3000, 64, 8), (3000, 64, 64), (50_000, 173, 24), (2000, 1000, 10), (100, 5000, 10)]
# Samples and sources.
ICA_CASES = [(2000, 3), (44_100, 4), (100_000, 8), (50_000, 32)]


def ours(method: str, matrix: Matrix, count: int) -> tuple[float, Matrix]:
    """The shortest time, and the components."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "matrix"
        matrix.astype("<f4").tofile(file)
        secs = float(benchmark("components", "solve", method, file, len(matrix), count))
        return secs, np.fromfile(file, "<f4").reshape(count, -1)


def compare_pca(rows: int, columns: int, count: int) -> None:
    random, side = np.random.default_rng(0), min(rows, columns)
    directions = np.linalg.qr(random.normal(size=(columns, side)))[0].T
    spreads = 1 / np.arange(1, side + 1)
    matrix = (random.normal(size=(rows, side)) * spreads @ directions + 0.1).astype(np.float32)

    secs, found = ours("pca", matrix, count)
    exact = PCA(count, svd_solver="full").fit(matrix.astype(np.float64)).components_
    solvers = ["auto", "full", "randomized"]
    solvers += ["arpack"] * (count < side) + ["covariance_eigh"] * (columns <= 1000)
    times = {s: least_secs(partial(PCA(count, svd_solver=s).fit, matrix)) for s in solvers}
    best = min(times, key=times.__getitem__)
    print(
        f"PCA {rows} x {columns}, {count} components: {1e3 * secs:.2f} ms, "
        f"{times['auto'] / secs:.1f}x its default, {times[best] / secs:.1f}x its best ({best}); "
        f"largest difference {np.abs(found - exact).max():.1e}"
    )


def worst_correlation(sources: Matrix, matrix: Matrix, components: Matrix) -> float:
    """That of the source which is recovered least well."""
    count = len(components)
    found = matrix @ np.linalg.pinv(components)
    return float(np.abs(np.corrcoef(sources.T, found.T)[:count, count:]).max(axis=1).min())


def compare_ica(rows: int, count: int) -> None:
    random = np.random.default_rng(0)
    sources = random.uniform(-2, 2, size=(rows, count)).astype(np.float32)
    sources[:, ::2] = random.laplace(size=sources[:, ::2].shape)
    matrix = (sources @ random.normal(size=(count, count))).astype(np.float32)

    secs, found = ours("ica", matrix, count)
    peers = [
        FastICA(count, tol=ICA_TOLERANCE, whiten_solver=solver, random_state=0)
        for solver in ["svd", "eigh"]
    ]
    peer_secs = min(least_secs(partial(peer.fit, matrix)) for peer in peers)
    print(
        f"FastICA {rows} x {count}: {1e3 * secs:.2f} ms, {peer_secs / secs:.1f}x its best; "
        f"worst correlation {worst_correlation(sources, matrix, found):.4f}, "
        f"and its own {worst_correlation(sources, matrix, peers[0].mixing_.T):.4f}"
    )


if __name__ == "__main__":
    for pca_case in PCA_CASES:
        compare_pca(*pca_case)
    for ica_case in ICA_CASES:
        compare_ica(*ica_case)
