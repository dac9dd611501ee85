"""The colour scales, axes and sizes of the first screen. They hold still as μ moves, so that one sees prices move."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...base import progress
from ...base.arrays import Vector, digest
from ...base.errors import SpilloverError
from ...markets.rules.rulebook import Rulebook
from ...pricing.plans import planning
from ...pricing.plans.plan import Plan
from ...studies.competition import owners
from ...studies.what_if import Comparison
from ..maps import colours
from ..maps.axis import Axis
from ..maps.colours import Paint, Scale
from ..maps.measures import COLUMN, MOVING, Measures, tier_names
from ..maps.picture import Fact, Picture, radii_for
from ..maps.scene import Scene
from .steps import PricingInputs, Step, solve_step, step_of
from .texts import caption
from .view_options import MOVE_TITLE, ViewOptions, price_or_change

# A scatter has more room for detail than a colour bar, so its axes bend less.
SCATTER_BEND = 12
CROWD_BEND = 200
Solver = Callable[[PricingInputs, float | None, tuple[str, ...]], Step]


@dataclass(frozen=True, eq=False)
class Style:
    """The scales, axes and sizes that the first screen keeps at every μ.

    `titles` and `scales` are by the key of a measure. `middle` is the price that is neither cut nor raised.

    Where the load passes 1 as μ moves, another kind of Bonacich centrality takes over, in other units. So
    `centrality_scales` and the scatter's axes `across` are by the title of the centrality.
    """

    scene: Scene
    look: ViewOptions
    moving: tuple[str, ...]
    titles: Mapping[str, str]
    scales: Mapping[str, Scale]
    centrality_scales: Mapping[str, Scale]
    middle: float
    middle_title: str
    scatter: str
    across: Mapping[str, Axis]
    up: Axis
    radii: Vector
    spans_mu: bool = False
    digest: str = ""
    moves: Fact | None = None

    def coloured_by_moves(self, comparison: Comparison) -> "Style":
        """Return the style with its second map coloured by how each price has moved since the start."""
        moves = Fact(MOVE_TITLE, comparison.moves[self.scene.shown], comparison.unit)
        return replace(self, moves=moves, digest=digest(self.digest, comparison.digest))

    def title(self, key: str, centrality_title: str) -> str:
        """Return a measure's title. That of Bonacich centrality depends on μ, and so is given."""
        return centrality_title if key == "centrality" else self.titles[key]

    def paint(self, key: str, values: Vector, centrality_title: str) -> Paint:
        """Return the colours of a figure, from its value for every client of the network."""
        title = self.title(key, centrality_title)
        scale = self.centrality_scales.get(title, self.scales[key]) if key == "centrality" else self.scales[key]
        paint = scale.paint(title, values[self.scene.shown])
        if key == "centrality" and self.spans_mu and paint.gradient:
            return replace(paint, note=f"Colours span every μ. {paint.note}".strip())
        if key != "price" or not paint.gradient:
            return paint
        return replace(paint, note=f"Blue is below {self.middle_title}. {paint.note}".strip())

    def axis_across(self, centrality_title: str) -> Axis:
        """Return the scatter's horizontal axis for this kind of centrality."""
        return self.across.get(centrality_title) or next(iter(self.across.values()))


def make_style(scene: Scene, inputs: PricingInputs, view: ViewOptions, solve: Solver = solve_step) -> Style:
    """Return the style that suits every step of μ. `solve` may be `solve_step` behind a cache."""
    fixed = Measures(inputs.rulebook(None), None)
    moving = view.moving(fixed)
    steps = [solve(inputs, mu, moving) for mu in progress.steps(inputs.scale_mus, "Pricing each μ")]
    return replace(_style_over(steps, scene, fixed, view), digest=digest(scene.digest, inputs.digest, view))


def _style_over(steps: list[Step], scene: Scene, fixed: Measures, view: ViewOptions) -> Style:
    """Return the style whose scales span all these steps. `fixed` gives the measures that μ does not change."""
    scatter = view.scatter(fixed)
    by_step = {}
    for key in {view.centrality, view.colour, view.size, scatter} & fixed.figures.keys():
        if key in MOVING:
            by_step[key] = np.array([step.values[key][scene.shown] for step in steps])
        else:
            by_step[key] = fixed.values(key).to_numpy(float)[None, scene.shown]
    middle, middle_title = _middle_price(fixed.rulebook)
    centres = {"price": middle, "change": 0.0}
    scales = {}
    for key, values in by_step.items():
        if key in centres:
            scales[key] = colours.diverging(values.ravel(), centres[key], fixed.unit(key))
        else:
            scales[key] = colours.sequential(values.ravel(), fixed.unit(key))
    by_kind = {}
    if "centrality" in by_step:
        kinds = np.array([step.centrality_title for step in steps])
        by_kind = {kind: by_step["centrality"][kinds == kind].ravel() for kind in dict.fromkeys(kinds.tolist())}
    plotted = by_kind if view.centrality == "centrality" else {"": by_step[view.centrality].ravel()}
    bend = CROWD_BEND if scene.is_crowd else SCATTER_BEND
    sizes = by_step[view.size]
    return Style(
        scene=scene,
        look=view,
        moving=view.moving(fixed),
        titles=fixed.figures,
        scales=scales,
        centrality_scales={kind: colours.sequential(values) for kind, values in by_kind.items()},
        middle=centres[scatter],
        middle_title=middle_title,
        scatter=scatter,
        across={kind: Axis.over(values, None, bend) for kind, values in plotted.items()},
        up=Axis.over(by_step[scatter].ravel(), centres[scatter], SCATTER_BEND),
        radii=radii_for(scene, sizes[np.isfinite(sizes).any(axis=1).argmax()]),
        spans_mu=len(steps) > 1,
    )


