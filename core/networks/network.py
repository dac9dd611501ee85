"""The network: who the clients are and who influences whom."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy import sparse

from ..base import words
from ..base.arrays import Indices, Mask, Vector, digest, read_only
from ..base.columns.names import OPT_IN_ROLES, YES_NO_ROLES
from ..base.printing import ROWS, Printable
from .contracts import Contracts
from .positions import Positions
from .rows import Rows, WithheldRows

FIGURES = ("alpha", "beta", "price", "usage")
PERIODS = {"month": 12, "quarter": 4, "year": 1}  # how many make a year
KNOWN_COLUMNS = ("label", "vendor", *FIGURES)


class _CopiedTable:
    """A descriptor that copies the client table in and out, so that nobody who holds it can change a network.

    pandas copies on write, so no cell is copied until somebody changes one.
    """

    def __get__(self, network: "Network | None", owner: type) -> "pd.DataFrame | _CopiedTable":
        return self if network is None else network._clients.copy(deep=False)

    def __set__(self, network: "Network", table: pd.DataFrame) -> None:
        vars(network)["_clients"] = table.copy(deep=False)


@dataclass(frozen=True, eq=False, repr=False)
class Network(Printable):
    """Clients and weighted ties, from `read` or `generate`.

    Attributes:
        ids: Each client's id, as text. Every array of a result follows this order.
        clients: A DataFrame with a row a client. The columns `label`, `vendor`, `alpha`, `beta`, `price` and `usage`
            have a meaning in the model. The rest serve for colouring, grouping and export, or for a rule if chosen.
            It is a copy: `with_clients` gives a network with other values.
        ties: A sparse matrix. `ties[s, t]` is how strongly client s influences client t.
        size: The number of clients.
        tie_count: The number of ordered pairs with a positive weight.
        notes: What was guessed, changed or dropped in reading.

    Example:
        >>> network = core.generate("star", 4)
        >>> network.size, network.tie_count, network.ties[0, 1].item()
        (4, 3, 1.0)
    """

    clients: pd.DataFrame = field(repr=False)
    ties: sparse.csr_array = field(repr=False)
    name: str = "Network"
    notes: tuple[str, ...] = ()
    currency: str = ""
    roles: Mapping[str, str] = field(default_factory=dict)  # the column chosen for each of OPT_IN_ROLES
    period: str = ""  # one of PERIODS, if it is known what the prices are for
    contracts: Contracts | None = field(default=None, repr=False)
    rows: Rows | None = field(default=None, repr=False)
    usage_is_revenue: bool = False  # the file had no units, so that every price is 1
    positions: Positions | None = field(default=None, repr=False)  # on the map, if its file gave any
    stopped: tuple[str, ...] = ()  # the ids of clients that have stopped buying, though their ties remain
    withheld_rows: WithheldRows | None = field(default=None, repr=False)  # in place of `rows`, once it is shared
    _clients: pd.DataFrame = field(init=False, repr=False)  # where `clients` is kept

    def __post_init__(self) -> None:
        read_only(self.ties)

    @property
    def ids(self) -> pd.Index:
        """Each client's id, as text."""
        return self._clients.index

    @property
    def size(self) -> int:
        """The number of clients."""
        return len(self._clients)

    @property
    def tie_count(self) -> int:
        """The number of ordered pairs with a positive weight."""
        return int(self.ties.nnz)

    @cached_property
    def labels(self) -> pd.Index:
        """What to call each client: its label, or else its id."""
        if "label" not in self._clients:
            return self.ids
        return pd.Index(self._clients["label"].fillna(self.ids.to_series()))

    @cached_property
    def outside(self) -> Mask:
        """The firms that buy nothing today, where it is known who does."""
        if not self.has("usage"):
            return read_only(np.zeros(self.size, bool))
        return read_only(~(self.figure("usage") > 0))

    @cached_property
    def is_stopped(self) -> Mask:
        """The clients that have stopped buying. Their dependants keep those ties, and get nothing from them."""
        return read_only(self.ids.isin(self.stopped))

    @cached_property
    def former(self) -> Mask:
        """The firms that buy nothing today and used to be customers."""
        if self.contracts is None:
            return read_only(np.zeros(self.size, bool))
        return read_only(self.outside & self.contracts.former)

    @cached_property
    def undirected(self) -> bool:
        """Whether there are ties and each has an equal one in return."""
        given = np.diff(self.ties.indptr)
        received = np.bincount(self.ties.indices, minlength=self.size)
        if not self.tie_count or not np.array_equal(given, received):
            return False
        return bool(abs(self.ties - self.ties.T).max() <= 1e-12 * self.ties.max())

    @cached_property
    def contacts(self) -> sparse.csr_array:
        """A matrix with 1 for every pair with a tie in either direction."""
        return read_only(((self.ties + self.ties.T) > 0).astype(np.float32))

    @cached_property
    def digest(self) -> str:
        table = pa.Table.from_pandas(self._clients.reset_index(drop=True))
        about = self.name, self.notes, self.currency, self.period, self.usage_is_revenue, sorted(self.roles.items())
        contracts = self.contracts and self.contracts.digest
        rows = self.withheld_rows if self.rows is None else self.rows.digest
        positions = self.positions and self.positions.digest
        return digest(
            pa.table({"id": self.ids.array}), table, self.ties, about, contracts, rows, positions, self.stopped
        )

    def figure(self, column: str) -> Vector:
        """Return a numeric client column, with NaN where it is empty or absent."""
        if column not in self._clients:
            return np.full(self.size, np.nan)
        return self._clients[column].to_numpy(float)

    def chosen(self, role: str) -> Vector | None:
        """Return the numbers of the column that was chosen for a role, with NaN where it is empty."""
        return self.figure(self.roles[role]) if role in self.roles else None

    def with_roles(self, roles: Mapping[str, str]) -> "Network":
        """Return a copy with those of the roles whose column exists and is of the right kind."""
        kinds = {name: values.dtype.kind for name, values in self._clients.items()}
        usable = {}
        for role in OPT_IN_ROLES:
            column = roles.get(role)
            if column in kinds and (role in YES_NO_ROLES or kinds[column] == "f"):
                usable[role] = roles[role]
        return replace(self, roles=usable)

    def with_contracts_of(self, before: "Network") -> "Network":
        """Return a copy with the contracts of the network that it was made from, unless their columns were edited.

        A table of clients no longer shows all that the lines of a file said.
        """
        if before.contracts is None:
            return self
        shared = before.ids.intersection(self.ids)
        for name in before.contracts.columns.values():
            is_in_both = name in before.clients and name in self._clients
            is_edited = is_in_both and not before.clients[name][shared].equals(self._clients[name][shared])
            if is_edited and self.contracts:
                return self
        return replace(self, contracts=before.contracts.take(before.ids.get_indexer(self.ids)))

    def with_rows_of(self, before: "Network") -> "Network":
        """Return a copy with the user's own rows of the network that it was made from."""
        if before.rows is None:
            return replace(self, withheld_rows=before.withheld_rows) if before.withheld_rows else self
        return replace(self, rows=before.rows.renumbered(self.ids.get_indexer(before.ids)))

    @cached_property
    def is_blended(self) -> bool:
        """Whether a customer's price is on no invoice: it is a mean over products, or is 1 as usage is revenue."""
        rows = self.withheld_rows if self.rows is None else self.rows
        return self.usage_is_revenue or (rows is not None and rows.has_several_products)

    @cached_property
    def is_book(self) -> bool:
        """Whether it has today's prices and usage, as a vendor's book does."""
        return self.has("price", "usage")

    def has(self, *columns: str) -> bool:
        """Return whether each column has at least one value."""
        return all(column in self._clients and self._clients[column].notna().any() for column in columns)

    def named(self, which: Mask) -> str:
        """Name a few of the marked clients, for a message."""
        return words.listing(self.labels[np.flatnonzero(which)[:3]], int(which.sum()))

    def counted(self, which: Mask) -> str:
        """Count the marked clients and name a few: '2 clients (“a” and “b”)'."""
        return f"{words.count(int(which.sum()), 'client')} ({self.named(which)})"

    def tie_table(self) -> pd.DataFrame:
        """Return a table with one row a tie: source, target and weight."""
        ties = self.ties.tocoo()
        ids = self.ids.array
        return pd.DataFrame({"source": ids.take(ties.row), "target": ids.take(ties.col), "weight": ties.data})

    def _preview(self) -> tuple[str, pd.DataFrame]:
        counts = f"{words.count(self.size, 'client')} and {words.count(self.tie_count, 'tie')}"
        return f"{words.quoted(self.name)}, {counts}.", self._clients.head(ROWS).reset_index(allow_duplicates=True)

    def with_directed_ties(self, ties: sparse.csr_array) -> "Network":
        """Return a copy with other ties, which keep their directions even if each happens to have one in return."""
        network = replace(self, ties=ties)
        vars(network)["undirected"] = False
        return network

    def with_clients(self, **columns: object) -> "Network":
        """Return a copy with client columns added or replaced."""
        return replace(self, clients=self._clients.assign(**columns))


Network.clients = _CopiedTable()  # set here, as inside the class it would be taken for the field's default


def tie_matrix(size: int, sources: Indices, targets: Indices, weights: Vector | None = None) -> sparse.csr_array:
    """Return ties as a sparse matrix. Repeats add up."""
    values = np.ones(len(sources)) if weights is None else weights
    ends = (np.asarray(sources, np.int32), np.asarray(targets, np.int32))
    return sparse.coo_array((values, ends), shape=(size, size)).tocsr()


def bare_clients(ids: Sequence[str] | pa.Array) -> pd.DataFrame:
    """Return a client table with ids and no columns."""
    return pd.DataFrame(index=pd.Index(pd.array(ids, dtype="str"), name="client"))


def numbered_ids(size: int) -> pa.Array:
    """Return the ids '1', '2', … for formats and generators that have no names."""
    return pa.array(np.arange(1, size + 1)).cast(pa.string())
