"""Reading and generating networks."""

from collections.abc import Iterable, Mapping

from .. import readers
from ..base import checks
from ..networks import generators
from ..networks.generators import Recipe
from ..networks.network import Network
from ..readers import ReadOptions, Source
from ..workspace.examples.examples import EXAMPLES, example_network


def read(
    data: Source,
    /,
    client_table: "Source | None" = None,
    *,
    direction: str | None = ReadOptions.direction,
    negative: str = ReadOptions.negative,
    skip_broken: bool = False,
    shape: str | None = None,
    source: str | None = None,
    target: str | None = None,
    weight: str | None = None,
    sheet: str | None = None,
    header_row: int | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    client_sheet: str | None = None,
    client_header_row: int | None = None,
    client_separator: str | None = None,
    client_encoding: str | None = None,
    client_decimal: str | None = None,
    client_columns: Mapping[str, str] | None = None,
    skip_hidden: bool = False,
    exact_match: bool = False,
    period: str | None = None,
    rates: Mapping[str, float] | None = None,
    dates: str | None = None,
    leave_out: Mapping[str, str | Iterable[str]] | None = None,
    as_of: str | None = None,
    expect_revenue: float | None = None,
    intervals: Mapping[str, str] | None = None,
    empty_currency: str | None = None,
) -> Network:
    """Read a network, and join a client table to it. An option left at None is worked out from the data.

    Args:
        data: The ties, or a client table alone, as a path, a DataFrame or a networkx graph.
        client_table: A path or a DataFrame with a row a client.
        direction: "forward" if the source influences the target, "reverse", or "both". By default forward,
            unless the second end has a name like "Depends On".
        negative: "refuse" or "drop" ties with a negative weight.
        skip_broken: Skip rows that lack an end or a usable weight, with a note.
        shape: Read a table as "edges", a "matrix", an "adjacency" list or "clients".
        source, target, weight: Columns, by name or by position from "1". The weight may be "none".
        sheet, client_sheet: The workbook's sheet with the ties, and with the clients.
        header_row, client_header_row: Counted from 1; 0 means no header.
        separator, client_separator: "comma", "semicolon", "tab", "pipe", "space" or one character.
        encoding, client_encoding: A text encoding, such as "cp1250".
        decimal, client_decimal: The decimal mark, "point" or "comma".
        client_columns: The client table's column for each role, such as {"price": "Fee", "floor": "Minimum"}.
        skip_hidden: Leave out a workbook's hidden rows.
        exact_match: Keep apart names that the ties and the client table spell differently.
        period: Convert prices whose period the table states to a "month", "quarter" or "year".
        rates: What one unit of each currency is worth in the one that you want, such as {"EUR": 1.1}.
        dates: "day-first" or "month-first", for dates like 01/02/2027 whose column does not show which.
        leave_out: For a column, the value or values whose lines do not count, such as {"Type": "Demo"}.
        as_of: Take only the lines whose service covers this day, such as "2026-03-15". A status that holds
            days of cancellation then ends only those up to it.
        expect_revenue: Your own total for a period. If the table does not give it, the reading that does is taken.
        intervals: What each billing interval that is not known means, such as {"Bimonthly": "2 months"}.
        empty_currency: The currency of the lines that state none, in a book of several.

    Returns:
        The network. Its `notes` say what was guessed or dropped.

    Raises:
        InputError: The data is broken, ambiguous or past a limit.

    Example:
        >>> ties = pd.DataFrame({"from": ["Shop", "Clinic"], "to": ["Cloud", "Cloud"]})
        >>> core.read(ties, direction="reverse").tie_table()["source"].tolist()
        ['Cloud', 'Cloud']
    """
    # Each keyword is a field of ReadOptions. This must come first, while the arguments are the only local names.
    options = {name: value for name, value in locals().items() if name not in ("data", "client_table")}
    options["client_columns"] = tuple(dict(client_columns or {}).items())
    options["rates"] = tuple(dict(rates or {}).items())
    options["leave_out"] = _as_pairs(dict(leave_out or {}))
    options["intervals"] = _as_pairs({str(value): str(length) for value, length in dict(intervals or {}).items()})
    return readers.read(data, client_table, ReadOptions(**options)).network


def _as_pairs(values_by_column: Mapping[str, str | Iterable[str]]) -> tuple[tuple[str, str], ...]:
    pairs = []
    for column, values in values_by_column.items():
        if isinstance(values, str):
            values = [values]
        pairs += [(column, str(value)) for value in values]
    return tuple(pairs)


def generate(
    kind: str,
    size: int,
    *,
    seed: int = Recipe.seed,
    links: int = Recipe.links,
    exponent: float = Recipe.exponent,
    children: float = Recipe.children,
    mixing: float = Recipe.mixing,
    groups: int = Recipe.groups,
) -> Network:
    """Draw a random network. Every tie runs from an older client to a newer one.

    Args:
        kind: "attachment", "tree", "star", "small-world", "random" or "communities".
        size: The number of clients.
        seed: The same seed always gives the same network.
        links: The ties that each client makes, except in trees and stars.
        exponent: γ, from 2 up, for attachment. Lower values give larger hubs.
        children: λ, the mean number of children in a tree.
        mixing: The share of ties that may go anywhere, in small worlds and communities.
        groups: The number of communities.

    Returns:
        A network whose ids are "1", "2" and so on.

    Raises:
        InputError: An argument is out of range, or the network would be past a limit.

    Example:
        >>> core.generate("tree", 50, seed=1).tie_count
        49
    """
    return generators.generate(Recipe(kind, size, seed, links, exponent, children, mixing, groups))


def example(name: str) -> Network:
    """Return one of the app's example networks.

    Args:
        name: Its name in links, such as "supply-chain", "karate", "florentine" or "les-miserables".

    Returns:
        The network, without the settings that the app starts it with.

    Raises:
        InputError: There is no such example. The message lists them.

    Example:
        >>> core.example("karate").size
        34
    """
    checks.choice("The example", name, EXAMPLES)
    return example_network(name)


def as_network(source: Source) -> Network:
    """The network itself, or what `read` makes of anything else."""
    return source if isinstance(source, Network) else read(source)
