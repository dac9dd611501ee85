"""The offer to fit the market to today's prices and usage, and then what is doubtful about the figures fitted."""

import streamlit as st

from core.networks.network import Network
from core.workspace.examples.examples import BOOK

from ... import messages
from ...session import remedies, state
from ..files import ledger_panel
from . import cost_panel


def doubts(network: Network) -> tuple[str, ...]:
    """For the report, whose reader has not seen the pages."""
    if not state.get("calibrate"):
        return ()
    return tuple(filter(None, [ledger_panel.discrepancy(network), cost_panel.guess(network)]))


def offer(network: Network, *, or_example: bool = False) -> None:
    if state.get("calibrate"):
        messages.warning(ledger_panel.discrepancy(network))
        return cost_panel.doubt(network)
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
        action.button("See an example with prices", on_click=state.choose_network, args=(BOOK,))
