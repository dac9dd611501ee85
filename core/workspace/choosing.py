"""The actions on settings. Each returns the next workspace, with notes."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from ..base.declaration import Scope
from ..readers.intake import Part
from .context import Context
from .examples.examples import first_example
from .history import Step
from .losses import losses
from .settings import DEFAULTS, OWN, Values, from_link
from .settling import settle
from .workspace import MODEL_UNITS, OWN_BOOK, OWN_NETWORK, VISITOR, Workspace

NO_DATA = (
    "This address is for an uploaded network that this tab does not hold, so you see an example. Upload the files "
    "again, and they get the settings in the address. It has no locks or chosen columns. To pass on a network, use "
    "Share."
)
# The parameter of a link whose fragment holds the rest.
SHARED = "shared"


def open_link(parameters: Mapping[str, str], today: date, context: Context, *, needs_a_book: bool = False) -> Step:
    """Return a visitor's first workspace. The bare address of a page that `needs_a_book` opens on the example book."""
    parameters = {name: text for name, text in parameters.items() if name != SHARED}
    values, notes = from_link(parameters, context.limits)
    workspace = Workspace(today)
    if parameters.keys().isdisjoint(DEFAULTS):
        workspace = workspace.with_choices({"network": first_example(needs_a_book=needs_a_book)})
    elif values["network"] == OWN:
        workspace = _awaiting_files(workspace, values)
        notes.append(NO_DATA)
    else:
        workspace = with_all_settings(workspace, values)
    return Step(settle(workspace, context), tuple(notes))


def _awaiting_files(workspace: Workspace, values: Values) -> Workspace:
    """Show an example, and keep a link's settings for the first upload. Its measurements were of other files."""
    book = OWN_BOOK if values["calibrate"] else MODEL_UNITS
    holders = {Scope.VISITOR: VISITOR, Scope.NETWORK: OWN_NETWORK, Scope.BOOK: book}
    kept = {name: value for name, value in values.items() if name != "calibrate" and not _is_measurement(name)}
    return workspace.with_choices(kept | {"network": first_example(needs_a_book=values["calibrate"])}, holders)


def with_all_settings(workspace: Workspace, values: Values) -> Workspace:
    """Return the workspace with every setting chosen, as a link or a scenario states them."""
    workspace = workspace.with_choices({"network": values["network"]})
    return workspace.with_choices({"calibrate": values["calibrate"]}).with_choices(values)


def change(workspace: Workspace, changes: Values, context: Context) -> Step:
    """Choose values for some settings. A change of network or of fit comes first, as it decides whose the rest are."""
    after = workspace
    if changes.get("network", after.source) != after.source:
        after = settle(replace(after.with_choices({"network": changes["network"]}), refusal=None), context)
    if changes.get("calibrate", after.is_fitted) != after.is_fitted:
        after = settle(after.with_choices({"calibrate": changes["calibrate"]}), context)
    for name, value in changes.items():
        if value != after.values[name]:
            after = _choose(after, name, value)
    if after is workspace:
        return Step(workspace)
    after = settle(after, context)
    return Step(after, losses(workspace, after) if after.source == workspace.source else ())


def _choose(workspace: Workspace, name: str, value: object) -> Workspace:
    changes = {name: value}
    if name == "unit_cost":
        changes["guessed_cost"] = False
    if name == "guessed_cost":  # a cost that is confirmed no longer follows the prices
        changes["unit_cost"] = workspace.values["unit_cost"]
    if not workspace.is_own:
        return workspace.with_choices(changes)
    if name == "own_revenue":
        workspace = replace(workspace, revenue_digest=workspace.inputs.book_digest)
    if name == "product_costs" and workspace.adjustments.get(name):  # from now on they are the user's, not the file's
        workspace = replace(workspace, inputs=workspace.inputs.without(workspace.inputs.of_part(Part.COSTS)))
    waiting = workspace.waiting_entries.get(name, ())
    if isinstance(value, tuple):
        changes[name] = tuple(dict.fromkeys((*waiting, *value)))
    # The user sees clients under their present ids, so only the entries that wait keep their old ones.
    identities = {key: client for key, client in workspace.identities.items() if key[0] != name or key[1] in waiting}
    return replace(workspace, identities=identities).with_choices(changes)


def forget_waiting(workspace: Workspace, context: Context) -> Step:
    """Drop the locks and the prices set by hand whose clients are not in the files."""
    chosen = {
        name: tuple(entry for entry in workspace.chosen[name] if entry not in waiting)
        for name, waiting in workspace.waiting_entries.items()
    }
    return Step(settle(workspace.with_choices(chosen), context))


def reset_all(workspace: Workspace, context: Context) -> Step:
    """Put every setting of the network on show back to its starting value. Kept curves stay."""
    staying = {"network": workspace.source, "kept": workspace.values["kept"]}
    after = workspace.without_choices(*workspace.holders.values()).with_choices(staying)
    return Step(settle(after, context), ("Every setting is back at its starting value.",))


def _is_measurement(name: str) -> bool:
    return name.startswith("measured_")
