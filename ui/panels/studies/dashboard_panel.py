"""The first screen: the answer, both maps, the curve with its slider, the scatter, the reasons and the tables."""

from functools import partial

import streamlit as st

from core.base import words
from core.base.errors import SpilloverError
from core.output.dashboard.steps import MAX_QUICK_CLIENTS
from core.output.dashboard.view_options import DEFAULT_COLOUR, MOVE, colour_choices
from core.pricing.summaries import wording
from core.studies.clients.explanation import explain

from ... import frame, messages
from ...server.cache import cached
from ...session import canvas, compute, state
from ...view import screen
from ...view.network_view import VIEW_SETTINGS
from ..market import calibration_panel
from ..plan import answer_panel, plan_panels


def show(*, opens_on_a_client: bool = False) -> None:
    """Show the Dashboard.

    `opens_on_a_client` is for the released address /explore, which leads with the most central client's reasons.
    """
    st.container(key="dashboard_title").title("Dashboard", anchor=False)
    network = compute.network()
    with st.container(key="doubts"):
        if not canvas.is_blank():
            calibration_panel.offer(network)
    # A quick part cannot interrupt a run of the whole page, so on a large network a click would wait for the curve.
    if network.size <= MAX_QUICK_CLIENTS:
        frame.quick_part(partial(_answer, opens_on_a_client), VIEW_SETTINGS)
    else:
        _answer(opens_on_a_client)
    frame.next_step("prices", "Set rules, and get the price list")


def _answer(leads_with_the_client: bool) -> None:
    """Show the headline, the maps and the caveats.

    All is worked out before anything is shown, so that the browser redraws the page once.
    """
    if canvas.is_blank():
        st.container(key="answer").subheader("Draw a network, and see what each client should pay.", anchor=False)
        screen.mount_blank()
        return
    try:
        shown = screen.prepare()
    except SpilloverError as error:
        messages.refusal(error, "dashboard")
        if state.get("mu") is not None:
            st.button("Reset μ", on_click=state.reset, args=("mu",))
        return
    with st.container(key="answer"):
        _headline(shown, leads_with_the_client)
        _say_what_is_missing(shown)
    view = screen.mount(shown)
    messages.captions(shown.style.scene.notes)
    if shown.plans:
        plan, baseline = shown.plans
        answer_panel.caveats(plan, baseline, with_parts=plan.market.fit is not None)
        plan_panels.surprises(plan, with_no_gain=False)
        plan_panels.basis(plan)
    with messages.guard("late"):
        view.finish()


def _headline(shown: screen.Screen, leads_with_the_client: bool) -> None:
    if shown.plans is None:
        with messages.guard("dashboard"):
            compute.plans()  # for the reason
    elif leads_with_the_client and shown.client is not None:
        messages.headline(cached(explain, "Explaining the price")(shown.plans[0], shown.client, False).summary())
    else:
        messages.headline(wording.headline(*shown.plans))


def _say_what_is_missing(shown: screen.Screen) -> None:
    """Say so if a link names a client or a colouring that this network or plan does not have."""
    if shown.client is None and state.get("client"):
        messages.info(f"This network has no client {words.quoted(state.get('client'))}, so none is selected.")
    colour = state.get("colour")
    if shown.plans and colour not in (DEFAULT_COLOUR, MOVE) and colour not in colour_choices(shown.measures):
        messages.info(
            f"This network and plan cannot be coloured by {words.quoted(colour.partition(':')[2] or colour)}."
        )
