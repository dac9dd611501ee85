"""What a browser tab keeps over a reload: the user's network with its open edits, their choices and their positions.

It holds what a scenario does, and no files. It is in three parts, so that a new setting sends only the smallest.
"""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import pandas as pd

from ...base.errors import InputError
from ...base.limits import MEGABYTE, Limits
from ...networks.network import Network
from ...networks.positions import Positions
from .. import scenario
from ..actions import with_base
from ..choosing import with_all_settings
from ..context import Context
from ..curves.kept import for_the_address
from ..examples.examples import DEMOS
from ..history import Step
from ..scenario.damage import all_of, require
from ..scenario.file import load_positions, load_settings, save_positions
from ..settings import DEFAULTS, OWN, SETTINGS, Values
from ..settling import settle
from ..workspace import Workspace
from .open_edits import with_saved_edits, with_start_choices
from .packing import pack, unpack, with_full_ties, with_short_ties

# Browsers give a tab 5 MB, and some count two bytes a character.
MAX_LENGTH = 2_000_000
# More clients, ties and cells than this would take a second and 50 MB to pack, and seldom fit.
_MAX_ENTRIES = 450_000
_QUICK_COMPRESSION = 4
LOST = "What this tab had kept could not be opened, so you see an example. Upload your files or a scenario again."


def parts_of(workspace: Workspace, context: Context) -> dict[str, str] | None:
    """Return the texts to keep: none if the address holds everything, and None if they are too large."""
    kept_curves = workspace.values["kept"]
    has_own_curves = for_the_address(workspace.values)["kept"] != kept_curves
    if workspace.own_network is None and not workspace.positions and not has_own_curves:
        return {}
    is_in_the_address = workspace.source in DEMOS and not has_own_curves
    choices: dict[str, Any] = {"kept": () if is_in_the_address else kept_curves}
    parts = {"positions": context.cached(_positions_text)(dict(workspace.positions)), "network": ""}
    if workspace.own_network is not None:
        start = workspace.start_network or workspace.own_network
        if (text := context.cached(_network_text)(start, context.limits)) is None:
            return None
        parts["network"] = text
        choices |= _own_choices(workspace, context)
    parts["choices"] = pack(choices, _QUICK_COMPRESSION)[0]
    return parts if sum(map(len, parts.values())) <= MAX_LENGTH else None


def _network_text(network: Network, limits: Limits) -> str | None:
    cells = network.size * network.clients.shape[1]
    if network.rows is not None:
        cells += len(network.rows) * network.rows.cells.num_columns
    if network.size + network.tie_count + cells > _MAX_ENTRIES:
        return None
    document = scenario.to_document(network, {})
    text, unpacked_size = pack(document | {"network": with_short_ties(document["network"])}, _QUICK_COMPRESSION)
    return text if unpacked_size <= limits.unpacked_mb * MEGABYTE else None


def _positions_text(positions: Mapping[str, Positions]) -> str:
    maps = {key: [each.ids.tolist(), save_positions(each, each.ids)] for key, each in positions.items()}
    return pack(maps, _QUICK_COMPRESSION)[0]


def _own_choices(workspace: Workspace, context: Context) -> dict[str, Any]:
    """Return the settings of the user's network, whether or not it is on show, and its open edits."""
    own = workspace if workspace.is_own else settle(workspace.with_choices({"network": OWN}), context)
    values = with_start_choices(own.values, own.start_choices)
    inputs = own.inputs
    return {
        "settings": {name: value for name, value in values.items() if value != DEFAULTS[name]},
        "chosen": sorted(own.chosen),
        "edits": [asdict(edit) for edit in inputs.open_edits],
        "is_example": inputs.is_example,
        "is_draft": inputs.is_draft,
    }


def restore(workspace: Workspace, parts: Mapping[str, str], address: Values, context: Context) -> Step:
    """Bring back what the tab kept. `address` holds the settings that the address states, which come first."""
    try:
        choices = unpack(parts["choices"], context.limits.unpacked_mb)
        after = _with_own_network(workspace, parts["network"], choices, context) if parts["network"] else workspace
        positions = _positions_in(unpack(parts["positions"], context.limits.unpacked_mb))
        require(SETTINGS["kept"].fits(choices.get("kept")), "its curves")
    except (InputError, KeyError, TypeError, ValueError) as error:
        raise InputError(LOST) from error
    if address.get("network") == OWN and after.is_own:
        stated = {name: value for name, value in address.items() if value != after.values[name]}
        after = after.with_choices(stated)
    else:
        after = with_all_settings(after, workspace.values)
    kept = tuple(dict.fromkeys((*choices["kept"], *workspace.values["kept"])))
    return Step(settle(replace(after.with_choices({"kept": kept}), positions=positions), context))


def _with_own_network(workspace: Workspace, text: str, choices: dict[str, Any], context: Context) -> Workspace:
    document = unpack(text, context.limits.unpacked_mb)
    network = with_full_ties(document.get("network"), context.limits)
    start = scenario.from_document(document | {"network": network}, context.limits).network
    values, _ = load_settings(choices["settings"])
    after = with_base(Workspace(workspace.today), start, context, is_example=choices["is_example"] is True)
    after = settle(after.with_choices({"calibrate": values["calibrate"]}), context)
    # A starting value that the user never touched stays one, so that the page still says where it comes from.
    names = [name for name, value in values.items() if name in choices["chosen"] or value != after.values[name]]
    after = after.with_choices({name: values[name] for name in names})
    after = settle(replace(after, revenue_digest=after.inputs.book_digest), context)
    after = replace(after, inputs=replace(after.inputs, is_draft=choices["is_draft"] is True))
    return with_saved_edits(after, choices["edits"], context)


def _positions_in(maps: dict[str, Any]) -> dict[str, Positions]:
    positions = {}
    for key, (ids, points) in maps.items():
        require(all_of(ids, str) and len(set(ids)) == len(ids), "the positions")
        positions[key] = load_positions(points, pd.Index(ids, dtype="str"))
    return positions
