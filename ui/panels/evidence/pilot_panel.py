"""The pilot: random renewal offers if customers may leave, and otherwise random prices for all."""

from contextlib import suppress

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.base import words
from core.base.errors import SpilloverError
from core.business.case.pilot_worth import in_words, open_doubt, pilot_worth
from core.business.estimation.churn.offer_pilot import OfferPilot
from core.business.estimation.usage.pilot import ALL_AT_ONCE, Pilot
from core.business.renewals.new_prices import ROWS_WITHHELD
from core.business.settings import PILOTS
from core.business.stress.stress import Stress

from ... import controls, messages, widgets
from ...session import compute, downloads, state
from ..market import calibration_panel


def show(top: DeltaGenerator) -> None:
    """Show the pilot for the plan's main doubt, with a link to it at the page's `top`, or offer to fit the market."""
    if not state.get("calibrate"):
        st.caption("A pilot changes today's prices, so the market must be fitted to them.")
        calibration_panel.offer(compute.network(), or_example=True)
        return
    tested = None
    with suppress(SpilloverError):  # a pilot on usage needs no plan
        tested = compute.snapshot().stress()
    doubt = open_doubt(tested) if tested else None
    if doubt:
        top.markdown(f"The business case's main doubt is {doubt}. [Go to its pilot](#pilot).")
    measure = "usage"
    if state.get("churn") is not None:
        first = doubt.pilot if doubt else "churn"
        measure = controls.buttons("pilot_measure", {first: PILOTS[first]} | PILOTS)
    if measure == "churn":
        _churn_pilot(tested)
    else:
        _usage_pilot(tested)


def _answer(pilot: Pilot | OfferPilot, tested: Stress | None) -> None:
    st.markdown(f"**{messages.plain(pilot.summary())}**")
    if tested and (worth := pilot_worth(pilot, tested)):
        is_futile = worth.costs_too_much or (open_doubt(tested) and not worth.settles)
        say = messages.warning if is_futile else messages.say
        say(in_words(worth, tested))


def _churn_pilot(tested: Stress | None) -> None:
    st.markdown(
        "Random offers show cause and effect where a log cannot. Of every two like customers who renew, one is "
        "offered more than the plan's price and one less, as far as your rules allow."
    )
    window = ["pilot_months"] if state.get("start") else []
    _controls("pilot_change", *window, "pilot_seed")
    pilot = compute.snapshot().offer_pilot()
    _answer(pilot, tested)
    if compute.network().withheld_rows:
        messages.info(ROWS_WITHHELD)
        return
    widgets.download("The offers, to fill in (CSV)", "pilot-offers.csv", downloads.pilot_offers, compute.snapshot())
    st.caption("Make these offers, write “renewed” or “churned” beside each, and upload the sheet above as your log.")


def _usage_pilot(tested: Stress | None) -> None:
    st.markdown(
        "Random changes show cause and effect where a history cannot. They stay within your rules, leave locked "
        "clients alone, and send one of every two clients of like size up and the other down. Clients who must have "
        "the same change move together."
    )
    _controls("pilot_change", "pilot_periods", "usage_noise", "pilot_seed")
    pilot = compute.snapshot().pilot()
    _answer(pilot, tested)
    messages.warning(pilot.caution())
    if pilot.rulebook.timetable:
        st.caption(ALL_AT_ONCE)
    if notes := pilot.rulebook.overruled_notes:
        messages.warning(f"{' '.join(notes)} Those changes are not random. Lock these clients to leave them out.")
    snapshot = compute.snapshot()
    if snapshot.network.withheld_rows:
        messages.info(ROWS_WITHHELD)
        return
    with st.container(horizontal=True):
        widgets.download("The pilot's billing file (CSV)", "pilot-billing.csv", downloads.pilot_billing_file, snapshot)
        if not snapshot.network.is_blended:
            widgets.download("The pilot's price list (CSV)", "pilot-prices.csv", downloads.pilot_prices, snapshot)
        widgets.download("The sheet to fill in (CSV)", "pilot-history.csv", downloads.pilot_history, snapshot)
    duration = words.count(pilot.design.periods, pilot.rulebook.market.period or "period")
    st.caption(
        f"Charge these prices for {duration}, and then go back to today's. Fill in each client's usage in the sheet, "
        "and upload it above as your history."
    )


def _controls(*names: str) -> None:
    with st.container(horizontal=True):
        for name in names:
            controls.show(name, width=170)
