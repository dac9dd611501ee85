"""The curve over μ with a sentence for a newcomer, and a preview of a network that is being built."""

from core.charts.plain_curve import plain_curve
from core.errors import SpilloverError
from core.experiments.curve import UNDER_CHURN, UNDER_RULES
from core.networks.network import Network
from core.pricing.plan import Plan
from core.settings import DEFAULTS

from .. import messages, widgets
from ..session import compute, state
from ..session.compute import Snapshot
from ..view import network_view

CURVE_UNASKED_UP_TO = 200_000
ABOUT_THE_CURVE = (
    "The curve is the share of profit that you keep if you ignore the network, so the lower it is, the more the "
    "network is worth. On the left, protection flows along your ties as listed. On the right, all of it flows the "
    "other way."
)


def curve(plan: Plan, key: str) -> None:
    if plan.market.size > CURVE_UNASKED_UP_TO:
        return
    found = compute.curve_of_market(plan.market, False, plan.request.rules)
    messages.say(f"{ABOUT_THE_CURVE} {found.summary()}")
    widgets.drawing(plain_curve(found), key)
    messages.captions(note for note in found.notes if note not in (UNDER_RULES, UNDER_CHURN))


def preview(network: Network) -> None:
    """Both pictures and the curve. A network with no prices of today is priced in the model's own units."""
    values = state.values()
    if state.get("calibrate") and not network.has("price", "usage"):
        values = dict(DEFAULTS) | {name: values[name] for name in ("alpha", "beta", "cost", "strength", "weights")}
    try:
        plan, baseline = Snapshot(network, values).plans()
        network_view.centrality_and_price(plan, baseline, key="preview", height=320, clickable=False)
        curve(plan, "preview_curve")
    except SpilloverError as error:
        messages.info("This network cannot be priced at the present settings. " + (error.plain or str(error)))
        network_view.bare(network, key="preview_bare")
