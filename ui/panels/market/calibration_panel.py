"""The offer to fit the market to today's prices and usage, and then what is doubtful about the figures fitted."""

import streamlit as st

from core.networks.network import Network
from core.workspace.doubts import revenue_doubt
from core.workspace.examples.examples import BOOK

from ... import messages
from ...session import state
from . import cost_panel


def offer(network: Network, *, or_example: bool = False) -> None:
    """Show the doubts about a fitted book, or else the offer to fit it. `or_example` points a plain graph to one."""
    if state.get("calibrate"):
        messages.warning(revenue_doubt(network, state.values()))
        cost_panel.doubt(network)
        return
    if not (network.has("price", "usage") or or_example):
        return
    text, action = st.container(border=True).columns([3, 1], vertical_alignment="center")
    if network.has("price", "usage"):
        text.markdown(
            "**Your client table has today's prices and usage.** Fit the market to them, and every result comes in "
            "your own money and units. Then enter your unit cost in the sidebar, and your rules on the Prices page."
        )
        action.button("Fit to today's prices", type="primary", on_click=state.change, args=({"calibrate": True},))
    else:
        text.markdown(
            "These figures are in the model's own units. For a case in your money, upload a client table with today's "
            "price and usage."
        )
        action.button("See an example with prices", on_click=state.change, args=({"network": BOOK},))
