"""The sidebar that every page shares: which network, which market, which plan."""

from contextlib import suppress

import streamlit as st

from core.errors import SpilloverError
from core.markets.market import Market
from core.networks.network import Network
from core.pricing import wording
from core.settings import DEFAULTS, OWN, SETTINGS
from core.words import count, quoted

from . import controls, frame, messages
from .panels import scheme_panels, share_panel
from .session import compute, remedies, state, workspace
from .session.cache import cached


def show() -> None:
    """The controls must appear even when the settings are refused. The page then gives the reason."""
    with st.sidebar:
        network = _network_section()
        _market_section(network)
        controls.select(
            "scheme",
            scheme_panels.schemes_for(network),
            help="Shown on every page but Influence, Competition and Paper.",
        )
        _rules_section()
        share_panel.save(network, "save_in_sidebar")


def _rules_section() -> None:
    with suppress(SpilloverError):
        if line := wording.rules(compute.snapshot().book()):
            messages.captions([line])
            frame.link("prices", "Change the rules")


def _network_section() -> Network | None:
    titles = {name: title for name, title in SETTINGS["network"].options.items() if name != OWN}
    if workspace.exists():
        titles = {OWN: f"Yours: {workspace.current().network.name}"} | titles
    controls.select("network", titles, after=_switched_network)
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
        controls.show("calibrate", after=remedies.after_fit_changed)
    if state.get("calibrate"):
        _calibration_controls(network)
    else:
        _model_controls()
    market = compute.market_or_none()
    if market is not None:
        st.caption(
            f"Load {market.load:,.2f}",
            help="How close protection comes to feeding on itself without limit. From 1 on, prices need rules.",
        )
    with st.expander("More settings"):
        _rare_controls(network, market)


def _model_controls() -> None:
    for name in ("alpha", "beta", "cost"):
        controls.show(name)
    if state.get("load") is not None:
        controls.show("load", label="Strength of ties, as a load")
    elif state.get("weights") == "raw" or round(state.get("strength"), 2) != state.get("strength"):
        controls.number("strength", key="exact_strength", step=0.1)
    else:
        controls.show("strength")


def _calibration_controls(network: Network | None) -> None:
    controls.show("unit_cost", help=None)
    if network is not None and (column := network.roles.get("cost") or network.roles.get("total_cost")):
        messages.captions([f"Only for clients with no value in the column {quoted(column)}."])
    else:
        st.caption("What one unit costs you to supply. It starts as a guess: enter yours.")
    controls.show("elasticity", help=None)
    market = compute.market_or_none()
    st.caption(cached(wording.elasticity)(market) if market else SETTINGS["elasticity"].help)
    if state.get("load") is None:
        controls.show("peer_share", help=None)
    else:
        controls.show("load", label="Peer share, as a load")
    st.caption(SETTINGS["peer_share"].help)


def _rare_controls(network: Network | None, market: Market | None) -> None:
    if not state.get("calibrate"):
        controls.buttons("weights")
    st.session_state["by_load"] = state.get("load") is not None
    load = round(min(market.load, 0.9), 2) if market is not None else 0.5
    st.toggle(
        "Set the load directly",
        st.session_state["by_load"],
        key="by_load",
        on_change=lambda: state.change({"load": load if st.session_state["by_load"] else None}),
        help="The strength then follows from the load, whatever the network.",
    )
    controls.show("currency", placeholder=(network.currency if network is not None else "") or "None")
    controls.show("unit")
    st.button("Reset all settings", on_click=_reset_all)


def _reset_all() -> None:
    source = state.get("network")
    state.forget_units()
    state.change({**DEFAULTS, "network": source, **state.starting_settings(source)})
