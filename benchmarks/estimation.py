"""100,000 clients × 24 periods with rows missing, against linearmodels on the same problem."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import core
from core.business.estimation.usage.checks import check
from core.business.estimation.usage.evidence import estimate
from core.business.estimation.usage.example import generated_history
from core.business.estimation.usage.panel import Panel
from core.networks.network import Network
from core.output.files.csv_file import to_csv
from core.readers.billing.history import History, HistoryOptions, read_history

from .measure import fact, python, timed, verdict

CLIENTS = 100_000


def variables(panel: Panel) -> pd.DataFrame:
    """Before demeaning, one row a client and period. Making them is not counted against linearmodels."""
    near = panel.weights @ panel.own_price
    client, period = np.nonzero(panel.seen)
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


def as_invoices(months: pd.DataFrame) -> pd.DataFrame:
    """Two products a client, with service dates. Every third client pays for a year at a time."""
    start = pd.to_datetime(months["month"])
    client = months["client"].factorize()[0]
    term = np.where(client % 3 == 0, 12, 1)
    is_billed = months.groupby("client").cumcount() % term == 0
    next_start = start.to_numpy().astype("datetime64[M]") + term
    lines = pd.DataFrame(
        {
            "client": months["client"],
            "service start": start.to_numpy().astype("datetime64[D]").astype(str),
            "service end": (next_start.astype("datetime64[D]") - 1).astype(str),
            "seats": months["seats"],
            "amount": (months["seats"] * months["price"] * term).round(2),
        }
    )[is_billed]
    second = lines.assign(product="Backup", amount=(lines["amount"] / 4).round(2))
    return pd.concat([lines.assign(product="Firewall"), second])


def in_steps(name: str, path: Path, network: Network) -> History:
    """Prints the CPU time of each step."""
    start = time.process_time()
    history = read_history(path, network, HistoryOptions())
    read = time.process_time()
    found = estimate(history)
    estimated = time.process_time()
    check(found)
    checked = time.process_time()
    fact(
        f"{name}, {history.rows:,} rows, CPU time: reading {read - start:.2f} s, estimates {estimated - read:.2f} s, "
        f"checks {checked - estimated:.2f} s"
    )
    return history


def run() -> None:
    rng = np.random.default_rng(0)
    prices = rng.uniform(30, 60, CLIENTS).round()
    usage = np.ceil(rng.lognormal(5, 1, CLIENTS))
    network = core.generate("attachment", CLIENTS, links=3).with_clients(price=prices, usage=usage)
    months = generated_history(network)
    with tempfile.TemporaryDirectory() as folder:
        ties = Path(folder, "ties.csv")
        past = Path(folder, "history.csv")
        ties.write_bytes(to_csv(network.tie_table()))
        past.write_bytes(to_csv(months))
        whole = python("-m", "core", "estimate", ties, "--history", past)
        history = in_steps("One row a month", past, network)
        past.write_bytes(to_csv(as_invoices(months)))
        in_steps("As invoices", past, network)
    fact(f"The command, with reading, placebo and forecast: {whole.seconds:.1f} s")
    verdict("its peak memory in MB", whole.megabytes, at_most=2048)
    table = variables(Panel(history))
    with_linearmodels(table[:2400])  # its imports are not counted
    ours, found = timed(lambda: estimate(history))
    theirs, expected = timed(lambda: with_linearmodels(table))
    assert found.elasticity and found.peer_effect
    figures = [found.elasticity.value, found.peer_effect.value, found.elasticity.error, found.peer_effect.error]
    assert np.allclose(figures, expected, rtol=1e-5)
    fact(f"Spillover {ours:.2f} s, linearmodels {theirs:.2f} s, with the same estimates and errors")
    verdict("times as fast", theirs / ours, at_least=3)
