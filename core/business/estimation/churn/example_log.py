"""A generated renewal log for an example book."""

import numpy as np
import pandas as pd

from ....base.arrays import Mask
from ....markets.demand.churn import logistic
from ....markets.measured.measured_churn import slope_between
from ....networks.network import Network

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
    """Generate yearly offers that end at today's prices. The arrays have a row a customer and a column a year."""
    rng = np.random.default_rng(4)
    customers = np.flatnonzero(network.figure("usage") > 0)
    shape = (len(customers), YEARS)
    changes = rng.choice(CHANGES, shape)
    log_odds = np.log(CHURN / (1 - CHURN)) + slope_between(CHURN, CHURN_AT_TEN) * changes
    left = rng.random(shape) < logistic(log_odds)
    growth_until_today = np.fliplr(np.fliplr(1 + changes).cumprod(axis=1))
    previous = np.round(network.figure("price")[customers, None] / growth_until_today, 2)
    months = rng.integers(1, 13, len(customers))
    years = range(LAST_YEAR - YEARS + 1, LAST_YEAR + 1)

    log = pd.DataFrame({"customer": _names(network.ids[customers].tolist(), left)})
    log["renewal date"] = [f"{year}-{month:02}-01" for month in months for year in years]
    sectors = network.clients.get("Sector", network.clients.get("sector"))
    if sectors is not None:
        log["sector"] = sectors.to_numpy()[customers].repeat(YEARS)
    log["previous price"] = previous.ravel()
    log["offered price"] = np.round(previous * (1 + changes), 2).ravel()
    log["outcome"] = np.where(left.ravel(), "churned", "renewed")
    return log.sort_values("renewal date", kind="stable", ignore_index=True)


def _names(customers: list[str], left: Mask) -> list[str]:
    """Return who got each offer. Today's customers never left, so years up to a departure were a former customer's."""
    names = []
    former = 1
    for customer, departures in zip(customers, left.tolist(), strict=True):
        for year, has_left in enumerate(departures):
            names.append(f"Former customer {former}" if any(departures[year:]) else customer)
            if has_left:
                former += 1
    return names
