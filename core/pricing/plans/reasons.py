"""Why each client pays its price: the cause, and the rule that holds it."""

import numpy as np
import pandas as pd

from ...base import words
from ...base.arrays import Indices, Mask
from ...markets.rules.constraint import NO_RULE, RULES
from ...markets.rules.price_bounds import is_on
from ...markets.rules.rules import Rule
from .causes import Cause, causes
from .plan_figures import PlanFigures

_AGAINST_TODAY = {
    Cause.SAME: "No change",
    Cause.PROTECTS: "Cut, because it protects other clients, who then buy more",
    Cause.SELLS_MORE: "Cut, because the extra usage outweighs the lower price",
    Cause.PROTECTED: "Rise, because its suppliers are better protected, which makes the product worth more to it",
    Cause.PAYS_MORE: "Rise, because the higher price outweighs the lower usage",
    Cause.FULL: "Rise, because it uses all that it can even at this price",
    Cause.FORCED_UP: "Rise, to meet {}",
    Cause.FORCED_DOWN: "Cut, to meet {}",
    Cause.OUT: "Buys nothing at this price",
    Cause.TOO_LOW: "Rise, because today's price is below what your rules allow",
    Cause.TOO_HIGH: "Cut, because today's price is above what your rules allow",
    Cause.PAYS_MORE_YET_GROWS: "Rise, because the higher price earns more. Better protected suppliers lift its usage",
    Cause.KEEPS_USAGE: "Cut, to keep usage that it would lose as its suppliers buy less",
    Cause.KEEPS_PROVIDER: "Cut, to keep a provider that {} on",
    Cause.KEEPS_IT: "Cut, because it is then likelier to stay, which outweighs the lower price",
    Cause.MAKES_UP: "Cut, to keep it as it gets less protection from its suppliers",
    Cause.SPARED: "A smaller rise, to keep a provider that {} on",
    Cause.NOT_FELT: "Rise, because better protected suppliers make up for it, so it is no likelier to leave",
    Cause.WORTH_THE_RISK: "Rise, because the higher price outweighs the risk that it leaves or buys less",
    Cause.FULL_AND_WORTH_THE_RISK: "Rise, because the higher price outweighs the risk that it leaves",
}
_COUNTING = (Cause.KEEPS_PROVIDER, Cause.SPARED)
_AGAINST_BLIND = _AGAINST_TODAY | {
    Cause.SAME: "The price that its own demand suggests",
    Cause.PROTECTS: "Discount, because it protects other clients",
    Cause.SELLS_MORE: "Discount, to meet {}",
    Cause.PROTECTED: "Markup, because other clients protect it",
    Cause.PAYS_MORE: "Markup, to meet {}",
    Cause.FULL: "Markup, because it uses all that it can even at this price",
    Cause.FORCED_UP: "Markup, to meet {}",
    Cause.FORCED_DOWN: "Discount, to meet {}",
}
# The same causes where they rest on likely ties.
_LIKELY_AGAINST_TODAY = {
    Cause.PROTECTS: "Cut, because it protects other clients, probably more than its ties show, who then buy more",
    Cause.PROTECTED: "Rise, because its suppliers are probably better protected, which makes the product worth more",
    Cause.PAYS_MORE_YET_GROWS: "Rise, because the higher price earns more. Its suppliers probably lift its usage",
    Cause.KEEPS_USAGE: "Cut, to keep usage that it would probably lose as its suppliers buy less",
    Cause.KEEPS_PROVIDER: "Cut, to keep a provider that {} on, and probably more",
    Cause.MAKES_UP: "Cut, to keep it as it probably gets less protection from its suppliers",
    Cause.SPARED: "A smaller rise, to keep a provider that {} on, and probably more",
    Cause.NOT_FELT: "Rise, because better protected suppliers probably make up for it, so it is no likelier to leave",
}
_LIKELY_AGAINST_BLIND = _LIKELY_AGAINST_TODAY | {
    Cause.PROTECTS: "Discount, because it protects other clients, probably more than its ties show",
    Cause.PROTECTED: "Markup, because other clients probably protect it",
}
_GIVING = (Cause.PROTECTS, *_COUNTING)
_WHOLE_REASON = {
    Rule.LOCKED: "Locked at today's price.",
    Rule.OVERRIDE: "Set by hand.",
    Rule.SAME_CHANGE: "The one change that earns most from its group as a whole.",
    Rule.CONTRACT: "Held at today's price: it renews after your last day, or not at all.",
}


