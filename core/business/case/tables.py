"""The business case's tables under the headings that the page and the report share."""

import pandas as pd

from ...base import words
from ..stress.stress import Stress
from .fairness import Fairness

_RISKS = {
    "gain": "Expected gain",
    "gain_in_bad_draws": "Gain in the worst fifth of draws",
    "gain_at_zero": "Gain if ties do nothing",
    "no_growth": "Gain if nobody buys more",
    "loss_chance": "Chance of a loss",
}
_CHANGES = {"spend_change": "Spend change", "surplus_change": "Surplus change"}
PERCENT_COLUMNS = tuple(_RISKS.values())


def groups(fairness: Fairness, column: str | None) -> pd.DataFrame:
    """Return the table of winners and losers by the values of a client column."""
    market = fairness.after.market
    headings = {"group": "Group", "clients": "Clients", "better": "Better off", "worse": "Worse off"}
    headings |= _money_headings(fairness, {"price_change": "Mean price change", **_CHANGES})
    headings["usage_change"] = words.titled("Protection change", market.assumptions.unit)
    return fairness.by_group(column).astype({"group": "str"})[list(headings)].rename(columns=headings)


def _money_headings(fairness: Fairness, headings: dict[str, str]) -> dict[str, str]:
    """Add the currency to each heading, and drop the price if it is a mean over products."""
    market = fairness.after.market
    shown = [name for name in headings if name != "price_change" or not market.network.is_blended]
    return {name: words.titled(headings[name], market.currency) for name in shown}


def risks(stress: Stress) -> pd.DataFrame:
    """Return the table of risks, with the chosen (bold) plan beside the cautious one."""
    table = stress.overview().replace({"plan": {"bold": stress.bold.plan.title, "cautious": "Cautious"}})
    if stress.bold.conditions and stress.cautious.conditions:
        table["no_growth"] = [stress.bold.conditions.no_growth, stress.cautious.conditions.no_growth]
    if not stress.has_cautious:
        table = table.head(1)
    if not stress.doubts_ties:
        table = table.drop(columns="gain_at_zero")
    return table.filter(["plan", *_RISKS]).rename(columns={"plan": "Plan", **_RISKS})
