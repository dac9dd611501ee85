"""1,000,000 customers and 5,000,000 ties under rules, from two CSV files to a price list, against today's list."""

import re
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from .measure import fact, python, verdict
from .million import CLIENTS, write_ties

OPTIONS = "--calibrate --cost 10 --max-rise 8% --max-cut 30% --headroom 50% --customers-only --lock client-1"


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
        today, ours = python(*command, "--scheme", "current"), python(*command)
    fact(f"{ours.output.splitlines()[0]} {ours.seconds:.1f} s, and {today.seconds:.1f} s with --scheme current")
    verdict("times the time of --scheme current", ours.seconds / today.seconds, at_most=2)
    verdict("peak memory, MB", ours.megabytes, at_most=2000)
    within = re.search(r"Proven(?: within ([\d.]+)%)?", ours.output)
    verdict("proven gap, %", float(within[1] or 0) if within else np.inf, at_most=0.02)
