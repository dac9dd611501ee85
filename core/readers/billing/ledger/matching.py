"""The reading that gives the revenue which the user expects: the simplest of one or two variations."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import reduce
from itertools import combinations, product

import numpy as np

from ....base import progress, words
from ....base.columns import names
from ....base.errors import InputError, Remedy
from ....base.hints import with_option
from ....networks.network import PERIODS
from ...options import ReadOptions
from ...tables.numbers import looks_numeric
from . import variations
from .intervals import MONTHS
from .ledger import Ledger
from .line_revenue import read_line_revenue
from .lines import Lines
from .variations import Variation

TOLERANCE = 0.005
# Each candidate whose total fits is then read in full. With more than this, the user is asked anyway.
MAX_READ = 12
MAX_PAIRED_COLUMNS = 8
# A value of a column with more than these is left out only if that gives the very figure.
MAX_LOOSE_VALUES = 6
# Another column, of which all but this share must then be left out, is no correction.
MIN_KEPT = 0.05
ONLY_CLOSE = "Of the many readings that are tried, a wrong one may come this close by chance. Check that it is true."
Change = tuple[Variation, ...]


@dataclass(frozen=True, eq=False)
class Match:
    """A reading, and how it differs from the plain one."""

    change: Change
    ledger: Ledger

    @property
    def text(self) -> str:
        """The change in words, such as 'amounts in cents'."""
        return " and ".join(variation.text for variation in self.change)

    def changes_from(self, options: ReadOptions) -> dict[str, object]:
        """Return the options that give this reading with no search."""
        matching_options = replace(self.ledger.lines.options, expect_revenue=None)
        values = {each.name: getattr(matching_options, each.name) for each in fields(ReadOptions)}
        return {name: value for name, value in values.items() if value != getattr(options, name)}


def fits(revenue: float, expected: float) -> bool:
    """Return whether a revenue is within TOLERANCE of the expected one."""
    return abs(revenue - expected) <= TOLERANCE * expected


def fits_some_period(revenue: float, expected: float) -> bool:
    """Return whether a revenue fits once converted between any two periods, as from a month to a year."""
    return any(
        fits(revenue * MONTHS[wanted] / MONTHS[period], expected) for period, wanted in product(PERIODS, PERIODS)
    )


def with_matching_reading(lines: Lines, expected: float) -> Lines:
    """Return the lines under the reading that fits. Raises InputError if none does, or several."""
    plain = silent_reading(lines, ())
    if plain is None:
        return lines
    if fits(plain.revenue, expected):
        lines.context.note(f"The revenue matches the {words.amount(expected)} that you expect.")
        return lines
    candidates = matches(plain, expected)
    if len(candidates) != 1:
        raise _ambiguous(plain, expected, candidates) if candidates else _unmatched(plain, expected)
    [match] = candidates
    lines.context.note(
        f"The file as it stands gives a revenue of {words.amount(plain.revenue)}. To match your "
        f"{words.amount(expected)}, it was read with {match.text}."
    )
    if not is_exact(match.ledger.revenue, expected):
        lines.context.warn(f"That reading gives {words.amount(match.ledger.revenue)}. {ONLY_CLOSE}")
    return lines.under(replace(lines.context, options=match.ledger.lines.options))


def silent_reading(lines: Lines, change: Change) -> Ledger | None:
    """Return a reading that leaves no notes. None if it is refused."""
    options = reduce(lambda so_far, variation: variation.applied_to(so_far), change, lines.options)
    try:
        return Ledger(read_line_revenue(lines.under(replace(lines.context.aside(), options=options))))
    except InputError:
        return None


def matches(plain: Ledger, expected: float) -> list[Match]:
    """Return the simplest readings that fit and give different books.

    One variation that only comes close is no better than two that give the very figure, so then all are returned.
    """
    search = _Search(plain, expected)
    singles = search.verified(search.singles())
    if any(is_exact(match.ledger.revenue, expected) for match in singles):
        return _distinct_books(singles)
    pairs = search.verified(search.pairs())
    if singles:
        pairs = [match for match in pairs if is_exact(match.ledger.revenue, expected)]
    return _distinct_books(singles + pairs)


def is_exact(revenue: float, expected: float) -> bool:
    """Return whether a revenue is the expected one to the cent, or to the unit if that has no cents."""
    rounding = 0.5 if expected % 1 == 0 else 0.005
    return abs(revenue - expected) <= rounding + 1e-9 * expected


def _distinct_books(candidates: list[Match]) -> list[Match]:
    """Return the first reading of each book."""
    if len(candidates) == 1:
        return candidates
    kept: list[Match] = []
    for match in candidates:
        spend = np.nan_to_num(match.ledger.spend)
        if not any(np.allclose(spend, np.nan_to_num(other.ledger.spend), rtol=1e-6, atol=0.011) for other in kept):
            kept.append(match)
    return kept


class _Search:
    """The search for readings that give the expected revenue.

    Another column takes a new reading, while a factor or a value left out only takes a sum over one. Of each reading
    only such sums are kept, as its lines would take much memory.
    """

    def __init__(self, plain: Ledger, expected: float) -> None:
        self.plain = plain
        self.expected = expected
        self.columns = [*variations.other_columns(plain), *variations.other_roles(plain)]
        self.discounts = variations.discounts(plain)
        self.revenues: dict[Variation, float] = {}
        self.with_simple_changes: list[tuple[Change, float]] = []

    def singles(self) -> Iterator[tuple[Change, float]]:
        """Yield each single variation with the total that it would give."""
        for variation in progress.steps([*self.columns, *self.discounts], "Trying other readings"):
            self._read_with(variation)
        for variation, revenue in self.revenues.items():
            yield (variation,), revenue
        yield from _simple_changes(self.plain)

    def _read_with(self, variation: Variation) -> None:
        """Record the total under a variation, alone and with each simple change on top."""
        reading = silent_reading(self.plain.lines, (variation,))
        if reading is None:
            return
        self.revenues[variation] = reading.revenue
        is_near = reading.revenue < self.expected / MIN_KEPT
        for second, total in _simple_changes(reading) if is_near else _scalings(reading):
            self.with_simple_changes.append(((variation, *second), total))

    def pairs(self) -> Iterator[tuple[Change, float]]:
        """Yield pairs of variations with the total that each would give."""
        plain = self.plain
        yield from self.with_simple_changes
        scalings = [*variations.cents(plain), *variations.other_periods(plain)]
        for cents, period in product(variations.cents(plain), variations.other_periods(plain)):
            yield (cents, period), plain.revenue * cents.factor * period.factor
        for scaling, (variation, total) in product(scalings, list(_omissions(plain))):
            yield (scaling, variation), total * scaling.factor
        yield from _two_omissions(plain, self.expected)
        yield from self._columns_with_discounts()

    def _columns_with_discounts(self) -> Iterator[tuple[Change, float]]:
        """Yield another column together with a discount.

        A discount only lowers a total, so few pairs need a reading.
        """
        usable = [discount for discount in self.discounts if discount in self.revenues]
        for column in progress.steps(self.columns, "Trying other readings"):
            alone = self.revenues.get(column)
            if alone is None or not self.expected < alone < 4 * self.expected:
                continue
            headings = {name for _, name in column.columns}
            for discount in usable:
                is_other = headings.isdisjoint(name for _, name in discount.columns)
                if is_other and (reading := silent_reading(self.plain.lines, (column, discount))):
                    yield (column, discount), reading.revenue

    def verified(self, candidates: Iterator[tuple[Change, float]]) -> list[Match]:
        """Return the candidates that fit when read in full, the closest first."""
        near = [(change, total) for change, total in candidates if fits(total, self.expected)]
        near = [(change, total) for change, total in near if not self._may_be_chance(change, total)]
        near.sort(key=lambda candidate: round(abs(candidate[1] - self.expected), 2))
        confirmed = []
        for change, _ in near[:MAX_READ]:
            reading = silent_reading(self.plain.lines, change)
            if reading is not None and fits(reading.revenue, self.expected):
                confirmed.append(Match(change, reading))
        return confirmed

    def _may_be_chance(self, change: Change, total: float) -> bool:
        """Return whether a near miss may be chance.

        Leaving out one of many resellers, the rows with some number, or most of a book comes close to any figure.
        """
        if is_exact(total, self.expected):
            return False
        left_out = [pair for variation in change for pair in variation.leave_out]
        if len(left_out) > 1 and total < self.plain.revenue / 2:
            return True
        lines = self.plain.lines
        return any(lines.groups(name).size > MAX_LOOSE_VALUES or looks_numeric(value) for name, value in left_out)


def _simple_changes(ledger: Ledger) -> Iterator[tuple[Change, float]]:
    """Yield the changes that need no new reading, with their totals."""
    yield from _scalings(ledger)
    for variation, total in _omissions(ledger):
        yield (variation,), total


def _scalings(ledger: Ledger) -> Iterator[tuple[Change, float]]:
    for scaling in (*variations.cents(ledger), *variations.other_periods(ledger)):
        yield (scaling,), ledger.revenue * scaling.factor


def _kinds_of_row(ledger: Ledger) -> list[str]:
    """Return the columns with few values, but for those of which one value is one invoice or one interval."""
    roles = ledger.roles()
    others = ("invoice", "interval", "interval_count")
    named_like_ids = [name for name in ledger.categories if names.tokens(name)[-1:] in (("id",), ("number",), ("no",))]
    headings = [name for name in ledger.categories if roles.get(name) not in others and name not in named_like_ids]
    # Where two values mark the same rows, the one that is named first should be the status, and not the address.
    return sorted(headings, key=lambda name: ledger.lines.groups(name).size)


def _omissions(ledger: Ledger) -> Iterator[tuple[Variation, float]]:
    """Yield each value that could be left out, with the total that would remain."""
    for name in _kinds_of_row(ledger):
        for value in ledger.by_value(name):
            if value.revenue:
                yield variations.without(name, value.value), ledger.revenue - value.revenue


def _two_omissions(ledger: Ledger, expected: float) -> Iterator[tuple[Change, float]]:
    """Yield pairs of values to leave out, of one column or of two. Rows that have both are taken off once."""
    lines = ledger.lines
    for name in _kinds_of_row(ledger):
        for one, other in combinations([value for value in ledger.by_value(name) if value.revenue], 2):
            total = ledger.revenue - one.revenue - other.revenue
            if fits(total, expected):
                yield (variations.without(name, one.value), variations.without(name, other.value)), total
    for pair in combinations(_kinds_of_row(ledger)[:MAX_PAIRED_COLUMNS], 2):
        progress.check_time()
        first, second = (lines.groups(name) for name in pair)
        cells = first.of_row * second.size + second.of_row
        joint = np.bincount(cells, ledger.placed[1], first.size * second.size).reshape(first.size, second.size)
        only_first = joint.sum(axis=1, keepdims=True) - joint
        only_second = joint.sum(axis=0, keepdims=True) - joint
        totals = ledger.revenue - only_first - only_second - joint
        needs_both = (np.abs(only_first) > 0.005) & (np.abs(only_second) > 0.005)
        for positions in np.argwhere(needs_both & (np.abs(totals - expected) <= TOLERANCE * expected)):
            rows = (first.first_row[positions[0]], second.first_row[positions[1]])
            values = [lines.table.columns[name][row].as_py() for name, row in zip(pair, rows, strict=True)]
            yield tuple(map(variations.without, pair, values)), float(totals[tuple(positions)])


def _ambiguous(plain: Ledger, expected: float, candidates: list[Match]) -> InputError:
    shown = candidates[:5]
    readings = "; or with ".join(match.text for match in shown)
    return InputError(
        with_option(
            f"Several readings give a revenue of {words.amount(expected)}, and they are different books: with "
            f"{readings}. Say which is right",
            "--leave-out COLUMN=VALUE, or --client-column ROLE=COLUMN",
        ),
        *(Remedy(f"Read it with {match.text}", match.changes_from(plain.lines.options)) for match in shown),
    )


def _unmatched(plain: Ledger, expected: float) -> InputError:
    first, *steps = plain.bridge()
    parts = [f"the file's {words.count(first.rows, 'row')} come to {words.amount(first.revenue)}"]
    for each in steps:
        if each.revenue:
            sign = "+" if each.revenue > 0 else "−"
            parts.append(
                f"{each.step.lower()} ({words.count(each.rows, 'row')}) {sign}{words.amount(abs(each.revenue))}"
            )
    return InputError(
        with_option(
            f"The book's revenue is {words.amount(plain.revenue)}, and no reading of the file gives your "
            f"{words.amount(expected)}. The bridge: {'; '.join(parts)}. Check that your figure is for the same "
            "customers and period, or choose the columns",
            "--client-column ROLE=COLUMN",
        ),
        Remedy("Go on without the check", {"expect_revenue": None}),
    )
