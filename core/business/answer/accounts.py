"""The accounts that matter most in money."""

import numpy as np
import pandas as pd

from ...base import words
from ...pricing.plans.plan import Plan
from ...pricing.plans.price_list import price_changes
from .figures import in_money

SHOWN = 10


def largest_accounts(plan: Plan, baseline: Plan) -> pd.DataFrame:
    """Return a table, as text, of the accounts with the most revenue at the baseline."""
    market = plan.market
    listed = np.flatnonzero(plan.rulebook.listed)
    largest = listed[np.argsort(-baseline.spend[listed], kind="stable")[:SHOWN]]
    changes = price_changes(plan)
    table = pd.DataFrame({"Account": market.network.labels[largest]})
    table[f"Revenue{words.per(market.period)}"] = [in_money(plan, spend) for spend in baseline.spend[largest]]
    if not market.network.is_blended:
        table["New price"] = [market.money(price) for price in plan.prices[largest]]
    if changes is not None:
        table["Change"] = [words.percent(change, signed=True) for change in np.nan_to_num(changes[largest])]
    if dates := plan.rulebook.timetable:
        table["From"] = ["Held" if dates.held[client] else words.day(dates.effective[client]) for client in largest]
    if plan.churn is not None:
        table["Chance of leaving"] = [words.percent(chance) for chance in plan.churn[largest]]
    return table
