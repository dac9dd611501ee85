"""The sidebar: which network, which market and which plan, as far as they matter on the page."""

from contextlib import suppress

import streamlit as st

from core.base.errors import SpilloverError
from core.base.words import quoted
from core.markets.assumptions import DEFAULT_CHURN_FACTOR, NO_CHURN
from core.markets.costs import cost_column
from core.markets.market import Market
from core.networks.network import Network
from core.pricing.summaries import wording
from core.readers.billing.check import head_count
from core.workspace import choosing
from core.workspace.examples.examples import DEMOS
from core.workspace.settings import GENERATED, OWN, SETTINGS
from core.workspace.starting import NEW_BOOK

from . import controls, frame, messages, notices, widgets
from .panels.market import cost_panel, start_panel
from .panels.network import source_panel
from .panels.plan import scheme_panels
from .panels.studies import filling_panel
from .server.cache import cached
from .session import canvas, compute, state, tab


def show(page: frame.Page) -> None:
    """Show the sections of the sidebar that matter on the page.

    The controls must appear even when the settings are refused. The page then gives the reason.
    """
    if page.sidebar is None:
        return
    sections = page.sidebar.split()
    with st.sidebar:
        if page is not frame.PAGES[frame.HOME]:  # which has its own, above the maps
            notices.undo_and_redo()
        network = _network_section(offer_upload=page != frame.PAGES["network"])
        if "recipe" in sections and state.get("network") == GENERATED:
            source_panel.recipe()
        if "market" in sections:
            _market_section(network, for_research="load" in sections)
        if "plan" in sections:
            controls.select("scheme", scheme_panels.schemes_for(network), help=None)
        if "rules" in sections:
            _rules_section()
        tab.show_status()


def _rules_section() -> None:
    with suppress(SpilloverError):
        if line := wording.rules(compute.snapshot().rulebook()):
            messages.captions([line])
            frame.link("prices", "Change the rules")


def _network_section(*, offer_upload: bool) -> Network | None:
    workspace = state.workspace()
    titles = {name: title for name, title in SETTINGS["network"].options.items() if name != OWN}
    if DEMOS:  # they take the place of the built-in examples, but for one that a link or a button has opened
        titles = {name: title for name, title in titles.items() if name in (*DEMOS, GENERATED, workspace.source)}
    if workspace.own_network is not None:
        titles = {OWN: "Your own"} | titles
    controls.select("network", titles)
    try:
        network = compute.network()
    except SpilloverError:
        return None
    reading = workspace.reading if workspace.is_own and offer_upload and not workspace.is_fitted else None
    direction = f"As read, {reading.sentence}" if reading and reading.sentence else None
    if canvas.is_blank():
        st.caption("Your drawing will take its place.")
    else:
        messages.captions([network.name if workspace.is_own else None, cached(head_count)(network), direction])
    if offer_upload:
        source_panel.buttons()
    return network


def _market_section(network: Network | None, *, for_research: bool) -> None:
    market = compute.market_or_none(with_mu=frame.current() != frame.PAGES[frame.HOME])
    if state.get("calibrate"):
        _calibration_controls(network, market)
        _churn_controls()
    else:
        _model_controls()
    if for_research:
        _load_caption(market)
    if network is not None and filling_panel.is_prominent(network):
        filling_panel.show(network, market)
    with widgets.folded("More settings", "more_settings") as is_open:
        if not is_open:
            return
        if not state.get("calibrate"):
            _strength_control()
        if (network is not None and network.is_book) or state.get("calibrate"):
            controls.show("calibrate")
        if network is not None and not filling_panel.is_prominent(network):
            filling_panel.show(network, market)
        if not for_research:
            _load_caption(market)
        _advanced_controls(network, market)


def _load_caption(market: Market | None) -> None:
    if market is not None:
        about = "How close protection comes to feeding on itself without limit. From 1 on, prices need rules."
        st.caption(f"Load {market.load:,.2f}", help=about)


def _model_controls() -> None:
    for name in ("alpha", "beta", "cost"):
        controls.show(name)


def _strength_control() -> None:
    if state.get("load") is not None:
        controls.show("load", label="Strength of ties, as a load")
    elif state.get("weights") == "raw" or round(state.get("strength"), 2) != state.get("strength"):
        controls.number("strength", key="exact_strength", step=0.1)
    else:
        controls.show("strength")


def _calibration_controls(network: Network | None, market: Market | None) -> None:
    _cost_controls(network)
    controls.show("elasticity", label="Price elasticity", help=None)
    start_panel.caption("elasticity", cached(wording.elasticity)(market) if market else SETTINGS["elasticity"].help)
    if state.get("load") is not None:
        controls.show("load", label="Peer share, as a load")
    elif state.get("network") == OWN or round(state.get("peer_share"), 2) != state.get("peer_share"):
        controls.number("peer_share", key="exact_peer_share", help=None)
    else:
        controls.show("peer_share", help=None)
    start_panel.caption("peer_share", SETTINGS["peer_share"].help)


def _cost_controls(network: Network | None) -> None:
    column = cost_column(network) if network is not None else None
    if network is None or not (column or state.get("product_costs")):
        controls.show("unit_cost", help=None)
        return
    if not cost_panel.is_complete(network):
        controls.show("unit_cost", label="Unit cost, where none is given", help=None)
    if state.get("product_costs"):
        st.caption("Costs are by product, on the Network page.")
    else:
        messages.captions([f"Costs come from the column {quoted(column)}."])


def _churn_controls() -> None:
    churn = state.get("churn")
    about = "Without this, a customer answers a rise only by using less."
    if controls.switch(
        "Customers may leave", "has_churn", churn is not None, {"churn": NEW_BOOK["churn"]}, NO_CHURN, about
    ):
        controls.number("churn", after=_churn_changed)
        controls.number("churn_at_ten", if_empty=DEFAULT_CHURN_FACTOR * churn)
        start_panel.caption("churn_at_ten", "Both are shares of your customers in a year.")


def _churn_changed() -> None:
    if state.get("churn") is None:
        state.change(NO_CHURN)


def _advanced_controls(network: Network | None, market: Market | None) -> None:
    if not state.get("calibrate"):
        controls.buttons("weights")
    load = round(min(market.load, 0.9), 2) if market is not None else 0.5
    about = "The strength then follows from the load, whatever the network."
    controls.switch(
        "Set the load directly", "by_load", state.get("load") is not None, {"load": load}, {"load": None}, about
    )
    controls.show("currency", placeholder=(network.currency if network is not None else "") or "None")
    controls.show("unit")
    st.button("Reset all settings", on_click=state.later, args=(choosing.reset_all,))
