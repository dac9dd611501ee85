"""The plans with 1, 2 … k tiers. Each starts from the one before, so more tiers never earn less.

There are two searches. The level search takes any rules. Alternation needs one range for all, and is used there because
it is faster at a low load and finds better plans at a high one.
"""

from dataclasses import replace

import numpy as np

from ...base import progress, words
from ...markets.rules.price_bounds import PriceBounds
from ..individual import best_prices
from ..search.levels import METHOD
from ..search.menu import Menu
from ..search.obeying import best_levels, best_single
from ..solution import Solution
from . import alternation


def tier_prices(price_bounds: PriceBounds, tiers: int, relative: bool = False) -> Solution:
    """Return the plan with `tiers` prices, or if `relative` with that many percentage changes."""
    return ladder(price_bounds, tiers, relative)[-1]


def ladder(price_bounds: PriceBounds, tiers: int, relative: bool = False) -> list[Solution]:
    """Return one solution for each number of tiers, with the bound of individual prices."""
    menu = Menu.of(price_bounds, relative)
    ideal = best_prices(price_bounds)
    solutions = None if relative else _by_alternation(price_bounds, ideal, tiers)
    if solutions is None:
        solutions = _by_level_search(menu, ideal, tiers)
    noun = "change" if relative else "price"
    return [
        replace(solution, bound=ideal.bound, notes=_unused_tier_notes(solution, count, noun))
        for count, solution in enumerate(solutions, 1)
    ]


def _by_level_search(menu: Menu, ideal: Solution, tiers: int) -> list[Solution]:
    search = best_levels(menu, ideal)
    choices = [best_single(menu)]
    for count in progress.steps(range(2, tiers + 1), "Finding tiers"):
        fewer = choices[-1]
        more = search.best(count, fewer)
        choices.append(more if more.profit > fewer.profit else fewer)
    return [menu.solution(choice, METHOD) for choice in choices]


def _by_alternation(price_bounds: PriceBounds, ideal: Solution, tiers: int) -> list[Solution] | None:
    """Find the tiers by alternation, or return None where it does not apply.

    It needs one common range, or rules that turn out not to bind.
    """
    plain = price_bounds if price_bounds.common else price_bounds.without_slack_rules(ideal.prices)
    if plain is None or plain.common is None:
        return None
    outcomes = alternation.outcomes(plain.demand.linear, plain.common, ideal.prices, tiers)
    if not all(price_bounds.admits(outcome.prices, outcome.usage) for outcome in outcomes):
        return None
    return [Solution.of_levels(outcome.prices, alternation.METHOD) for outcome in outcomes]


def _unused_tier_notes(solution: Solution, count: int, noun: str) -> tuple[str, ...]:
    used = np.size(solution.levels)  # type: ignore[arg-type]
    if used >= count:
        return ()
    return (f"The plan uses {words.count(used, noun)}: no further one was found to add profit.",)