def clients_by_rule(plan: PlanFigures) -> dict[Rule, Mask]:
    """Return the clients that each rule binds, or in a given list those whose price breaks it."""
    rulebook = plan.rulebook
    if plan.scheme_type.given:
        return rulebook.broken(plan.prices)
    binding = rulebook.binding(plan.prices, plan.usage)
    if not plan.scheme_type.by_group and Rule.SAME_CHANGE in binding:
        binding[Rule.SAME_CHANGE] = np.zeros(plan.market.size, bool)
    if plan.solution.keep_binds:
        binding[Rule.KEEP] = rulebook.movable & ~is_on(plan.prices, rulebook.high) & ~is_on(plan.prices, rulebook.low)
    return binding


def rule_names(plan: PlanFigures) -> pd.Categorical:
    """Return the first rule that marks each client, and no value where none does."""
    codes = _rule_codes(plan)
    return pd.Categorical.from_codes(np.where(codes == NO_RULE, -1, codes), [str(rule) for rule in RULES])


def reasons(plan: PlanFigures) -> pd.Categorical:
    """Return a sentence or two for each client.

    Their only figure is a count of dependants, so a million cost little.
    """
    cause_codes = causes(plan)
    dependants = np.where(np.isin(cause_codes, _COUNTING), _dependants(plan), 0)
    market = plan.market
    is_likely = np.where(np.isin(cause_codes, _GIVING), market.probably_gives, market.probably_receives)
    shape = (int(dependants.max()) + 1, NO_RULE + 1, len(Cause), 2)
    # Clients with the same dependants, rule, cause and certainty share a sentence, which is made once.
    case_of_client = np.ravel_multi_index((dependants, _rule_codes(plan), cause_codes, is_likely), shape)
    positions, cases = pd.factorize(case_of_client)
    sentences = []
    for case in cases:
        count, rule_code, cause, likely = map(int, np.unravel_index(case, shape))
        sentences.append(_reason(plan, count, rule_code, cause, bool(likely)))
    codes, texts = pd.factorize(pd.Series(sentences))
    return pd.Categorical.from_codes(codes[positions], texts)


def _dependants(plan: PlanFigures) -> Indices:
    """Count the customers that rely on each client."""
    if plan.rulebook.demand.is_linear:
        return np.zeros(plan.market.size, int)
    return plan.market.influences @ plan.rulebook.listed.astype(int)


def _rule_codes(plan: PlanFigures) -> Indices:
    codes = np.full(plan.market.size, NO_RULE, np.int8)
    for rule, which in reversed(clients_by_rule(plan).items()):
        codes[which] = RULES.index(rule)
    return codes


def _reason(plan: PlanFigures, dependants: int, code: int, cause: int, is_likely: bool) -> str:
    """Word the cause, then the rule that holds the price. A scheme or a rule that is the whole reason replaces it."""
    templates = _AGAINST_BLIND if plan.rulebook.today is None else _AGAINST_TODAY
    if is_likely:
        templates = templates | (_LIKELY_AGAINST_BLIND if plan.rulebook.today is None else _LIKELY_AGAINST_TODAY)
    text = templates[Cause(cause)]
    if cause in _COUNTING:
        text = text.format(words.count(dependants, "customer relies", "customers rely"))
    else:
        text = text.format("the offer that is announced for its tier" if plan.scheme_type.tiered else "the rules")
    if plan.scheme_type.reason and cause != Cause.OUT:
        text = plan.scheme_type.reason
    if code == NO_RULE:
        return f"{text}."
    rule = RULES[code]
    described = plan.rulebook.describe(rule)
    described = described[0].lower() + described[1:]
    if plan.scheme_type.given:
        return f"{text}. Breaks a rule: {described}."
    if rule in _WHOLE_REASON:
        return _WHOLE_REASON[rule]
    verb = "Rounded to" if rule is Rule.STEP else "Held by"
    return f"{text}. {verb} the {described}."
