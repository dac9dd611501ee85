"""The clients that a lock or a hand-set price names."""

import difflib
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...base import checks, words
from ...base.arrays import Indices, Mask, Vector
from ...base.columns.cells import NO_VALUE
from ...base.columns.names import has_word, key, pick, tokens
from ...base.errors import InputError, Remedy
from ...base.hints import join_messages
from ...networks.marks import as_texts, read_marks
from ...networks.network import Network

SUGGEST_AMONG = 20_000
MAX_GROUPS = 50
# In a column with more distinct values than this share of its cells, they are names and not groups.
MAX_DISTINCT = 0.7
MAX_SELECTABLE = 300
_NOT_GROUPS = ("status", "kind", "currency", "date", "service_start", "service_end")
_DAY_WORDS = {"date", "datum", "start", "created"}
_PEOPLES_NAMES = ("firstname", "lastname", "givenname", "surname", "vorname", "nachname")


def locked_clients(network: Network, entries: Sequence[str]) -> Mask:
    """Return the locked clients: those named, in a group written COLUMN=VALUE, or marked in the column for locks."""
    locked = _locked_by_column(network)
    positions = network.ids.get_indexer(list(entries))
    locked[positions[positions >= 0]] = True
    unknown = []
    for entry, position in zip(entries, positions, strict=True):
        if position >= 0:
            continue
        matches = clients_in(network, entry)
        locked |= matches
        if not matches.any():
            unknown.append(entry)
    if unknown:
        known = tuple(entry for entry in entries if entry not in unknown)
        raise _no_match_error(network, unknown, "lock", Remedy("Remove the unknown locks", {"lock": known}))
    return locked


def hand_prices(network: Network, entries: Sequence[str]) -> Vector:
    """Return the prices set by hand, with NaN for the other clients. Of two entries for one client, the later counts.

    An entry is written CLIENT=PRICE, or CLIENT=CHANGE% for a change from today's price.
    """
    prices = np.full(network.size, np.nan)
    for entry in entries:
        name, _, text = entry.rpartition("=")
        drop = Remedy("Remove that price", {"override": tuple(other for other in entries if other != entry)})
        text = text.strip()
        number = pd.to_numeric(text.removesuffix("%") or "?", errors="coerce")
        if not name or np.isnan(number) or abs(number) > checks.LARGEST:
            raise InputError(
                f"{words.quoted(entry)} is not a client and a price. Write it like Acme=42.5 or Acme=+3%.", drop
            )
        client = named_client(network, name)
        if not client.any():
            raise _no_match_error(network, [name], "price by hand", drop)
        if not text.endswith("%"):
            prices[client] = number
            continue
        today = network.figure("price")[client]
        if not today[0] > 0:
            raise InputError(f"{words.quoted(name)} has no price today to change by {text}. Give it a price.", drop)
        prices[client] = today * (1 + number / 100)
    return prices


def lockable_groups(network: Network) -> dict[str, str]:
    """Return the groups that can be locked, as COLUMN=VALUE with a title: the values of text columns that have few."""
    titles: dict[str, str] = {}
    for name, cells in network.clients.items():
        if name == "label" or not _can_name_groups(name, cells):
            continue
        counts = cells.value_counts().sort_index()
        if len(counts) <= min(MAX_GROUPS, network.size - 1):
            titles |= _group_titles(name, counts)
    return titles


def _can_name_groups(name: str, cells: pd.Series) -> bool:
    """Return whether a column holds text, under a name that can be written as COLUMN=VALUE."""
    return cells.dtype.kind != "f" and "=" not in name


def _group_titles(name: str, counts: pd.Series) -> dict[str, str]:
    return {f"{name}={value}": f"{name}: {value} ({count:,})" for value, count in counts.items()}


def group_columns(network: Network) -> list[str]:
    """Return the text columns that divide the customers into groups, a partner's first.

    Those of contracts do not count.
    """
    taken = {"label", *network.roles.values()}
    if network.contracts is not None:
        taken.update(network.contracts.columns.values())
    if network.rows is not None:
        taken.update(name for role, name in network.rows.columns.items() if role in _NOT_GROUPS)
    customers = network.clients[~network.outside]
    columns = []
    for name, cells in customers.items():
        if (
            name not in taken
            and _can_name_groups(name, cells)
            and not _is_date_column(name)
            and not _is_person_column(name)
        ):
            distinct = cells.nunique(dropna=False)
            if 1 < distinct <= max(cells.count() * MAX_DISTINCT, 2):
                columns.append(name)
    return sorted(columns, key=lambda name: not has_word(name, "partner"))


def _is_date_column(name: str) -> bool:
    return not _DAY_WORDS.isdisjoint(tokens(name))


