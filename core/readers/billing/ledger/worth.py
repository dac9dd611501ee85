"""What each line is worth a period, in one currency, and what that makes of a customer's price and usage."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ....base import words
from ....base.arrays import Indices, Mask, Vector
from ....base.columns import names
from ....base.columns.group_index import GroupIndex
from ....base.columns.vocabulary import COUNTED_UNITS
from .billed import BilledAmounts, billed, read_units
from .discount_lines import bare_discounts, with_discount_lines
from .exclusions import exclusions
from .lines import Lines
from .meanings import Meaning
from .rates import conversion
from .spans import Span, period_factors
from .steps import Step


@dataclass(frozen=True, eq=False)
class LineRevenue:
    """Each line's figures, which are NaN where it does not count or does not say.

    Attributes:
        steps: Why a line does not count, or else why its revenue is not the written one.
        units: Its quantity, which is negative in a credit.
        revenue: For one period. A flat fee has one, but no units.
        bill: How it is billed. None if the table has no money.
        factors: What turned its money into the book's period and currency.
        by_revenue: Whether usage is revenue and the price is 1.
        period: What the revenue is for, if any line says.
        currencies: The codes of those in the file, before conversion.
    """

    lines: Lines = field(repr=False)
    steps: Indices
    units: Vector | None
    price: Vector | None = None
    revenue: Vector | None = None
    bill: BilledAmounts | None = None
    factors: Vector | float = 1.0
    currency: str = ""
    by_revenue: bool = False
    period: str = ""
    currencies: Sequence[str] = ()

    @property
    def counted(self) -> Mask:
        return np.asarray(self.steps >= Step.CREDITED)

    @property
    def has_usage(self) -> bool:
        return self.by_revenue or self.units is not None

    def figures_of(self, owners: GroupIndex) -> tuple[Vector | None, Vector | None]:
        """Each owner's price and usage. The price is the mean by units, with any flat fees spread over them."""
        if self.by_revenue:
            assert self.revenue is not None
            usage = owners.total(self.revenue)
            return self._where_sold(owners, np.where(np.isnan(usage), np.nan, 1.0), usage)
        if self.units is None:
            return None if self.price is None else owners.first(self.price), None
        usage = owners.total(self.units)
        if self.price is None or self.revenue is None:
            return None, usage
        price = owners.mean(self.price, self.units)
        is_flat = np.isnan(self.price * self.units) & (np.nan_to_num(self.revenue) != 0)
        if is_flat.any():
            fees = owners.total(np.where(is_flat, self.revenue, np.nan))
            has_only_fees = (fees > 0) & (np.nan_to_num(usage) == 0) & ~owners.have(self.units < 0)
            usage = np.where(has_only_fees, 1.0, usage)
            spread = np.nan_to_num(fees / np.where(usage > 0, usage, np.nan))
            price = np.where(has_only_fees, fees, price + spread)
        return self._where_sold(owners, price, usage)

    def _where_sold(self, owners: GroupIndex, price: Vector, usage: Vector) -> tuple[Vector, Vector]:
        """An owner whose bills come to nothing or less buys nothing. In a history that is counted later."""
        if self.lines.history or self.bill is None:
            return price, usage
        may_lapse = self.bill.is_stated or owners.have(self.steps == Step.CREDITED)
        lapsed = may_lapse & ((usage < 0) | (price <= 0))
        if not lapsed.any():
            return price, usage
        return np.where(lapsed, np.nan, price), np.where(lapsed, np.nan, usage)


def worth_of(lines: Lines) -> LineRevenue:
    steps = exclusions(lines)
    counted = steps == Step.AS_WRITTEN
    with np.errstate(over="ignore", invalid="ignore"):
        bill = billed(lines, counted)
        if bill is None:
            units = read_units(lines)
            return LineRevenue(lines, steps, None if units is None else np.where(counted, units, np.nan))
        bill = with_discount_lines(lines, bill, counted)
        return _converted(lines, steps, _with_credits(lines, bill, counted))


