"""A million invoice lines for 100,000 clients, read and joined, against pandas' read_csv, groupby and merge."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import core

from .measure import fact, timed, verdict
from .readers import reading_cost

LINES = 1_000_000


def write(folder: Path, lines: int, spelling: str = "Firm {}", *, with_kinds: bool = False) -> tuple[Path, Path]:
    """Generated ties and invoice lines. `spelling` is how the ties write a name."""
    rng, clients = np.random.default_rng(0), lines // 10
    paths = folder / f"ties-{lines}.csv", folder / f"lines-{lines}.csv"
    ends = {end: list(map(spelling.format, rng.integers(0, clients, 3 * clients))) for end in ("source", "target")}
    pd.DataFrame(ends).to_csv(paths[0], index=False)
    columns = {
        "Invoice": np.arange(lines),
        "Customer": list(map("Firm {}".format, rng.integers(0, clients, lines))),
        "Qty": rng.integers(1, 50, lines),
        "Unit Price": rng.integers(500, 9000, lines) / 100,
    }
    if with_kinds:
        columns["Bucket"] = rng.choice(["Core", "Add-on", "Demo"], lines, p=[0.7, 0.2, 0.1])
        columns["Region"] = rng.choice(["North", "South", "East", "West"], lines)
        columns["Tariff"] = rng.integers(500, 9000, lines) / 80
    pd.DataFrame(columns).to_csv(paths[1], index=False)
    return paths


def with_pandas(ties: Path, lines: Path) -> float:
    table = pd.read_csv(lines)
    sums = table.assign(paid=table["Qty"] * table["Unit Price"]).groupby("Customer")[["Qty", "paid"]].sum()
    pd.read_csv(ties).merge(sums, left_on="source", right_index=True).merge(sums, left_on="target", right_index=True)
    return float(sums["paid"].sum())


def _with_the_search(paths: tuple[Path, Path]) -> None:
    """The user's figure is in hundreds and without demos, so only a pair of variations gives it."""
    lines = pd.read_csv(paths[1]).query("Bucket != 'Demo'")
    expected = round(float(lines["Qty"] @ lines["Unit Price"]) / 100, 2)
    ours = [timed(lambda: core.read(*paths, expect_revenue=expected))[0] for _ in range(5)]
    theirs = [timed(lambda: with_pandas(*paths))[0] for _ in range(5)]
    fact(f"With the search for two variations: {np.median(ours):.2f} s, pandas {np.median(theirs):.2f} s")
    verdict("time with the search, as a multiple of pandas'", float(np.median(ours) / np.median(theirs)), at_most=3)


def run() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        paths = write(folder, LINES)
        runs = [(timed(lambda: core.read(*paths)), timed(lambda: with_pandas(*paths))) for _ in range(5)]
        (_, network), (_, revenue) = runs[0]
        assert np.isclose(np.nansum(network.figure("price") * network.figure("usage")), revenue)
        ours, theirs = (float(np.median([pair[side][0] for pair in runs])) for side in (0, 1))
        fact(f"Spillover {ours:.2f} s, pandas {theirs:.2f} s (medians of five)")
        verdict("time, as a multiple of pandas'", ours / theirs, at_most=1.5)
        _with_the_search(write(folder, LINES, with_kinds=True))
        for what, spelling in (("exact names", "Firm {}"), ("every name spelt differently", "FIRM {} Ltd")):
            small = write(folder, 1000, spelling)
            tenth, whole = (reading_cost(small, write(folder, lines, spelling)) for lines in (LINES // 10, LINES))
            time, memory = whole / tenth
            fact(f"{what}: {whole[0]:.2f} s and {whole[1]:.0f} MB; ×{time:.1f} and ×{memory:.1f} a tenth's")
            verdict(f"{what}, the larger growth", max(time, memory), at_most=15)
