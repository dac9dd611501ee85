"""What the vendor risks if the insurer's share is agreed as a fixed sum."""

from ...base import words
from ...pricing.plans.plan import Plan
from ..settings import Uncertainty
from ..stress.draws import draw
from ..stress.stress import MAX_WORK, MIN_DRAWS, losing_share
from .deal import Deal


def loss_chances(plan: Plan, baseline: Plan, deal: Deal, uncertainty: Uncertainty) -> tuple[float, float] | None:
    """Return the chance of earning less than the baseline without the payment and with it, in the same draws."""
    network_size = plan.market.size + plan.market.network.tie_count
    draws = min(uncertainty.draws, max(MIN_DRAWS, MAX_WORK // network_size))
    (drawn_gains,) = draw(baseline, [plan.prices], uncertainty, draws)
    unpaid = losing_share(drawn_gains.gains(deal.terms.running_cost))
    paid = losing_share(drawn_gains.gains(deal.terms.running_cost + deal.insurer))
    if unpaid is None or paid is None:
        return None
    return unpaid, paid


def fixed_payment_risk(plan: Plan, baseline: Plan, deal: Deal, uncertainty: Uncertainty) -> str | None:
    """Say how a fixed payment changes the chance of a loss. None if nothing is paid, or no draw has a value."""
    if not deal.possible or not deal.insurer:
        return None
    chances = loss_chances(plan, baseline, deal, uncertainty)
    if chances is None:
        return None
    unpaid, paid = (words.percent(chance, digits=0) for chance in chances)
    payment = plan.market.money(deal.insurer) + words.per(plan.market.period)
    return (
        f"If you pay {payment} as a fixed sum, your chance of earning less than at {baseline.rulebook.baseline.called} "
        f"is {paid}. Without that payment it is {unpaid}."
    )