def _is_person_column(name: str) -> bool:
    return key(name).endswith(_PEOPLES_NAMES)


def selectable_groups(network: Network) -> dict[str, str]:
    """Return the largest groups of each column, as COLUMN=VALUE with a title."""
    titles: dict[str, str] = {}
    for name in group_columns(network):
        cells = network.clients[name][~network.outside]
        largest = cells.value_counts().head(MAX_SELECTABLE)
        titles |= _group_titles(name, largest.sort_index())
    return titles


def grouped_by(network: Network, column: str, *remedies: Remedy) -> tuple[list[str], Indices]:
    """Return a column's values, ignoring case, and each client's position among them (−1 for an empty cell)."""
    try:
        values = network.clients.iloc[:, pick(column, list(network.clients))]
    except InputError as error:
        advice = "A column is known only if the lines of each customer agree in it."
        raise InputError(join_messages(["Cannot group the clients.", str(error), advice]), *remedies) from error
    texts = values
    if values.dtype.kind == "f":
        texts = values.map("{:.10g}".format, na_action="ignore").astype("str")
    keys = texts.str.lower()
    codes, _ = pd.factorize(keys.where(~keys.isin(NO_VALUE)))
    known, firsts = np.unique(codes, return_index=True)
    first_row_of_group = firsts[known >= 0]
    return texts.iloc[first_row_of_group].tolist(), codes


def in_group(network: Network, entry: str) -> Mask:
    """Return the clients that an id, a name or COLUMN=VALUE stands for. Raise if there are none."""
    matches = clients_in(network, entry)
    if not matches.any():
        raise _no_match_error(network, [entry], "select")
    return matches


def clients_in(network: Network, entry: str) -> Mask:
    """Return the clients that an id, a name or COLUMN=VALUE stands for, which may be none."""
    matches = named_client(network, entry)
    if matches.any():
        return matches
    return _group_members(network, entry)


def named_client(network: Network, name: str) -> Mask:
    """Find a client by id, else by label, else by either in any case. A name that fits several is refused."""
    matches = np.asarray(network.ids == name)
    if not matches.any():
        matches = np.asarray(network.labels == name)
    if not matches.any():
        matches = _equal_ignoring_case(network.ids.to_series(), name) | _equal_ignoring_case(
            network.labels.to_series(), name
        )
    if matches.sum() > 1:
        ids = words.listing(network.ids[matches], int(matches.sum()))
        raise InputError(f"{words.quoted(name)} is the name of several clients. Use one of their ids: {ids}.")
    return matches


def _group_members(network: Network, entry: str) -> Mask:
    column, equals, value = (part.strip() for part in entry.partition("="))
    values = next((cells for name, cells in network.clients.items() if name.casefold() == column.casefold()), None)
    if values is None or not equals:
        return np.zeros(network.size, bool)
    if values.dtype.kind == "f":
        return values.to_numpy() == pd.to_numeric(value, errors="coerce")
    return _equal_ignoring_case(values, value)


def _equal_ignoring_case(texts: pd.Series, wanted: str) -> Mask:
    return (texts.str.lower() == wanted.strip().lower()).to_numpy(bool)


def _locked_by_column(network: Network) -> Mask:
    if "locked" not in network.roles:
        return np.zeros(network.size, bool)
    column = network.roles["locked"]
    cells = network.clients[column]
    is_locked, unclear = read_marks(cells, ("locked", "lock", "frozen"), ("unlocked", "open"))
    if unclear.any():
        value = as_texts(cells[unclear]).iloc[0]
        raise InputError(
            f"The column {words.quoted(column)} must say yes or no, but it does not for {network.named(unclear)}. "
            f"Correct it, or lock the clients with one of its values, as in {words.quoted(f'{column}={value}')}."
        )
    return is_locked


def _no_match_error(network: Network, names: list[str], action: str, *remedies: Remedy) -> InputError:
    advice = _advice_on(network, names[0])
    return InputError(f"Cannot {action} {words.listing(names, len(names))}: no client matches. {advice}", *remedies)


def _advice_on(network: Network, name: str) -> str:
    """Suggest what may have been meant by a name or a group that matches no client."""
    if "=" in name:
        options = list(lockable_groups(network))
    else:
        options = network.labels[:SUGGEST_AMONG].tolist()
    starting = [option for option in options if option.lower().startswith(name.lower())]
    close = starting or difflib.get_close_matches(name[:200], options, n=1, cutoff=0.7)
    if close:
        return f"Did you mean {words.quoted(close[0])}?"
    column, _, _ = name.lower().partition("=")
    values = [option for option in options if option.lower().startswith(f"{column}=")]
    if values:
        return f"Choose from {words.listing(values, len(values), 8)}."
    return "Use an id or a name from the client table."
