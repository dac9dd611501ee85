"""Generated renewal logs, whose truth is known."""

import numpy as np
import pandas as pd
from scipy.special import expit, logit

CHURN = 0.08
SLOPE = 6.0
REGIONS = {"North": 0.0, "South": 0.5, "West": -0.4}


def offers(seed=0, customers=500, years=3, slope=SLOPE, *, regions=False, risk=0.0, follows_risk=0.0):
    """`risk` is the effect of a score on the log odds, and `follows_risk` the cut that a point of it earns."""
    rng = np.random.default_rng(seed)
    customer = np.repeat(np.arange(customers), years)
    region = rng.choice(list(REGIONS), customers)[customer]
    score = rng.normal(size=len(customer))
    change = np.round(rng.choice([-0.05, 0, 0.03, 0.08, 0.15], len(customer)) - follows_risk * score, 4)
    log_odds = logit(CHURN) + slope * change + risk * score
    if regions:
        log_odds += pd.Series(region).map(REGIONS).to_numpy()
    old = 100.0 * rng.integers(5, 90, len(customer))
    return pd.DataFrame(
        {
            "Account": [f"Firm {number}" for number in customer],
            "Close Date": [f"{2020 + year}-03-01" for year in np.tile(np.arange(years), customers)],
            "Region": region,
            "Score": score,
            "Old Price": old,
            "New Price": np.round(old * (1 + change), 2),
            "Result": np.where(rng.random(len(customer)) < expit(log_odds), "Lost", "Won"),
        }
    )


def as_csv(table):
    return table.to_csv(index=False).encode()
