"""What the user can say about a file. Whatever is left unsaid is worked out and reported."""

from dataclasses import dataclass, replace

from .. import checks, words
from ..networks.contracts import CONTRACT_ROLES
from ..networks.network import CHOSEN_ROLES, PERIODS

DIRECTIONS = ("forward", "reverse", "both")
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "space": " "}
DECIMALS = ("point", "comma")
DAY_FIRST, MONTH_FIRST = "day-first", "month-first"
DATE_ORDERS = {DAY_FIRST: "Day first: 31/01/2027", MONTH_FIRST: "Month first: 01/31/2027"}
BOOK = "clients"
SHAPES = {
    "edges": "List of ties",
    "matrix": "Matrix or pivot table",
    "adjacency": "Adjacency list",
    BOOK: "Client table",
}
NO_COLUMN = "none"
ROLES = ("id", "label", "alpha", "beta", "vendor", "price", "usage", "revenue")
ALL_ROLES = (*ROLES, *CHOSEN_ROLES, *CONTRACT_ROLES)
TABLE_FIELDS = ("sheet", "header_row", "separator", "encoding", "decimal")


@dataclass(frozen=True)
class ReadOptions:
    """A column is given by name or by position from 1. Header row 0 means that there is no header.

    `client_columns` holds (role, column) pairs, and `rates` (currency, rate) pairs. `join` pairs a name in the
    ties with one in the client table, and `apart` lists names in the ties that are joined to no other.
    The other `client_` fields are for the client table.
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
        if self.period is not None:
            checks.choice("The period", self.period, PERIODS)
        if self.dates is not None:
            checks.choice("The order of dates", self.dates, DATE_ORDERS)
        for currency, rate in self.rates:
            checks.positive(f"The rate for {words.quoted(currency)}", rate, checks.LARGEST)
        for role, _ in self.client_columns:
            checks.choice("A client column's role", role, ALL_ROLES)

    def for_client_table(self) -> "ReadOptions":
        """The options with the client table's settings in place of the tie table's."""
        return replace(self, **{name: getattr(self, f"client_{name}") for name in TABLE_FIELDS})

    def for_new_client_table(self, *, keep_rules: bool) -> "ReadOptions":
        """Only what concerns the ties. The columns for costs and rules can stay, so that no lock is lost unseen."""
        rules = tuple(pair for pair in self.client_columns if pair[0] not in ROLES and keep_rules)
        fresh = {f"client_{name}": None for name in TABLE_FIELDS}
        return replace(self, **fresh, client_columns=rules, period=None, rates=(), dates=None)  # type: ignore[arg-type]


def is_separator(text: str) -> bool:
    return len(text) == 1 and (text == "\t" or (" " <= text <= "~" and text != '"'))
