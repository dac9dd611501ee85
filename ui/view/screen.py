"""The Dashboard's view: what core works out for it, behind the cache, and how it is sent."""

from dataclasses import dataclass, replace
from typing import Any

import plotly.graph_objects as go

from core.base import progress
from core.base.arrays import Mask
from core.base.errors import SpilloverError
from core.markets.assumptions import Assumptions
from core.markets.market import Market, build_market
from core.markets.rules.rules import Rules
from core.networks.network import Network
from core.output.dashboard import texts
from core.output.dashboard.card import card_json
from core.output.dashboard.charts import curve_to_save, scatter_to_save
from core.output.dashboard.frames import curve_json, frame_json, steps_json
from core.output.dashboard.groups import grouping_for
from core.output.dashboard.steps import PricingInputs, solve_step, swept_curve
from core.output.dashboard.style import Style, make_style, picture_at
from core.output.dashboard.view_options import MOVE, Filter, ViewOptions, filter_groups, menu_choices
from core.output.dashboard.what_if import ranking_json, what_if_data
from core.output.file_names import picture_stem
from core.output.maps.encoding import blank_picture_json, packed
from core.output.maps.measures import Measures
from core.output.maps.picture import Picture
from core.output.maps.scene import Scene, neighbourhood
from core.pricing.plans.plan import Plan
from core.studies.clients import lookup
from core.studies.competition.structure import MarketStructure
from core.studies.curves.curve import Curve, market_curve
from core.studies.what_if import Comparison
from core.workspace import settings

from ..server.cache import cached
from ..session import canvas, compute, state
from .network_view import Charts, View

_PRICING = "Pricing each μ"
_step = cached(solve_step, _PRICING)
_swept_curve = cached(swept_curve, "Sweeping μ")
_frame = cached(frame_json, "Colouring the maps")


@dataclass(frozen=True, eq=False)
class Screen:
    """`plans` are the chosen one and its baseline, or None where the model gives no prices."""

    plans: tuple[Plan, Plan] | None
    measures: Measures
    setup: PricingInputs
    style: Style
    grouping: str
    client: int | None
    comparison: Comparison | None


def prepare() -> Screen:
    """Price the market and colour the maps. A market that cannot be priced still gets its maps and its slider."""
    snapshot = compute.snapshot()
    rulebook = snapshot.rulebook()
    setup = PricingInputs.of(rulebook, settings.request(snapshot.values))
    try:
        plans = snapshot.plans()
    except SpilloverError:
        plans = None
    measures = Measures(rulebook, plans[0] if plans else None)
    network = snapshot.network
    client = lookup.find(network, state.get("client"))
    scene = compute.scene(network)
    if client is not None and state.get("steps") and scene.is_sample:
        scene = cached(neighbourhood, "Laying out")(network, client, state.get("steps"))
    vendors = settings.pick(MarketStructure, {**snapshot.values, "model": "locked-in"})
    look = ViewOptions.chosen(measures, snapshot.values, vendors)
    style = cached(_style, _PRICING)(scene, setup, look)
    comparison = compute.comparison(plans[0] if plans else None)
    if comparison and comparison.change is not None and state.get("colour") == MOVE:
        style = style.coloured_by_moves(comparison)
    grouping = cached(grouping_for)(network, measures.groups, look, state.get("summary_by"))
    _frame(style, measures, grouping)
    return Screen(plans, measures, setup, style, grouping, client, comparison)


