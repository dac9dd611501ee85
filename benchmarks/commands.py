"""`price` on a small file, start-up included, against a plain pandas and scipy script. The runs take turns."""

import statistics
import tempfile
from pathlib import Path

from .measure import fact, python, verdict

TIES = Path(__file__).parents[1] / "docs/example/ties.csv"
ROUNDS = 11


def run() -> None:
    ours = []
    theirs = []
    with tempfile.TemporaryDirectory() as name:
        prices = Path(name, "prices.csv")
        for _ in range(ROUNDS):
            ours.append(python("-m", "core", "price", TIES, "-o", prices).seconds)
            theirs.append(python("-m", "benchmarks.plain_script", TIES, prices).seconds)
    fact(f"Spillover {statistics.median(ours):.2f} s; the script {statistics.median(theirs):.2f} s")
    verdict("as a multiple of the script's time", statistics.median(ours) / statistics.median(theirs), at_most=1.5)
