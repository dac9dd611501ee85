"""The switch that fills in silent clients, with what it did and where to see whether it pays."""

from core.base import words
from core.markets.market import Market
from core.markets.silence import answered_column, count_without_provider
from core.networks.network import Network
from core.workspace.settings import OWN

from ... import controls, frame, messages
from ...server.cache import cached
from ...session import state
from ..plan import rules_panel

# From this share of clients with no provider, the switch stands in plain view.
MANY = 0.1
_CAUTION = "The profit shown counts on these guesses. A client that truly has no provider gets them too."


def is_prominent(network: Network) -> bool:
    """Return whether the switch belongs in plain view: it is on, or many clients have no provider and some have."""
    without, clients = cached(count_without_provider)(network)
    return state.get("fill_in") or MANY * clients <= without < clients


def show(network: Network, market: Market | None) -> None:
    """Show the switch, unless it is off and could do nothing."""
    without, clients = cached(count_without_provider)(network)
    if not (state.get("fill_in") or 0 < without < clients):
        return
    if controls.show("fill_in"):
        messages.captions((*market.fill_in_notes, _CAUTION) if market and market.fill_in_notes else ())
        if state.get("network") == OWN and rules_panel.spare_columns(network):
            by_name = None if "answered" in network.roles else answered_column(network)
            rules_panel.column(network, "answered", "Column that says who answered", by_name or "None")
    else:
        messages.captions([f"No provider is named for {without:,} of {words.count(clients, 'client')}."])
    if frame.current() is not frame.PAGES["partial_knowledge"]:
        frame.link("partial_knowledge", "Does filling in pay here?")
