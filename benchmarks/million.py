"""1,000,000 clients and 5,000,000 ties from CSV to price list, against a plain pandas and scipy script."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from .measure import fact, python, verdict

CLIENTS, TIES = 1_000_000, 5_000_000


def write_ties(path: Path) -> None:
    """Rows in random order. Every client is a target five times, and some are far more often a source."""
    rng = np.random.default_rng(0)
    names = pd.array([f"client-{number}" for number in rng.permutation(CLIENTS)], dtype="str")
    sources, targets = (CLIENTS * rng.random(TIES) ** 1.5).astype(int), rng.permutation(TIES) % CLIENTS
    pd.DataFrame({"source": names.take(sources), "target": names.take(targets)}).to_csv(path, index=False)


def run() -> None:
    with tempfile.TemporaryDirectory() as name:
        ties, mine, theirs = (Path(name, f"{stem}.csv") for stem in ("ties", "mine", "theirs"))
        write_ties(ties)
        ours = python("-m", "core", "price", ties, "-o", mine)
        baseline = python("-m", "benchmarks.plain_script", ties, theirs)
        found, expected = (pd.read_csv(path, index_col="client")["price"] for path in (mine, theirs))
    fact(f"Spillover {ours.seconds:.1f} s; the script {baseline.seconds:.1f} s and {baseline.megabytes:,.0f} MB")
    verdict("share of the script's time", ours.seconds / baseline.seconds, at_most=0.6)
    verdict("peak memory, MB", ours.megabytes, at_most=2000)
    verdict("largest difference in price", (found - expected).abs().max(), at_most=1e-6)
