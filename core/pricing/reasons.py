"""Why each client pays its price: the cause, and the rule that holds it."""

from enum import IntEnum
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..arrays import Indices, Mask
from ..markets.constraint import NO_RULE, RULES
from ..markets.corridor import direction, is_on
from ..markets.rules import Rule

if TYPE_CHECKING:
    from .plan import Plan


class Cause(IntEnum):
    """What moves a price from today's, or from the network-blind price if today's is unknown."""

    SAME = 0
    PROTECTS = 1
    SELLS_MORE = 2
    PROTECTED = 3
    PAYS_MORE = 4
    FULL = 5
    FORCED_UP = 6
    FORCED_DOWN = 7
    OUT = 8
    TOO_LOW = 9
    TOO_HIGH = 10
    PAYS_MORE_YET_GROWS = 11
    KEEPS_USAGE = 12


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
}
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
_WHOLE_REASON = {Rule.LOCKED: "Locked at today's price.", Rule.OVERRIDE: "Set by hand."}


def marked(plan: "Plan") -> dict[Rule, Mask]:
    """The clients that each rule binds, or in a given list those whose price breaks it."""
    return plan.book.broken(plan.prices) if plan.kind.given else plan.book.binding(plan.prices, plan.usage)


def rule_names(plan: "Plan") -> pd.Categorical:
    """The first rule that marks each client, and no value where none does."""
    codes = _rule_codes(plan)
    return pd.Categorical.from_codes(np.where(codes == NO_RULE, -1, codes), [str(rule) for rule in RULES])


def reasons(plan: "Plan") -> pd.Categorical:
    """A sentence or two for each client. They hold no figure of its own, so that a million cost little."""
    pairs = _rule_codes(plan).astype(int) * len(Cause) + causes(plan)
    used = np.flatnonzero(np.bincount(pairs))
    position, texts = pd.factorize(pd.Series([_reason(plan, *divmod(pair, len(Cause))) for pair in used.tolist()]))
    return pd.Categorical.from_codes(position[np.searchsorted(used, pairs)], texts)


def causes(plan: "Plan") -> Indices:
    """Left alone, a price would be (b + c − t)/2. The cause is the part of that which pulls hardest the way it went."""
    market, book = plan.market, plan.book
    if plan.kind.reason:
        return np.where(plan.usage > 0, Cause.SAME, Cause.OUT)
    start = market.blind_prices if book.today is None else book.today
    received = market.effect @ plan.usage
    gained = received if book.todays_usage is None else received - market.effect @ book.todays_usage
    own = (market.alpha + received - gained + market.cost) / 2 - start
    pull = own + (gained - plan.credit) / 2
    moved = direction(plan.prices, start)
    up = moved > 0
    down = moved < 0
    grew = np.zeros(market.size) if book.todays_usage is None else plan.usage - book.todays_usage
    conditions = {
        Cause.OUT: plan.usage == 0,
        Cause.TOO_LOW: up & (book.today is not None) & is_on(plan.prices, book.low),
        Cause.TOO_HIGH: down & (book.today is not None) & is_on(plan.prices, book.high),
        Cause.FULL: up & (plan.usage >= book.ceiling * (1 - 1e-7)),
        Cause.FORCED_UP: up & (pull <= 0),
        Cause.FORCED_DOWN: down & (pull >= 0),
        Cause.PROTECTED: up & (gained / 2 > own),
        Cause.PAYS_MORE_YET_GROWS: up & (grew > 0),
        Cause.PAYS_MORE: up,
        Cause.PROTECTS: down & (plan.credit / 2 > -own - gained / 2),
        Cause.KEEPS_USAGE: down & (gained < 0) & (grew <= 1e-9 * plan.usage),
        Cause.SELLS_MORE: down,
    }
    return np.select(list(conditions.values()), list(conditions), Cause.SAME)


def _rule_codes(plan: "Plan") -> Indices:
    codes = np.full(plan.market.size, NO_RULE, np.int8)
    for rule, which in reversed(marked(plan).items()):
        codes[which] = RULES.index(rule)
    return codes


def _reason(plan: "Plan", code: int, cause: int) -> str:
    text = (_AGAINST_BLIND if plan.book.today is None else _AGAINST_TODAY)[Cause(cause)]
    text = text.format("the offer that is announced for its tier" if plan.kind.tiered else "the rules")
    if plan.kind.reason and cause != Cause.OUT:
        text = plan.kind.reason
    if code == NO_RULE:
        return f"{text}."
    rule = RULES[code]
    described = plan.book.describe(rule)
    described = described[0].lower() + described[1:]
    if plan.kind.given:
        return f"{text}. Breaks a rule: {described}."
    return _WHOLE_REASON.get(rule) or f"{text}. {'Rounded to' if rule is Rule.STEP else 'Held by'} the {described}."
