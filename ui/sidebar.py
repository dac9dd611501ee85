"""The sidebar that every page shares: which network, which market, which plan."""

import streamlit as st

from core.errors import SpilloverError
from core.markets.market import Market
from core.networks.examples import EXAMPLES
from core.networks.network import Network
from core.pricing.request import SCHEMES
from core.settings import DEFAULTS, GENERATED, OWN
from core.words import count

from . import calibration_panel, compute, controls, frame, share_panel, state, workspace

MOST_STRENGTH = 2.0


def show() -> None:
    """The controls must appear even when the settings are refused. The page then gives the reason."""
    with st.sidebar:
        network = _network_section()
        _market_section(network)
        controls.select(
            "scheme",
            "Plan",
            schemes_for(network),
            help="The plan shown on Overview, Explore, Prices and Business case.",
        )
        share_panel.save(network, "save_in_sidebar")


def schemes_for(network: Network | None) -> dict[str, str]:
    has_prices = (
        state.get("calibrate")
        or (network is not None and network.has("price", "alpha"))
        or state.get("scheme") == "current"
    )
    return {scheme: title for scheme, title in SCHEMES.items() if scheme != "current" or has_prices}


def _network_section() -> Network | None:
    titles = {name: example.title for name, example in EXAMPLES.items()} | {GENERATED: "Random network (generated)"}
    if workspace.exists():
        titles = {OWN: f"Yours: {workspace.current().network.name}"} | titles
    controls.select("network", "Network", titles, after=_switched_network)
    try:
        network = compute.network()
    except SpilloverError:
        return None
    st.caption(f"{count(network.size, 'client')}, {count(network.tie_count, 'tie')}")
    frame.link("network", "Upload or build your own")
    return network


def _switched_network() -> None:
    workspace.forget_refusal()
    state.choose_network(state.get("network"))


def _market_section(network: Network | None) -> None:
    if (network is not None and network.has("price", "usage")) or state.get("calibrate"):
        controls.toggle(
            "calibrate",
            "Fit to today's prices",
            after=calibration_panel.toggled,
            help="Use the client table's price and usage, so that results come in your own units.",
        )
    if state.get("calibrate"):
        _calibration_controls()
    else:
        _model_controls(network)
    market = _market_or_none()
    if market is not None:
        st.caption(
            f"Load {market.load:,.2f}" + ("" if market.bounded else " :red[(too high)]"),
            help="How close protection comes to feeding on itself without limit. Prices exist only below 1.",
        )
    with st.expander("More settings"):
        _rare_controls(network, market)


def _model_controls(network: Network | None) -> None:
    def fallback(column: str) -> str:
        return " The client table's own values come first." if network is not None and network.has(column) else ""

    controls.number("alpha", "Base demand (α)", help="What a client would pay for its first unit." + fallback("alpha"))
    controls.number("beta", "Saturation (β)", help="How quickly further units lose their worth." + fallback("beta"))
    controls.number("cost", "Unit cost (c)", help="What one unit costs you to supply.")
    about = "How much a client gains from its contacts' protection. At 0 the network does not matter."
    if state.get("load") is not None:
        controls.slider("load", "Strength of ties, as a load", step=0.01, help=about)
    elif state.get("weights") == "raw" or round(state.get("strength"), 2) != state.get("strength"):
        controls.number("strength", "Strength of ties", key="exact_strength", help=about)
    else:
        controls.slider("strength", "Strength of ties", high=MOST_STRENGTH, step=0.01, help=about)


def _calibration_controls() -> None:
    controls.number("unit_cost", "Unit cost", step=1.0)
    st.caption("What one unit costs you to supply. It starts as a guess: enter yours.")
    controls.slider("elasticity", "Price elasticity (ε)", high=3.0, step=0.05)
    st.caption(f"A 1% price rise cuts a client's usage by {state.get('elasticity'):g}%.")
    if state.get("load") is None:
        controls.slider("peer_share", "Peer share", step=0.01, format="percent")
    else:
        controls.slider("load", "Peer share, as a load", step=0.01)
    st.caption("The part of today's price that clients pay because their contacts are protected too.")


def _rare_controls(network: Network | None, market: Market | None) -> None:
    if not state.get("calibrate"):
        controls.buttons(
            "weights",
            "Tie weights",
            {"share": "Shares", "raw": "As given"},
            help="Shares: the weights that reach each client are scaled to sum to 1, as in the paper.",
        )
    st.session_state["by_load"] = state.get("load") is not None
    load = round(min(market.load, 0.9), 2) if market is not None else 0.5
    st.toggle(
        "Set the load directly",
        st.session_state["by_load"],
        key="by_load",
        on_change=lambda: state.change({"load": load if st.session_state["by_load"] else None}),
        help="The strength then follows from the load, whatever the network.",
    )
    controls.text("currency", "Currency", placeholder=(network.currency if network is not None else "") or "None")
    controls.text("unit", "Unit of usage", placeholder="units")
    st.button("Reset all settings", on_click=_reset_all)


def _reset_all() -> None:
    source = state.get("network")
    state.forget_units()
    state.change({**DEFAULTS, "network": source, **(EXAMPLES[source].settings if source in EXAMPLES else {})})


def _market_or_none() -> Market | None:
    try:
        return compute.market()
    except SpilloverError:
        return None
