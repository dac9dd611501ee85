"""The business case's tables under the headings that the page and the report share."""

import pandas as pd

from .. import words
from .fairness import Fairness
from .stress import Stress

PERCENT_COLUMNS = (
    "Gain as assumed",
    "Gain if ties do nothing",
    "Break-even strength",
    "Chance of a loss as assumed",
    "Chance of a loss at any strength",
)


def groups(fairness: Fairness, column: str | None) -> pd.DataFrame:
    """Winners and losers by the values of a column."""
    market = fairness.after.market
    money = [words.titled(name, market.currency) for name in ("Mean price change", "Spend change", "Surplus change")]
    protection = words.titled("Protection change", market.assumptions.unit)
    headings = ["Group", "Clients", money[0], "Better off", "Worse off", *money[1:], protection]
    return fairness.by_group(column).astype({"group": "str"}).set_axis(headings, axis=1)


def largest_changes(fairness: Fairness, count: int) -> pd.DataFrame:
    """So many of the largest cuts and of the largest rises."""
    names = ("Price before", "New price", "Price change", "Spend change", "Surplus change")
    headings = ["Client", *(words.titled(name, fairness.after.market.currency) for name in names)]
    return fairness.largest(count).set_axis(headings, axis=1)


def risks(stress: Stress) -> pd.DataFrame:
    """The bold plan beside the cautious one."""
    names = {"bold": "Bold", "cautious": f"Cautious ({stress.uncertainty.caution:.0%} strength)"}
    return stress.overview().replace({"plan": names}).set_axis(["Plan", *PERCENT_COLUMNS], axis=1)
