"""The actions that change a network by hand, on the map or in its tables. Each returns the next workspace."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from ..base import words
from ..base.errors import InputError
from ..networks import edits
from ..networks.network import Network, bare_clients
from ..networks.positions import Positions, with_all_placed
from ..output.maps.scene import whole_scene
from .actions import accept, with_base, with_copy_of_example
from .context import Context
from .editing import commands
from .editing.commands import Command
from .editing.editing import BY_HAND
from .history import Step
from .inputs import Inputs
from .losses import losses
from .workspace import Workspace


def start_with(workspace: Workspace, network: Network, context: Context) -> Step:
    """Take a network that was built from nothing, in place of the user's last."""
    after = with_base(workspace, network, context)
    return Step(replace(after, inputs=replace(after.inputs, is_draft=True)), losses(workspace, after))


def start_drawing(workspace: Workspace, command: Command, context: Context) -> Step:
    """Begin a network with the first client that is put on an empty map."""
    network = Network(bare_clients([commands.new_client(command)]), sparse.csr_array((1, 1)), BY_HAND)
    step = start_with(workspace, network, context)
    return replace(step, workspace=step.workspace.with_positions(commands.places_in(command, network), context))


def edit(workspace: Workspace, edited: Network, context: Context) -> Step:
    """Change the network on show into `edited`, as its tables and typed ties do."""
    before = workspace.network(context)
    change = edits.difference(before, edited)
    step = _with_edit(workspace, change, None, context, is_building=not change.removed)
    return replace(step, notes=(*step.notes, *(note for note in edited.notes if note not in before.notes)))


def draw(workspace: Workspace, command: Command, context: Context) -> Step:
    """Make an edit that came from the map. Raises InputError if it cannot be made."""
    network = workspace.network(context)
    change = commands.edit_for(command, network)
    is_building = command["kind"] in ("add", "tie", "rename")
    return _with_edit(workspace, change, commands.places_in(command, network), context, is_building=is_building)


def move(workspace: Workspace, command: Command, context: Context) -> Step:
    """Put clients in other places. That changes no price, and leaves an example an example."""
    places = commands.places_in(command, workspace.network(context))
    return Step(workspace.with_positions(_pinned(workspace, context).updated(places), context))


def tidy(workspace: Workspace, context: Context) -> Step:
    """Lay the network out afresh."""
    network = replace(workspace.network(context), positions=None)
    scene = context.cached(whole_scene, "Laying out the network")(network, None)
    return Step(workspace.with_positions(scene.positions(), context))


def turn_ties(workspace: Workspace, context: Context, *, both_ways: bool = False) -> Step:
    """Reverse the ties of a network that has no files, or have each run both ways. Those in its edits follow."""
    inputs = workspace.inputs
    if not workspace.is_own or inputs.base is None:
        return Step(workspace)
    ties = inputs.base.ties
    base = replace(inputs.base, ties=sparse.csr_array(ties + ties.T if both_ways else ties.T))
    turned = tuple(edit.turned(both_ways=both_ways) for edit in inputs.edits)
    return Step(_accepted(workspace, replace(inputs, base=base, edits=turned), context))


def take_back(workspace: Workspace, numbers: Sequence[int], context: Context) -> Step:
    """Drop some of the edits since the start, counted from 0. The others stay."""
    inputs = workspace.inputs
    others = [each for number, each in enumerate(inputs.open_edits) if number not in numbers]
    if not workspace.is_own or len(others) == len(inputs.open_edits):
        return Step(workspace)
    return Step(_accepted(workspace, replace(inputs, edits=(*inputs.edits[: inputs.kept_edits], *others)), context))


def keep_as_start(workspace: Workspace, context: Context) -> Step:
    """Have later edits compared with the network as it is now."""
    inputs = workspace.inputs
    if not workspace.is_own or not (inputs.open_edits or inputs.is_draft):
        return Step(workspace)
    return Step(_accepted(workspace, replace(inputs, kept_edits=len(inputs.edits), is_draft=False), context))


def _with_edit(
    workspace: Workspace, change: edits.Edit, places: Positions | None, context: Context, *, is_building: bool
) -> Step:
    """Add an edit, and keep every client where it is. An example becomes the user's own, with its fit and rules.

    A network that is drawn from nothing has no start until an edit does more than build on it.
    """
    if not change:
        return Step(workspace)
    positions = _pinned(workspace, context)
    before = workspace if workspace.is_own else with_copy_of_example(workspace, context)
    inputs = _appended(before.inputs, change)
    if inputs.is_draft and not is_building:
        inputs = replace(inputs, is_draft=False)
    elif inputs.is_draft:
        inputs = replace(inputs, kept_edits=len(inputs.edits))
    after = _accepted(before, inputs, context)
    network = after.network(context)
    context.limits.check_size(network.size, network.tie_count, "The network would have")
    positions = _with_added(positions.updated(places) if places else positions, network, change.added)
    if workspace.is_own:  # none of its edits is lost, though the last may have grown
        workspace = replace(workspace, inputs=workspace.inputs.without_edits())
    return Step(after.with_positions(positions, context), losses(workspace, after))


def _appended(inputs: Inputs, change: edits.Edit) -> Inputs:
    """Return the inputs with one more edit. Naming a client that the last edit added is part of that one."""
    if inputs.open_edits and len(change.cells) == 1 and not (change.added or change.removed or change.ties):
        last = inputs.edits[-1]
        [(client, column, name)] = change.cells
        if column == "label" and client in last.added and not last.cells:
            title = last.title.replace(words.quoted(client), words.quoted(name))
            return replace(inputs, edits=(*inputs.edits[:-1], replace(last, cells=change.cells, title=title)))
    return replace(inputs, edits=(*inputs.edits, change))


def _accepted(workspace: Workspace, inputs: Inputs, context: Context) -> Workspace:
    after = accept(workspace, inputs, context)
    if after.refusal:
        raise InputError(str(after.refusal.error))
    return after


def _pinned(workspace: Workspace, context: Context) -> Positions:
    """Return where every client is now, and where those were that edits have removed."""
    given = workspace.positions_on_show(context)
    drawn = workspace.scene(context).positions()
    return given.updated(drawn) if given else drawn


def _with_added(positions: Positions, network: Network, added: tuple[str, ...]) -> Positions:
    """Return the positions with a place for each added client that was not put anywhere."""
    points = positions.of(network.ids)
    is_missing = np.isnan(points) & network.ids.isin(added)
    if not is_missing.any():
        return positions
    drawn = np.flatnonzero(is_missing | ~np.isnan(points))
    placed = with_all_placed(points[drawn], network.contacts[drawn][:, drawn])
    return positions.updated(Positions(pd.Index(network.ids[drawn]), placed))
