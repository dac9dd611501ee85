"""Apply the rules to a market: each client's price range and ceiling, and which rule set each."""

from collections.abc import Collection
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property

import numpy as np
import pandas as pd

from ...base import words
from ...base.arrays import Mask, Vector, digest, read_only
from ...base.declaration import declared_settings
from ..demand.churning import with_churn
from ..demand.demand import Demand
from ..demand.linear import LinearDemand
from ..demand.outcome import Outcome
from ..market import Market
from .constraint import Constraint
from .draft import RulebookBuilder, rules_in_force
from .price_bounds import PriceBounds, direction, is_on, round_to_step
from .rules import Rule, Rules
from .timetable import Timetable

# A change differs from its group's only by more than this, as cents do not divide evenly.
ROUNDING = 0.005


class Baseline(Enum):
    """What gains are measured against.

    It is today's prices wherever they are known, even if they break a rule, and else the best single price.
    """

    TODAY = auto()
    UNIFORM = auto()

    @property
    def from_today(self) -> bool:
        """Whether the baseline is today's prices."""
        return self is Baseline.TODAY

    @property
    def key(self) -> str:
        """Its name in results."""
        return "today" if self.from_today else "uniform"

    @property
    def called(self) -> str:
        """Its name in a sentence."""
        return "today's prices" if self.from_today else "the best single price"

    @property
    def over(self) -> str:
        """The words that follow 'Gain'."""
        return "over today" if self.from_today else "over one price"


@dataclass(frozen=True, eq=False, kw_only=True)
class Rulebook(PriceBounds):
    """Price bounds together with the market and the rules that they came from.

    `lower`, `upper` and `usage_limit` are the limits as the rules state them, before any step. `listed` marks the
    clients that belong in a price list, and `overruled` those whom a floor or cap moves by more than the largest
    change. `overruled_notes` are about them, and `other_notes` about anything else. There is a `timetable` if the
    calendar is on.
    """

    market: Market = field(repr=False)
    rules: Rules
    in_force: tuple[Rule, ...]
    lower: Constraint = field(repr=False)
    upper: Constraint = field(repr=False)
    usage_limit: Constraint = field(repr=False)
    listed: Mask = field(repr=False)
    overruled: Mask = field(repr=False)
    overruled_notes: tuple[str, ...]
    other_notes: tuple[str, ...]
    timetable: Timetable | None = field(repr=False)

    @cached_property
    def digest(self) -> str:
        return digest(self.market.digest, self.rules, self.in_force)

    @property
    def baseline(self) -> Baseline:
        """What a gain is measured against. It is decided here alone, for every page, export and command."""
        return Baseline.UNIFORM if self.today is None else Baseline.TODAY

    @property
    def notes(self) -> tuple[str, ...]:
        """All notes on the rules, those on overruled clients first."""
        return self.overruled_notes + self.other_notes

    @property
    def market_notes(self) -> tuple[str, ...]:
        """The notes on the market and its contracts, without those on firms that are left out."""
        notes = self.market.notes
        if self.market.fit is not None and not self.listed.all():
            notes = self.market.cost_and_churn_notes
        if self.timetable:
            notes += self.timetable.notes
        return self.market.mu_notes + self.market.fill_in_notes + notes

    def demand_of(self, linear: LinearDemand) -> Demand:
        """Return another linear demand for the same clients, with these ceilings, held contracts and churn added."""
        return with_churn(self.holding(linear).variant(ceiling=self.demand.ceiling), self.market.churn)

    def holding(self, linear: LinearDemand) -> LinearDemand:
        """Return a linear demand in which the customers held by a contract do not respond to their contacts."""
        held = self.upper.set_by(Rule.CONTRACT)
        return linear.holding(held) if held.any() else linear

    @cached_property
    def todays_outcome(self) -> Outcome | None:
        """The equilibrium at today's prices, under the ceilings."""
        if self.today is None:
            return None
        fit = self.market.fit
        if fit and np.all(fit.usage <= self.ceiling):
            return Outcome(self.demand, self.today, fit.usage)
        return Outcome(self.demand, self.today, read_only(self.demand.usage_at(self.today)))

    @property
    def todays_usage(self) -> Vector | None:
        """The usage at today's prices, or None if those are not known."""
        return self.todays_outcome.usage if self.todays_outcome else None

    def leaving(self, outcome: Outcome) -> Vector | None:
        """Return each customer's chance of leaving, and 0 for other firms. None without churn."""
        churn = self.market.churn
        return None if churn is None else churn.chances_in(outcome) * self.listed

    def binding(self, prices: Vector, usage: Vector) -> dict[Rule, Mask]:
        """Return the clients that each rule in force holds back. A price rule and a ceiling may both hold one."""
        as_stated = is_on(prices, self.lower.values) | is_on(prices, self.upper.values)
        by_range = self.listed & (as_stated | (self.low < self.high))  # and not merely the one multiple in range
        at_low = is_on(prices, self.low) & by_range
        at_high = is_on(prices, self.high) & by_range
        at_ceiling = (usage >= self.ceiling * (1 - 1e-7)) & self.listed
        held_back: dict[Rule, Mask] = {}
        for rule in self.in_force:
            if rule is Rule.STEP:
                held_back[rule] = ~as_stated & self.listed
            elif rule is Rule.CUSTOMERS_ONLY:
                held_back[rule] = ~self.listed
            elif rule is Rule.SAME_CHANGE and self.groups is not None:
                held_back[rule] = self._group_members()
            else:
                from_below = at_low & self.lower.set_by(rule)
                from_above = at_high & self.upper.set_by(rule)
                in_usage = at_ceiling & self.usage_limit.set_by(rule)
                held_back[rule] = from_below | from_above | in_usage
        return held_back

    def _group_members(self) -> Mask:
        """Return the clients that share a change with another."""
        assert self.groups is not None
        members = (self.groups >= 0) & self.movable & self.listed
        sizes = np.bincount(self.groups[members], minlength=self.groups.max() + 2)
        return members & (sizes[self.groups] > 1)

    def _off_group_change(self, prices: Vector) -> Mask:
        """Return the members whose change is not their group's usual one, beyond the rounding of a price."""
        assert self.groups is not None and self.today is not None
        members = self._group_members() & ~is_on(prices, self.low) & ~is_on(prices, self.high)
        changes = pd.Series(prices / self.today - 1).where(members)
        group_change = changes.groupby(self.groups).transform("median")
        rounding = ROUNDING + (self.step or 0) / np.abs(self.today)
        return members & (np.abs(changes - group_change) > rounding).to_numpy()

    def broken(self, prices: Vector) -> dict[Rule, Mask]:
        """Return each rule that these prices break, with the clients concerned."""
        under = (prices < self.lower.values) & ~is_on(prices, self.lower.values)
        over = (prices > self.upper.values) & ~is_on(prices, self.upper.values)
        breaches = {
            rule: (under & self.lower.set_by(rule)) | (over & self.upper.set_by(rule)) for rule in self.in_force
        }
        if self.step is not None:
            breaches[Rule.STEP] = ~is_on(prices, round_to_step(prices, self.step)) & ~is_on(
                prices, self.nearest(prices)
            )
        if self.groups is not None:
            breaches[Rule.SAME_CHANGE] = self._off_group_change(prices)
        if self.keep and self.today is not None and not self.keep.allows(prices):
            rises = direction(prices, self.today) > 0
            breaches[Rule.KEEP] = rises if rises.any() else self.movable
        on_the_list = {rule: clients & self.listed for rule, clients in breaches.items()}
        return {rule: clients for rule, clients in on_the_list.items() if clients.any()}

    def stated(self, rule: Rule) -> str:
        """Return what the user gave for a rule: '8%', or 'column “Minimum”'. Empty for a mere switch."""
        parts = []
        setting = self._setting_in_words(rule)
        if setting is not None:
            parts.append(setting)
        if column := self.market.network.roles.get(rule):
            parts.append(f"column {words.quoted(column)}")
        return " and ".join(parts)

    def _setting_in_words(self, rule: Rule) -> str | None:
        """Format a rule's setting. Return None if the rule is a switch, or is given only by a column."""
        value = getattr(self.rules, rule.setting)
        if isinstance(value, tuple) and value:
            return words.listing(value, len(value))
        if rule is Rule.SAME_CHANGE:
            return value
        if isinstance(value, str):
            return f"renewals up to {words.day(value)}"
        if isinstance(value, bool) or not isinstance(value, float | int):
            return None
        if declared_settings(Rules)[rule.setting].percent:
            return f"{value * 100:,g}%"
        if rule is Rule.CEILING or (rule is Rule.STEP and not self.market.currency):
            return f"{value:,g}"
        return self.market.money(value)

    def describe(self, rule: Rule) -> str:
        """Return the rule with its value, unless that is a list of clients: 'Largest rise (8%)'."""
        value = "" if rule in (Rule.LOCKED, Rule.OVERRIDE) else self.stated(rule)
        return f"{rule.label} ({value})" if value else rule.label


