"""Choices follow their clients and columns. One that cannot apply now waits, and counts again when it can."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base import words
from ..base.errors import InputError
from ..markets.rules.selection import named_client
from ..networks.network import Network
from ..pricing.schemes import SCHEMES
from .roster import Identity, find_client, identity_of
from .settings import DEFAULTS, SETTINGS, Values

_CLIENT_SETTINGS = ("lock", "override", "client", "send_group")
_NOUNS = {"lock": "the lock on", "override": "the price set by hand for"}
_COLUMN = "column:"
Identities = dict[tuple[str, str], Identity]


@dataclass(frozen=True)
class Followed:
    """The settings that differ from what was chosen, and the `entries` of each list that wait for their clients."""

    values: dict[str, Any]
    entries: dict[str, tuple[str, ...]]
    waiting: tuple[str, ...]


def about_the_data(chosen: Values) -> dict[str, Any]:
    """Return the choices that `follow` looks at."""
    return {name: value for name, value in chosen.items() if SETTINGS[name].private or name == "assign"}


def identify_clients(network: Network, chosen: Values, known: Identities) -> Identities:
    """Return the client behind each entry in the choices: the one that is `known`, or else the network's."""
    identities = {}
    for setting in _CLIENT_SETTINGS:
        for entry in _entries(chosen, setting):
            if (setting, entry) in known:
                identities[setting, entry] = known[setting, entry]
            elif (position := _position(network, _split(setting, entry)[0])) is not None:
                identities[setting, entry] = identity_of(network, position)
    return identities


def follow(network: Network, chosen: Values, identities: Identities) -> Followed:
    """Return how the choices about clients and columns apply to the network as it is now."""
    values = {name: DEFAULTS[name] for name, value in chosen.items() if not _has_column(network, name, value)}
    waiting_entries = {}
    waiting = []
    for setting in _CLIENT_SETTINGS:
        entries = _entries(chosen, setting)
        followed = {
            entry: _follow_entry(network, setting, entry, identities.get((setting, entry))) for entry in entries
        }
        present = tuple(filter(None, followed.values()))
        if present == entries:
            continue
        if setting not in _NOUNS:
            values[setting] = "".join(present)
            continue
        values[setting] = present
        waiting_entries[setting] = tuple(entry for entry in entries if not followed[entry])
        for entry in waiting_entries[setting]:
            client = identities.get((setting, entry))
            waiting.append(f"{_NOUNS[setting]} {words.quoted(client.name if client else entry)}")
    return Followed(values, waiting_entries, tuple(waiting))


def _follow_entry(network: Network, setting: str, entry: str, client: Identity | None) -> str | None:
    """Return the entry as it names its client now, or None if it must wait.

    One that never stood for a client, such as a group or a slip, is passed on as it is.
    """
    name, amount = _split(setting, entry)
    needs_price = setting == "lock" or amount.endswith("%")
    if client is None:
        return entry if network.has("price") or (setting != "send_group" and not needs_price) else None
    position = find_client(network, client)
    if position is None or (needs_price and not network.figure("price")[position] > 0):
        return None
    return entry if _position(network, name) == position else network.ids[position] + amount


def _has_column(network: Network, name: str, value: object) -> bool:
    if not isinstance(value, str) or name in _CLIENT_SETTINGS:
        return True
    if name == "assign":
        return value != "table" or network.has("vendor")
    if name == "same_change":  # in a book, a rule that cannot be kept is refused
        return not value or network.has("price")
    if name == "group_by":
        return not value or value in network.clients
    return not value.startswith(_COLUMN) or value.removeprefix(_COLUMN) in network.clients


def lacks_prices_for(scheme: str, network: Network | None) -> bool:
    """Return whether a scheme values prices that the network does not have. None stands for a generated one."""
    return SCHEMES[scheme].given and (network is None or not network.has("price"))


def entry_titles(network: Network, setting: str, entries: tuple[str, ...]) -> dict[str, str]:
    """Return each lock or price set by hand as the user should see it: under its client's name, and as typed."""
    titles = {}
    for entry in entries:
        name, rest = _split(setting, entry)
        position = _position(network, name)
        shown = name if position is None else network.labels[position]
        titles[entry] = shown + rest.replace("=", ": ")
    return titles


def _entries(chosen: Values, setting: str) -> tuple[str, ...]:
    value = chosen.get(setting) or ()
    return (value,) if isinstance(value, str) else tuple(value)


def _split(setting: str, entry: str) -> tuple[str, str]:
    """Return the name in an entry, and what follows it."""
    if setting != "override" or "=" not in entry:
        return entry, ""
    name, mark, amount = entry.rpartition("=")
    return name, mark + amount


def _position(network: Network, name: str) -> int | None:
    try:
        matches = np.flatnonzero(named_client(network, name))
    except InputError:  # several clients have that name
        return None
    return int(matches[0]) if len(matches) else None
