"""1,000,000 customers and 5,000,000 ties under rules and under churn, from files to a price list."""

import re
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from .measure import fact, python, verdict
from .million import CLIENTS, write_ties

OPTIONS = "--calibrate --cost 10 --max-rise 8% --max-cut 30% --headroom 50% --customers-only --lock client-1"
CHURN = "--elasticity 0.4 --headroom 10% --churn 10% --churn-at-ten 20%"


def write_book(path: Path) -> None:
    """One firm in twenty is not a customer."""
    rng = np.random.default_rng(1)
    table = pd.DataFrame({"id": [f"client-{number}" for number in range(CLIENTS)]})
    table["price"], table["usage"] = np.round(rng.uniform(25, 60, CLIENTS), 1), np.ceil(rng.lognormal(4, 1.5, CLIENTS))
    table[table.index % 20 > 0].to_csv(path, index=False)


def run() -> None:
    with tempfile.TemporaryDirectory() as name:
        ties, book, prices = (Path(name, f"{stem}.csv") for stem in ("ties", "book", "prices"))
        write_ties(ties)
        write_book(book)
        command = ("-m", "core", "price", str(ties), "--client-table", str(book), *OPTIONS.split(), "-o", str(prices))
        today = python(*command, "--scheme", "current")
        ours = python(*command)
        churning = python(*command, *CHURN.split())
    fact(f"{ours.output.splitlines()[0]} {ours.seconds:.1f} s, and {today.seconds:.1f} s with --scheme current")
    verdict("times the time of --scheme current", ours.seconds / today.seconds, at_most=2)
    verdict("peak memory, MB", ours.megabytes, at_most=2000)
    within = re.search(r"Proven(?: within ([\d.]+)%)?", ours.output)
    verdict("proven gap, %", float(within[1] or 0) if within else np.inf, at_most=0.02)
    fact(f"Under churn: {churning.output.splitlines()[0]} {churning.seconds:.1f} s")
    verdict("times the time of --scheme current without churn", churning.seconds / today.seconds, at_most=2)
    verdict("peak memory, MB", churning.megabytes, at_most=2000)