def mount(screen: Screen) -> View:
    """Put the view on the page. Its reasons, curve and steps follow once it is told to finish."""
    measures = screen.measures
    style = screen.style
    view = View(canvas.VIEW_KEY, style.scene)
    view.add("picture", _frame, style, measures, screen.grouping)
    if screen.client is not None:
        view.add("card", cached(card_json, "Explaining the price"), style.scene, measures, screen.client, is_late=True)
    if screen.setup.is_swept:
        view.add("curve", cached(_curve_json, "Sweeping μ"), compute.market_without_mu(), compute.rules(), is_late=True)
        view.add("steps", cached(_steps_json, _PRICING), style, screen.setup, is_late=True)
    if (start := compute.start_snapshot()) and screen.setup.is_swept:
        view.add(
            "ghost",
            cached(_ghost_json, "Sweeping μ"),
            start.network,
            screen.setup.assumptions,
            start.rules(),
            is_late=True,
        )
    if state.get("ranking") and screen.plans:
        view.add("ranking", cached(ranking_json, "Ranking the clients"), screen.plans[0], style.scene, is_late=True)
    chosen, groups = _filter(measures, screen.client)
    passing = cached(Filter.passes)(chosen, measures)
    lit = None if passing is None else passing[style.scene.shown]
    shown = {name: state.get(name) for name in ("mu", "centrality", "steps", "filter_low", "filter_high", "ranking")}
    shown |= {
        "colour": MOVE if style.moves else style.look.colour,
        "size_by": style.look.size,
        "filter": chosen.measure,
        "group": chosen.group,
    }

    titles = tuple(edit.title for edit in state.workspace().inputs.open_edits)
    has_moves = screen.comparison is not None and screen.comparison.change is not None

    def as_on_screen() -> Picture:
        picture = picture_at(style, measures)
        return replace(picture, lit=lit, footnote=f"{chosen.summary(measures)} {picture.footnote}".strip())

    view.mount(
        as_on_screen,
        screen.client,
        _charts(screen, lit, chosen),
        **_editor_state(),
        whatIf=screen.comparison and what_if_data(screen.comparison, titles, style.scene),
        settings=shown,
        choices=menu_choices(measures, style.look, has_moves=has_moves) | {"filterGroups": groups},
        texts=cached(texts.dashboard_texts)(measures, screen.setup, style.look, chosen),
        lit=None if lit is None else packed(lit, "u1"),
    )
    return view


def mount_blank() -> None:
    """Put empty maps on the page, to draw on."""
    view = View(canvas.VIEW_KEY, None)
    view.add("picture", blank_picture_json, ("Bonacich centrality", "Price"))
    view.mount(None, None, **_editor_state(), isBlank=True, texts={"intro": texts.HOW_TO_BEGIN})


def _charts(screen: Screen, lit: Mask | None, chosen: Filter) -> Charts:
    """Return the charts that have something to save."""
    measures = screen.measures
    name = measures.network.name

    def curve() -> tuple[str, go.Figure]:
        present = _swept_curve(compute.market_without_mu(), compute.rules())
        before_edits = None
        if start := compute.start_snapshot():
            before_edits = cached(_start_curve, "Sweeping μ")(start.network, screen.setup.assumptions, start.rules())
        chart = curve_to_save(present, before_edits, state.get("mu"), measures.rulebook)
        return picture_stem(name, "profit ratio over μ"), chart

    def scatter() -> tuple[str, go.Figure]:
        chart = scatter_to_save(screen.style, measures, lit, chosen.summary(measures))
        return picture_stem(name, f"{screen.style.scatter} against centrality"), chart

    charts = {}
    if screen.setup.is_swept:
        charts["curve"] = curve
    if screen.plans:
        charts["scatter"] = scatter
    return charts


def _editor_state() -> dict[str, Any]:
    history = state.history()
    workspace = history.present
    return {
        "isDashboard": True,
        "isSelectable": True,
        "canUndo": bool(history.past),
        "canRedo": bool(history.future),
        "isDraft": workspace.is_own and workspace.inputs.is_draft,
        "hasShares": state.get("weights") == "share",
        "drawRequests": canvas.draw_requests(),
    }


def _filter(measures: Measures, client: int | None) -> tuple[Filter, list[str]]:
    """Return the filter, and the groups that it can choose from."""
    measure = state.get("filter") if state.get("filter") in measures.figures | measures.groups else ""
    groups = cached(filter_groups)(measures, measure, state.get("group")) if measure in measures.groups else []
    group = state.get("group") if state.get("group") in groups else next(iter(groups), "")
    steps = state.get("steps")
    limits = state.get("filter_low"), state.get("filter_high")
    return Filter(measure, *limits, group, client if steps else None, steps), groups


def _style(scene: Scene, setup: PricingInputs, look: ViewOptions) -> Style:
    return make_style(scene, setup, look, _step)


def _steps_json(style: Style, setup: PricingInputs) -> str:
    return steps_json(style, setup, _step)


def _start_curve(network: Network, assumptions: Assumptions, rules: Rules) -> Curve:
    """Return the curve of the network at the start, which has no points if that cannot be priced."""
    try:
        return market_curve(build_market(network, assumptions), False, rules)
    except SpilloverError:
        progress.check_time()
        return Curve((), 1)


def _ghost_json(network: Network, assumptions: Assumptions, rules: Rules) -> str:
    return curve_json(cached(_start_curve)(network, assumptions, rules))


def _curve_json(market: Market, rules: Rules) -> str:
    return curve_json(_swept_curve(market, rules))
