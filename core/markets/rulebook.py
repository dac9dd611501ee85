"""Apply the rules to a market: each client's price range and ceiling, and which rule set each."""

from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from .. import checks, words
from ..arrays import Mask, Vector, digest, read_only
from ..declaration import declared
from ..errors import InputError, Remedy
from .baseline import Baseline
from .constraint import Constraint
from .corridor import Corridor, is_on, on_step
from .market import Market
from .outcome import Outcome
from .rules import Rule, Rules, removal
from .selection import hand_prices, locked_clients

_NEED_TODAYS_PRICE = (Rule.MAX_RISE, Rule.MAX_CUT, Rule.LOCKED)


@dataclass(frozen=True, eq=False, kw_only=True)
class Rulebook(Corridor):
    """A corridor that knows where it came from.

    `lower`, `upper` and `most` are the limits as the rules state them, before any step. `listed` marks the clients
    that belong in a price list, and `overruled` those whom a floor or cap moves by more than the largest change.
    `overruled_notes` are the `notes` about them.
    """

    market: Market = field(repr=False)
    rules: Rules
    in_force: tuple[Rule, ...]
    lower: Constraint = field(repr=False)
    upper: Constraint = field(repr=False)
    most: Constraint = field(repr=False)
    listed: Mask = field(repr=False)
    overruled: Mask = field(repr=False)
    overruled_notes: tuple[str, ...]
    notes: tuple[str, ...]

    @cached_property
    def digest(self) -> str:
        return digest(self.market.digest, self.rules, self.in_force)

    @property
    def baseline(self) -> Baseline:
        """The one decision, for every page, export and command, of what a gain is measured against."""
        return Baseline.UNIFORM if self.today is None else Baseline.TODAY

    @property
    def market_notes(self) -> tuple[str, ...]:
        """The market's notes, without those on firms that are left out."""
        fit, notes = self.market.today, self.market.notes
        return notes if fit is None or self.listed.all() else tuple(note for note in notes if note not in fit.notes)

    @cached_property
    def todays_outcome(self) -> Outcome | None:
        """The equilibrium at today's prices, under the ceilings."""
        if self.today is None:
            return None
        fit = self.market.today
        if fit and np.all(fit.usage <= self.ceiling):
            return Outcome(self.demand, self.today, fit.usage)
        return Outcome(self.demand, self.today, read_only(self.demand.usage_at(self.today)))

    @property
    def todays_usage(self) -> Vector | None:
        return self.todays_outcome.usage if self.todays_outcome else None

    def binding(self, prices: Vector, usage: Vector) -> dict[Rule, Mask]:
        """For each rule in force, the clients that it holds back. A price rule and a ceiling may both hold one."""
        as_stated = is_on(prices, self.lower.values) | is_on(prices, self.upper.values)
        by_range = self.listed & (as_stated | (self.low < self.high))  # and not merely the one multiple in range
        at_low, at_high = is_on(prices, self.low) & by_range, is_on(prices, self.high) & by_range
        full = (usage >= self.ceiling * (1 - 1e-7)) & self.listed
        found = {
            rule: at_low & self.lower.set_by(rule) | at_high & self.upper.set_by(rule) | full & self.most.set_by(rule)
            for rule in self.in_force
        }
        special = {Rule.STEP: ~as_stated & self.listed, Rule.CUSTOMERS_ONLY: ~self.listed}
        return {rule: special.get(rule, found[rule]) for rule in self.in_force}

    def broken(self, prices: Vector) -> dict[Rule, Mask]:
        """For each rule that given prices break, the clients concerned."""
        under = (prices < self.lower.values) & ~is_on(prices, self.lower.values)
        over = (prices > self.upper.values) & ~is_on(prices, self.upper.values)
        found = {rule: under & self.lower.set_by(rule) | over & self.upper.set_by(rule) for rule in self.in_force}
        if self.step is not None:
            found[Rule.STEP] = ~is_on(prices, on_step(prices, self.step)) & ~is_on(prices, self.nearest(prices))
        return {rule: which & self.listed for rule, which in found.items() if (which & self.listed).any()}

    def stated(self, rule: Rule) -> str:
        """What the user gave for a rule: '8%', or 'column “Minimum”'. Empty for a mere switch."""
        value, column = getattr(self.rules, rule.setting), self.market.network.roles.get(rule)
        parts = [f"column {words.quoted(column)}"] if column else []
        if isinstance(value, tuple) and value:
            parts.insert(0, words.listing(value, len(value)))
        elif isinstance(value, float | int) and not isinstance(value, bool):
            text = (
                f"{value:,g}"
                if rule is Rule.CEILING or (rule is Rule.STEP and not self.market.currency)
                else self.market.money(value)
            )
            parts.insert(0, f"{value * 100:,g}%" if declared(Rules)[rule.setting].percent else text)
        return " and ".join(parts)

    def describe(self, rule: Rule) -> str:
        """The rule with its value, unless that is a list of clients: 'Largest rise (8%)'."""
        value = "" if rule in (Rule.LOCKED, Rule.OVERRIDE) else self.stated(rule)
        return f"{rule.label} ({value})" if value else rule.label


