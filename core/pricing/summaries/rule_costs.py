"""How many clients each rule binds, and what it costs."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...base import progress, words
from ...markets.rules.overload import is_priceable
from ...markets.rules.rulebook import apply_rules
from ...markets.rules.rules import Rule
from ..plans.plan import Plan
from ..plans.reasons import clients_by_rule, rule_names
from ..solution import PROVEN


@dataclass(frozen=True)
class RuleCost:
    """A rule, the number of clients that it binds, and its cost.

    `cost` is what the same scheme earns more with this rule alone lifted, or None if that has no bound.
    It is negative where a rule earns money by overriding another, as a floor may the largest rise.
    """

    rule: Rule
    clients: int
    cost: float | None


def rule_costs(plan: Plan) -> list[RuleCost]:
    """Return one entry for each rule in force. A given list was not shaped by the rules, and has none."""
    if plan.scheme_type.given:
        return []
    is_best = plan.gap is not None and plan.gap <= PROVEN and not plan.scheme_type.takes_pair
    costs = []
    for rule, which in progress.steps(list(clients_by_rule(plan).items()), "Costing the rules"):
        binds = which.any() or (rule is Rule.KEEP and plan.solution.keep_binds)
        slack = is_best and not binds and rule is not Rule.STEP and Rule.STEP not in plan.rulebook.in_force
        costs.append(RuleCost(rule, int(which.sum()), 0.0 if slack else cost_of(plan, [rule])))
    return costs


def cost_of(plan: Plan, lifted: Collection[Rule]) -> float | None:
    """Return how much more the same scheme earns without these rules, or None if it then earns without bound."""
    rulebook = apply_rules(plan.market, plan.request.rules, lifted)
    if not is_priceable(plan.market, rulebook):
        return None
    extra_profit = (
        Plan(rulebook, plan.request, plan.scheme_type.solve(rulebook, **plan.request.options)).profit - plan.profit
    )
    if not np.isfinite(extra_profit):
        return None
    is_looser = ((rulebook.low <= plan.rulebook.low) & (rulebook.high >= plan.rulebook.high))[
        plan.rulebook.listed
    ].all()
    if is_looser and extra_profit < 0:  # looser rules cannot earn less, so that is the search's noise
        return 0.0
    return extra_profit if abs(extra_profit) > 1e-9 * abs(plan.profit) else 0.0


def table(plan: Plan, costs: Sequence[RuleCost]) -> pd.DataFrame:
    """Return a table with one row a rule, under headings for a reader."""
    named = rule_names(plan).value_counts()
    rows = [
        (plan.rulebook.describe(each.rule), each.clients, each.cost, _remark(each, named[each.rule])) for each in costs
    ]
    frame = pd.DataFrame(rows, columns=["Rule", "Clients", "Cost", "Remark"]).astype({"Cost": float})
    return frame if frame["Remark"].str.len().any() else frame.drop(columns="Remark")


def sentence(plan: Plan, entry: RuleCost) -> str:
    """Word one rule's cost: 'Largest rise (8%): binds 300 clients, and costs $1,000.'"""
    verb = "leaves out" if entry.rule is Rule.CUSTOMERS_ONLY else "binds"
    binds = f"{verb} {words.count(entry.clients, 'client')}"
    if entry.cost is None:
        return f"{plan.rulebook.describe(entry.rule)}: {binds}. Without it, profit would have no bound."
    period = words.per(plan.market.period)
    if entry.cost < 0:
        added = plan.market.money(-entry.cost) + period
        return f"{plan.rulebook.describe(entry.rule)}: {binds}, and adds {added} by overriding another rule."
    cost = plan.market.money(entry.cost) + period if entry.cost else "nothing"
    return f"{plan.rulebook.describe(entry.rule)}: {binds}, and costs {cost}."


def _remark(entry: RuleCost, named: int) -> str:
    """Return the table's remark on a rule, if it needs one.

    `named` counts the rows of the price list that give this rule. A row gives only the first that binds it.
    """
    if entry.cost is None:
        return "Without it, profit has no bound"
    if entry.cost < 0:
        return "It overrides another rule"
    others = 0 if entry.rule is Rule.CUSTOMERS_ONLY else entry.clients - named
    return f"The price list names another rule for {others:,} of them" if others else ""
