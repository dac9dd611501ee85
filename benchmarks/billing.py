"""The billing file for a million lines, against pandas' read_csv and to_csv of the same file."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import core

from .measure import fact, python, timed, verdict

LINES = 1_000_000
PRODUCTS = {"Watch": 9.0, "Vault": 4.5, "Drill": 1.9, "Sweep": 1.2}
_OPTIONS = "--calibrate --cost 1 --elasticity 0.4 --churn 10% --max-rise 10% --max-cut 20% --start 2027-02-01"


def write(path: Path) -> None:
    """Generated subscriptions, four lines to a customer."""
    rng = np.random.default_rng(0)
    customers = LINES // len(PRODUCTS)
    owner = np.repeat(np.arange(customers), len(PRODUCTS))
    renewals = np.datetime64("2027-01-01") + rng.integers(0, 365, customers)
    columns = {
        "Customer": list(map("Firm {}".format, owner)),
        "Status": "Active",
        "Product": np.tile(list(PRODUCTS), customers),
        "Seats": rng.integers(1, 200, LINES),
        "Unit Price": (np.tile(list(PRODUCTS.values()), customers) * rng.uniform(0.8, 1.2, LINES)).round(2),
        "Billing Frequency": "Monthly",
        "Renewal Date": renewals[owner].astype(str),
    }
    pd.DataFrame(columns).to_csv(path, index=False)


def run() -> None:
    with tempfile.TemporaryDirectory() as name:
        book = Path(name) / "lines.csv"
        output = Path(name) / "billing.csv"
        write(book)
        market = core.calibrate(core.read(book), cost=1, elasticity=0.4, churn=0.1)
        plan = core.price(market, max_rise=0.1, max_cut=0.2, start="2027-02-01")
        ours = [timed(lambda: core.billing_file(plan, output))[0] for _ in range(3)]
        theirs = [timed(lambda: pd.read_csv(book).to_csv(output, index=False))[0] for _ in range(3)]
        fact(f"Spillover {np.median(ours):.2f} s, pandas {np.median(theirs):.2f} s (medians of three)")
        verdict("time, as a multiple of pandas'", float(np.median(ours) / np.median(theirs)), at_most=2)
        whole = python("-m", "core", "price", book, *_OPTIONS.split(), "--lines", output)
        fact(f"The whole command, from the file to the billing file: {whole.seconds:.1f} s")
        verdict("its peak memory in MB", whole.megabytes, at_most=2048)
