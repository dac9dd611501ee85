"""The pilot: random renewal offers if customers may leave, and otherwise random prices for all."""

import streamlit as st

from ... import controls, messages, widgets
from ...session import compute, downloads, state
from ..market import calibration_panel


def show() -> None:
    """Show the pilot that suits the market, or the offer to fit the market first."""
    if not state.get("calibrate"):
        st.caption("A pilot changes today's prices, so the market must be fitted to them.")
        calibration_panel.offer(compute.network(), or_example=True)
    elif state.get("churn") is None:
        _usage_pilot()
    else:
        _churn_pilot()


def _churn_pilot() -> None:
    st.markdown(
        "Random offers show cause and effect where a log cannot. Of every two like customers who renew, one is "
        "offered more than the plan's price and one less, as far as your rules allow."
    )
    window = ["pilot_months"] if state.get("start") else []
    _controls("pilot_change", *window, "pilot_seed")
    pilot = compute.snapshot().offer_pilot()
    st.markdown(f"**{messages.plain(pilot.summary())}**")
    widgets.download("The offers, to fill in (CSV)", "pilot-offers.csv", downloads.pilot_offers, compute.snapshot())
    st.caption(
        "Make these offers, write “renewed” or “churned” beside each, and upload the sheet above as your log. For a "
        "pilot on usage and the peer share, switch off “Customers may leave”."
    )


def _usage_pilot() -> None:
    st.markdown(
        "Random changes show cause and effect where a history cannot. They stay within your rules, leave locked "
        "clients alone, and send one of every two clients of like size up and the other down."
    )
    _controls("pilot_change", "pilot_periods", "usage_noise", "pilot_seed")
    pilot = compute.snapshot().pilot()
    st.markdown(f"**{messages.plain(pilot.summary())}**")
    messages.warning(pilot.caution())
    if notes := pilot.rulebook.overruled_notes:
        messages.warning(f"{' '.join(notes)} Those changes are not random. Lock these clients to leave them out.")
    with st.container(horizontal=True):
        widgets.download("The pilot's price list (CSV)", "pilot-prices.csv", downloads.pilot_prices, compute.snapshot())
        widgets.download("The sheet to fill in (CSV)", "pilot-history.csv", downloads.pilot_history, compute.snapshot())
    st.caption("Charge these prices, fill in each client's usage in the sheet, and upload it above as your history.")


def _controls(*names: str) -> None:
    with st.container(horizontal=True):
        for name in names:
            controls.show(name, width=170)
