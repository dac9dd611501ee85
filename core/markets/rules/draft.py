"""Work out each client's limits from the rules, with a note wherever one rule gives way to another."""

from typing import Any

import numpy as np

from ...base import checks, words
from ...base.arrays import Indices, Mask, Vector
from ...base.errors import InputError, Remedy
from ...base.hints import with_option
from ..demand.demand import Demand
from ..market import Market
from .constraint import Constraint
from .price_bounds import is_on, round_to_step
from .retention import RetentionConstraint
from .rules import Rule, Rules, removal_remedy
from .selection import grouped_by, hand_prices, locked_clients
from .timetable import timetable

_NEED_TODAYS_PRICE = (Rule.MAX_RISE, Rule.MAX_CUT, Rule.LOCKED, Rule.SAME_CHANGE)


def rules_in_force(market: Market, rules: Rules) -> tuple[Rule, ...]:
    """Return the rules that a setting or a chosen column states, and those that churn and the calendar bring."""
    stated = [rule for rule in Rule if getattr(rules, rule.setting) != getattr(Rules, rule.setting)]
    contracts = market.network.contracts
    if rules.schedule.start and contracts and contracts.ending.any():
        stated.append(Rule.CONTRACT)
    if market.churn:
        stated.append(Rule.CUSTOMERS_ONLY)
    return tuple(rule for rule in Rule if rule in stated or rule in market.network.roles)