def rules_in_force(market: Market, rules: Rules) -> tuple[Rule, ...]:
    """Those that a setting or a chosen column states."""
    stated = [rule for rule in Rule if getattr(rules, rule.setting) != getattr(Rules, rule.setting)]
    return tuple(rule for rule in Rule if rule in stated or rule in market.network.roles)


def rulebook(market: Market, rules: Rules, lifted: Collection[Rule] = ()) -> Rulebook:
    """The tightest rule holds, except that a floor or cap beats the largest change, and a lock beats both.

    Raises InputError if rules contradict each other, name no client, or need figures that the market lacks.
    """
    draft = _Draft(market, rules, tuple(rule for rule in rules_in_force(market, rules) if rule not in lifted))
    listed, most = draft.usage_limits()
    lower, upper = draft.price_limits(listed)
    step = draft.value(Rule.STEP)
    low, high = (lower.values, upper.values) if step is None else draft.stepped(lower, upper, step, listed)
    demand = market.variant(ceiling=most.values) if np.isfinite(most.values).any() else market
    return Rulebook(
        demand,
        low,
        high,
        step,
        market.todays_prices,
        market=market,
        rules=rules,
        in_force=draft.in_force,
        lower=lower,
        upper=upper,
        most=most,
        listed=read_only(listed),
        overruled=read_only(draft.overruled),
        overruled_notes=tuple(draft.overruled_notes),
        notes=(*draft.overruled_notes, *draft.notes),
    )


