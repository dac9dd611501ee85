"""The first screen: the answer, both maps, the curve with its slider, the scatter, the reasons and the tables."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from core import settings, words
from core.competition.structure import MarketStructure
from core.dashboard import texts
from core.dashboard.card import card_json
from core.dashboard.frames import curve_json, frame_json, steps_json
from core.dashboard.groups import grouping_for
from core.dashboard.look import DEFAULT_COLOUR, Filter, Look, colour_choices, filter_groups, menu_choices
from core.dashboard.steps import Setup, solve_step, swept_curve
from core.dashboard.style import Style, make_style, picture_at
from core.drawing.encoding import packed
from core.drawing.measures import Measures
from core.drawing.scene import Scene, neighbourhood
from core.errors import SpilloverError
from core.explore import lookup
from core.explore.explanation import explain
from core.pricing import wording
from core.pricing.plan import Plan

from .. import frame, messages
from ..session import compute, state
from ..session.cache import cached
from ..view.network_view import VIEW_SETTINGS, View
from . import answer_panel, calibration_panel, plan_panels, share_panel

_HAS_EXPLORED = "has_explored"

_step = cached(solve_step, "Pricing each μ")


def show(*, opens_on_a_client: bool = False) -> None:
    """`opens_on_a_client` is for the released address /explore, which leads with the most central client's reasons."""
    st.container(key="dashboard_title").title("Dashboard", anchor=False)
    with st.container(key="doubts"):
        calibration_panel.offer(compute.network())
    frame.quick_part(partial(_answer, opens_on_a_client), VIEW_SETTINGS)
    frame.next_step("prices", "Set rules, and get the price list")


def _answer(opens_on_a_client: bool) -> None:
    snapshot = compute.snapshot()
    with st.sidebar:  # a scenario holds μ, so its button belongs to the part that changes μ
        share_panel.save(snapshot.network, "save_in_sidebar")
    answer = st.container(key="answer")
    try:
        rulebook = snapshot.rulebook()
    except SpilloverError:
        if state.get("mu") is not None:
            st.button("Reset μ", on_click=state.reset, args=("mu",))
        raise
    setup = Setup.of(rulebook, settings.request(snapshot.values))
    plans = None
    with answer, messages.guard("dashboard"):
        plans = snapshot.plans()
        if opens_on_a_client and (client := _client_to_explore(plans[0])) is not None:
            messages.headline(cached(explain, "Explaining the price")(plans[0], client).summary())
        else:
            messages.headline(wording.headline(*plans))
    view = _screen(Measures(rulebook, plans[0] if plans else None), setup, answer)
    messages.captions(view.scene.notes)
    if plans:
        _below(*plans)
    with messages.guard("late"):
        view.finish()


def _client_to_explore(plan: Plan) -> int | None:
    if not st.session_state.get(_HAS_EXPLORED) and not state.get("client"):
        state.change({"client": plan.market.network.ids[lookup.position(plan, "")]})
    st.session_state[_HAS_EXPLORED] = True
    return lookup.find(plan.market.network, state.get("client"))


def _screen(measures: Measures, setup: Setup, notices: Any) -> View:
    network = measures.network
    client = lookup.find(network, state.get("client"))
    look = _look(measures)
    with notices:
        _say_what_is_missing(measures, client)
    scene = compute.scene(network)
    if client is not None and state.get("steps") and len(scene.shown) < (~network.former).sum():
        scene = cached(neighbourhood, "Laying out")(network, client, state.get("steps"))
    style = cached(_style, "Pricing each μ")(scene, setup, look)
    chosen, groups = _filter(measures, client)
    passing = cached(Filter.passes)(chosen, measures)
    lit = None if passing is None else passing[scene.shown]

    view = View("dashboard", scene)
    grouping = cached(_grouping)(setup, measures.groups, look, state.get("summary_by"))
    view.add("picture", cached(frame_json, "Colouring the maps"), style, measures, grouping)
    if client is not None:
        view.add("card", cached(card_json, "Explaining the price"), scene, measures, client, is_late=True)
    if setup.is_swept:
        view.add("curve", cached(_curve_json, "Sweeping μ"), setup, is_late=True)
        view.add("steps", cached(_steps_json, "Pricing each μ"), style, setup, is_late=True)
    shown = {name: state.get(name) for name in ("mu", "centrality", "steps", "filter_low", "filter_high")}
    shown |= {"colour": look.colour, "size_by": look.size, "filter": chosen.measure, "group": chosen.group}
    view.mount(
        lambda: replace(picture_at(style, measures), lit=lit),
        client,
        isDashboard=True,
        isSelectable=True,
        settings=shown,
        choices=menu_choices(measures, look) | {"filterGroups": groups},
        texts=cached(texts.beside_the_screen)(measures, setup, look, chosen),
        lit=None if lit is None else packed(lit, "u1"),
    )
    return view


def _look(measures: Measures) -> Look:
    vendors = settings.pick(MarketStructure, {**state.values(), "model": "locked-in"})
    return Look.chosen(measures, state.values(), vendors)


def _filter(measures: Measures, client: int | None) -> tuple[Filter, list[str]]:
    """Return the filter, and the groups that it can choose from."""
    measure = state.get("filter") if state.get("filter") in measures.figures | measures.groups else ""
    groups = cached(filter_groups)(measures, measure, state.get("group")) if measure in measures.groups else []
    group = state.get("group") if state.get("group") in groups else next(iter(groups), "")
    steps = state.get("steps")
    limits = state.get("filter_low"), state.get("filter_high")
    return Filter(measure, *limits, group, client if steps else None, steps), groups


def _say_what_is_missing(measures: Measures, client: int | None) -> None:
    """A link may name what this network or plan does not have."""
    if client is None and state.get("client"):
        messages.info(f"This network has no client {words.quoted(state.get('client'))}, so none is selected.")
    colour = state.get("colour")
    if measures.plan and colour != DEFAULT_COLOUR and colour not in colour_choices(measures):
        messages.info(f"This network and plan cannot be coloured by {words.quoted(colour)}.")


def _style(scene: Scene, setup: Setup, look: Look) -> Style:
    return make_style(scene, setup, look, _step)


def _grouping(setup: Setup, groups: dict[str, str], look: Look, chosen: str) -> str:
    return grouping_for(setup.network, groups, look, chosen)


def _steps_json(style: Style, setup: Setup) -> str:
    return steps_json(style, setup, _step)


def _curve_json(setup: Setup) -> str:
    return curve_json(swept_curve(setup))


def _below(plan: Plan, baseline: Plan) -> None:
    answer_panel.caveats(plan, baseline, with_parts=plan.market.fit is not None)
    plan_panels.surprises(plan, with_no_gain=False)
    plan_panels.basis(plan)
