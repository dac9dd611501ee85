"""The case for a plan."""

from ..business.case import make_case
from ..business.fairness import default_grouping
from ..business.insurer import Terms
from ..business.stress import stress
from ..business.uncertainty import Uncertainty
from ..drawing.scene import whole_scene
from ..pricing import planning
from ..pricing.plan import Plan


def report(
    plan: Plan,
    *,
    running_cost: float = Terms.running_cost,
    insurer_share: float = Terms.share,
    shortfall: float = Terms.shortfall,
    elasticity_error: float = Uncertainty.elasticity_error,
    missing: float = Uncertainty.missing,
    unlisted: float = Uncertainty.unlisted,
    noise: float = Uncertainty.noise,
    caution: float = Uncertainty.caution,
    draws: int = Uncertainty.draws,
    seed: int = Uncertainty.seed,
) -> str:
    """Make the business case for a plan. Amounts are for the period of its prices, and shares are fractions.

    Args:
        plan: The plan to judge against today's prices, or if those are unknown against the best single price.
        running_cost: What the scheme costs to run.
        insurer_share: The insurer's share of the network's worth, after the running cost.
        shortfall: What the insurer needs to break even.
        elasticity_error: In each draw of the stress test, the elasticity is off by up to this share.
        missing: The share of listed ties that do not exist.
        unlisted: Further ties, as a share of those listed.
        noise: The deviation of a lognormal factor on each weight.
        caution: The share of the assumed strength that the cautious plan is priced for.
        draws: The number of draws.
        seed: For the draws.

    Returns:
        One HTML page that needs no network.

    Raises:
        InputError: An argument is out of range.
        ModelError: The plan is a given list, and the best plan to set beside it has no bound.

    Example:
        >>> "Adopt the plan" in core.report(core.price(core.generate("star", 4)), missing=0)
        True
    """
    from ..exports.report import report as page  # Plotly is slow to import

    baseline, network = planning.baseline(plan.book), plan.market.network
    terms = Terms(running_cost, insurer_share, shortfall)
    tested = stress(plan, baseline, Uncertainty(elasticity_error, missing, unlisted, noise, caution, draws, seed))
    return page(make_case(plan, baseline), tested, terms, whole_scene(network), default_grouping(network))
