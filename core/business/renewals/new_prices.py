"""The new price of each row of the user's billing file."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa

from ...base import words
from ...base.arrays import Dates, Indices, Mask, Vector, digest
from ...base.columns.currencies import DIGITS
from ...base.errors import InputError, Remedy
from ...base.hints import with_option
from ...markets.rules.price_bounds import direction
from ...markets.rules.rules import Rule
from ...markets.rules.schedule import missing_start_error
from ...markets.rules.selection import in_group
from ...networks.contracts import NO_DATE
from ...networks.rows import Rows
from ...pricing.plans.plan import Plan
from ...readers.billing.book.own_rows import rows_of
from ..settings import CustomerSelection

DEFAULT_DIGITS = 2
# A price below 1 keeps so many figures.
FIGURES_BELOW_ONE = 4


EVERYBODY = CustomerSelection()


@dataclass(frozen=True, eq=False)
class NewPrices:
    """The new prices of the selected rows of the billing file.

    `kept` lists the rows that are selected. The other arrays have an entry for each of those, which is empty for a row
    that is ended, left out, held or locked. `digits` are the decimals of each new price.
    """

    plan: Plan = field(repr=False)
    rows: Rows = field(repr=False)
    kept: Indices
    price: Vector
    digits: Indices
    change: Vector
    effective: Dates
    notify_by: Dates

    @property
    def cells(self) -> pa.Table:
        """The original cells of the selected rows."""
        return self.rows.cells if len(self.kept) == len(self.rows) else self.rows.cells.take(self.kept)

    @property
    def changed(self) -> Mask:
        """Which of the selected rows get a price other than today's."""
        return ~np.isnan(self.price) & (self.price != self.rows.price[self.kept])

    @cached_property
    def digest(self) -> str:
        return digest(self.plan.digest, self.kept)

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
    """Price each selected row, by applying its customer's percentage change to the row's price today."""
    rulebook = plan.rulebook
    network = plan.market.network
    if rulebook.today is None or not network.has("price", "usage"):
        remedies = []
        if network.has("price", "usage"):
            remedies.append(Remedy("Fit to today's prices", {"calibrate": True}))
        raise InputError(
            with_option(
                "New prices for your own rows need a market that is fitted to today's prices. Fit it", "--calibrate"
            ),
            *remedies,
        )
    rows = rows_of(network)
    kept = np.arange(len(rows))
    if selection != EVERYBODY:
        is_selected = _selected(plan, selection)
        kept = np.flatnonzero((rows.client >= 0) & is_selected[rows.client])
    client = rows.client[kept]
    today = np.where(rulebook.today > 0, rulebook.today, np.nan)
    moved = direction(plan.prices, rulebook.today) != 0
    is_fixed = (rulebook.upper.set_by(Rule.LOCKED) | rulebook.upper.set_by(Rule.CONTRACT)) & ~moved
    gets_a_price = rulebook.listed & ~network.outside & ~is_fixed
    client_factors = np.where(moved, plan.prices / today, 1.0)
    client_factors[~gets_a_price] = np.nan
    old = rows.price[kept]
    factor = np.where((client >= 0) & ~np.isnan(old), client_factors[client], np.nan)
    digits = _digits(rows, kept, old * factor)
    lowest_factor = (rulebook.lower.values / today)[client]
    highest_factor = (rulebook.upper.values / today)[client]
    price = np.where(factor == 1, old, _rounded(old, factor, digits, lowest_factor, highest_factor))
    change = np.round(factor - 1, 6) + 0.0  # adding zero turns −0.0 into 0.0
    effective = np.full(len(kept), NO_DATE)
    notice = 0
    if rulebook.timetable:
        effective = np.where(np.isnan(price), NO_DATE, rulebook.timetable.effective[client])
        notice = rulebook.timetable.schedule.notice
    return NewPrices(plan, rows, kept, price, digits, change, effective, effective - notice)


def _selected(plan: Plan, selection: CustomerSelection) -> Mask:
    if selection.group:
        chosen = in_group(plan.market.network, selection.group)
    else:
        chosen = np.ones(plan.market.size, bool)
    if selection.first is None and selection.last is None:
        return chosen
    dates = plan.rulebook.timetable
    if dates is None:
        error = missing_start_error("A range of dates")
        raise InputError(str(error), Remedy("Take all dates", {"send_first": None, "send_last": None}))
    is_late_enough = dates.effective >= np.datetime64(selection.first or "0001-01-01")
    is_early_enough = dates.effective <= np.datetime64(selection.last or "9999-12-31")
    return chosen & is_late_enough & is_early_enough & plan.rulebook.listed


def _digits(rows: Rows, kept: Indices, prices: Vector) -> Indices:
    """Return the decimals of each price: those of the currency's smallest unit, or more for a price below 1.

    A price in cents has two fewer.
    """
    by_currency = [DIGITS.get(code, DEFAULT_DIGITS) for code in rows.currencies.dictionary.to_pylist()]
    digits = np.array(by_currency, int)[rows.currencies.indices.to_numpy()[kept]]
    size = np.abs(prices) * rows.scale
    is_small = (size > 0) & (size < 1)
    figures = FIGURES_BELOW_ONE - 1 - np.floor(np.log10(size[is_small])).astype(int)
    digits[is_small] = np.clip(figures, digits[is_small], 12)
    return np.maximum(digits + round(np.log10(rows.scale)), 0)


def _rounded(old: Vector, factor: Vector, digits: Indices, lowest_factor: Vector, highest_factor: Vector) -> Vector:
    """Round each new price to the nearest, or the other way if only that keeps it within the rules."""
    scale = 10.0**digits
    exact = np.round(old * factor * scale, 6)
    nearest = np.sign(exact) * np.floor(np.abs(exact) + 0.5)
    other = np.where(nearest > exact, nearest - 1, np.ceil(exact))

    def is_allowed(units: Vector) -> Mask:
        rounded_factor = units / scale / np.where(old != 0, old, np.nan)
        return (rounded_factor >= lowest_factor - 1e-12) & (rounded_factor <= highest_factor + 1e-12)

    return np.where(~is_allowed(nearest) & is_allowed(other), other, nearest) / scale
