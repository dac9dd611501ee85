"""Each assumption beside its measurement, and the click that puts the measurements to use."""

import streamlit as st

from core.base import words
from core.business.estimation.churn.churn_details import ChurnSegments
from core.business.estimation.measurements import (
    Measurements,
    segment_churn_settings,
    standing_table,
    standings_in_words,
)
from core.markets.measured.standing import Standing, Status
from core.networks.network import Network
from core.workspace import settings

from ... import frame, messages
from ...server.cache import cached
from ...session import compute, state

_STYLES = {Status.MEASURED: ":green[**{}**]", Status.RULED_OUT: ":red[**{}**]", Status.DOUBTED: ":orange[**{}**]"}


def show(measurements: Measurements, network: Network, segments: ChurnSegments | None) -> None:
    """Show each assumption beside its measurement, and a button that adopts the estimates."""
    wanted = measurements.settings()
    if not network.has("price", "usage"):
        st.markdown(
            "A plan rests on how many customers **leave** after a rise, and on how **usage** responds to price and to "
            "contacts' protection. Measure them here. To price with them, add a client table with today's prices."
        )
        return
    if segments:
        wanted |= cached(segment_churn_settings)(network, segments)
    market = compute.market_or_none() if state.get("calibrate") else None
    assumed = market.assumptions if market else settings.assumptions({**state.values(), "calibrate": True})
    standings = measurements.beside(assumed, market.peer_share if market else None)
    messages.headline(standings_in_words(standings))
    _table(standings)
    if segments:
        messages.captions([f"With these estimates, each {words.quoted(segments.column)} has a churn of its own."])
    if not wanted:
        return
    if state.get("calibrate") and all(state.get(name) == value for name, value in wanted.items()):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.success("In use: prices, the business case and the report rest on these.", icon=":material/check:")
            frame.next_step("prices", "See the prices", "_measured")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Use these estimates", type="primary", on_click=state.change, args=(wanted | {"calibrate": True},))
        st.caption("The plan is then made for them, and the business case allows for their intervals.", width="stretch")


def _table(standings: list[Standing]) -> None:
    """Show the standings as a table. Its cells are our own words and figures, so they may be Markdown."""
    table = standing_table(standings)
    table["Standing"] = [_STYLES.get(each.status, "{}").format(each.status) for each in standings]
    st.table(table, border="horizontal", hide_index=True)
