"""The new price of each row of the user's billing file."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa

from ...base import words
from ...base.arrays import Dates, Indices, Mask, Vector, digest
from ...base.errors import InputError, Remedy
from ...base.hints import with_option
from ...markets.rules.price_bounds import direction
from ...markets.rules.rules import Rule
from ...markets.rules.schedule import missing_start_error
from ...markets.rules.selection import in_group
from ...networks.contracts import NO_DATE
from ...networks.row_prices import decimals_of, disagreeing, factors_at, price_decimals, prices_at, typed_factors
from ...networks.rows import Rows
from ...pricing.plans.plan import Plan
from ...pricing.schemes import PROPOSED
from ...readers.billing.book.own_rows import rows_of
from ...readers.billing.book.typed_prices import mean_prices
from ..settings import CustomerSelection
from .row_limits import RowLimits

EVERYBODY = CustomerSelection()
ROWS_WITHHELD = (
    "This network came from a link or a demo, without the rows of its customer list, so there is no billing file, "
    "letter or offer to send. Upload that list, or open a scenario that holds it."
)


@dataclass(frozen=True, eq=False)
class NewPrices:
    """The new prices of the selected rows of the billing file.

    `kept` lists the rows that are selected. The other arrays have an entry for each of those, which is empty for a row
    that is ended, left out, held or locked. `digits` are the decimals of each new price, and `change` is in what the
    customer pays. `breaches` marks the rows that break each rule.
    """

    plan: Plan = field(repr=False)
    rows: Rows = field(repr=False)
    kept: Indices
    price: Vector
    digits: Indices
    change: Vector
    effective: Dates
    notify_by: Dates
    breaches: dict[Rule, Mask]

    @property
    def cells(self) -> pa.Table:
        """The original cells of the selected rows."""
        return self.rows.cells if len(self.kept) == len(self.rows) else self.rows.cells.take(self.kept)

    @property
    def changed(self) -> Mask:
        """Which of the selected rows get a price other than today's."""
        return ~np.isnan(self.price) & (self.price != self.rows.price[self.kept])

    @property
    def factors(self) -> Vector:
        """What is paid on each selected row at its new price, over what is paid today."""
        prices = np.full(len(self.rows), np.nan)
        prices[self.kept] = self.price
        return factors_at(self.rows, prices)[self.kept]

    @cached_property
    def digest(self) -> str:
        return digest(self.plan.digest, self.kept, self.price)

    @cached_property
    def told(self) -> int:
        """The number of customers with a price that changes."""
        return len(np.unique(self.rows.client[self.kept[self.changed]]))

    def summary(self) -> str:
        """Say how many rows and customers get a new price."""
        return (
            f"Of {words.count(len(self.kept), 'row')}, {self.changed.sum():,} get a new price. "
            f"{words.count(self.told, 'customer gets', 'customers get')} a letter."
        )


def new_prices(plan: Plan, selection: CustomerSelection = EVERYBODY) -> NewPrices:
    """Price each selected row, so that what is paid on it changes by its customer's percentage.

    Where the user proposed prices row by row, those stand.
    """
    rows = _rows_to_price(plan)
    kept = np.arange(len(rows)) if selection == EVERYBODY else np.flatnonzero(_selected(plan, rows, selection))
    return _priced(plan, rows, kept, plan.prices, _has_typed_rows(plan, rows))


def typed_prices(plan: Plan) -> NewPrices | None:
    """Return the new prices of all rows, if the plan is the user's own and was given row by row."""
    rows = plan.market.network.rows
    if plan.scheme != PROPOSED.key or rows is None or rows.typed_price is None or plan.market.fit is None:
        return None
    return new_prices(plan)


def offered_prices(plan: Plan, prices: Vector, offered: Mask) -> NewPrices:
    """Price the rows of the customers who are `offered` these prices in place of the plan's."""
    rows = _rows_to_price(plan)
    kept = np.flatnonzero(rows.priced & offered[rows.client])
    return _priced(plan, rows, kept, prices, np.zeros(len(prices), bool))


def _rows_to_price(plan: Plan) -> Rows:
    network = plan.market.network
    if plan.rulebook.today is None or not network.has("price", "usage"):
        remedies = []
        if network.has("price", "usage"):
            remedies.append(Remedy("Fit to today's prices", {"calibrate": True}))
        raise InputError(
            with_option(
                "New prices for your own rows need a market that is fitted to today's prices. Fit it", "--calibrate"
            ),
            *remedies,
        )
    if network.withheld_rows:
        raise InputError(ROWS_WITHHELD)
    return rows_of(network)


