"""Plans side by side."""

from collections.abc import Sequence

import pandas as pd

from ..plans.plan import Plan
from . import wording


def comparison(plans: Sequence[Plan], baseline: Plan) -> pd.DataFrame:
    """Return a table with one row a plan. Protection is the total usage."""
    rows = [
        {
            "scheme": plan.scheme,
            "plan": plan.title,
            "profit": plan.profit,
            "gain": plan.gain_over(baseline),
            "surplus": plan.surplus.sum(),
            "protection": plan.usage.sum(),
            "lowest": plan.price_range[0],
            "highest": plan.price_range[1],
            "buyers": int((plan.usage > 0).sum()),
            **beside_profit(plan),
        }
        for plan in plans
    ]
    return pd.DataFrame(rows)


def beside_profit(plan: Plan) -> dict[str, float]:
    """Return revenue and business kept in a fitted market, and expected leavers under churn."""
    if not plan.market.fit:
        return {}
    figures = {"revenue": plan.revenue, "kept": plan.kept, "leavers": plan.leavers}
    return {name: value for name, value in figures.items() if value is not None}


def loss_sentences(plans: Sequence[Plan], baseline: Plan) -> list[str]:
    """Return a sentence for each plan that earns less than the baseline."""
    losing = [plan for plan in plans if plan.gain_over(baseline) < 0]
    return [f"{wording.headline(plan, baseline)} {plan.scheme_type.if_losing}".strip() for plan in losing]


def shares_of_gain(ladder: Sequence[Plan], individual: Plan, baseline: Plan) -> list[float] | None:
    """Return the share of the individual plan's gain over the baseline that 1, 2 … tiers capture.

    None if it gains nothing.
    """
    if individual.gain_over(baseline) <= 0:
        return None
    whole_gain = individual.profit - baseline.profit
    return [min((plan.profit - baseline.profit) / whole_gain, 1.0) for plan in ladder]
