"""Links that carry a network. It stands in the address's fragment, which a browser sends to no server's log."""

from dataclasses import asdict, dataclass, replace
from typing import Any
from urllib.parse import urlencode

import numpy as np

from ...base.errors import InputError
from ...base.limits import MEGABYTE
from ...networks.network import Network
from ...networks.positions import Positions
from .. import scenario
from ..actions import with_base
from ..choosing import SHARED, with_all_settings
from ..context import Context
from ..curves.keeping import beside_earlier
from ..curves.kept import for_the_address, without_own_curves
from ..history import Step
from ..losses import losses
from ..scenario.damage import DamagedError, require
from ..scenario.file import load_positions, save_positions
from ..settings import DEFAULTS, OWN, SETTINGS, Values, from_link, to_link
from ..settling import settle
from ..workspace import Workspace
from .numbering import numbered, numbered_curves
from .open_edits import Start, as_one_edit, with_saved_edits, with_start_choices
from .packing import DAMAGED, pack, unpack, with_full_ties, with_short_ties
from .trimming import trimmed

MAX_LENGTH = 64_000
MAIL_LENGTH = 2_000
MAX_UNPACKED_MB = 8
# Room for the server's own part of the address.
_ORIGIN_LENGTH = 100
# More clients and ties than this all but never fit, and would take much memory to pack.
_MAX_ENTRIES = 450_000


@dataclass(frozen=True)
class Link:
    """What follows a page's path in a link. One that `has_start` also holds the network before its open edits."""

    query: str
    fragment: str = ""
    has_start: bool = False

    @property
    def ending(self) -> str:
        """The query and the fragment, with their marks."""
        return f"?{self.query}#{self.fragment}" if self.fragment else f"?{self.query}"

    @property
    def length(self) -> int:
        """About how many characters the whole link has."""
        return _ORIGIN_LENGTH + len(self.ending)


def plain_link(network: Network, values: Values, positions: Positions | None) -> Link:
    """Return the link to an example or a generated network. Only moved clients or a demo's curves need a fragment."""
    values = without_own_curves(values)
    short = for_the_address(values)
    if positions is not None or short["kept"] != values["kept"]:
        link = _packed(_example_document(network, values, positions))
        if link is not None:
            return link
    return Link(urlencode(to_link(short)))


def link_with_data(
    network: Network, values: Values, positions: Positions | None, with_numbers: bool, start: Start | None = None
) -> Link | None:
    """Return the link that carries the user's network and kept curves, or None if they are too large for one.

    With a `start` it opens as a what-if, unless only the edited network fits.
    """
    if values["network"] != OWN:
        kept = numbered_curves(values, {}) if with_numbers else values["kept"]
        return _packed(_example_document(network, {**values, "kept": kept}, positions))
    if network.size + network.tie_count > _MAX_ENTRIES:
        return None
    positions = positions or network.positions
    network, values = trimmed(replace(network, positions=positions and _rounded(positions)), values)
    if start is not None and (link := _what_if_link(network, values, start, with_numbers)):
        return link
    if with_numbers:
        network, values = numbered(network, values)
    return _packed(_own_document(network, values))


def _what_if_link(edited: Network, values: Values, start: Start, with_numbers: bool) -> Link | None:
    """Return the link that holds the start, and one edit that leads from it to the trimmed, edited network."""
    before, start_values = trimmed(replace(start.network, positions=edited.positions), start.values)
    titles = start.titles
    if with_numbers:
        versions = before, edited
        before, start_values = numbered(before, start_values, versions)
        edited, values = numbered(edited, values, versions)
        titles = ()
    edit = as_one_edit(before, edited, titles)
    if edit is None:
        return None
    document = _own_document(before, with_start_choices(values, start_values)) | {"edit": asdict(edit)}
    if edited.positions:
        document["positions"] = save_positions(edited.positions, edited.ids[edited.ids.isin(edit.added)])
    link = _packed(document)
    return link and replace(link, has_start=True)


def _own_document(network: Network, values: Values) -> dict[str, Any]:
    document = scenario.to_document(network, _changed(values))
    return document | {"network": with_short_ties(document["network"])}


def _example_document(network: Network, values: Values, positions: Positions | None) -> dict[str, Any]:
    """Return the settings as a link's query has them, so that they get the same checks."""
    document: dict[str, Any] = {"query": to_link(values)}
    if positions is not None:
        document["positions"] = save_positions(_rounded(positions), network.ids)
    return document


def _changed(values: Values) -> Values:
    return {name: value for name, value in values.items() if value != DEFAULTS[name]}


def _rounded(positions: Positions) -> Positions:
    return replace(positions, points=np.round(positions.points, 1))


def _packed(document: dict[str, Any]) -> Link | None:
    fragment, unpacked_size = pack(document)
    link = Link(f"{SHARED}=1", fragment)
    return link if link.length <= MAX_LENGTH and unpacked_size <= MAX_UNPACKED_MB * MEGABYTE else None


def open_fragment(workspace: Workspace, fragment: str, context: Context) -> Step:
    """Show what a link carries. Raises InputError if it is damaged, newer, or past the limits."""
    if len(fragment) > MAX_LENGTH:
        raise InputError(DAMAGED)
    document = unpack(fragment, min(MAX_UNPACKED_MB, context.limits.unpacked_mb))
    try:
        if "query" in document:
            return _open_example(workspace, document, context)
        network = with_full_ties(document.get("network"), context.limits)
        require("rows" not in network, "its network")
        opened = scenario.from_document(document | {"network": network}, context.limits, "link")
        after = settle(with_all_settings(with_base(workspace, opened.network, context), opened.values), context)
        if "edit" in document:
            after = _with_edit(after, document, context)
    except DamagedError as error:
        raise InputError(DAMAGED) from error
    with_curves = beside_earlier(after, workspace.values["kept"])
    return Step(with_curves.workspace, (*losses(workspace, after), *opened.notes, *with_curves.notes))


def _with_edit(workspace: Workspace, document: dict[str, Any], context: Context) -> Workspace:
    """Make a link's edit to its network. Its `positions` are those of the clients that the edit adds."""
    start = workspace.network(context)
    after = with_saved_edits(workspace, [document["edit"]], context)
    if "positions" not in document:
        return after
    ids = after.network(context).ids
    added = load_positions(document["positions"], ids[~ids.isin(start.ids)])
    return after.with_positions(start.positions.updated(added) if start.positions else added, context)


def _open_example(workspace: Workspace, document: dict[str, Any], context: Context) -> Step:
    query = document["query"]
    require(isinstance(query, dict) and all(map(SETTINGS["client"].fits, [*query, *query.values()])), "its settings")
    values, notes = from_link(query, context.limits)
    require(values["network"] != OWN, "its settings")
    after = settle(with_all_settings(workspace, values), context)
    if "positions" in document:
        after = after.with_positions(load_positions(document["positions"], after.network(context).ids), context)
    return Step(after, tuple(notes))