def picture_at(style: Style, measures: Measures) -> Picture:
    """Return both maps for the market as it is now priced."""
    view = style.look
    market = measures.rulebook.market
    paints = (_paint(style, measures, view.centrality), _paint(style, measures, view.colour))
    facts = _facts(style, measures)
    if style.moves:
        title, moves, unit = style.moves
        both_ways = np.append(moves, -moves)  # so that a small rise does not look like a large fall
        paints = (paints[0], colours.diverging(both_ways, 0, unit).paint(title, moves))
        facts = (facts[0], style.moves, *facts[1:])
    size_title = style.titles[view.size]
    if view.size in MOVING:
        size_title += " (μ unset)" if market.network.undirected else " (μ = 0)"
    centrality = measures.values(view.centrality).to_numpy(float)[style.scene.shown]
    footnote = " ".join([caption(measures.rulebook), *market.mu_notes, *market.fill_in_notes, *style.scene.notes])
    return Picture(style.scene, paints, style.radii, size_title, centrality, facts, footnote=footnote)


def dashboard_picture(scene: Scene, plan: Plan) -> Picture:
    """Return the maps by centrality and by price, as the Dashboard first shows them."""
    measures = Measures(plan.rulebook, plan)
    view = ViewOptions(colour=price_or_change(measures))
    return picture_at(make_style(scene, PricingInputs.of(plan.rulebook, plan.request), view), measures)


def plan_picture(scene: Scene, plan: Plan, by_change: bool = False) -> Picture:
    """Return the same maps on scales that suit this plan alone, which takes no further solve."""
    measures = Measures(plan.rulebook, plan)
    view = ViewOptions(colour="change" if by_change else price_or_change(measures))
    picture = picture_at(_style_over([step_of(measures, view.moving(measures))], scene, measures, view), measures)
    return replace(picture, size_title=plan.market.centrality_title)


def _middle_price(rulebook: Rulebook) -> tuple[float, str]:
    """Return the price at the middle of the colour scale, and its name."""
    if rulebook.today is not None:
        return float(np.median(rulebook.today[rulebook.listed])), "today's median"
    try:
        return planning.single_price(rulebook).typical_price, "the best single price"
    except SpilloverError:
        progress.check_time()
        return float(np.median(rulebook.market.blind_prices)), "the median price without ties"


def _paint(style: Style, measures: Measures, key: str) -> Paint:
    """Return the colours of one map, by a figure, by vendor or by group."""
    shown = style.scene.shown
    if key in style.scales:
        return style.paint(key, measures.values(key).to_numpy(float), measures.centrality_title)
    if style.look.vendors:
        owner, names = owners.assign(measures.network, style.look.vendors)
        return colours.categorical("Vendor", pd.Series(np.array(names)[owner[shown]]), names)
    groups = measures.values(key).iloc[shown]
    if key == "tier" and measures.plan:
        tiers = tier_names(measures.plan)
        return colours.categorical("Tier", groups, tiers, colours.shades(colours.DIVERGING, len(tiers)))
    return colours.categorical(measures.groups[key], groups)


def _facts(style: Style, measures: Measures) -> tuple[Fact, ...]:
    """Return the table's columns. The first is what the scatter plots."""
    view = style.look
    keys = [style.scatter]
    if measures.rulebook.today is None:
        keys += [view.centrality, "markup", "discount"]
    elif measures.has_prices:
        keys += ["price", COLUMN + "price", "change", "churn", view.centrality]
    else:
        keys += ["spend", "churn", view.centrality]
    keys += ["usage", "profit", view.colour, view.size]
    titles = measures.figures | {"markup": "Markup", "discount": "Discount"}
    return tuple(
        Fact(titles[key], measures.values(key).to_numpy(float)[style.scene.shown], measures.unit(key))
        for key in dict.fromkeys(keys)
        if key in measures.figures
    )
