"""The clients that a lock or a hand-set price names."""

import difflib
from collections.abc import Sequence

import numpy as np
import pandas as pd

from .. import checks, words
from ..arrays import Indices, Mask, Vector
from ..errors import InputError, Remedy
from ..networks.network import Network
from ..readers.cells.cells import NO_VALUE
from ..readers.cells.names import has_word, pick

SUGGEST_AMONG = 20_000
MOST_GROUPS = 50
MOST_SELECTABLE = 300
_NOT_GROUPS = ("status", "kind", "currency", "date", "service_start", "service_end")
_YES = ("1", "yes", "y", "true", "x", "✓", "locked", "lock", "frozen", "ja", "oui", "sí", "si", "wahr")
_NO = ("", "0", "no", "n", "false", "-", "unlocked", "open", "nein", "non", "falsch")


def locked_clients(network: Network, entries: Sequence[str]) -> Mask:
    """Those named, those in a group written COLUMN=VALUE, and those marked in the column chosen for locks."""
    locked = _marked(network)
    positions = network.ids.get_indexer(list(entries))
    locked[positions[positions >= 0]] = True
    unknown = []
    for entry in (entry for entry, position in zip(entries, positions, strict=True) if position < 0):
        found = _named(network, entry)
        found = found if found.any() else _group(network, entry)
        locked |= found
        unknown += [entry] * (not found.any())
    if unknown:
        known = tuple(entry for entry in entries if entry not in unknown)
        raise _unknown(network, unknown, "lock", Remedy("Remove the unknown locks", {"lock": known}))
    return locked


def hand_prices(network: Network, entries: Sequence[str]) -> Vector:
    """The prices in entries written CLIENT=PRICE, and NaN for the other clients. Of two, the later counts."""
    prices = np.full(network.size, np.nan)
    for entry in entries:
        name, _, text = entry.rpartition("=")
        drop = Remedy("Remove that price", {"override": tuple(other for other in entries if other != entry)})
        price = pd.to_numeric(text.strip() or "?", errors="coerce")
        if not name or not abs(price) <= checks.LARGEST:
            raise InputError(f"{words.quoted(entry)} is not a client and a price. Write it like Acme=42.5.", drop)
        if not (found := _named(network, name)).any():
            raise _unknown(network, [name], "price by hand", drop)
        prices[found] = price
    return prices


def todays_price(network: Network, name: str) -> float:
    """That of the client with this id or name."""
    found = _named(network, name) & (network.figure("price") > 0)
    if not found.any():
        raise _unknown(network, [name], "price by hand")
    return float(network.figure("price")[found][0])


def groups(network: Network) -> dict[str, str]:
    """The groups that can be locked, as COLUMN=VALUE with a title: the values of text columns that have few."""
    found: dict[str, str] = {}
    for name, cells in network.clients.items():
        counts = cells.value_counts().sort_index() if cells.dtype.kind != "f" and "=" not in name else ()
        if 0 < len(counts) <= min(MOST_GROUPS, network.size - 1) and name != "label":
            found |= {f"{name}={value}": f"{name}: {value} ({count:,})" for value, count in dict(counts).items()}
    return found


def group_columns(network: Network) -> list[str]:
    """The text columns that divide the customers into groups, a partner's first. Those of contracts do not count."""
    taken = {"label", *network.roles.values()}
    if network.contracts is not None:
        taken.update(network.contracts.columns.values())
    if network.rows is not None:
        taken.update(name for role, name in network.rows.columns.items() if role in _NOT_GROUPS)
    customers = network.clients[~network.outside]
    found = []
    for name, cells in customers.items():
        if name not in taken and cells.dtype.kind != "f" and "=" not in name:
            values = cells.nunique() + int(cells.isna().any())
            if 1 < values <= max(cells.count() * 0.7, 2):
                found.append(name)
    return sorted(found, key=lambda name: not has_word(name, "partner"))


