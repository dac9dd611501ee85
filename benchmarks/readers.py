"""Ten times the file should cost about ten times the time and memory, in every format."""

import importlib
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .measure import fact, python, verdict

TIES = 30_000
# Prints the seconds and the megabytes that reading adds to a process that has already read a small file.
_READ = """
import resource, sys, time, core
from core.base import runtime
runtime.tune_process()
half = len(sys.argv) // 2 + 1
core.read(*sys.argv[1:half])
before, start = resource.getrusage(0).ru_maxrss, time.perf_counter()
core.read(*sys.argv[half:])
print(time.perf_counter() - start, (resource.getrusage(0).ru_maxrss - before) / 1024)
"""


def reading_cost(small: Sequence[Path], large: Sequence[Path]) -> np.ndarray:
    """Seconds and megabytes."""
    return np.array(python("-c", _READ, *small, *large).output.split(), float)


def random_ties(count: int, clients: int) -> list[tuple[str, str, float]]:
    rng = np.random.default_rng(0)
    ends, weights = rng.integers(1, clients + 1, (count, 2)).tolist(), rng.integers(1, 100, count) / 4
    return [(str(one), str(other), float(weight)) for (one, other), weight in zip(ends, weights, strict=True)]


def run() -> None:
    files = importlib.import_module("tests.support.files")
    with tempfile.TemporaryDirectory() as folder:
        small, path = Path(folder, "small"), Path(folder, "large")
        for name, write in (files.WRITERS | files.NUMBERED_WRITERS).items():
            small.write_bytes(write(random_ties(300, 30)))
            costs = []
            fewest = 6000 if name == "xls" else TIES  # an old workbook ends at row 65,536
            for count in (fewest, 10 * fewest):
                path.write_bytes(write(random_ties(count, int(3 * count**0.5) if name == "matrix" else count // 5)))
                costs.append(reading_cost([small], [path]))
            time, memory = costs[1] / costs[0]
            fact(f"{name}: {count:,} ties, {costs[1][0]:.2f} s, {costs[1][1]:.0f} MB; ×{time:.1f}, ×{memory:.1f}")
            verdict(f"{name}, the larger growth", max(time, memory), at_most=15)
