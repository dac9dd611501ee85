"""From a request to a plan, and to the baseline that it is measured against."""

from dataclasses import replace

from ...base.errors import ModelError
from ...markets.market import Market
from ...markets.rules.overload import is_priceable, require_equilibrium, require_priceable
from ...markets.rules.rulebook import Rulebook, apply_rules
from ...markets.rules.rules import Rule
from ..schemes import CURRENT, INDIVIDUAL, TIERS, UNIFORM
from .plan import Plan
from .request import Request


def make_plan(market: Market, request: Request) -> Plan:
    """Price the market as requested, or say why that cannot be done."""
    return plan_in(apply_rules(market, request.rules), request)


def plan_in(rulebook: Rulebook, request: Request) -> Plan:
    """Make the requested plan where the rules have already been applied."""
    if request.scheme_type.given:
        require_equilibrium(rulebook)
    else:
        require_priceable(rulebook)
    request = request.essential()
    plan = Plan(rulebook, request, request.scheme_type.solve(rulebook, **request.options))
    if not plan.outcome.settled:
        raise ModelError(
            f"The plan “{plan.title}” has no profit: at its prices usage never settles, as customers who leave and "
            "their contacts keep driving each other. Make smaller changes, or lower the peer share."
        )
    return plan


def baseline(rulebook: Rulebook) -> Plan:
    """Return the plan that every gain is measured against."""
    if rulebook.baseline.from_today:
        return plan_in(rulebook, Request(CURRENT.key, rules=rulebook.rules))
    return single_price(rulebook)


def single_price(rulebook: Rulebook) -> Plan:
    """Return the plan with the best single price within the rules.

    It exists wherever usage settles, even if other plans are unbounded.
    """
    require_equilibrium(rulebook)
    if rulebook.keep and not rulebook.keep.allows(rulebook.lowest):
        rulebook = apply_rules(rulebook.market, rulebook.rules, lifted=[Rule.KEEP])
    return Plan(rulebook, Request(UNIFORM.key, rules=rulebook.rules), UNIFORM.solve(rulebook))


def best_under_same_rules(plan: Plan) -> Plan | None:
    """Return the best plan under the same rules as the user's own list.

    It is None for any other plan, or if profit has no bound.
    """
    if plan.scheme_type.given and plan.scheme_type is not CURRENT and is_priceable(plan.market, plan.rulebook):
        return Plan(plan.rulebook, plan.request.of(INDIVIDUAL), INDIVIDUAL.solve(plan.rulebook))
    return None


def tier_ladder(rulebook: Rulebook, request: Request) -> list[Plan]:
    """Return the plans with 1, 2 … `request.tiers` tiers."""
    from ..tiers.ladder import ladder  # which other plans do without

    require_priceable(rulebook)
    solutions = enumerate(ladder(rulebook, request.tiers, request.relative), 1)
    return [Plan(rulebook, replace(request, tiers=count).of(TIERS), solution) for count, solution in solutions]
