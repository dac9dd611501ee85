"""A generated renewal log for an example book."""

import numpy as np
import pandas as pd

from ..markets.churn import logistic
from ..markets.measured_churn import slope_between
from ..networks.network import Network

CHURN = 0.08
CHURN_AT_TEN = 0.13
YEARS = 8
LAST_YEAR = 2025
CHANGES = (-0.05, 0.0, 0.03, 0.06, 0.1, 0.15)
ABOUT = (
    f"This log is generated, with a churn of {CHURN:.0%} at today's price and {CHURN_AT_TEN:.0%} after a rise of 10%, "
    "so you can see how close the estimates come."
)


def generated_log(network: Network) -> pd.DataFrame:
    """Yearly offers that end at today's prices. Before a customer joined, a former one like it had its place."""
    rng = np.random.default_rng(4)
    customers = np.flatnonzero(network.figure("usage") > 0)
    shape = (len(customers), YEARS)
    changes = rng.choice(CHANGES, shape)
    log_odds = np.log(CHURN / (1 - CHURN)) + slope_between(CHURN, CHURN_AT_TEN) * changes
    left = rng.random(shape) < logistic(log_odds)
    later_rises = np.cumprod(1 + changes[:, ::-1], axis=1)[:, ::-1]
    previous = np.round(network.figure("price")[customers, None] / later_rises, 2)
    successors = np.cumsum(left[:, ::-1], axis=1)[:, ::-1]
    place, year = np.indices(shape).reshape(2, -1)
    former = pd.factorize((place * (YEARS + 1) + successors.ravel())[successors.ravel() > 0])[0]
    names = network.ids[customers[place]].to_numpy(object, copy=True)
    names[successors.ravel() > 0] = [f"Former customer {number + 1}" for number in former]
    months = rng.integers(1, 13, len(customers))[place]
    dates = [f"{LAST_YEAR - YEARS + 1 + past}-{month:02}-01" for past, month in zip(year, months, strict=True)]
    log = pd.DataFrame({"customer": names, "renewal date": dates})
    for name in network.clients.columns.intersection(["sector", "Sector"]):
        log["sector"] = network.clients[name].to_numpy()[customers[place]]
    log["previous price"] = previous.ravel()
    log["offered price"] = np.round(previous * (1 + changes), 2).ravel()
    log["outcome"] = np.where(left.ravel(), "churned", "renewed")
    return log.sort_values("renewal date", kind="stable", ignore_index=True)