class RulebookBuilder:
    """The steps that turn rules into a `Rulebook`'s limits, and the notes that they gather."""

    def __init__(self, market: Market, rules: Rules, in_force: tuple[Rule, ...]) -> None:
        self.market = market
        self.network = market.network
        self.rules = rules
        self.in_force = in_force
        self.notes: list[str] = []
        self.overruled_notes: list[str] = []
        self.overruled = np.zeros(market.size, bool)
        self._require_figures()
        self.timetable = timetable(market, rules.schedule, rules.until)
        self.held = np.zeros(market.size, bool)
        if self.timetable and Rule.CONTRACT in in_force:
            self.held = self.timetable.held

    def value(self, rule: Rule) -> Any:
        """Return a rule's setting, or None if the rule is not in force."""
        return getattr(self.rules, rule.setting) if rule in self.in_force else None

    def column(self, rule: Rule) -> Vector | None:
        """Return the checked numbers of a rule's column, or None if it has none or is not in force."""
        values = self.network.chosen(rule) if rule in self.in_force else None
        if values is None:
            return None
        lowest = 0 if rule is Rule.CEILING else -checks.LARGEST
        wrong = (values < lowest) | (values > checks.LARGEST)
        if wrong.any():
            raise InputError(
                f"The {rule.label.lower()} is negative or too large for {self.network.named(wrong)}. "
                "Correct it in the client table, or leave the cell empty."
            )
        return values

    def note(self, which: Mask, text: str) -> None:
        """Add a note if any client is marked. `text` has a place for the clients' number and names."""
        if which.any():
            self.notes.append(text.format(self.network.counted(which)))

    def _require_figures(self) -> None:
        market = self.market
        has_usage = self.network.has("usage")
        has_figures = dict.fromkeys(_NEED_TODAYS_PRICE, market.todays_prices is not None)
        has_figures[Rule.HEADROOM] = has_usage and market.in_own_money
        has_figures[Rule.CUSTOMERS_ONLY] = has_usage
        has_figures[Rule.KEEP] = market.fit is not None
        unmet = [rule for rule in self.in_force if not has_figures.get(rule, True)]
        if not unmet:
            return
        if self.network.has("price", "usage"):
            advice = with_option("Fit the market to them", "--calibrate", ", or remove those rules.")
            remedies = [Remedy("Fit to today's prices", {"calibrate": True})]
        else:
            advice = "Add a client table with price and usage, or remove those rules."
            remedies = []
        labels = ", ".join(rule.label.lower() for rule in unmet)
        raise InputError(
            f"Some rules need today's prices or usage: {labels}. " + advice,
            *remedies,
            removal_remedy("Remove those rules", self.network, *unmet),
        )

    def _tightened_by(self, limit: Constraint, rule: Rule) -> Constraint:
        """Tighten a limit by the rule's setting, and by its column in the client table."""
        limit = limit.tightened(rule, self.value(rule))
        return limit.tightened(rule, self.column(rule))

    def retention_constraint(self, demand: Demand) -> RetentionConstraint | None:
        """Return the retention constraint, or None if the rule on business kept is not in force."""
        share = self.value(Rule.KEEP)
        fit = self.market.fit
        return None if share is None or fit is None else RetentionConstraint(share, demand, fit)

    def groups(self) -> Indices | None:
        """Return each client's group under the rule of one change a group (−1 for none), or None without the rule."""
        column = self.value(Rule.SAME_CHANGE)
        today = self.market.todays_prices
        if column is None or today is None:
            return None
        _, groups = grouped_by(self.network, column, removal_remedy("Remove the rule", self.network, Rule.SAME_CHANGE))
        return np.where(today > 0, groups, -1)

    def usage_limits(self) -> tuple[Mask, Constraint]:
        """Return which clients are in the price list, and the ceilings on usage."""
        market = self.market
        usage = market.fit.usage if market.fit else np.fmax(self.network.figure("usage"), 0)
        ceiling = Constraint.open(1, market.size)
        headroom = self.value(Rule.HEADROOM)
        if headroom is not None:
            ceiling = ceiling.tightened(Rule.HEADROOM, (1 + headroom) * usage)
        ceiling = self._tightened_by(ceiling, Rule.CEILING)
        ceiling = ceiling.set(Rule.CONTRACT, self.held & (ceiling.values < usage), usage)
        if market.in_own_money:
            self.note(
                ceiling.values < usage,
                "The ceiling is below today's usage for {}, and today's profit counts only usage up to it.",
            )
        if self.value(Rule.CUSTOMERS_ONLY) or market.churn:
            listed = usage > 0
        else:
            listed = np.ones(market.size, bool)
        listed &= ~self.network.is_stopped
        ceiling = ceiling.set(Rule.CUSTOMERS_ONLY, ~listed, 0.0)
        if not ceiling.values.any():
            raise InputError("Under these rules nobody may buy anything. Check the client table's usage and ceilings.")
        return listed, ceiling

    def price_limits(self, listed: Mask) -> tuple[Constraint, Constraint]:
        """Return each client's lowest and highest price. A rule that is applied later overrides those before it."""
        size = self.market.size
        today = self.market.todays_prices
        floor = self._tightened_by(Constraint.open(-1, size), Rule.FLOOR)
        cap = self._tightened_by(Constraint.open(1, size), Rule.CAP)
        if Rule.LOCKED in self.in_force:
            locked = locked_clients(self.network, self.rules.lock)
        else:
            locked = np.zeros(size, bool)
        by_hand = hand_prices(self.network, self.value(Rule.OVERRIDE) or ())
        self.note(~np.isnan(by_hand) & self.held, "A contract holds {} at today's price, and not the one set by hand.")
        by_hand[self.held] = np.nan
        fixed = ~np.isnan(by_hand)
        free = listed & ~locked & ~fixed & ~self.held
        if self.in_force == rules_in_force(self.market, self.rules):  # lifting a lock may bare what it covered
            self._refuse_contradictions((floor.values > cap.values) & free, locked & fixed)
        lower = floor
        upper = cap
        if today is not None:
            lower, upper = self._with_largest_changes(today, floor, cap, free)
            breaks = listed & ((today < floor.values) | (today > cap.values))
            self.note(breaks & locked & ~self.held, "The lock keeps {} outside the floor or cap.")
            lower = lower.set(Rule.LOCKED, locked, today)
            upper = upper.set(Rule.LOCKED, locked, today)
            self.note(breaks & self.held, "A contract keeps {} outside the floor or cap.")
            lower = lower.set(Rule.CONTRACT, self.held, today)
            upper = upper.set(Rule.CONTRACT, self.held, today)
        outside = (by_hand < lower.values) | (by_hand > upper.values)
        outside &= ~is_on(by_hand, lower.values) & ~is_on(by_hand, upper.values)
        self.note(outside & listed, "The price set by hand is outside what the other rules allow for {}.")
        self.note((locked | fixed) & ~listed, "A lock or a price set by hand does nothing for {} with no usage today.")
        lower = lower.set(Rule.OVERRIDE, fixed, by_hand)
        upper = upper.set(Rule.OVERRIDE, fixed, by_hand)
        lower = lower.set(Rule.CUSTOMERS_ONLY, lower.values > upper.values, upper.values)
        return lower, upper

    def _with_largest_changes(
        self, today: Vector, floor: Constraint, cap: Constraint, free: Mask
    ) -> tuple[Constraint, Constraint]:
        rise = self.value(Rule.MAX_RISE)
        cut = self.value(Rule.MAX_CUT)
        lower = floor
        if cut is not None:
            lower = floor.tightened(Rule.MAX_CUT, _round_off_noise(today - cut * np.abs(today)))
        upper = cap
        if rise is not None:
            upper = cap.tightened(Rule.MAX_RISE, _round_off_noise(today + rise * np.abs(today)))
        too_low = floor.values > upper.values
        too_high = cap.values < lower.values
        self._overrule(too_low & free, today, floor, "The largest rise cannot bring {} up to the floor. The floor wins")
        self._overrule(too_high & free, today, cap, "The largest cut cannot bring {} down to the cap. The cap wins")
        return lower.set(Rule.CAP, too_high, cap.values), upper.set(Rule.FLOOR, too_low, floor.values)

    def _overrule(self, which: Mask, today: Vector, limit: Constraint, text: str) -> None:
        if not which.any():
            return
        self.overruled |= which
        priced = which & (today > 0)
        note = text.format(self.network.counted(which))
        if priced.any():
            change = "rise" if limit.sign < 0 else "cut"
            size = words.percent(np.abs(limit.values[priced] / today[priced] - 1).max())
            if priced.sum() > 1:
                size = f"up to {size}"
            note += f", with a {change} of {size}"
        self.overruled_notes.append(f"{note}.")

    def _refuse_contradictions(self, crossed: Mask, set_twice: Mask) -> None:
        if crossed.any():
            raise InputError(
                f"The floor is above the cap for {self.network.named(crossed)}. "
                "Correct one of them, or lock those clients.",
                *(removal_remedy(f"Remove the {rule}", self.network, rule) for rule in (Rule.FLOOR, Rule.CAP)),
            )
        if set_twice.any():
            others = tuple(
                entry for entry in self.rules.override if np.isnan(hand_prices(self.network, [entry])[set_twice]).all()
            )
            raise InputError(
                f"A lock keeps today's price for {self.network.named(set_twice)}, and a price is also set by hand. "
                "Remove one of the two.",
                Remedy("Keep the lock", {"override": others}),
            )

    def stepped(self, lower: Constraint, upper: Constraint, step: float, listed: Mask) -> tuple[Vector, Vector]:
        """Round the limits inward to multiples of the step.

        With no multiple in range, both are the allowed price nearest today's.
        """
        low = round_to_step(lower.values, step, 1)
        high = round_to_step(upper.values, step, -1)
        today = self.market.blind_prices if self.market.todays_prices is None else self.market.todays_prices
        stuck = low > high
        nearest = np.clip(today, lower.values, upper.values)
        self.note(
            stuck & listed & (lower.values < upper.values),
            "No multiple of the step is allowed for {}, who get the allowed price nearest today's.",
        )
        return np.where(stuck, nearest, low), np.where(stuck, nearest, high)


def _round_off_noise(prices: Vector) -> Vector:
    """Round to 14 digits of the largest, so that 8% on 42.5 is 45.9 and not 45.900000000000006."""
    largest = max(np.abs(prices).max(), checks.SMALLEST)
    whole_digits = int(np.ceil(np.log10(largest)))
    return np.round(prices, 14 - whole_digits)
