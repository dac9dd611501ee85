"""The business case's tables under the headings that the page and the report share."""

import pandas as pd

from .. import words
from .fairness import Fairness
from .stress import Stress

_RISKS = {
    "gain": "Expected gain",
    "gain_in_bad_draws": "Gain in the worst fifth of draws",
    "gain_at_zero": "Gain if ties do nothing",
    "no_growth": "Gain if nobody buys more",
    "loss_chance": "Chance of a loss",
}
PERCENT_COLUMNS = tuple(_RISKS.values())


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
    table = stress.overview().replace({"plan": {"bold": "Your plan", "cautious": "Cautious plan"}})
    if stress.bold.conditions and stress.cautious.conditions:
        table["no_growth"] = [stress.bold.conditions.no_growth, stress.cautious.conditions.no_growth]
    return table.filter(["plan", *_RISKS]).rename(columns={"plan": "Plan", **_RISKS})[: 1 + stress.has_cautious]
