"""How a change of prices becomes a change of revenue, once customers have reacted."""

from ...base import words
from ...pricing.plans.plan import Plan
from .figures import in_money


def reaction(plan: Plan, baseline: Plan) -> str | None:
    """Explain the gain as three amounts that add up to it: from new prices, from changed usage, and from costs.

    None unless the baseline is today's prices, and both prices and usage move the revenue.
    """
    if not baseline.rulebook.baseline.from_today:
        return None
    listed = plan.rulebook.listed
    from_prices = float((plan.prices - baseline.prices)[listed] @ baseline.usage[listed])
    revenue_gain = plan.revenue - baseline.revenue
    from_usage = revenue_gain - from_prices
    cost_saved = plan.profit - baseline.profit - revenue_gain
    rounding = 1e-9 * abs(baseline.revenue)
    if not min(abs(from_prices), abs(from_usage)) > rounding:
        return None
    who = "Customers who leave or change their usage" if plan.leavers is not None else "Changes in usage"
    text = (
        f"At today's usage, the new prices {_verb(from_prices)} revenue by {in_money(plan, abs(from_prices))}"
        f"{words.per(plan.market.period)}. {who} {_verb(from_usage)} it by {in_money(plan, abs(from_usage))}"
    )
    if abs(cost_saved) > rounding:
        text += f", and {_verb(-cost_saved)} your costs by {in_money(plan, abs(cost_saved))}"
    return text + "."


def _verb(change: float) -> str:
    return "raise" if change > 0 else "lower"
