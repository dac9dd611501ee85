"""A book as it was read: its lines, its customers' figures, and the bridge from the file's total to their revenue."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ....base.arrays import Indices, Mask, Vector
from ....base.columns import cells
from .line_revenue import LineRevenue
from .lines import Lines
from .spans import unknown_intervals
from .steps import TITLES, Step

IN_THE_FILE = "In the file"
# A column with more values than this is not one to split revenue by.
MAX_VALUES = 60
SAMPLE_ROWS = 2000
# A column that is named like one of these has the role only if an amount was worked out with it.
_ONLY_WHERE_BILLED = ("list_price", "discount", "discount_amount", "tax", "subscription")


@dataclass(frozen=True)
class BridgeRow:
    """One step of the bridge: so many `rows`, and what they add to the total before it."""

    step: str
    rows: int
    revenue: float


@dataclass(frozen=True)
class ValueTotal:
    """The rows with one value of a column, and the revenue that they bring to the book."""

    value: str
    rows: int
    revenue: float


@dataclass(frozen=True, eq=False)
class Ledger:
    """A book's lines with their revenue.

    If they are for several periods, `latest_day` is the one on which to take the book. `cancellations` is a column with
    the days on which lines were cancelled, which still count.
    """

    line_revenue: LineRevenue
    latest_day: str = ""
    cancellations: str = ""

    @property
    def lines(self) -> Lines:
        """The book's lines."""
        return self.line_revenue.lines

    @cached_property
    def figures(self) -> tuple[Vector | None, Vector | None]:
        """Each client's price and usage."""
        with np.errstate(over="ignore", invalid="ignore"):
            return self.line_revenue.figures_of(self.lines.owners)

    @cached_property
    def spend(self) -> Vector:
        """Each client's revenue, and NaN for one that has none."""
        price, usage = self.figures
        if price is None or usage is None:
            return np.full(self.lines.owners.size, np.nan)
        with np.errstate(over="ignore", invalid="ignore"):
            return price * usage

    @cached_property
    def revenue(self) -> float:
        """The book's revenue for one period."""
        return float(self.placed[1].sum())

    @property
    def former(self) -> Mask:
        """The clients that were customers, and whose recurring lines have all ended."""
        steps = self.line_revenue.steps
        owners = self.lines.owners
        return owners.have((steps == Step.ENDED) | (steps == Step.OTHER_DAYS)) & ~owners.have(self.line_revenue.counted)

    @cached_property
    def placed(self) -> tuple[Indices, Vector]:
        """Each line's step, and its part of the book's revenue. Units with no price have their customer's."""
        line_revenue = self.line_revenue
        owners = self.lines.owners
        counted = line_revenue.counted
        steps = line_revenue.steps.copy()
        if line_revenue.revenue is None:
            return steps, np.zeros(len(steps))
        is_whole = line_revenue.revenue > 0
        if not line_revenue.by_revenue:
            is_whole &= line_revenue.units is not None and line_revenue.units > 0
        if np.array_equal(is_whole, counted):
            return steps, np.where(counted, line_revenue.revenue, 0)
        is_sold = ~np.isnan(self.spend)[owners.of_row]
        parts = np.where(is_sold, np.nan_to_num(line_revenue.revenue), 0)
        steps[counted & ~is_sold] = Step.NO_SALE
        missing = np.nan_to_num(self.spend - owners.total(parts))
        short = np.flatnonzero(np.abs(missing) > 1e-9 * np.abs(self.spend))
        unpriced = owners.first_of(np.flatnonzero(counted & np.isnan(line_revenue.revenue)))[short]
        takers = np.where(unpriced >= 0, unpriced, owners.first_of(np.flatnonzero(counted))[short])
        parts[takers] += missing[short]
        steps[takers] = Step.FILLED
        return steps, parts

    @property
    def written(self) -> Vector:
        """Each line's amount as the file has it."""
        bill = self.line_revenue.bill
        return np.zeros(len(self.lines)) if bill is None else np.nan_to_num(bill.written)

    @cached_property
    def unknown_intervals(self) -> list[str]:
        """The intervals of counted lines that name no known length of time."""
        return unknown_intervals(self.lines, self.line_revenue.counted)[0]

    def bridge(self) -> list[BridgeRow]:
        """Return the file's total, and then the steps that share its rows among them. All sum to the book's revenue."""
        steps, parts = self.placed
        written = self.written
        rows = np.bincount(steps, minlength=len(Step))
        changes = np.bincount(steps, parts - written, minlength=len(Step))
        changes[np.abs(changes) < 1e-12 * np.abs(written).sum()] = 0
        bridge_rows = [BridgeRow(TITLES[step], int(rows[step]), float(changes[step])) for step in Step if rows[step]]
        return [BridgeRow(IN_THE_FILE, len(steps), float(written.sum())), *bridge_rows]

    def rows_in(self, title: str, at_most: int) -> pd.DataFrame:
        """Return the first rows of a step, with their place in the file and what they bring."""
        steps, parts = self.placed
        wanted = [step for step in Step if title in (TITLES[step], IN_THE_FILE)]
        rows = np.flatnonzero(np.isin(steps, wanted))[:at_most]
        table = self.lines.table
        added: dict[str, np.ndarray] = {table.places.unit.capitalize(): table.places.numbers[rows]}
        added |= {"In the file": self.written[rows], "In the book": parts[rows]}
        columns = {table.id_column: table.ids, **table.columns}
        shown = pd.DataFrame({name: column.take(rows).to_pylist() for name, column in columns.items()})
        return pd.concat([pd.DataFrame(added), shown.rename(columns={name: f"{name} " for name in added})], axis=1)

    @cached_property
    def categories(self) -> list[str]:
        """The columns with few values, by which revenue can be split."""
        table = self.lines.table
        bill = self.line_revenue.bill
        figures = {*table.roles.values(), *(bill.roles.values() if bill else ())} - {table.roles.get("vendor")}
        headings = []
        for name, column in table.columns.items():
            if name in figures or cells.is_empty(column) or len(column[:SAMPLE_ROWS].unique()) > MAX_VALUES:
                continue
            if 1 < self.lines.groups(name).size <= MAX_VALUES:
                headings.append(name)
        return headings

    def by_value(self, name: str) -> list[ValueTotal]:
        """Return the rows and the revenue for each value of a column, the largest revenue first."""
        groups = self.lines.groups(name)
        texts = self.lines.table.columns[name].take(groups.first_row).to_pylist()
        revenue = np.bincount(groups.of_row, self.placed[1], groups.size).tolist()
        return sorted(map(ValueTotal, texts, groups.sizes.tolist(), revenue), key=lambda value: -value.revenue)

    def taken(self) -> dict[str, str]:
        """Return the first column of each role that the reading acts on."""
        return {role: name for name, role in reversed(self.roles().items())}

    def roles(self) -> dict[str, str]:
        """Return the role of each column that the reading acts on."""
        bill = self.line_revenue.bill
        role_of: dict[str, str] = {}
        for role, headings in self.lines.roles.items():
            if role not in _ONLY_WHERE_BILLED:
                role_of |= dict.fromkeys(headings, role)
        if self.lines.is_chosen("subscription"):
            role_of |= dict.fromkeys(self.lines.roles.get("subscription", ()), "subscription")
        if bill is not None:
            role_of |= {name: role for role, name in bill.roles.items()}
        return role_of
