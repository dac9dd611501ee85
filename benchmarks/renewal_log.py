"""A million renewal offers with ten controls, against statsmodels on the same problem."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from core.business.estimation.churn.churn_evidence import estimate_churn
from core.markets.demand.churn import logistic
from core.output.files.csv_file import to_csv
from core.readers.billing.offers import LogOptions, RenewalLog, read_log

from .measure import fact, python, timed, verdict

OFFERS = 1_000_000
CONTROLS = tuple(f"score {number}" for number in range(1, 11))
ROUNDS = 3


def generated() -> pd.DataFrame:
    rng = np.random.default_rng(0)
    scores = rng.normal(size=(OFFERS, len(CONTROLS))).round(2)
    change = rng.uniform(-0.05, 0.2, OFFERS)
    old = rng.integers(500, 9000, OFFERS)
    left = rng.random(OFFERS) < logistic(-2.4 + 6 * change + scores @ np.linspace(-0.3, 0.3, len(CONTROLS)))
    table = pd.DataFrame(scores, columns=list(CONTROLS))
    table["customer"] = np.arange(OFFERS) // 4
    table["old price"] = old
    table["new price"] = (old * (1 + change)).round(2)
    table["outcome"] = np.where(left, "lost", "won")
    return table


def with_statsmodels(log: RenewalLog, design: np.ndarray) -> list[float]:
    """Only the fit and its clustered errors. Its design matrix is made beforehand, and it predicts nothing."""
    from statsmodels.api import Logit

    fit = Logit(1.0 * log.left, design).fit(disp=0, cov_type="cluster", cov_kwds={"groups": log.customers})
    return [fit.params[-1], fit.bse[-1]]


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "renewals.csv")
        path.write_bytes(to_csv(generated()))
        whole = python("-m", "core", "estimate", "--renewals", path, *(f"--control={name}" for name in CONTROLS))
        log = read_log(path, LogOptions(controls=CONTROLS))
    fact(f"The command, with reading: {whole.seconds:.1f} s and {whole.megabytes:,.0f} MB")
    scores = [trait for name, trait in log.traits.items() if name in CONTROLS and isinstance(trait, np.ndarray)]
    design = np.column_stack([np.ones(OFFERS), *scores, log.change])
    ours = []
    theirs = []
    for _ in range(ROUNDS):
        seconds, found = timed(lambda: estimate_churn(log))
        ours.append(seconds)
        seconds, expected = timed(lambda: with_statsmodels(log, design))
        theirs.append(seconds)
    assert found.slope and np.allclose([found.slope.value, found.slope.error], expected, rtol=1e-5)
    fact(f"Spillover {min(ours):.2f} s, statsmodels {min(theirs):.2f} s, with the same slope and error")
    verdict("as a share of statsmodels' time", min(ours) / min(theirs), at_most=0.5)
