"""100,000 clients × 24 periods with rows missing, against linearmodels on the same problem."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import core
from core.estimation.evidence import estimate
from core.estimation.example import generated_history
from core.estimation.panel import Panel
from core.exports.csv_file import to_csv
from core.readers.history import HistoryOptions, read_history

from .measure import fact, python, timed, verdict

CLIENTS = 100_000


def variables(panel: Panel) -> pd.DataFrame:
    """Before demeaning, one row a client and period. Making them is not counted against linearmodels."""
    near, (client, period) = panel.weights @ panel.own_price, np.nonzero(panel.seen)
    columns = {"x": panel.logs(panel.history.usage), "p": panel.logs(panel.history.prices), "wp": near}
    columns |= {"wx": panel.weights @ panel.own_usage, "wwp": panel.weights @ near}
    return pd.DataFrame(
        {name: values[panel.seen] for name, values in columns.items()}, pd.MultiIndex.from_arrays([client, period])
    )


def with_linearmodels(table: pd.DataFrame) -> list[float]:
    from linearmodels import IV2SLS
    from linearmodels.panel.data import PanelData

    net = PanelData(table).demean("both", low_memory=True).dataframe
    model = IV2SLS(net["x"], net[["p"]], net["wx"], net[["wp", "wwp"]])
    fit = model.fit(cov_type="clustered", clusters=net.index.codes[0], debiased=False)
    return [-fit.params["p"], fit.params["wx"], fit.std_errors["p"], fit.std_errors["wx"]]


def run() -> None:
    rng, network = np.random.default_rng(0), core.generate("attachment", CLIENTS, links=3)
    network = network.with_clients(
        price=rng.uniform(30, 60, CLIENTS).round(), usage=np.ceil(rng.lognormal(5, 1, CLIENTS))
    )
    with tempfile.TemporaryDirectory() as folder:
        ties, past = Path(folder, "ties.csv"), Path(folder, "history.csv")
        ties.write_bytes(to_csv(network.tie_table()))
        past.write_bytes(to_csv(generated_history(network)))
        whole = python("-m", "core", "estimate", ties, "--history", past)
        history = read_history(past, network, HistoryOptions())
    fact(f"{history.seen.sum():,} rows. The command, with reading, placebo and forecast: {whole.seconds:.1f} s")
    verdict("its peak memory in MB", whole.megabytes, at_most=2048)
    table = variables(Panel(history))
    with_linearmodels(table[:2400])  # its imports are not counted
    (ours, found), (theirs, expected) = timed(lambda: estimate(history)), timed(lambda: with_linearmodels(table))
    assert found.elasticity and found.peer_effect
    figures = [found.elasticity.value, found.peer_effect.value, found.elasticity.error, found.peer_effect.error]
    assert np.allclose(figures, expected, rtol=1e-5)
    fact(f"Spillover {ours:.2f} s, linearmodels {theirs:.2f} s, with the same estimates and errors")
    verdict("times as fast", theirs / ours, at_least=3)