class _Draft:
    def __init__(self, market: Market, rules: Rules, in_force: tuple[Rule, ...]) -> None:
        self.market, self.network, self.rules, self.in_force = market, market.network, rules, in_force
        self.notes: list[str] = []
        self.overruled_notes: list[str] = []
        self.overruled = np.zeros(market.size, bool)
        self._require_figures()

    def value(self, rule: Rule) -> Any:
        return getattr(self.rules, rule.setting) if rule in self.in_force else None

    def column(self, rule: Rule) -> Vector | None:
        values = self.network.chosen(rule) if rule in self.in_force else None
        lowest = 0 if rule is Rule.CEILING else -checks.LARGEST
        if values is not None and (wrong := (values < lowest) | (values > checks.LARGEST)).any():
            raise InputError(
                f"The {rule.label.lower()} is negative or too large for {self.network.named(wrong)}. "
                "Correct it in the client table, or leave the cell empty."
            )
        return values

    def note(self, which: Mask, text: str) -> None:
        """`text` has a place for the clients' number and names."""
        if which.any():
            self.notes.append(text.format(self.network.counted(which)))

    def _require_figures(self) -> None:
        market, has_usage = self.market, self.network.has("usage")
        needs = dict.fromkeys(_NEED_TODAYS_PRICE, market.todays_prices is not None)
        needs |= {Rule.HEADROOM: has_usage and market.in_own_money, Rule.CUSTOMERS_ONLY: has_usage}
        if unmet := [rule for rule in self.in_force if not needs.get(rule, True)]:
            can_fit = self.network.has("price", "usage")
            advice = "Fit the market to them (--calibrate)" if can_fit else "Add a client table with price and usage"
            raise InputError(
                f"Some rules need today's prices or usage: {', '.join(rule.label.lower() for rule in unmet)}. "
                f"{advice}, or remove those rules.",
                *[Remedy("Fit to today's prices", {"calibrate": True})] * can_fit,
                removal("Remove those rules", self.network, *unmet),
            )

    def usage_limits(self) -> tuple[Mask, Constraint]:
        size, most = self.market.size, Constraint.open(1, self.market.size)
        usage = self.market.today.usage if self.market.today else np.fmax(self.network.figure("usage"), 0)
        if (headroom := self.value(Rule.HEADROOM)) is not None:
            most = most.tightened(Rule.HEADROOM, (1 + headroom) * usage)
        most = most.tightened(Rule.CEILING, self.value(Rule.CEILING)).tightened(Rule.CEILING, self.column(Rule.CEILING))
        if self.market.in_own_money:
            self.note(
                most.values < usage,
                "The ceiling is below today's usage for {}, and today's profit counts only usage up to it.",
            )
        listed = usage > 0 if self.value(Rule.CUSTOMERS_ONLY) else np.ones(size, bool)
        most = most.set(Rule.CUSTOMERS_ONLY, ~listed, 0.0)
        if not most.values.any():
            raise InputError("Under these rules nobody may buy anything. Check the client table's usage and ceilings.")
        return listed, most

    def price_limits(self, listed: Mask) -> tuple[Constraint, Constraint]:
        size, today = self.market.size, self.market.todays_prices
        floor, cap = (
            Constraint.open(sign, size).tightened(rule, self.value(rule)).tightened(rule, self.column(rule))
            for sign, rule in ((-1, Rule.FLOOR), (1, Rule.CAP))
        )
        locked = locked_clients(self.network, self.rules.lock) if Rule.LOCKED in self.in_force else listed & False
        by_hand = hand_prices(self.network, self.value(Rule.OVERRIDE) or ())
        fixed = ~np.isnan(by_hand)
        if self.in_force == rules_in_force(self.market, self.rules):  # lifting a lock may bare what it covered
            self._refuse_contradictions((floor.values > cap.values) & listed & ~locked & ~fixed, locked & fixed)
        lower, upper = floor, cap
        if today is not None:
            lower, upper = self._with_largest_changes(today, floor, cap, listed & ~locked & ~fixed)
            breaks = listed & ((today < floor.values) | (today > cap.values))
            self.note(breaks & locked, "The lock keeps {} outside the floor or cap.")
            lower, upper = (limit.set(Rule.LOCKED, locked, today) for limit in (lower, upper))
        outside = (by_hand < lower.values) | (by_hand > upper.values)
        outside &= ~is_on(by_hand, lower.values) & ~is_on(by_hand, upper.values)
        self.note(outside & listed, "The price set by hand is outside what the other rules allow for {}.")
        self.note((locked | fixed) & ~listed, "A lock or a price set by hand does nothing for {} with no usage today.")
        lower, upper = (limit.set(Rule.OVERRIDE, fixed, by_hand) for limit in (lower, upper))
        return lower.set(Rule.CUSTOMERS_ONLY, lower.values > upper.values, upper.values), upper

    def _with_largest_changes(
        self, today: Vector, floor: Constraint, cap: Constraint, free: Mask
    ) -> tuple[Constraint, Constraint]:
        rise, cut = self.value(Rule.MAX_RISE), self.value(Rule.MAX_CUT)
        lower = floor.tightened(Rule.MAX_CUT, None if cut is None else _clean(today - cut * np.abs(today)))
        upper = cap.tightened(Rule.MAX_RISE, None if rise is None else _clean(today + rise * np.abs(today)))
        too_low, too_high = floor.values > upper.values, cap.values < lower.values
        self._overrule(too_low & free, today, floor, "The largest rise cannot bring {} up to the floor. The floor wins")
        self._overrule(too_high & free, today, cap, "The largest cut cannot bring {} down to the cap. The cap wins")
        return lower.set(Rule.CAP, too_high, cap.values), upper.set(Rule.FLOOR, too_low, floor.values)

    def _overrule(self, which: Mask, today: Vector, limit: Constraint, text: str) -> None:
        if not which.any():
            return
        self.overruled |= which
        priced = which & (today > 0)
        most = words.percent(np.abs(limit.values[priced] / today[priced] - 1).max(initial=0))
        size = f", with a {'rise' if limit.sign < 0 else 'cut'} of {'up to ' * int(priced.sum() > 1)}{most}"
        self.overruled_notes.append(f"{text.format(self.network.counted(which))}{size if priced.any() else ''}.")

    def _refuse_contradictions(self, crossed: Mask, twice: Mask) -> None:
        if crossed.any():
            raise InputError(
                f"The floor is above the cap for {self.network.named(crossed)}. "
                "Correct one of them, or lock those clients.",
                *(removal(f"Remove the {rule}", self.network, rule) for rule in (Rule.FLOOR, Rule.CAP)),
            )
        if twice.any():
            others = tuple(
                entry for entry in self.rules.override if np.isnan(hand_prices(self.network, [entry])[twice]).all()
            )
            raise InputError(
                f"A lock keeps today's price for {self.network.named(twice)}, and a price is also set by hand. "
                "Remove one of the two.",
                Remedy("Keep the lock", {"override": others}),
            )

    def stepped(self, lower: Constraint, upper: Constraint, step: float, listed: Mask) -> tuple[Vector, Vector]:
        """Limits on multiples of the step. With no multiple in range, the allowed price nearest today's."""
        low, high = on_step(lower.values, step, 1), on_step(upper.values, step, -1)
        today = self.market.blind_prices if self.market.todays_prices is None else self.market.todays_prices
        stuck, nearest = low > high, np.clip(today, lower.values, upper.values)
        self.note(
            stuck & listed & (lower.values < upper.values),
            "No multiple of the step is allowed for {}, who get the allowed price nearest today's.",
        )
        return np.where(stuck, nearest, low), np.where(stuck, nearest, high)


def _clean(prices: Vector) -> Vector:
    """To 14 digits of the largest, so that 8% on 42.5 is 45.9 and not 45.900000000000006."""
    return np.round(prices, 14 - int(np.ceil(np.log10(max(np.abs(prices).max(), checks.SMALLEST)))))
