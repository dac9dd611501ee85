"""The case for a plan, for the vendor and for its insurer."""

from ..business.case.case import make_case
from ..business.case.fairness import default_grouping
from ..business.insurance import outlook
from ..business.insurance.outlook import Insurance
from ..business.settings import DealTerms, InsuranceAssumptions, Uncertainty
from ..business.stress.stress import stress
from ..output.maps.scene import whole_scene
from ..pricing.plans import planning
from ..pricing.plans.plan import Plan


def report(
    plan: Plan,
    *,
    running_cost: float = DealTerms.running_cost,
    insurer_share: float = DealTerms.share,
    shortfall: float = DealTerms.shortfall,
    elasticity_error: float = Uncertainty.elasticity_error,
    missing: float = Uncertainty.missing,
    unlisted: float = Uncertainty.unlisted,
    noise: float = Uncertainty.noise,
    caution: float = Uncertainty.caution,
    draws: int = Uncertainty.draws,
    seed: int = Uncertainty.seed,
    peer_share_error: float = Uncertainty.peer_share_error,
    frequency: float = InsuranceAssumptions.frequency,
    third_party: float = InsuranceAssumptions.third_party,
    prevented: float = InsuranceAssumptions.prevented,
    mean_claim: float = InsuranceAssumptions.mean_claim,
    margin: float = InsuranceAssumptions.margin,
    period: str | None = None,
    growth_error: float = Uncertainty.growth_error,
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
        caution: The share of the assumed strength that the search for a cautious plan starts from.
        draws: The number of draws. With churn or a `growth_error`, the default grows where the verdict is close.
        seed: For the draws and the simulated years.
        peer_share_error: In each draw, the peer share or strength is off by up to this share of itself.
        frequency, third_party, prevented, mean_claim, margin: The insurer's book, as for `insure`.
        period: What the prices are for: "month", "quarter" or "year". By default as read, else a month.
        growth_error: In each draw, the headroom falls short by up to this share of itself.

    Returns:
        One HTML page that needs no network.

    Raises:
        InputError: An argument is out of range.
        ModelError: The plan is a given list, and the best plan to set beside it has no bound.

    Example:
        >>> "Business case" in core.report(core.price(core.generate("star", 4)))
        True
    """
    from ..output.business.report import report as page  # Plotly is slow to import

    baseline = planning.baseline(plan.rulebook)
    network = plan.market.network
    terms = DealTerms(running_cost, insurer_share, shortfall)
    uncertainty = Uncertainty(
        elasticity_error, peer_share_error, missing, unlisted, noise, caution, draws, seed, growth_error
    )
    cover = InsuranceAssumptions(frequency, third_party, prevented, mean_claim, margin, period, seed=seed)
    case = make_case(plan, baseline)
    tested = stress(plan, baseline, uncertainty, running_cost)
    return page(case, tested, terms, cover, whole_scene(network), default_grouping(network))


def insure(
    plan: Plan,
    *,
    frequency: float = InsuranceAssumptions.frequency,
    third_party: float = InsuranceAssumptions.third_party,
    prevented: float = InsuranceAssumptions.prevented,
    mean_claim: float = InsuranceAssumptions.mean_claim,
    margin: float = InsuranceAssumptions.margin,
    years: int | None = None,
    seed: int = InsuranceAssumptions.seed,
) -> Insurance:
    """Find what a plan does to the claims of an insurer that covers every customer. Shares are fractions.

    Args:
        plan: The plan to set against today's prices, or if those are unknown against the best single price.
        frequency: The share of customers with a claim in a year today.
        third_party: The share of today's claims that begin with a supplier's breach.
        prevented: The share of direct breaches that today's protection stops.
        mean_claim: In money, for customers with none in the column chosen for `claim`.
        margin: The share of the premium that today's expected claims leave over.
        years: How many to simulate, from 2,000. By default 100,000, or fewer for a large book.
        seed: For the simulation.

    Returns:
        The insurer's year before and after.

    Raises:
        InputError: A share or chance is out of range.
        ModelError: These ties cannot produce the third-party share. The message gives the largest that they can.

    Example:
        >>> network = core.read("docs/example/ties.csv", "docs/example/clients.csv")
        >>> plan = core.price(core.calibrate(network, cost=18), max_rise=0, max_cut=0.2)
        >>> claims = core.insure(plan)
        >>> claims.after.expected_claims < claims.before.expected_claims, claims.hubs()["client"][0]
        (True, 'Host')
    """
    cover = InsuranceAssumptions(frequency, third_party, prevented, mean_claim, margin, years=years, seed=seed)
    return outlook.insure(plan, planning.baseline(plan.rulebook), cover)
