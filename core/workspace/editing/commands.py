"""The edits that a user makes on the map. Each comes from a browser as a small dictionary, and so is checked."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...base import checks, words
from ...base.columns import cells
from ...base.errors import InputError
from ...networks.edits import Edit, Tie
from ...networks.network import FIGURES, Network
from ...networks.positions import FARTHEST, Positions
from ...output.maps.encoding import MAX_LABEL_LETTERS
from ...readers.assembly import TINY_WEIGHT
from .editing import typed_ids

Command = Mapping[str, Any]
_FIGURE_TITLES = {"alpha": "base demand (α)", "beta": "saturation (β)", "price": "price today", "usage": "usage today"}
_UNREADABLE = "That edit could not be read. Reload the page, and try again."


def edit_for(command: Command, network: Network) -> Edit:
    """Return the edit that a command stands for. Raises InputError if it cannot be made."""
    make = _KINDS.get(str(command.get("kind")))
    if make is None:
        raise InputError(_UNREADABLE)
    return make(command, network)


def places_in(command: Command, network: Network) -> Positions:
    """Return where a command puts clients. `places` lists each one's id, x and y."""
    points = {}
    for place in _list(command, "places"):
        is_place = isinstance(place, list) and len(place) == 3 and all(map(_is_coordinate, place[1:]))
        if not is_place:
            raise InputError(_UNREADABLE)
        points[_id_or_new(network, place[0])] = complex(place[1], place[2])
    return Positions(pd.Index(list(points), dtype="str"), np.array(list(points.values()), complex))


def new_client(command: Command) -> str:
    """Return the id of the client that a command adds."""
    return _name(command.get("client"))


def find_id(network: Network, shown_id: str) -> str | None:
    """Return a client's id from the way that the map has it, which may be cut short."""
    if shown_id in network.ids:
        return shown_id
    if len(shown_id) < MAX_LABEL_LETTERS:
        return None
    return next(iter(network.ids[network.ids.str.startswith(shown_id)]), None)


def _add(command: Command, network: Network) -> Edit:
    client = new_client(command)
    if client in network.ids:
        raise InputError(f"There is a client {words.quoted(client)} already. Choose another name.")
    return Edit(added=(client,), title=f"{words.quoted(client)} is added")


def _tie(command: Command, network: Network) -> Edit:
    """Add a tie. An end that `isTyped` is found by name, and one that is not in the network is a new client."""
    ends = []
    for end in ("source", "target"):
        if command.get("isTyped") == end:
            ends.append(typed_ids(network, pd.Index([_name(command.get(end))]))[0])
        else:
            ends.append(_id_or_new(network, command.get(end)))
    source, target = ends
    if source == target:
        raise InputError("A client cannot protect itself. Choose another client for the tie.")
    added = tuple(end for end in ends if end not in network.ids)
    if not added and _weight(network, source, target):
        return Edit()
    ties: tuple[Tie, ...] = ((source, target, 1.0),)
    if command.get("isMutual") is True:
        ties += ((target, source, 1.0),)
    return Edit(added, ties=ties, title=f"{_called(network, source)} protects {_called(network, target)}")


def _untie(command: Command, network: Network) -> Edit:
    source, target, between = _pair(command, network)
    return Edit(ties=((source, target, 0.0), (target, source, 0.0)), title=f"The tie {between} is deleted")


def _weigh(command: Command, network: Network) -> Edit:
    """Set a tie's weight. One that weighs the same both ways goes on doing so."""
    source, target, between = _pair(command, network)
    weight = _number(command.get("weight"), "A tie's weight", above=TINY_WEIGHT)
    ties: tuple[Tie, ...] = ((source, target, weight),)
    if _weight(network, target, source) == _weight(network, source, target):
        ties += ((target, source, weight),)
    return Edit(ties=ties, title=f"The tie {between} weighs {weight:g}")


def _turn(command: Command, network: Network) -> Edit:
    source, target, between = _pair(command, network)
    forward = _weight(network, source, target)
    backward = _weight(network, target, source)
    ways = {
        "reverse": (backward, forward, "is reversed"),
        "both": (forward, backward or forward, "runs both ways"),
        "forward": (forward, 0.0, "runs one way"),
    }
    if (way := str(command.get("way"))) not in ways:
        raise InputError(_UNREADABLE)
    forward, backward, outcome = ways[way]
    return Edit(ties=((source, target, forward), (target, source, backward)), title=f"The tie {between} {outcome}")


