"""The rules as they bear on the rows of the billing file: rounding within them, and the rows that break them.

The largest rise and cut hold for what is paid on each row. A floor and a cap hold for the customer's mean price.
"""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Indices, Mask, Vector
from ...markets.rules.price_bounds import round_to_step
from ...markets.rules.rulebook import Rulebook
from ...markets.rules.rules import Rule
from ...networks.row_prices import customer_means, factors_at, prices_at
from ...networks.rows import Rows

# A factor this close to a limit is on it.
TOLERANCE = 1e-11


@dataclass(frozen=True, eq=False)
class RowLimits:
    """The limits on a book's rows, as factors of what is paid today.

    `lowest` and `highest` have an entry for each row, and `floor` and `cap` one for each customer. `today` is each
    customer's mean price.
    """

    rulebook: Rulebook
    rows: Rows
    today: Vector
    lowest: Vector
    highest: Vector
    floor: Vector
    cap: Vector

    @classmethod
    def of(cls, rulebook: Rulebook, rows: Rows) -> "RowLimits":
        """Return the limits. A floor or cap beats the largest change, and a lock or a price set by hand beats both."""
        assert rulebook.today is not None
        today = np.where(rulebook.today > 0, rulebook.today, np.nan)
        upper = rulebook.upper
        is_set = upper.set_by(Rule.OVERRIDE) | upper.set_by(Rule.LOCKED) | upper.set_by(Rule.CONTRACT)
        cut = _stated(rulebook, Rule.MAX_CUT, np.fmin)
        rise = _stated(rulebook, Rule.MAX_RISE, np.fmin)
        lowest = np.where(is_set | rulebook.lower.set_by(Rule.CAP), np.nan, 1 - cut)
        highest = np.where(is_set | upper.set_by(Rule.FLOOR), np.nan, 1 + rise)
        floor = np.where(is_set, np.nan, _stated(rulebook, Rule.FLOOR, np.fmax) / today)
        cap = np.where(is_set, np.nan, _stated(rulebook, Rule.CAP, np.fmin) / today)
        return cls(rulebook, rows, today, lowest[rows.client], highest[rows.client], floor, cap)

    def rounded(self, factors: Vector, digits: Indices, *, is_shared: Mask) -> Vector:
        """Return each row's price at its factor, rounded to the nearest, or the other way if that breaks a rule.

        A row whose factor `is_shared` by all its customer's rows also keeps to the customer's range where it can.
        """
        rows = self.rows
        nearest, other = _neighbours(prices_at(rows, factors), digits)
        stays = (factors == 1) | (rows.price == rows.fixed_part)
        nearest, other = (np.where(stays & ~np.isnan(factors), rows.price, each) for each in (nearest, other))
        low = np.where(is_shared, (self.rulebook.lower.values / self.today)[rows.client], np.nan)
        high = np.where(is_shared, (self.rulebook.upper.values / self.today)[rows.client], np.nan)

        def faults(prices: Vector) -> Indices:
            paid = factors_at(rows, prices)
            return 2 * self._is_too_far(paid) + _is_outside(paid, low, high)

        prices = np.where(faults(other) < faults(nearest), other, nearest)
        has_no_room = self._is_too_far(factors_at(rows, prices)) & ~self._is_too_far(factors)
        prices = np.where(has_no_room, rows.price, prices)
        for limit, way in ((self.floor, 1), (self.cap, -1)):
            if not np.isnan(limit).all():
                adds_more = way * rows.revenue * (factors_at(rows, other) - factors_at(rows, nearest)) > 0
                prices = self._with_means_inside(prices, np.where(adds_more, other, nearest), factors, limit, way)
        return prices

    def _with_means_inside(self, prices: Vector, safe: Vector, factors: Vector, limit: Vector, way: int) -> Vector:
        """Return the `safe` prices for the customers whom rounding took past a floor (`way` 1) or a cap (−1).

        A row passes the largest change only if the customer's other rows are not enough.
        """
        was_inside = way * (self._means(factors) - limit) >= -1e-9
        for may_move in (~self._is_too_far(factors_at(self.rows, safe)), True):
            is_past = way * (self._means(factors_at(self.rows, prices)) - limit) < -TOLERANCE
            prices = np.where((was_inside & is_past)[self.rows.client] & may_move, safe, prices)
        return prices

    def breaches(self, prices: Vector, digits: Indices, planned: Vector | None) -> dict[Rule, Mask]:
        """Return each rule that the rows' prices break, with those rows.

        A customer's mean price breaks a rule on all its rows. `planned` has the mean prices of a list that the user
        gave, which may break the rules that only a solver sees to.
        """
        rulebook = self.rulebook
        client = self.rows.client
        factors = factors_at(self.rows, prices)
        means = self._means(factors)
        broken = {
            Rule.LOCKED: rulebook.upper.set_by(Rule.LOCKED)[client] & (factors != 1),
            Rule.FLOOR: (means < self.floor - 1e-9)[client],
            Rule.CAP: (means > self.cap + 1e-9)[client],
            Rule.MAX_RISE: factors > self.highest + TOLERANCE,
            Rule.MAX_CUT: factors < self.lowest - TOLERANCE,
        }
        if planned is not None:
            one_unit = np.abs(factors_at(self.rows, self.rows.price + 10.0**-digits) - 1)
            rounding = customer_means(self.rows, one_unit, len(planned), 0.0) * self.today
            broken |= {rule: clients[client] for rule, clients in self._off_their_price(planned, rounding).items()}
        return {rule: rows & ~np.isnan(prices) for rule, rows in broken.items()}

    def _off_their_price(self, planned: Vector, rounding: Vector) -> dict[Rule, Mask]:
        """Return the customers who miss a price set by hand, a step or their group's change, beyond rounding."""
        rulebook = self.rulebook
        is_off = np.abs(planned - rulebook.nearest(planned)) > rounding
        broken = {Rule.OVERRIDE: rulebook.upper.set_by(Rule.OVERRIDE) & is_off}
        if rulebook.step is not None:
            broken[Rule.STEP] = is_off & (np.abs(planned - round_to_step(planned, rulebook.step)) > rounding)
        if rulebook.groups is not None:
            broken[Rule.SAME_CHANGE] = rulebook.broken(planned).get(Rule.SAME_CHANGE, np.zeros(len(planned), bool))
        return broken

    def _means(self, factors: Vector) -> Vector:
        return customer_means(self.rows, factors, len(self.today))

    def _is_too_far(self, factors: Vector) -> Mask:
        return _is_outside(factors, self.lowest, self.highest)


def _stated(rulebook: Rulebook, rule: Rule, tighter: np.ufunc) -> Vector:
    """Return each customer's value of a rule, from its setting and its column. NaN where it has none."""
    values = np.full(rulebook.market.size, np.nan)
    for given in (getattr(rulebook.rules, rule.setting), rulebook.market.network.chosen(rule)):
        if given is not None and rule in rulebook.in_force:
            values = tighter(values, given)
    return values


def _is_outside(factors: Vector, low: Vector, high: Vector) -> Mask:
    return (factors < low - TOLERANCE) | (factors > high + TOLERANCE)


def _neighbours(prices: Vector, digits: Indices) -> tuple[Vector, Vector]:
    """Return each price rounded to the nearest, and rounded the other way."""
    scale = 10.0**digits
    exact = np.round(prices * scale, 6)
    nearest = np.sign(exact) * np.floor(np.abs(exact) + 0.5)
    other = np.where(nearest > exact, nearest - 1, np.ceil(exact))
    return nearest / scale, other / scale
