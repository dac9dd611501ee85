"""The rows of a book or a history, with a role for each column. Each column is parsed once, when it is first needed."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.arrays import Dates, Mask, Vector
from ....base.columns import cells
from ....base.columns.cells import Column
from ....base.columns.group_index import GroupIndex
from ....base.columns.names import OPT_IN_ROLES
from ....base.errors import InputError, Remedy
from ....base.hints import hinted
from ....networks.contracts import DATE_ORDERS
from ....networks.network import FIGURES
from ...options import ReadOptions
from ...raw import RawClients
from ...report import Job, Report
from ...tables import dates, numbers
from ...tables.numbers import Numbers
from .intervals import PER
from .meanings import ClassifiedColumn, Meaning, as_on, is_of_cancellations, read_meanings
from .roles import Roles, line_roles, revenue_column, with_chosen
from .trials import as_trials, trial_ends

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Lines:
    """`owners` gives each line's customer. In a `history` every line is a past bill."""

    table: RawClients
    owners: GroupIndex
    history: bool = False
    _parsed: dict[Hashable, Any] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(self.table.ids)

    @property
    def job(self) -> Job:
        return self.table.job

    @property
    def options(self) -> ReadOptions:
        return self.job.options

    @cached_property
    def roles(self) -> Roles:
        chosen = tuple(pair for pair in self.job.chosen_columns if pair[0] not in OPT_IN_ROLES)
        return self._once(("roles", chosen), lambda _: line_roles(self.table))

    def under(self, job: Job) -> "Lines":
        """The same lines as another job would read them."""
        roles = with_chosen(self.table.roles, list(self.table.columns), job)
        return replace(self, table=replace(self.table, roles=roles, job=job))

    def column(self, role: str) -> str | None:
        """The heading of a role's column."""
        return next(iter(self.roles.get(role, ())), None)

    def is_chosen(self, role: str) -> bool:
        return role in dict(self.job.chosen_columns)

    def choosing(self, role: str, name: str, label: str) -> Remedy:
        """The remedy that gives a column this role."""
        return Remedy(label, {"client_columns": self.options.with_role(role, name).client_columns})

    def heading(self, name: str) -> str:
        """A column's name, with what a row of units says of it."""
        return f"{name} {self.table.units.get(name, '')}".strip()

    def groups(self, name: str) -> GroupIndex:
        """The lines by their value in a column."""
        return self._once(("groups", name), lambda _: GroupIndex.by_value(self._cells(name)))

    def having(self, name: str, value: str) -> Mask:
        """The lines with a value in a column, in any case."""
        groups = self.groups(name)
        values = pc.utf8_lower(self._cells(name).take(groups.first_row))
        return cells.mask(pc.equal(values, value.strip().lower()))[groups.of_row]

    def _cells(self, name: str) -> Column:
        return self.table.columns.get(name, self.table.ids)

    @property
    def has_colons(self) -> bool:
        """Whether any id could be like “Group:Branch”."""
        return self._once("colons", lambda _: not cells.lacks(self.table.ids, ":"))

    def said(self, name: str, role: str) -> ClassifiedColumn:
        said = self._once(("said", name, role), lambda _: read_meanings(name, self.table.columns[name], role))
        if self.options.as_of and name in self.cancellations:
            return as_on(said, self.options.as_of, self.options.dates)
        if role == "status" and name in trial_ends(self.table):
            key = ("trials", name, self.options.as_of, self.options.dates)
            return self._once(key, lambda _: as_trials(said, self.table))
        return said

    @property
    def cancellations(self) -> list[str]:
        """The statuses that hold days of cancellation."""
        return [name for name in self.roles.get("status", ()) if is_of_cancellations(name)]

    def marked(self, *meanings: Meaning) -> Mask:
        """The lines whose status or kind has one of these meanings."""
        found = np.zeros(len(self), bool)
        for role in ("status", "kind"):
            for name in self.roles.get(role, ()):
                found |= self.said(name, role).rows(*meanings)
        return found

    def days(self, role: str) -> Dates | None:
        """A column of dates. Those of all roles together show whether the day or the month comes first."""
        name = self.column(role)
        if name is None:
            return None
        dated = [self.column(each) for each in ("service_start", "service_end", "date")]
        parsed = {each: self._dates(each, each == dated[1]) for each in dated if each}
        order = self.options.dates or dates.billing_order(list(parsed.values()))
        if order is None and parsed[name].ambiguous.any():
            raise self._ambiguous(name, parsed[name])
        return parsed[name].read(order)

    def _dates(self, name: str, month_ends: bool) -> dates.DateColumn:
        return self._once(("dates", name), lambda _: dates.parse(self.table.columns[name], month_ends=month_ends))

    def _ambiguous(self, name: str, column: dates.DateColumn) -> InputError:
        row = cells.first(column.ambiguous)
        return InputError(
            hinted(
                f"{self._cell(name, row)}, which could be {words.day(column.day_first[row])} or "
                f"{words.day(column.month_first[row])}. Say whether the day or the month comes first",
                "--dates day-first",
            ),
            *(Remedy(label, {"dates": order}) for order, label in DATE_ORDERS.items()),
        )

    def readable(self, name: str) -> Numbers | None:
        """The cells of a column that are numbers, where the rest are no reason to refuse the file."""
        try:
            parsed = self._numbers(name)
        except InputError:
            return None
        return None if np.isnan(parsed.values).all() else parsed

    def figures(self, name: str) -> Numbers | None:
        """A column as numbers, or None if it holds words and only its name suggested a figure."""
        parsed = self._numbers(name)
        if not parsed.bad.any():
            return parsed
        if np.isnan(parsed.values).all() and not cells.matching(self.table.columns[name], r"\d").any():
            self.job.note(f"The column {words.quoted(name)} holds no numbers, so it is kept as text.")
            return None
        row = cells.first(parsed.bad)
        if not self.options.skip_broken:
            raise InputError(
                hinted(
                    f"{self._cell(name, row)}, which is not a finite number. Correct it, or read such cells as empty",
                    "--skip-broken",
                ),
                Remedy("Read such cells as empty", {"skip_broken": True}),
            )
        template = f"Read {{}} of {words.quoted(name)} as empty, first on {self.table.places.at(row)}."
        self.job.tally(parsed.bad.sum(), template, "broken cell")
        return parsed

    def in_one_currency(self, name: str) -> Numbers | None:
        """The figures of a column that is not converted."""
        parsed = self.figures(name)
        if parsed and len(parsed.currencies) > 1:
            mixed = ", ".join(parsed.currencies)
            raise InputError(f"The column {words.quoted(name)} mixes currencies ({mixed}). Convert them to one.")
        return parsed

    def chosen_figures(self, name: str) -> Vector:
        """A column that the user chose for its numbers."""
        parsed = self.in_one_currency(name)
        if parsed is None:
            raise InputError(f"The column {words.quoted(name)} holds no numbers. Choose another.")
        return parsed.values

    def _cell(self, name: str, row: int) -> str:
        client = words.quoted(self.table.ids[row].as_py())
        text = words.quoted(self.table.columns[name][row].as_py())
        return f"{self.table.places.at(row).capitalize()}: {words.quoted(name)} of client {client} is {text}"

    def _numbers(self, name: str) -> Numbers:
        texts = self.table.columns[name]
        places = self.table.places

        def parse(job: Job) -> Numbers:
            parsed = numbers.parse(texts, places, job, self._decimal_mark)
            if parsed.bad.any() and self.table.listed:
                parsed = numbers.parse(pc.replace_substring_regex(texts, PER, ""), places, job, self._decimal_mark)
            if parsed.bad.any():
                parsed = replace(parsed, bad=parsed.bad & ~cells.among(texts, cells.NO_VALUE))
            return parsed

        return self._once(("numbers", name), parse)

    @property
    def _decimal_mark(self) -> str | None:
        """The one that the table's figures show, if any of them leaves it in doubt."""

        def shown(_: Job) -> str | None:
            table = self.table
            numeric = {name for role, name in table.roles.items() if role in (*FIGURES, *OPT_IN_ROLES)}
            figures = [texts for name, texts in table.columns.items() if name in (*numeric, revenue_column(table))]
            return numbers.shown_mark(cells.joined(figures)) if figures else None

        return self._once("decimal mark", shown)

    def _once(self, key: Hashable, work: Callable[[Job], T]) -> T:
        """Every reading that uses the result gets the notes that came with it."""
        if key not in self._parsed:
            aside = replace(self.job, report=Report())
            self._parsed[key] = work(aside), aside.report.notes
        result, notes = self._parsed[key]
        self.job.report.notes |= notes
        return result
