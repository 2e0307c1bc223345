"""The Gaussian-process search beside scikit-optimize's, on two standard problems.

Both sides use expected improvement with the same budgets and five seeds, and are timed without
their start-up. The arguments, if any, name the problems: branin or hartmann6.
"""

import statistics
import sys
import time
import warnings
from collections.abc import Callable
from math import pi
from typing import NamedTuple

from skopt import gp_minimize
from skopt.benchmarks import branin, hart6

from command import benchmark


class Problem(NamedTuple):
    objective: Callable[[list[float]], float]
    bounds: list[tuple[float, float]]
    optimum: float
    evaluations: int


PROBLEMS = {
    "branin": Problem(branin, [(-5.0, 10.0), (0.0, 15.0)], 1.25 / pi, 40),
    "hartmann6": Problem(hart6, [(0.0, 1.0)] * 6, -3.3223680114, 60),
}


def ours(name: str, seed: int) -> tuple[float, float]:
    """The gap to the optimum, and the seconds taken."""
    gap, secs = benchmark("design", "--gap", name, seed).split()
    return float(gap), float(secs)


def theirs(name: str, seed: int) -> tuple[float, float]:
    objective, bounds, optimum, evaluations = PROBLEMS[name]
    start = time.perf_counter()
    found = gp_minimize(objective, bounds, n_calls=evaluations, acq_func="EI", random_state=seed)
    return found.fun - optimum, time.perf_counter() - start


def main() -> None:
    warnings.filterwarnings("ignore", module="skopt")
    for name in sys.argv[1:] or PROBLEMS:
        times = []
        for side, search in [("timbre", ours), ("scikit-optimize", theirs)]:
            gaps, secs = zip(*(search(name, seed) for seed in range(5)), strict=True)
            times.append(statistics.median(secs))
            print(
                f"{name}, {side}: median gap {statistics.median(gaps):.2g}"
                f" (worst {max(gaps):.2g}) in {times[-1]:.3f} s",
                flush=True,
            )
        print(f"{name}: {times[1] / times[0]:.0f} times as fast")


if __name__ == "__main__":
    main()