def _rename(command: Command, network: Network) -> Edit:
    client = _existing(network, command.get("client"))
    name = _name(command.get("name"))
    others = network.labels[network.ids != client]
    if name.casefold() in others.str.casefold():
        raise InputError(f"Another client is called {words.quoted(name)}. Choose another name.")
    return Edit(cells=((client, "label", name),), title=f"{_called(network, client)} is called {words.quoted(name)}")


def _set(command: Command, network: Network) -> Edit:
    """Give a client a figure of its own, or with no value take it away."""
    client = _existing(network, command.get("client"))
    column = command.get("column")
    if column not in FIGURES:
        raise InputError(_UNREADABLE)
    title = _FIGURE_TITLES[column]
    called = _called(network, client)
    if command.get("value") is None:
        return Edit(cells=((client, column, None),), title=f"{called} has no {title} of its own")
    value = _number(command["value"], f"A client's {title}", above=None if column == "alpha" else 0)
    return Edit(cells=((client, column, value),), title=f"{called} has a {title} of {value:g}")


def _remove(command: Command, network: Network) -> Edit:
    clients = _several(command, network)
    if len(clients) == network.size:
        raise InputError("A network needs at least one client. To start from an empty map, choose New.")
    return Edit(removed=clients, title=f"{_subject(network, clients)} {'is' if len(clients) == 1 else 'are'} removed")


def _stop(command: Command, network: Network) -> Edit:
    client = _existing(network, command.get("client"))
    is_stopped = command.get("isStopped") is True
    outcome = "stops buying" if is_stopped else "buys again"
    return Edit(stopped=((client, is_stopped),), title=f"{_called(network, client)} {outcome}")


_KINDS: dict[str, Callable[[Command, Network], Edit]] = {
    "add": _add,
    "tie": _tie,
    "untie": _untie,
    "weigh": _weigh,
    "turn": _turn,
    "rename": _rename,
    "set": _set,
    "remove": _remove,
    "stop": _stop,
}


def _name(value: object) -> str:
    name = " ".join(cells.text_of(value).split()) if isinstance(value, str) else ""
    if not name or len(name) > MAX_LABEL_LETTERS:
        raise InputError(f"A client's name needs from 1 to {MAX_LABEL_LETTERS} letters. Type another.")
    return name


def _id_or_new(network: Network, shown_id: object) -> str:
    client = find_id(network, shown_id) if isinstance(shown_id, str) else None
    return _name(shown_id) if client is None else client


def _existing(network: Network, shown_id: object) -> str:
    client = find_id(network, shown_id) if isinstance(shown_id, str) else None
    if client is None:
        raise InputError(f"There is no client {words.quoted(shown_id)} now, so that edit was not made.")
    return client


def _several(command: Command, network: Network) -> tuple[str, ...]:
    clients = tuple(dict.fromkeys(_existing(network, shown_id) for shown_id in _list(command, "clients")))
    if not clients:
        raise InputError(_UNREADABLE)
    return clients


def _pair(command: Command, network: Network) -> tuple[str, str, str]:
    """Return the ends of a tie that exists, and the words that name it."""
    source = _existing(network, command.get("source"))
    target = _existing(network, command.get("target"))
    between = f"from {_called(network, source)} to {_called(network, target)}"
    if not _weight(network, source, target):
        raise InputError(f"There is no tie {between} now, so that edit was not made.")
    return source, target, between


def _weight(network: Network, source: str, target: str) -> float:
    return float(network.ties[network.ids.get_loc(source), network.ids.get_loc(target)])


def _number(value: object, subject: str, above: float | None) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) <= checks.LARGEST:
        raise InputError(f"{subject} must be a number of a usable size. Type another.")
    if above is not None and value <= above:
        raise InputError(f"{subject} must be above 0, but it is {value:g}. Type another.")
    return float(value)


def _list(command: Command, name: str) -> list[Any]:
    entries = command.get(name, [])
    if not isinstance(entries, list):
        raise InputError(_UNREADABLE)
    return entries


def _is_coordinate(value: object) -> bool:
    return isinstance(value, int | float) and abs(value) <= FARTHEST


def _called(network: Network, client: str) -> str:
    return words.quoted(network.labels[network.ids.get_loc(client)] if client in network.ids else client)


def _subject(network: Network, clients: tuple[str, ...]) -> str:
    return _called(network, clients[0]) if len(clients) == 1 else words.count(len(clients), "client")
