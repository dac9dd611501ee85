"""A saved page: the view's code, and the figures for each step of μ, in one HTML file."""

import gzip
from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from hashlib import sha256
from pathlib import Path
from typing import Any

import jinja2

from ...base import progress, words
from ...markets.assumptions import Assumptions
from ...markets.costs import cost_column
from ...networks.network import Network
from ...pricing.plans.request import Request
from ...studies.clients import lookup
from ...studies.curves.ensemble import MUS
from ..dashboard.frames import frame_data
from ..dashboard.steps import PricingInputs, Step, measures_at, step_of, swept_curve
from ..dashboard.style import Style, make_style
from ..dashboard.texts import dashboard_texts
from ..dashboard.view_options import Filter, ViewOptions
from ..maps.encoding import scene_data, to_json
from ..maps.measures import Measures
from ..maps.scene import Scene
from ..view import bundle
from . import texts
from .reasons import all_reasons, fully_explained

_FOLDER = Path(__file__).parent
FACTS_IN_A_CROWD = 4


def has_own_costs(network: Network) -> bool:
    """Return whether a network's costs and profits are a vendor's own, as it has today's prices or costs."""
    return network.has("price") or bool(cost_column(network))


def saved_page(
    scene: Scene,
    assumptions: Assumptions,
    request: Request,
    view_settings: Mapping[str, Any],
    *,
    with_costs: bool = False,
    doubts: Sequence[str] = (),
) -> bytes:
    """Return the first screen as HTML, opening at the assumptions' μ.

    A vendor's own costs and profits, and the `doubts` about them, are left out unless it is `with_costs`.
    """
    network = scene.network
    hides_cost = has_own_costs(network) and not with_costs
    inputs = PricingInputs(network, replace(assumptions, mu=None), request.essential())
    mus, opening_mu = _stored_mus(inputs, assumptions.mu)
    opening = measures_at(inputs, opening_mu, hides_cost)
    style = _style(scene, opening, request, view_settings)
    explained = fully_explained(scene, opening)
    # A crowd's order is long, and is kept for all steps.
    constant = ("radii", "mostCentralFirst") if scene.is_crowd else ("radii",)
    blocks = {}
    for index, mu in enumerate(progress.steps(mus, "Pricing each μ")):
        measures = opening if mu == opening_mu else measures_at(inputs, mu, hides_cost)
        frame = _frame(style, measures, inputs, mu) | {"reasons": all_reasons(scene, measures, explained)}
        shared = {name: frame["picture"].pop(name) for name in constant}
        if mu == opening_mu:
            every_frame = shared
        blocks[f"frame-{index}"] = _block(frame)
    curve = swept_curve(inputs.rulebook(None).market, request.rules).points if inputs.is_swept else ()
    selected = lookup.find(network, view_settings.get("client", ""))
    blocks["network"] = _block(
        {
            "scene": scene_data(scene) | {"weights": None},  # only the editor shows them
            "curve": [asdict(point) for point in curve] if inputs.is_swept else None,
            "mus": mus,
            "mu": opening_mu,
            "everyFrame": every_frame,
            "selected": -1 if selected is None else int(scene.places()[selected]),
        }
    )
    return _html(
        name=network.name or "A network",
        size=f"{words.count(int(opening.rulebook.listed.sum()), 'client')}, {words.count(network.tie_count, 'tie')}",
        headline=texts.headline(opening),
        about=[*texts.about(scene, opening), *(() if hides_cost else doubts)],
        settings=texts.settings(opening),
        blocks=blocks,
    )


def _stored_mus(inputs: PricingInputs, mu: float | None) -> tuple[list[float | None], float | None]:
    """Return the steps of μ together with the one that is set, and that one. None stands for the ties as they are."""
    is_undirected = inputs.network.undirected
    opening = mu if is_undirected else mu or None
    steps = [None, *(MUS if is_undirected else MUS[1:])] if inputs.is_swept else []
    return list(dict.fromkeys([*steps, opening])), opening


def _style(scene: Scene, opening: Measures, request: Request, view_settings: Mapping[str, Any]) -> Style:
    """Return the Dashboard's scales and sizes, for the measures that the page may hold."""

    def solve(inputs: PricingInputs, mu: float | None, keys: tuple[str, ...]) -> Step:
        return step_of(measures_at(inputs, mu, opening.hides_cost), keys)

    look = ViewOptions.chosen(opening, view_settings)
    style = make_style(scene, PricingInputs.of(opening.rulebook, request), look, solve)
    return replace(style, titles={**style.titles, **opening.figures})


def _frame(style: Style, measures: Measures, inputs: PricingInputs, mu: float | None) -> dict[str, Any]:
    """Return the pictures and sentences at one μ."""
    picture = frame_data(style, measures)
    picture["mu"] = mu  # also where no market could be built at it
    if style.scene.is_crowd:
        del picture["facts"][FACTS_IN_A_CROWD:]
    sentences = dashboard_texts(measures, inputs, style.look, Filter())
    if not inputs.is_swept:
        sentences["noCurve"] = "A network this large is saved at one μ, without its curve."
    return {
        "picture": picture,
        "texts": sentences,
        "headline": texts.headline(measures),
        "caveats": texts.caveats(measures),
    }


def _block(data: object) -> str:
    """Return data as gzipped JSON in base64, in which no name can be taken for HTML."""
    return b64encode(gzip.compress(to_json(data).encode(), compresslevel=6, mtime=0)).decode()


def _html(**values: object) -> bytes:
    """Return the filled template. Its security policy lets no script run but the view's, which it knows by a hash."""
    script = bundle.script(_FOLDER / "stored_server.js", _FOLDER / "page.js")
    source = (_FOLDER / "page.html").read_text(encoding="utf-8")
    template = jinja2.Template(source, autoescape=True, undefined=jinja2.StrictUndefined)
    script_hash = b64encode(sha256(script.encode()).digest()).decode()
    styles = bundle.styles(_FOLDER / "page.css")
    return template.render(script=script, script_hash=script_hash, styles=styles, **values).encode()
