"""The rows of a list of clients, with its columns as numbers. Each is parsed once, when it is first needed."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np
import pyarrow.compute as pc

from ...base import words
from ...base.arrays import Vector
from ...base.columns import cells
from ...base.columns.group_index import GroupIndex
from ...base.columns.names import OPT_IN_ROLES
from ...base.columns.vocabulary import PERIOD_OF
from ...base.errors import InputError, Remedy
from ...base.hints import with_option
from ...networks.network import FIGURES
from ..context import ReadContext
from ..options import ReadOptions
from ..raw import RawClients
from ..tables import numbers
from ..tables.numbers import Numbers
from .roles import revenue_column

T = TypeVar("T")
_PER = r"\s*(?:/|per )\s*"
# What follows the amount in "$20/seat/mo" or "240 per year".
PER = rf"(?i)(?:{_PER}(?:seat|user|licen[cs]e|unit|device))?(?:{_PER}(?P<period>{'|'.join(PERIOD_OF)}))?$"


@dataclass(frozen=True, eq=False)
class ClientRows:
    """A client table or a graph's nodes. `owners` gives each row's client."""

    table: RawClients
    owners: GroupIndex
    _parsed: dict[Hashable, Any] = field(default_factory=dict, repr=False, kw_only=True)

    def __len__(self) -> int:
        return len(self.table.ids)

    @property
    def context(self) -> ReadContext:
        """The options, limits and notes of the list's reading."""
        return self.table.context

    @property
    def options(self) -> ReadOptions:
        """The options that the list is read with."""
        return self.context.options

    def readable(self, name: str) -> Numbers | None:
        """Return a column's numbers, or None if it has none. Its other cells are no reason to refuse the file."""
        try:
            parsed = self._numbers(name)
        except InputError:
            return None
        return None if np.isnan(parsed.values).all() else parsed

    def figures(self, name: str) -> Numbers | None:
        """Return a column as numbers, or None if it holds words and only its name suggested a figure."""
        parsed = self._numbers(name)
        if not parsed.bad.any():
            return parsed
        if np.isnan(parsed.values).all() and not cells.matching(self.table.columns[name], r"\d").any():
            self.context.note(f"The column {words.quoted(name)} holds no numbers, so it is kept as text.")
            return None
        row = cells.first(parsed.bad)
        if not self.options.skip_broken:
            raise InputError(
                with_option(
                    f"{self._cell(name, row)}, which is not a finite number. Correct it, or read such cells as empty",
                    "--skip-broken",
                ),
                Remedy("Read such cells as empty", {"skip_broken": True}),
            )
        template = f"Read {{}} of {words.quoted(name)} as empty, first on {self.table.places.at(row)}."
        self.context.tally(parsed.bad.sum(), template, "broken cell")
        return parsed

    def in_one_currency(self, name: str) -> Numbers | None:
        """Return the figures of a column that is not converted, and refuse it if it mixes currencies."""
        parsed = self.figures(name)
        if parsed and len(parsed.currencies) > 1:
            mixed = ", ".join(parsed.currencies)
            raise InputError(f"The column {words.quoted(name)} mixes currencies ({mixed}). Convert them to one.")
        return parsed

    def chosen_figures(self, name: str) -> Vector:
        """Return a column that the user chose for its numbers."""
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

        def parse(context: ReadContext) -> Numbers:
            parsed = numbers.parse(texts, places, context, self._decimal_mark)
            if parsed.bad.any() and self.table.listed:
                parsed = numbers.parse(pc.replace_substring_regex(texts, PER, ""), places, context, self._decimal_mark)
            if parsed.bad.any():
                parsed = replace(parsed, bad=parsed.bad & ~cells.among(texts, cells.NO_VALUE))
            return parsed

        return self._once(("numbers", name), parse)

    @property
    def _decimal_mark(self) -> str | None:
        """The decimal mark that the table's figures show, if any of them leaves it in doubt."""

        def shown(_: ReadContext) -> str | None:
            table = self.table
            numeric = {name for role, name in table.roles.items() if role in (*FIGURES, *OPT_IN_ROLES)}
            figures = [texts for name, texts in table.columns.items() if name in (*numeric, revenue_column(table))]
            return numbers.shown_mark(cells.joined(figures)) if figures else None

        return self._once("decimal mark", shown)

    def _once(self, key: Hashable, work: Callable[[ReadContext], T]) -> T:
        """Return the result of `work`, computed once.

        Every reading that uses the result gets the notes that came with it.
        """
        if key not in self._parsed:
            aside = self.context.aside()
            self._parsed[key] = work(aside), aside.report()
        result, report = self._parsed[key]
        self.context.adopt(report)
        return result
