"""The Dashboard's view: what core works out for it, behind the cache, and how it is sent."""

from dataclasses import dataclass, replace

from core.base.errors import SpilloverError
from core.markets.market import Market
from core.markets.rules.rules import Rules
from core.output.dashboard import texts
from core.output.dashboard.card import card_json
from core.output.dashboard.frames import curve_json, frame_json, steps_json
from core.output.dashboard.groups import grouping_for
from core.output.dashboard.steps import PricingInputs, solve_step, swept_curve
from core.output.dashboard.style import Style, make_style, picture_at
from core.output.dashboard.view_options import Filter, ViewOptions, filter_groups, menu_choices
from core.output.maps.encoding import packed
from core.output.maps.measures import Measures
from core.output.maps.picture import Picture
from core.output.maps.scene import Scene, neighbourhood
from core.pricing.plans.plan import Plan
from core.studies.clients import lookup
from core.studies.competition.structure import MarketStructure
from core.workspace import settings

from ..server.cache import cached
from ..session import compute, state
from .network_view import View

_PRICING = "Pricing each μ"
_step = cached(solve_step, _PRICING)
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
    grouping = cached(grouping_for)(network, measures.groups, look, state.get("summary_by"))
    _frame(style, measures, grouping)
    return Screen(plans, measures, setup, style, grouping, client)


def mount(screen: Screen) -> View:
    """Put the view on the page. Its reasons, curve and steps follow once it is told to finish."""
    measures = screen.measures
    style = screen.style
    view = View("dashboard", style.scene)
    view.add("picture", _frame, style, measures, screen.grouping)
    if screen.client is not None:
        view.add("card", cached(card_json, "Explaining the price"), style.scene, measures, screen.client, is_late=True)
    if screen.setup.is_swept:
        view.add("curve", cached(_curve_json, "Sweeping μ"), compute.market_without_mu(), compute.rules(), is_late=True)
        view.add("steps", cached(_steps_json, _PRICING), style, screen.setup, is_late=True)
    chosen, groups = _filter(measures, screen.client)
    passing = cached(Filter.passes)(chosen, measures)
    lit = None if passing is None else passing[style.scene.shown]
    shown = {name: state.get(name) for name in ("mu", "centrality", "steps", "filter_low", "filter_high")}
    shown |= {"colour": style.look.colour, "size_by": style.look.size, "filter": chosen.measure, "group": chosen.group}

    def as_on_screen() -> Picture:
        picture = picture_at(style, measures)
        return replace(picture, lit=lit, footnote=f"{chosen.summary(measures)} {picture.footnote}".strip())

    view.mount(
        as_on_screen,
        screen.client,
        isDashboard=True,
        isSelectable=True,
        settings=shown,
        choices=menu_choices(measures, style.look) | {"filterGroups": groups},
        texts=cached(texts.dashboard_texts)(measures, screen.setup, style.look, chosen),
        lit=None if lit is None else packed(lit, "u1"),
    )
    return view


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


def _curve_json(market: Market, rules: Rules) -> str:
    return curve_json(swept_curve(market, rules))
