"""From a request to a plan, and to the baseline that it is measured against."""

from dataclasses import replace

from ..errors import ModelError
from ..markets.market import Market
from ..markets.overload import is_priceable, require_equilibrium, require_priceable
from ..markets.rulebook import Rulebook, rulebook
from ..markets.rules import Rule
from .plan import Plan
from .request import Request
from .schemes import CURRENT, INDIVIDUAL, TIERS, UNIFORM
from .tiers import ladder


def make_plan(market: Market, request: Request) -> Plan:
    """Price the market as requested, or say why that cannot be done."""
    return plan_in(rulebook(market, request.rules), request)


def plan_in(book: Rulebook, request: Request) -> Plan:
    """The same, where the rules have already been applied."""
    if request.kind.given:
        require_equilibrium(book)
    else:
        require_priceable(book)
    request = request.essential()
    plan = Plan(book, request, request.kind.solve(book, **request.options))
    if not plan.outcome.settled:
        raise ModelError(
            f"The plan “{plan.title}” has no profit: at its prices usage never settles, as customers who leave and "
            "their contacts keep driving each other. Make smaller changes, or lower the peer share."
        )
    return plan


def baseline(book: Rulebook) -> Plan:
    """The plan that every gain is measured against."""
    if book.baseline.from_today:
        return plan_in(book, Request(CURRENT.key, rules=book.rules))
    return single_price(book)


def single_price(book: Rulebook) -> Plan:
    """The best single price within the rules. It exists wherever usage settles, even if other plans are unbounded."""
    require_equilibrium(book)
    if book.keep and not book.keep.allows(book.lowest):
        book = rulebook(book.market, book.rules, lifted=[Rule.KEEP])
    return Plan(book, Request(UNIFORM.key, rules=book.rules), UNIFORM.solve(book))


def best_beside(plan: Plan) -> Plan | None:
    """For the user's own list, the best plan under the same rules, if profit has a bound."""
    if plan.kind.given and plan.kind is not CURRENT and is_priceable(plan.market, plan.book):
        return Plan(plan.book, plan.request.of(INDIVIDUAL), INDIVIDUAL.solve(plan.book))
    return None


def tier_ladder(book: Rulebook, request: Request) -> list[Plan]:
    """The plans with 1, 2 … `request.tiers` tiers."""
    require_priceable(book)
    solutions = enumerate(ladder(book, request.tiers, request.relative), 1)
    return [Plan(book, replace(request, tiers=count).of(TIERS), solution) for count, solution in solutions]