def _has_typed_rows(plan: Plan, rows: Rows) -> Mask:
    """Return the customers whose proposed price is the mean of what was typed on their rows, and was not edited."""
    network = plan.market.network
    proposed = network.chosen("proposed")
    if plan.scheme != PROPOSED.key or rows.typed_price is None or proposed is None:
        return np.zeros(network.size, bool)
    means = mean_prices(rows, network.figure("price"))
    return np.isclose(means, proposed, rtol=1e-9, atol=0, equal_nan=True)


def _priced(plan: Plan, rows: Rows, kept: Indices, prices: Vector, has_typed_rows: Mask) -> NewPrices:
    """Return the kept rows at these prices of their customers, or else as they were typed."""
    rulebook = plan.rulebook
    limits = RowLimits.of(rulebook, rows)
    factors = np.where(rows.priced, _customer_factors(plan, prices, limits.today)[rows.client], np.nan)
    is_typed = rows.priced & has_typed_rows[rows.client]
    is_refused = np.zeros(len(rows), bool)
    typed = typed_factors(rows) if is_typed.any() else None
    if typed is not None:
        is_edited = is_typed & ~np.isnan(typed) & (typed != 1)
        is_held = rulebook.upper.set_by(Rule.CONTRACT)[rows.client]
        is_refused = is_edited & is_held
        is_typed &= ~is_held & (is_edited | ~np.isnan(factors))
        factors = np.where(is_typed, np.where(np.isfinite(typed), typed, 1.0), factors)
    digits = price_decimals(rows, prices_at(rows, factors))
    price = limits.rounded(factors, digits, is_shared=~is_typed)
    change = factors - 1
    written_digits = digits
    if typed is not None:
        price, change = _as_typed(rows, is_typed, price, change)
        written_digits = np.where(is_typed, np.maximum(digits, decimals_of(price)), digits)
    change = np.round(change, 6) + 0.0  # adding zero turns −0.0 into 0.0
    broken = {Rule.CONTRACT: is_refused} | limits.breaches(price, digits, prices if plan.scheme_type.given else None)
    breaches = {rule: which[kept] for rule, which in broken.items() if which[kept].any()}
    effective = np.full(len(kept), NO_DATE)
    notice = 0
    if rulebook.timetable:
        effective = np.where(np.isnan(price), NO_DATE, rulebook.timetable.effective_of(rows))[kept]
        notice = rulebook.timetable.schedule.notice
    figures = (price[kept], written_digits[kept], change[kept])
    return NewPrices(plan, rows, kept, *figures, effective, effective - notice, breaches)


def _customer_factors(plan: Plan, prices: Vector, today: Vector) -> Vector:
    """Return each customer's price over today's, and NaN if it is locked, held or in no price list."""
    rulebook = plan.rulebook
    assert rulebook.today is not None
    moved = direction(prices, rulebook.today) != 0
    is_fixed = (rulebook.upper.set_by(Rule.LOCKED) | rulebook.upper.set_by(Rule.CONTRACT)) & ~moved
    gets_a_price = rulebook.listed & ~plan.market.network.outside & ~is_fixed
    return np.where(gets_a_price, np.where(moved, prices / today, 1.0), np.nan)


def _as_typed(rows: Rows, is_typed: Mask, price: Vector, change: Vector) -> tuple[Vector, Vector]:
    """Return the prices and changes, with those that were typed in their place. A row that was free has no change."""
    assert rows.typed_price is not None and rows.typed_change is not None
    price = np.where(is_typed & ~np.isnan(rows.typed_price), rows.typed_price, price)
    change = np.where(is_typed & ~np.isnan(rows.typed_change) & ~disagreeing(rows), rows.typed_change, change)
    return price, np.where(np.isinf(factors_at(rows, price)), np.nan, change)


def _selected(plan: Plan, rows: Rows, selection: CustomerSelection) -> Mask:
    """Return the rows of the selected customers and days. A row that has no day goes with its customer."""
    chosen = rows.client >= 0
    if selection.group:
        chosen &= in_group(plan.market.network, selection.group)[rows.client]
    if selection.first is None and selection.last is None:
        return chosen
    dates = plan.rulebook.timetable
    if dates is None:
        error = missing_start_error("A range of dates")
        raise InputError(str(error), Remedy("Take all dates", {"send_first": None, "send_last": None}))
    days = np.where(rows.priced, dates.effective_of(rows), dates.effective[rows.client])
    is_late_enough = days >= np.datetime64(selection.first or "0001-01-01")
    is_early_enough = days <= np.datetime64(selection.last or "9999-12-31")
    return chosen & is_late_enough & is_early_enough & plan.rulebook.listed[rows.client]
