"""Work out what lies under and over the user's choices. Every action ends with this."""

from dataclasses import replace
from typing import Any

from ..base import words
from ..base.declaration import Scope
from ..markets.product_costs import parse_product_costs, products_of, without_cost
from ..markets.rules.schedule import NO_CALENDAR
from ..networks.network import Network
from ..pricing.schemes import SCHEMES
from ..readers.intake import Part
from . import evidence, following, starting
from .context import Context
from .examples.examples import EXAMPLES
from .settings import DEFAULTS, GENERATED, SETTINGS
from .workspace import Workspace


def settle(workspace: Workspace, context: Context) -> Workspace:
    """Return the workspace with the starting values and the adjustments that its network and files call for."""
    workspace = _with_starting_values(replace(workspace, adjustments={}, waiting=(), waiting_entries={}), context)
    network = None if workspace.source == GENERATED else workspace.network(context)
    if following.lacks_prices_for(scheme := workspace.values["scheme"], network):
        title = f"the plan {words.quoted(SCHEMES[scheme].title)}"
        workspace = _adjusted(workspace, {"scheme": DEFAULTS["scheme"]}, title)
    if network is None or not workspace.is_own:
        return workspace
    workspace = _following_clients(workspace, network, context)
    if workspace.values["own_revenue"] and workspace.revenue_digest != workspace.inputs.book_digest:
        workspace = _adjusted(workspace, {"own_revenue": None}, "your own figure for the earlier file's revenue")
    if not workspace.is_fitted:
        return workspace
    if workspace.values["start"] is None and "start" not in workspace.chosen:
        workspace = _adjusted(workspace, NO_CALENDAR)  # the book has no dates now
    if workspace.inputs.is_example:
        return workspace
    return _adjusted(_with_costs(workspace, network, context), _measured(workspace, network, context))


def _adjusted(workspace: Workspace, values: dict[str, Any], *waiting: str) -> Workspace:
    return replace(workspace, adjustments={**workspace.adjustments, **values}, waiting=workspace.waiting + waiting)


def _with_starting_values(workspace: Workspace, context: Context) -> Workspace:
    """A book's starting values are in its own money, so they count only while it is fitted."""
    values: dict[str, Any] = {}
    if workspace.source in EXAMPLES:
        values = context.cached(starting.for_example)(workspace.source, workspace.today)
    elif workspace.is_own and workspace.own_network is not None and workspace.own_network.is_book:
        reading = workspace.reading
        usage_heading = reading.client_report.taken.get("usage", "") if reading else ""
        book = workspace.start_network or workspace.own_network  # the same settings serve before and after an edit
        values = context.cached(starting.for_own_book)(book, usage_heading, workspace.today)
        is_from_files = reading is not None and reading.network.is_book
        values = values | {"calibrate": is_from_files and not workspace.own_network.has("alpha")}
    workspace = replace(workspace, starting=values)
    if workspace.is_fitted:
        return workspace
    unfitted = {name: value for name, value in values.items() if SETTINGS[name].scope is not Scope.BOOK}
    return replace(workspace, starting=unfitted)


def _following_clients(workspace: Workspace, network: Network, context: Context) -> Workspace:
    chosen = following.about_the_data(workspace.chosen)
    identities = context.cached(following.identify_clients)(network, chosen, dict(workspace.identities))
    followed = context.cached(following.follow)(network, chosen, identities)
    workspace = replace(workspace, identities=identities, waiting_entries=followed.entries, start_choices={})
    if workspace.start_network is not None:
        at_start = chosen | context.cached(following.follow)(workspace.start_network, chosen, identities).values
        workspace = replace(workspace, start_choices={name: at_start.get(name, ()) for name in ("lock", "override")})
    return _adjusted(workspace, followed.values, *followed.waiting)


def _with_costs(workspace: Workspace, network: Network, context: Context) -> Workspace:
    """Put the files of costs to use, if they name any of the book's products. Other products keep their costs."""
    uploads = [file.upload for file in workspace.inputs.of_part(Part.COSTS)]
    products = products_of(network)
    if uploads:
        entries = context.cached(evidence.product_costs)(uploads, context)
        if len(context.cached(without_cost)(network, entries)) < len(products):
            others = parse_product_costs(workspace.values["product_costs"]).keys() - parse_product_costs(entries).keys()
            kept = [entry for entry in workspace.values["product_costs"] if entry.rpartition("=")[0] in others]
            return _adjusted(workspace, {"product_costs": (*kept, *entries)})
        names = words.listing([upload.name for upload in uploads], len(uploads))
        known = f"which has {words.listing(products, len(products))}" if products else "which lists none"
        workspace = _adjusted(workspace, {}, f"the costs in {names}, as no product there is in your book, {known}")
    if workspace.values["product_costs"] and not products:
        return _adjusted(workspace, {"product_costs": ()}, "your costs by product")
    return workspace


def _measured(workspace: Workspace, network: Network, context: Context) -> dict[str, Any]:
    """Return what the user's log and history measure about their book."""
    history = evidence.uploaded_records(workspace.inputs, Part.HISTORY)
    log = evidence.uploaded_records(workspace.inputs, Part.RENEWAL_LOG)
    if not (history or log):
        return {}
    has_churn = workspace.values["churn"] is not None
    measure = context.cached(evidence.measured_settings, "Estimating")
    return measure(history, log, network, has_churn, context)
