"""What a saved page says of its prices, its settings and itself."""

from ...base import words
from ...base.hints import without_options
from ...markets.rules.rules import Rule
from ...pricing.plans import planning
from ...pricing.summaries import wording
from ..maps.measures import Measures
from ..maps.scene import Scene
from .reasons import THINNED

_ORIGIN = (
    "Spillover prices security over a network of clients, where each one's protection also helps its contacts. It "
    "worked out every figure here when the page was saved. The page computes no price and sends nothing anywhere."
)
_OVERLOADED = "At a load of 1 or more, protection feeds on itself. Prices then need weaker ties, or rules."
_WITHOUT_COST = "Costs, profits and the assumptions about demand are left out."


def headline(measures: Measures) -> str:
    """Return the sentence with the answer."""
    plan = measures.plan
    if plan is None:
        return "The model gives no prices at these settings."
    if not measures.hides_cost:
        return wording.headline(plan, planning.baseline(plan.rulebook))
    return wording.movements(plan) or f"The prices of {words.count(int(plan.rulebook.listed.sum()), 'client')}."


def caveats(measures: Measures) -> list[str]:
    """Return what a reader should know before trusting the prices."""
    plan = measures.plan
    if plan is None:
        return [] if measures.rulebook.market.bounded else [_OVERLOADED]
    sentences = [wording.extrapolation_warning(plan), wording.dropouts(plan)]
    if not measures.hides_cost:
        sentences += [*wording.breaches(plan), wording.subsidy(plan), wording.calibration_caveat(plan.market)]
    return [without_options(sentence) for sentence in sentences if sentence]


def about(scene: Scene, measures: Measures) -> list[str]:
    """Return the paragraphs on where the page came from, and on what it leaves out."""
    left_out = []
    if scene.network.has("price") and not measures.rulebook.market.in_own_money:
        left_out.append("The market is not fitted to today's prices, so these are in the model's units, not in money.")
    if measures.hides_cost:
        left_out.append(_WITHOUT_COST)
    if scene.is_sample:
        left_out.append(f"It holds a sample: {len(scene.shown):,} of {scene.network.size:,} clients.")
    else:
        left_out += scene.notes
    if scene.is_crowd:
        left_out.append(THINNED)
    return list(filter(None, [_ORIGIN, " ".join(left_out)]))


def settings(measures: Measures) -> list[tuple[str, str]]:
    """Return the names and values of what the prices rest on."""
    plan = measures.plan
    if plan is not None and not measures.hides_cost:
        rows = wording.assumptions(plan, words.percent)
        return [(name, value if isinstance(value, str) else _number(value)) for name, value in rows]
    rulebook = measures.rulebook
    market = rulebook.market
    given = {
        "Network": market.network.name,
        "Prices are for a": market.period,
        "Demand": "fitted to today's prices and usage" if market.fit else "",
        "Influence reversed (μ)": f"{market.assumptions.mu:g}" if market.is_turned else "",
        "Plan": plan.title if plan else "",
    }
    if not measures.hides_cost:
        given |= {"Strength": _number(market.strength), "Load": _number(market.load)}
    for rule in rulebook.in_force:
        given[rule.label] = "yes" if rule is Rule.FLOOR else rulebook.stated(rule) or "yes"
    return [(name, value) for name, value in given.items() if value]


def _number(value: float) -> str:
    return f"{value:,}" if isinstance(value, int) else f"{value:,.6g}".replace("-", "−")