def _with_credits(lines: Lines, bill: BilledAmounts, counted: Mask) -> BilledAmounts:
    """A credit note, a refund or a line of discount is subtracted, whatever its sign."""
    rebates = lines.marked(Meaning.REBATE) & counted
    credits = (lines.marked(Meaning.CREDIT) & counted) | rebates
    if not credits.any():
        return bill
    subtracted = credits & ~bare_discounts(lines, bill, counted)
    lines.context.tally(subtracted.sum(), "Subtracted {} marked as a credit, a refund or a discount.", "row")
    price = None if bill.price is None else np.where(credits, np.abs(bill.price), bill.price)
    units = None if bill.units is None else np.where(credits, -np.abs(bill.units), bill.units)
    return replace(
        bill,
        amount=np.where(credits, -np.abs(bill.amount), bill.amount),
        price=None if price is None else np.where(rebates, np.nan, price),
        units=None if units is None else np.where(rebates, np.nan, units),
        marks=bill.marks | {Step.CREDITED: credits},
    )


def _converted(lines: Lines, steps: Indices, bill: BilledAmounts) -> LineRevenue:
    counted = steps == Step.AS_WRITTEN
    pays = counted & (np.isfinite(bill.amount) | np.isfinite(bill.amount if bill.price is None else bill.price))
    span = bill.source.span
    if span is None and lines.options.billed:
        span = Span.of_all(lines.options.billed, len(lines), bill.source.column)
    rates, currency, currencies = conversion(lines, bill.source, pays)
    to_period, period = period_factors(lines, span, pays)
    factors = to_period * rates
    is_converted = pays & (factors != 1)

    def kept(values: Vector) -> Vector:
        return values if counted.all() else np.where(counted, values, np.nan)

    marks = bill.marks | {Step.CONVERTED: is_converted | (pays & (bill.source.scale != 1))}
    if Step.DISCOUNTED in marks:
        marks[Step.DISCOUNTED_AND_CONVERTED] = marks[Step.DISCOUNTED] & marks[Step.CONVERTED]
    for step in sorted(marks, reverse=True):
        steps[marks[step] & counted] = step
    return LineRevenue(
        lines,
        steps,
        None if bill.units is None else kept(bill.units),
        None if bill.price is None else kept(bill.price * factors),
        kept(bill.amount * factors),
        bill,
        factors,
        currency or lines.table.places.currency,
        _is_by_revenue(lines, bill, counted),
        period,
        currencies,
    )


def _is_by_revenue(lines: Lines, bill: BilledAmounts, counted: Mask) -> bool:
    """Without units, or with units that differ in kind, there is nothing to add up but revenue."""
    source = words.quoted(bill.source.column)
    so = "So a new price of 1.05 is a rise of 5%, and a cost is a share of revenue."
    if bill.units is None:
        if bill.is_stated:
            lines.context.note(
                f"With no usage column, each client's usage is its {source} and today's price is 1. {so}"
            )
        return bill.is_stated
    kinds = kinds_of_unit(lines, counted)
    if len(kinds) > 1 and not lines.history:
        listed = words.listing(kinds, len(kinds))
        lines.context.note(
            f"{listed} do not add up, so each client's usage is its revenue and today's price is 1. {so}"
        )
        return True
    discounts = [words.quoted(bill.roles[role]) for role in ("discount", "discount_amount") if role in bill.roles]
    if Step.DISCOUNTED in bill.marks and not bare_discounts(lines, bill, counted).any():
        lines.context.note(f"Took the price paid as {source} less {words.joined(discounts)}.")
    elif bill.is_stated and "usage" in lines.table.roles:
        lines.context.note(f"Took the price paid as {source} ÷ {words.quoted(lines.table.roles['usage'])}.")
    return False


def kinds_of_unit(lines: Lines, counted: Mask) -> list[str]:
    """One of the file's words for each kind. Seats, users and devices are all one kind."""
    name = lines.column("unit")
    if name is None:
        return []
    rows = lines.groups(name).first_of(np.flatnonzero(counted))
    kinds: dict[str, str] = {}
    for text in lines.table.columns[name].take(np.sort(rows[rows >= 0])[:1000]).to_pylist():
        own = [word.removesuffix("s") for word in names.tokens(text)]
        if own:
            kinds.setdefault("counted" if set(own) & set(COUNTED_UNITS) else "".join(own), text)
    return list(kinds.values())