def apply_rules(market: Market, rules: Rules, lifted: Collection[Rule] = ()) -> Rulebook:
    """Turn the rules, but for those `lifted`, into each client's price range and ceiling.

    The tightest rule holds, except that a floor or cap beats the largest change, a lock both, and a contract all.

    Raises InputError if rules contradict each other, name no client, or need figures that the market lacks.
    """
    in_force = tuple(rule for rule in rules_in_force(market, rules) if rule not in lifted)
    builder = RulebookBuilder(market, rules, in_force)
    listed, usage_limit = builder.usage_limits()
    lower, upper = builder.price_limits(listed)
    step = builder.value(Rule.STEP)
    if step is None:
        low = lower.values
        high = upper.values
    else:
        low, high = builder.stepped(lower, upper, step, listed)
    linear: LinearDemand = market
    if np.isfinite(usage_limit.values).any():
        linear = market.variant(ceiling=usage_limit.values)
    if builder.held.any():
        linear = linear.holding(builder.held)
    demand = with_churn(linear, market.churn)
    return Rulebook(
        demand,
        low,
        high,
        step,
        market.todays_prices,
        builder.retention_constraint(demand),
        builder.groups(),
        market=market,
        rules=rules,
        in_force=builder.in_force,
        lower=lower,
        upper=upper,
        usage_limit=usage_limit,
        listed=read_only(listed),
        overruled=read_only(builder.overruled),
        overruled_notes=tuple(builder.overruled_notes),
        other_notes=tuple(builder.notes),
        timetable=builder.timetable,
    )
