"""The offer to fit the market to today's prices and usage, and the question of what a unit costs."""

import streamlit as st

from core import words
from core.markets.calibration import suggested_cost
from core.markets.costs import cost_column, cost_readings
from core.networks.network import Network
from core.readers.cells.names import suggest_roles
from core.settings import OWN
from core.sources.examples import HOME

from .. import controls, messages
from ..session import remedies, state
from ..session.cache import cached

_CONFIRMED = "cost_confirmed"


def offer(network: Network, *, or_example: bool = False) -> None:
    if state.get("calibrate"):
        return _doubt_cost(network)
    if not (network.has("price", "usage") or or_example):
        return
    text, action = st.container(border=True).columns([3, 1], vertical_alignment="center")
    if network.has("price", "usage"):
        text.markdown(
            "**Your client table has today's prices and usage.** Fit the market to them, and every result comes in "
            "your own money and units. Then enter your unit cost in the sidebar, and your rules on the Prices page."
        )
        action.button("Fit to today's prices", type="primary", on_click=remedies.apply, args=({"calibrate": True},))
    else:
        text.markdown(
            "These figures are in the model's own units. For a case in your money, upload a client table with today's "
            "price and usage."
        )
        action.button("See an example with prices", on_click=state.choose_network, args=(HOME,))


def cost_question(network: Network) -> None:
    """A button for each believable reading of a column that sounds like a cost, and a box for one figure."""
    likely = suggest_roles(list(network.clients))
    column = likely.get("total_cost") or likely.get("cost")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        readings = cached(cost_readings)(network, column) if column else []
        for reading in readings:
            label = messages.escape(f"Use {words.quoted(column)} as {reading.label[0].lower()}{reading.label[1:]}")
            st.button(label, type="primary", on_click=remedies.apply, args=(reading.changes,))
        title = "Or enter the cost of a unit" if readings else "Cost of a unit"
        controls.show("unit_cost", key="book_cost", label=title, help=None, width=220)
        if _is_guess(network):
            cost = state.get("unit_cost")
            st.button(f"{cost:g} is right", on_click=st.session_state.update, args=({_CONFIRMED: cost},))


def _doubt_cost(network: Network) -> None:
    if state.get("network") == OWN and not cost_column(network) and _is_guess(network):
        messages.warning("Your unit cost is still our guess, so these profits are too. Give yours.")
        cost_question(network)


def _is_guess(network: Network) -> bool:
    """Whether the unit cost is still the suggested one, and the user has not said that it is right."""
    cost = state.get("unit_cost")
    return cost == cached(suggested_cost)(network) and cost != st.session_state.get(_CONFIRMED)