def selectable(network: Network) -> dict[str, str]:
    """The largest groups of each column, as COLUMN=VALUE with a title."""
    found: dict[str, str] = {}
    for name in group_columns(network):
        counts = network.clients[name][~network.outside].value_counts().head(MOST_SELECTABLE).sort_index()
        found |= {f"{name}={value}": f"{name}: {value} ({count:,})" for value, count in counts.items()}
    return found


def grouped_by(network: Network, column: str, *remedies: Remedy) -> tuple[list[str], Indices]:
    """A column's values in any case, and each client's position among them, which is −1 for an empty cell."""
    try:
        values = network.clients.iloc[:, pick(column, list(network.clients))]
    except InputError as error:
        advice = "A column is known only if the lines of each customer agree in it."
        raise InputError(f"Cannot group the clients. {error} {advice}", *remedies) from error
    texts = values.map("{:.10g}".format, na_action="ignore").astype("str") if values.dtype.kind == "f" else values
    keys = texts.str.lower()
    codes, _ = pd.factorize(keys.where(~keys.isin(NO_VALUE)))
    known, firsts = np.unique(codes, return_index=True)
    return texts.iloc[firsts[known >= 0]].tolist(), codes


def in_group(network: Network, entry: str) -> Mask:
    """The clients that an id, a name or COLUMN=VALUE stands for."""
    found = _named(network, entry)
    found = found if found.any() else _group(network, entry)
    if not found.any():
        raise _unknown(network, [entry], "select")
    return found


def _named(network: Network, name: str) -> Mask:
    """By id, else by label, else by either in any case. A name that fits several clients is refused."""
    found = np.asarray(network.ids == name)
    if not found.any():
        found = np.asarray(network.labels == name)
    if not found.any():
        found = _equal(network.ids.to_series(), name) | _equal(network.labels.to_series(), name)
    if found.sum() > 1:
        ids = words.listing(network.ids[found], int(found.sum()))
        raise InputError(f"{words.quoted(name)} is the name of several clients. Use one of their ids: {ids}.")
    return found


def _group(network: Network, entry: str) -> Mask:
    column, equals, value = (part.strip() for part in entry.partition("="))
    values = next((cells for name, cells in network.clients.items() if name.casefold() == column.casefold()), None)
    if values is None or not equals:
        return np.zeros(network.size, bool)
    return (
        values.to_numpy() == pd.to_numeric(value, errors="coerce")
        if values.dtype.kind == "f"
        else _equal(values, value)
    )


def _equal(texts: pd.Series, wanted: str) -> Mask:
    return (texts.str.lower() == wanted.strip().lower()).to_numpy(bool)


def _marked(network: Network) -> Mask:
    if "locked" not in network.roles:
        return np.zeros(network.size, bool)
    cells = network.clients[network.roles["locked"]]
    texts = (cells.fillna(0).map("{:g}".format) if cells.dtype.kind == "f" else cells.fillna("")).str.lower()
    if (unclear := ~texts.isin((*_YES, *_NO)).to_numpy()).any():
        column, value = network.roles["locked"], texts[unclear].iloc[0]
        raise InputError(
            f"The column {words.quoted(column)} must say yes or no, but it does not for {network.named(unclear)}. "
            f"Correct it, or lock the clients with one of its values, as in {words.quoted(f'{column}={value}')}."
        )
    return texts.isin(_YES).to_numpy().copy()


def _unknown(network: Network, names: list[str], deed: str, *remedies: Remedy) -> InputError:
    options = list(groups(network)) if "=" in names[0] else network.labels[:SUGGEST_AMONG].tolist()
    starting = [option for option in options if option.lower().startswith(names[0].lower())]
    close = starting[:1] or difflib.get_close_matches(names[0][:200], options, 1, 0.7)
    values = [option for option in options if option.lower().startswith(names[0].lower().partition("=")[0] + "=")]
    advice = (
        f"Choose from {words.listing(values, len(values), 8)}."
        if values
        else "Use an id or a name from the client table."
    )
    advice = f"Did you mean {words.quoted(close[0])}?" if close else advice
    return InputError(f"Cannot {deed} {words.listing(names, len(names))}: no client matches. {advice}", *remedies)
