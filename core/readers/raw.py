"""What every format is read into, before the shared rules turn it into a network."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ..base.arrays import Indices, Mask, Vector
from ..base.columns.cells import Column
from ..networks.positions import Positions
from .context import ReadContext
from .report import FileFormat, Layout, NamePair, Report
from .tables.grid import Places
from .tables.header import Table


@dataclass(frozen=True, eq=False)
class RawClients:
    """A list of clients with columns of text. `listed` marks a table that a person joined to the ties.

    `roles` maps a role to its column, and `context` takes the notes about this list. In an `itemised` list each row is
    known to be a sale, even where two are equal. A list that `gave_ties` is also their source. `units` holds
    what a row of units says of each column, and `whole` the table with all its rows. `respelt` pairs a provider that
    it names with the client that was meant. A list that `only_describes` holds the spare columns of a table of ties:
    it states no contracts unless the user says so, and does not set the clients' order.
    """

    ids: Column
    columns: dict[str, Column]
    roles: dict[str, str]
    places: Places
    context: ReadContext
    listed: bool = False
    itemised: bool = False
    gave_ties: bool = False
    guessed_id: bool = False
    id_column: str = ""
    units: dict[str, str] = field(default_factory=dict)
    whole: Table | None = None
    respelt: Sequence[NamePair] = ()
    only_describes: bool = False

    @property
    def layout(self) -> Layout:
        """Its columns and their roles, with a sample of each if it is a table."""
        if self.whole is None:
            return Layout(columns=list(self.columns), taken=self.roles)
        return replace(self.whole.layout, taken={"id": self.id_column, **self.roles}, samples=self.whole.samples)

    def select(self, rows: Mask) -> "RawClients":
        """Return the list with only these rows."""
        columns = {name: column.filter(rows) for name, column in self.columns.items()}
        return replace(self, ids=self.ids.filter(rows), columns=columns, places=self.places.select(rows))


@dataclass(frozen=True, eq=False)
class AddedTies:
    """Ties from another file or from a column. Each counts only if no earlier source has it.

    A file also brings its firms: their `ids`, and a row of `attributes` for each.
    """

    providers: Column
    dependants: Column
    weights: Vector
    origin: str
    ids: Column
    attributes: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Relations:
    """A phrase for each tie, such as 'depends on', which is said of its source unless they `are_of_target`.

    They `yield_to_header` if that names a provider and they all say the opposite, as they may then describe it.
    If they `are_roles`, such as 'supplier', each names what the other end is to that one.
    """

    heading: str
    phrases: Column
    are_of_target: bool = False
    yield_to_header: bool = False
    are_roles: bool = False


@dataclass(frozen=True, eq=False)
class RawGraph:
    """A graph as text, with one row a tie.

    `two_way` is None if the file does not say. `overfull` marks rows with more cells than the table has columns.
    `from_table` allows the repairs that ids need after a trip through a spreadsheet. `placeholders` counts the rows
    from a client to itself that only keep it in the network. `file` and `layout` say how the ties were read, and
    `client_file` how the client table was.
    """

    sources: Column
    targets: Column
    weights: Column | None
    places: Places
    two_way: Mask | bool | None = None
    clients: list[RawClients] = field(default_factory=list)
    overfull: Mask | None = None
    from_table: bool = False
    currency: str = ""
    placeholders: int = 0
    usage_is_revenue: bool = False
    period: str = ""
    positions: Positions | None = None
    relations: Relations | None = None
    file: FileFormat = field(default_factory=FileFormat)
    layout: Layout = field(default_factory=Layout)
    client_file: FileFormat = field(default_factory=FileFormat)

    @property
    def report(self) -> Report:
        """How the ties were read."""
        return Report(self.file, self.layout)

    @property
    def client_report(self) -> Report:
        """How the last list of clients was read, before it is joined to the ties."""
        return Report(self.client_file, self.clients[-1].layout if self.clients else Layout())

    def take(self, rows: Indices) -> "RawGraph":
        """Return the graph with only these ties, in this order."""
        return replace(
            self,
            sources=self.sources.take(rows),
            targets=self.targets.take(rows),
            weights=None if self.weights is None else self.weights.take(rows),
            places=self.places.select(rows),
            two_way=self.two_way[rows] if isinstance(self.two_way, np.ndarray) else self.two_way,
            overfull=None if self.overfull is None else self.overfull[rows],
            relations=self.relations and replace(self.relations, phrases=self.relations.phrases.take(rows)),
        )
