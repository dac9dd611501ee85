"""The rows of a book or a history, with a role for each column."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.arrays import Dates, Mask
from ....base.columns import cells
from ....base.columns.cells import Column
from ....base.columns.group_index import GroupIndex
from ....base.columns.names import OPT_IN_ROLES
from ....base.errors import InputError, Remedy
from ....base.hints import with_option
from ....networks.contracts import DATE_ORDERS
from ...clients.client_rows import ClientRows
from ...clients.roles import with_chosen
from ...context import ReadContext
from ...tables import dates
from .meanings import (
    ClassifiedColumn,
    Meaning,
    cancellations_as_of,
    classify_trials,
    is_of_cancellations,
    read_meanings,
    trial_ends,
)
from .roles import Roles, line_roles


@dataclass(frozen=True, eq=False)
class Lines(ClientRows):
    """The rows of a book, each with its customer. In a `history` every line is a past bill."""

    history: bool = False

    @cached_property
    def roles(self) -> Roles:
        """The columns of each line role that has any."""
        chosen = tuple(pair for pair in self.context.chosen_columns if pair[0] not in OPT_IN_ROLES)
        return self._once(("roles", chosen), lambda _: line_roles(self.table))

    def under(self, context: ReadContext) -> "Lines":
        """Return the same lines as another context would read them."""
        roles = with_chosen(self.table.roles, list(self.table.columns), context)
        return replace(self, table=replace(self.table, roles=roles, context=context))

    def column(self, role: str) -> str | None:
        """Return the heading of a role's column."""
        return next(iter(self.roles.get(role, ())), None)

    def is_chosen(self, role: str) -> bool:
        """Return whether the user chose a role's column, or chose that it has none."""
        return role in dict(self.context.chosen_columns)

    def choosing(self, role: str, name: str, label: str) -> Remedy:
        """Return the remedy that gives a column this role."""
        return Remedy(label, {"client_columns": self.options.with_role(role, name).client_columns})

    def suggest_column(self, role: str, text: str, answer: Remedy | None = None) -> None:
        """Warn with a text that asks for a role's column, followed by the option that chooses it."""
        self.context.warn(with_option(text, f"--client-column {role}=COLUMN"), answer)

    def heading(self, name: str) -> str:
        """Return a column's name, with what a row of units says of it."""
        return f"{name} {self.table.units.get(name, '')}".strip()

    def groups(self, name: str) -> GroupIndex:
        """Return the lines grouped by their value in a column."""
        return self._once(("groups", name), lambda _: GroupIndex.by_value(self._cells(name)))

    def having(self, name: str, value: str) -> Mask:
        """Return the lines with a value in a column, in any case."""
        groups = self.groups(name)
        values = pc.utf8_lower(self._cells(name).take(groups.first_row))
        return cells.mask(pc.equal(values, value.strip().lower()))[groups.of_row]

    def _cells(self, name: str) -> Column:
        return self.table.columns.get(name, self.table.ids)

    def intervals(self, name: str) -> list[str]:
        """Return a column's distinct cells in the order of its `groups`, each as the user says to read it."""
        given = {value.strip().casefold(): length for value, length in self.options.intervals}
        texts = self.table.columns[name].take(self.groups(name).first_row).to_pylist()
        return [given.get(text.casefold(), text) for text in texts]

    @property
    def has_colons(self) -> bool:
        """Whether any id could be like “Group:Branch”."""
        return self._once("colons", lambda _: not cells.lacks(self.table.ids, ":"))

    def classified(self, name: str, role: str) -> ClassifiedColumn:
        """Return a column's cells classified as statuses or kinds.

        Cancellations and trials are as on the book's day.
        """
        classified = self._once(
            ("classified", name, role), lambda _: read_meanings(name, self.table.columns[name], role)
        )
        if self.options.as_of and name in self.cancellations:
            return cancellations_as_of(classified, self.options.as_of, self.options.dates)
        if role == "status" and name in trial_ends(self.table):
            key = ("trials", name, self.options.as_of, self.options.dates)
            return self._once(key, lambda _: classify_trials(classified, self.table))
        return classified

    @property
    def cancellations(self) -> list[str]:
        """The statuses that hold days of cancellation."""
        return [name for name in self.roles.get("status", ()) if is_of_cancellations(name)]

    def marked(self, *meanings: Meaning) -> Mask:
        """Return the lines whose status or kind has one of these meanings."""
        rows = np.zeros(len(self), bool)
        for role in ("status", "kind"):
            for name in self.roles.get(role, ()):
                rows |= self.classified(name, role).rows(*meanings)
        return rows

    def days(self, role: str) -> Dates | None:
        """Return a role's dates. Those of all roles together show whether the day or the month comes first."""
        name = self.column(role)
        if name is None:
            return None
        dated = [self.column(each) for each in ("service_start", "service_end", "date", role)]
        parsed = {each: self.parsed_dates(each, month_ends=each == dated[1]) for each in dated if each}
        order = self.options.dates or dates.billing_order(list(parsed.values()))
        if order is None and parsed[name].ambiguous.any():
            raise self._ambiguous(name, parsed[name])
        return parsed[name].read(order)

    def parsed_dates(self, name: str, *, month_ends: bool = False) -> dates.DateColumn:
        """Return a column's dates. With `month_ends`, a month with no day stands for its last."""
        key = ("dates", name, month_ends)
        return self._once(key, lambda _: dates.parse(self.table.columns[name], month_ends=month_ends))

    def _ambiguous(self, name: str, column: dates.DateColumn) -> InputError:
        row = cells.first(column.ambiguous)
        return InputError(
            with_option(
                f"{self._cell(name, row)}, which could be {words.day(column.day_first[row])} or "
                f"{words.day(column.month_first[row])}. Say whether the day or the month comes first",
                "--dates day-first",
            ),
            *(Remedy(label, {"dates": order}) for order, label in DATE_ORDERS.items()),
        )
