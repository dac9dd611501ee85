"""Each line's revenue a period, in one currency, and what that makes of a customer's price and usage."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ....base import words
from ....base.arrays import Indices, Mask, Vector
from ....base.columns import cells, names
from ....base.columns.group_index import GroupIndex
from ....base.columns.vocabulary import COUNTED_UNITS
from .billed import BilledAmounts, billed, read_units, span_ratios
from .exclusions import exclusions
from .figures import discount_shares
from .lines import Lines
from .meanings import Meaning
from .rates import conversion
from .spans import Span, period_factors
from .steps import Step

# An amount that is this share below price × usage has had its discount.
ALREADY_OFF = 0.005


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
        """The lines that count towards the book."""
        return np.asarray(self.steps >= Step.CREDITED)

    @property
    def has_usage(self) -> bool:
        """Whether the lines give a usage, in units or as revenue."""
        return self.by_revenue or self.units is not None

    def figures_of(self, owners: GroupIndex) -> tuple[Vector | None, Vector | None]:
        """Return each owner's price and usage. The price is the mean by units, with any flat fees spread over them."""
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
        """Return price and usage, with NaN for an owner whose bills come to nothing or less.

        A history does that later.
        """
        if self.lines.history or self.bill is None:
            return price, usage
        may_lapse = self.bill.is_stated or owners.have(self.steps == Step.CREDITED)
        lapsed = may_lapse & ((usage < 0) | (price <= 0))
        if not lapsed.any():
            return price, usage
        return np.where(lapsed, np.nan, price), np.where(lapsed, np.nan, usage)


def read_line_revenue(lines: Lines) -> LineRevenue:
    """Return each line's revenue a period, after exclusions, discounts, credits and conversion."""
    steps = exclusions(lines)
    counted = steps == Step.AS_WRITTEN
    with np.errstate(over="ignore", invalid="ignore"):
        bill = billed(lines, counted)
        if bill is None:
            units = read_units(lines)
            return LineRevenue(lines, steps, None if units is None else np.where(counted, units, np.nan))
        bill = _with_discount_lines(lines, bill, counted)
        return _converted(lines, steps, _with_credits(lines, bill, counted))


def _with_credits(lines: Lines, bill: BilledAmounts, counted: Mask) -> BilledAmounts:
    """Subtract each credit note, refund and line of discount, whatever its sign."""
    rebates = lines.marked(Meaning.REBATE) & counted
    credits = (lines.marked(Meaning.CREDIT) & counted) | rebates
    if not credits.any():
        return bill
    subtracted = credits & ~_bare_discounts(lines, bill, counted)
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
    """Convert the amounts to the book's period and currency, and record each line's step in `steps`."""
    counted = steps == Step.AS_WRITTEN
    pays = counted & (np.isfinite(bill.amount) | np.isfinite(bill.amount if bill.price is None else bill.price))
    span = bill.source.span
    if span is None and lines.options.billed:
        span = Span.of_all(lines.options.billed, len(lines), bill.source.column)
    rates, currency, currencies = conversion(lines, bill.source.column, bill.source.currency, pays)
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
    """Return whether usage must be revenue, as units are missing or differ in kind. Note what the price is."""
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
    if Step.DISCOUNTED in bill.marks and not _bare_discounts(lines, bill, counted).any():
        lines.context.note(f"Took the price paid as {source} less {words.joined(discounts)}.")
    elif bill.is_stated and "usage" in lines.table.roles:
        lines.context.note(f"Took the price paid as {source} ÷ {words.quoted(lines.table.roles['usage'])}.")
    return False


def kinds_of_unit(lines: Lines, counted: Mask) -> list[str]:
    """Return one of the file's words for each kind. Seats, users and devices are all one kind."""
    name = lines.column("unit")
    if name is None:
        return []
    rows = lines.groups(name).first_of(np.flatnonzero(counted))
    kinds: dict[str, str] = {}
    for text in lines.table.columns[name].take(np.sort(rows[rows >= 0])[:1000]).to_pylist():
        stems = [word.removesuffix("s") for word in names.tokens(text)]
        if stems:
            kinds.setdefault("counted" if set(stems) & set(COUNTED_UNITS) else "".join(stems), text)
    return list(kinds.values())


