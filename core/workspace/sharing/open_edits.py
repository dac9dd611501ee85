"""Open edits as plain JSON, so that a what-if is still one after a reload or in a link."""

import json
from dataclasses import asdict, replace
from types import NoneType
from typing import Any, NamedTuple

from ...networks import edits
from ...networks.edits import Edit
from ...networks.network import Network
from .. import scenario
from ..actions import accept
from ..context import Context
from ..scenario.damage import all_of, check_encodable, damaged, require
from ..settings import Values
from ..workspace import Workspace

# More edits than this are told in counts.
MAX_TITLES = 4


class Start(NamedTuple):
    """A network as it was before its open edits, the settings for it, and what those edits are called."""

    network: Network
    values: Values
    titles: tuple[str, ...]


def start_of(workspace: Workspace) -> Start | None:
    """Return the start of the network on show, if it has open edits."""
    if not workspace.is_own or workspace.start_network is None:
        return None
    titles = tuple(edit.title for edit in workspace.inputs.open_edits)
    return Start(workspace.start_network, {**workspace.values, **workspace.start_choices}, titles)


def with_start_choices(values: Values, start_choices: Values) -> Values:
    """Return the settings with the locks and the prices set by hand of clients that an edit removed."""
    merged = dict(values)
    for name in ("lock", "override"):
        merged[name] = tuple(dict.fromkeys((*values[name], *start_choices.get(name, ()))))
    return merged


def as_one_edit(start: Network, edited: Network, titles: tuple[str, ...]) -> Edit | None:
    """Return the edit that leads from the start to the edited network, or None if no edit gives exactly that."""
    stopped = [(client, True) for client in edited.stopped if client not in start.stopped]
    stopped += [(client, False) for client in start.stopped if client in edited.ids and client not in edited.stopped]
    edit = replace(edits.difference(start, edited), stopped=tuple(stopped))
    if not edit or _contents(edits.apply(edit, start)) != _contents(edited):
        return None
    is_named = 0 < len(titles) <= MAX_TITLES
    return replace(edit, title="; ".join(titles) if is_named else edits.title_of(edit))


def _contents(network: Network) -> dict[str, Any]:
    """Return all that bears on a network's prices."""
    plain = replace(network, name="", positions=None, withheld_rows=None, stopped=tuple(sorted(network.stopped)))
    return scenario.to_document(replace(plain, clients=plain.clients.sort_index(axis="columns")), {})


def with_saved_edits(workspace: Workspace, saved: Any, context: Context) -> Workspace:
    """Return the workspace with these edits open. The edited network gets the same checks as a saved one."""
    require(all_of(saved, dict), "its edits")
    open_edits = tuple(map(_edit_in, saved))
    if open_edits:
        _check(workspace.network(context), open_edits, context)
    after = accept(workspace, replace(workspace.inputs, edits=open_edits), context)
    require(after.refusal is None, "its edits")
    return after


def _check(network: Network, open_edits: tuple[Edit, ...], context: Context) -> None:
    try:
        for edit in open_edits:
            check_encodable(json.dumps(asdict(edit), ensure_ascii=False))
            network = edits.apply(edit, network)
    except (TypeError, ValueError) as error:
        raise damaged("its edits") from error
    scenario.from_document(scenario.to_document(network, {}), context.limits)


def _edit_in(saved: dict[str, Any]) -> Edit:
    """Return the edit that `dataclasses.asdict` wrote."""
    are_ids = all_of(saved.get("added"), str) and all_of(saved.get("removed"), str)
    require(are_ids and isinstance(saved.get("title"), str), "its edits")
    cells = _rows(saved.get("cells"), (str,), (str,), (str, float, NoneType))
    ties = _rows(saved.get("ties"), (str,), (str,), (float,))
    stopped = _rows(saved.get("stopped"), (str,), (bool,))
    return Edit(tuple(dict.fromkeys(saved["added"])), tuple(saved["removed"]), cells, ties, stopped, saved["title"])


def _rows(rows: Any, *kinds: tuple[type, ...]) -> tuple[Any, ...]:
    """Return a list of lists as tuples, if each of its columns holds only its kinds of value."""
    require(all_of(rows, list) and all(len(row) == len(kinds) for row in rows), "its edits")
    for column, allowed in enumerate(kinds):
        require(all_of([row[column] for row in rows], *allowed), "its edits")
    return tuple(map(tuple, rows))
