"""What the user can say about a file. Whatever is left unsaid is worked out and reported."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ..base import checks, words
from ..networks.contracts import DATE_ORDERS
from ..networks.network import PERIODS
from .roles import ROLE_TITLES, SHARED_ROLES

DIRECTIONS = ("forward", "reverse", "both")
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "space": " "}
DECIMALS = ("point", "comma")
CLIENT_TABLE = "clients"
SHAPES = {
    "edges": "List of ties",
    "matrix": "Matrix or pivot table",
    "adjacency": "Adjacency list",
    CLIENT_TABLE: "Client table",
}
NO_COLUMN = "none"
TABLE_FIELDS = ("sheet", "header_row", "separator", "encoding", "decimal")
# A column that says what a price is for may go on saying when its contract renews.
_ALSO_FOR_CONTRACTS = {"service_end": ("contract_end", "renewal"), "interval": ("term",)}
_COSTS = ("cost", "total_cost")
_TIE_FIELDS = ("direction", "negative", "shape", "source", "target", "weight", *TABLE_FIELDS)


@dataclass(frozen=True)
class ReadOptions:
    """The user's choices for reading a file.

    A column is given by name or by position from 1. Header row 0 means that there is no header.

    `client_columns` holds (role, column) pairs, and `rates` (currency, rate) pairs. `join` pairs a name in the
    ties with one in the client table, and `apart` lists names in the ties that are joined to no other.
    The other `client_` fields are for the client table.

    `leave_out` holds (column, value) pairs. With `cents`, amounts are in cents though no heading says so. `billed` is
    the period that they are for, where the file states none. The search for `expect_revenue` sets both.

    `intervals` pairs a billing interval that is not known with its length, such as '2 months'. `empty_currency` is the
    currency of the rows that state none.
    """

    direction: str | None = None
    negative: str = "refuse"
    skip_broken: bool = False
    shape: str | None = None
    source: str | None = None
    target: str | None = None
    weight: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    separator: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    client_sheet: str | None = None
    client_header_row: int | None = None
    client_separator: str | None = None
    client_encoding: str | None = None
    client_decimal: str | None = None
    client_columns: tuple[tuple[str, str], ...] = ()
    skip_hidden: bool = False
    exact_match: bool = False
    join: tuple[tuple[str, str], ...] = ()
    apart: tuple[str, ...] = ()
    period: str | None = None
    rates: tuple[tuple[str, float], ...] = ()
    dates: str | None = None
    leave_out: tuple[tuple[str, str], ...] = ()
    as_of: str | None = None
    expect_revenue: float | None = None
    cents: bool = False
    billed: str | None = None
    intervals: tuple[tuple[str, str], ...] = ()
    empty_currency: str | None = None

    def __post_init__(self) -> None:
        if self.direction is not None:
            checks.choice("The direction", self.direction, DIRECTIONS)
        checks.choice("The rule for negative weights", self.negative, ("refuse", "drop"))
        if self.shape is not None:
            checks.choice("The table's shape", self.shape, SHAPES)
        for prefix in ("", "client_"):
            if (row := getattr(self, prefix + "header_row")) is not None:
                checks.whole("The header row", row, 0)
            if (decimal := getattr(self, prefix + "decimal")) is not None:
                checks.choice("The decimal mark", decimal, DECIMALS)
            separator = getattr(self, prefix + "separator")
            if separator is not None and not is_separator(separator):
                checks.choice("The separator", separator, SEPARATORS)
        for period in filter(None, (self.period, self.billed)):
            checks.choice("The period", period, PERIODS)
        if self.as_of is not None:
            checks.day("The day for which the book is read", self.as_of)
        if self.expect_revenue is not None:
            checks.positive("The revenue that you expect", self.expect_revenue, checks.LARGEST)
        if self.dates is not None:
            checks.choice("The order of dates", self.dates, DATE_ORDERS)
        for currency, rate in self.rates:
            checks.positive(f"The rate for {words.quoted(currency)}", rate, checks.LARGEST)
        for role, _ in self.client_columns:
            checks.choice("A client column's role", role, ROLE_TITLES)

    def for_client_table(self) -> "ReadOptions":
        """Return the options with the client table's settings in place of the tie table's."""
        return replace(self, **{name: getattr(self, f"client_{name}") for name in TABLE_FIELDS})

    def with_role(self, role: str, column: str) -> "ReadOptions":
        """Return the options with one more choice of a column. A cost is for a unit or in total, and not both."""
        replaced: tuple[str, ...] = (role,)
        if column != NO_COLUMN and role in SHARED_ROLES:
            replaced = ()
        elif column != NO_COLUMN and role in _COSTS:
            replaced = _COSTS
        others = tuple(pair for pair in self.client_columns if pair[0] not in replaced)
        return replace(self, client_columns=(*others, (role, column)))

    def with_column_as(self, column: str, role: str, roles: Mapping[str, str]) -> "ReadOptions":
        """Return the options with another role for a column, or with none. `roles` gives each column's present one."""
        old = roles.get(column, "")
        if old in _ALSO_FOR_CONTRACTS.get(role, ()):
            return self.with_role(role, column)
        options = replace(self, client_columns=tuple(pair for pair in self.client_columns if pair[1] != column))
        if old not in ("", "id"):
            options = options.with_role(old, NO_COLUMN)
        if old in SHARED_ROLES:  # the other columns of that role keep it
            for other, other_role in roles.items():
                if other_role == old and other != column:
                    options = options.with_role(old, other)
        return options.with_role(role, column) if role else options

    def for_only_file(self) -> "ReadOptions":
        """Return the options for a client table that is the only file. Either kind of setting holds for it."""
        settings = {name: getattr(self, f"client_{name}") for name in TABLE_FIELDS}
        return replace(self, **{name: value for name, value in settings.items() if value is not None})

    def about_ties(self) -> "ReadOptions":
        """Return only the options that concern the file of ties."""
        return ReadOptions(**{name: getattr(self, name) for name in (*_TIE_FIELDS, "skip_broken", "skip_hidden")})

    def about_clients(self) -> "ReadOptions":
        """Return only the options that concern the client table."""
        return replace(self, **{name: getattr(ReadOptions, name) for name in _TIE_FIELDS})

    def with_ties_as(self, other: "ReadOptions") -> "ReadOptions":
        """Return the options with those for the file of ties taken from `other`."""
        return replace(self, **{name: getattr(other, name) for name in _TIE_FIELDS})


def is_separator(text: str) -> bool:
    """Return whether a text can separate cells: a tab, or one printable ASCII character other than a double quote."""
    if len(text) != 1 or text == '"':
        return False
    return text == "\t" or " " <= text <= "~"