def _bare_discounts(lines: Lines, bill: BilledAmounts, counted: Mask) -> Mask:
    """Return the lines of discount that state no amount."""
    rebates = lines.marked(Meaning.REBATE) & counted
    return rebates & (np.nan_to_num(bill.amount) == 0) if rebates.any() else rebates


def _with_discount_lines(lines: Lines, bill: BilledAmounts, counted: Mask) -> BilledAmounts:
    """Apply each discount that has a line of its own, with a percentage and no amount, to the lines that it is for."""
    bare = _bare_discounts(lines, bill, counted)
    if not bare.any():
        return bill
    shares = discount_shares(lines)
    has_share = np.zeros(len(lines), bool) if shares is None else shares > 0
    _warn_of_empty_discounts(lines, bare & ~has_share)
    discounts = bare & has_share
    if shares is None or not discounts.any():
        return bill
    sales = counted & (bill.amount > 0) & ~lines.marked(Meaning.REBATE, Meaning.CREDIT)
    factors = _discount_factors(lines, discounts, 1 - shares, sales)
    factors[~sales | _is_already_off(bill)] = 1
    is_reduced = factors != 1
    name = str(lines.column("discount"))
    lines.context.tally(
        is_reduced.sum(), f"Took {words.quoted(name)} off {{}} whose discount has a row of its own.", "row"
    )
    was_reduced = bill.marks.get(Step.DISCOUNTED, np.zeros(len(lines), bool))
    used = {role: column for role in ("discount", "subscription") if (column := lines.column(role))}
    return replace(
        bill,
        amount=bill.amount * factors,
        price=None if bill.price is None else bill.price * factors,
        marks=bill.marks | {Step.DISCOUNTED: was_reduced | is_reduced},
        roles=bill.roles | used,
    )


def _discount_factors(lines: Lines, discounts: Mask, kept_shares: Vector, sales: Mask) -> Vector:
    """Return the share of each line that is left to pay. A discount is for the narrowest scope that has a sale."""
    factors = np.ones(len(lines))
    unplaced = discounts.copy()
    for scope in reversed(_scopes(lines)):
        placed = unplaced & scope.have(sales)[scope.of_row]
        by_scope = np.ones(scope.size)
        np.multiply.at(by_scope, scope.of_row[placed], kept_shares[placed])
        factors *= by_scope[scope.of_row]
        unplaced &= ~placed
    return factors


def _scopes(lines: Lines) -> list[GroupIndex]:
    """Return ever narrower groups of lines: a customer's bill, a subscription on it, and a product in that."""
    bill = lines.column("invoice") or lines.column("date") or lines.column("service_start")
    scopes = [lines.owners.split_by(lines.groups(bill)) if bill else lines.owners]
    for name in (lines.column("subscription"), lines.column("product")):
        if name:
            scopes.append(scopes[-1].split_by(lines.groups(name)))
    return scopes


def _is_already_off(bill: BilledAmounts) -> Mask:
    """Return the lines whose stated amount is below price × usage, so that it is what is paid."""
    listed = bill.overruled
    if listed is None or bill.units is None:
        return np.zeros(len(bill.amount), bool)
    expected = listed.values * bill.units * span_ratios(listed.span, bill.source.span)
    return bill.amount < (1 - ALREADY_OFF) * expected


def _warn_of_empty_discounts(lines: Lines, empty: Mask) -> None:
    if not empty.any() or lines.is_chosen("discount"):
        return
    count = words.count(int(empty.sum()), "row")
    place = lines.table.places.at(cells.first(empty))
    lines.suggest_column(
        "discount",
        f"Nothing was taken off for {count} of discount with no amount and no percentage, first on {place}. If a "
        "column gives the percentage, choose it as the discount",
    )
