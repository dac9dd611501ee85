"""Plans side by side."""

from collections.abc import Sequence

import pandas as pd

from .. import words
from . import findings
from .plan import Plan


def comparison(plans: Sequence[Plan], uniform: Plan) -> pd.DataFrame:
    """One row a plan. Protection is the total usage."""
    rows = [
        {
            "scheme": plan.scheme,
            "plan": plan.title,
            "profit": plan.profit,
            "gain": findings.gain(plan, uniform),
            "surplus": plan.surplus.sum(),
            "protection": plan.usage.sum(),
            "lowest": plan.price_range[0],
            "highest": plan.price_range[1],
            "buyers": int((plan.usage > 0).sum()),
        }
        for plan in plans
    ]
    return pd.DataFrame(rows)


def losers(plans: Sequence[Plan], uniform: Plan) -> list[str]:
    """A sentence for each plan that earns less than one price."""
    advice = {"two-price": " Two tiers choose both prices for you, and never lose."}
    return [findings.headline(p, uniform) + advice.get(p.scheme, "") for p in plans if findings.gain(p, uniform) < 0]


def captured(ladder: Sequence[Plan], individual: Plan) -> list[float] | None:
    """The share of the individual scheme's gain that 1, 2 … tiers capture, or None if there is no gain."""
    single = ladder[0].profit
    if findings.gain(individual, ladder[0]) <= 0:
        return None
    return [min((plan.profit - single) / (individual.profit - single), 1.0) for plan in ladder]


def limits_cost(plan: Plan, free: Plan) -> str:
    """What the floor and cap cost, against the same scheme without them."""
    request, money = plan.request, plan.market.money
    subject = " and ".join(name for name in ("floor", "cap") if getattr(request, name) is not None)
    verb, share = "cost" if " and " in subject else "costs", -findings.gain(plan, free)
    if share <= 0:
        return f"The {subject} {verb} this plan nothing."
    return (
        f"The {subject} {verb} {money(free.profit - plan.profit)}, or {words.percent(share)} of profit: "
        f"{money(plan.profit)} against {money(free.profit)} without."
    )
