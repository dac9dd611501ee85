"""A preview of a network that is being built or generated."""

from core.base.errors import SpilloverError
from core.networks.network import Network
from core.output.charts.influence import curve_chart
from core.output.dashboard.steps import MAX_SWEPT_CLIENTS
from core.output.dashboard.style import plan_picture
from core.output.file_names import picture_stem
from core.workspace.settings import DEFAULTS

from ... import messages, widgets
from ...server.cache import cached
from ...session import compute, state
from ...session.compute import Snapshot
from ...view import network_view


def preview(network: Network) -> None:
    """Show both maps and the curve. A network with no prices of today is priced in the model's own units."""
    values = state.values()
    if state.get("calibrate") and not network.has("price", "usage"):
        values = dict(DEFAULTS) | {name: values[name] for name in ("alpha", "beta", "cost", "strength", "weights")}
    try:
        plan, _ = Snapshot(network, values).plans()
        network_view.show(cached(plan_picture)(compute.scene(network), plan), key="preview")
        messages.captions(plan.market.mu_notes)
        if network.size <= MAX_SWEPT_CLIENTS:
            curve = compute.curve_of_market(plan.market.without_mu(), False, plan.request.rules)
            messages.say(curve.summary())
            about = "The profit ratio over μ"
            chart = cached(curve_chart)(curve, 260, values["mu"])
            widgets.chart(chart, "preview_curve", about, name=picture_stem(network.name, about))
    except SpilloverError as error:
        messages.info("This network cannot be priced at the present settings. " + (error.plain or str(error)))
        network_view.bare(network, key="preview_bare")
