"""The business case as one HTML file that needs no network. The template escapes every text."""

from pathlib import Path

import jinja2
import pandas as pd
import plotly.graph_objects as go
import plotly.io as pio
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from .. import words
from ..business import insurer, tables
from ..business.case import Case
from ..business.insurer import Terms
from ..business.stress import Stress
from ..business.verdict import recommendation
from ..charts import business as charts
from ..drawing import measures
from ..drawing.scene import Scene
from ..drawing.svg import to_svg
from ..pricing import rule_costs, wording

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
)
_TEMPLATES.filters["plain"] = words.without_options


def report(case: Case, stress: Stress, terms: Terms, scene: Scene, group_by: str | None) -> str:
    """The whole page. `group_by` is the client column for winners and losers."""
    plan, market = case.plan, case.plan.market
    summary = [case.summary(), wording.movements(plan), wording.levels(plan), wording.rules(plan.book)]
    summary += [
        *wording.breaches(plan),
        wording.stretch(plan),
        wording.subsidy(plan),
        wording.dropouts(plan),
        wording.why_no_gain(plan.book),
    ]
    paints = [measures.paint(plan, key, case.baseline, scene.shown) for key in ("centrality", "price")]
    figures = {
        "waterfall": charts.waterfall_chart(case.waterfall, plan),
        "lorenz": charts.lorenz_chart(case.fairness),
        "stress": charts.stress_chart(stress),
    }
    frames = {
        "groups": tables.groups(case.fairness, group_by),
        "changes": tables.largest_changes(case.fairness, 10),
        "risks": tables.risks(stress),
        "assumptions": _assumptions(case, stress, terms),
    }
    return _TEMPLATES.get_template("report.html").render(
        name=market.network.name,
        case=case,
        stress=stress,
        scene=scene,
        recommendation=recommendation(case, stress, terms),
        summary=[*summary, *wording.quality(plan)[:1]],
        caveat=wording.calibration_caveat(market),
        rule_costs=[rule_costs.sentence(plan, each) for each in rule_costs.rule_costs(plan)],
        deal=case.deal(terms).summary(market.money),
        about_deal=[insurer.WORTH, insurer.CAVEAT],
        notes=[*market.network.notes, *plan.book.market_notes, *plan.notes],
        pictures=[(paint.title, Markup(to_svg(scene, paint, market.centrality))) for paint in paints],
        charts={name: _drawn(figure, name) for name, figure in figures.items()},
        tables={name: _as_text(frame) for name, frame in frames.items()},
        plotly=Markup(get_plotlyjs()),
    )


def _drawn(chart: go.Figure, name: str) -> Markup:
    """A fixed width prints as it shows. Charts escape users' text themselves."""
    figure = chart.to_dict()
    figure["layout"] |= {"template": pio.templates["plotly_white"].to_plotly_json(), "width": 720}
    options = {"include_plotlyjs": False, "full_html": False, "validate": False, "div_id": name}
    return Markup(pio.to_html(figure, {"displayModeBar": False}, **options))


def _as_text(table: pd.DataFrame) -> pd.DataFrame:
    def cell(name: str, value: object) -> str:
        if not isinstance(value, float):
            return f"{value:,}" if isinstance(value, int) else str(value)
        if value != value:
            return "–"
        if name in tables.PERCENT_COLUMNS:
            return words.percent(value)
        size = table[name].abs().max()  # one number of decimals down each column
        return f"{value:,.{0 if size >= 1000 else 2 if size >= 1 else 4}f}".replace("-", "−")

    return pd.DataFrame({name: [cell(name, value) for value in table[name].tolist()] for name in table.columns})


def _assumptions(case: Case, stress: Stress, terms: Terms) -> pd.DataFrame:
    uncertainty = stress.uncertainty
    rows = [
        (name, f"{value:.6g}" if isinstance(value, float) else value) for name, value in wording.assumptions(case.plan)
    ]
    rows += [
        ("Doubt about the elasticity", f"± {uncertainty.elasticity_error:.0%}"),
        (
            "Doubt about the ties",
            f"{uncertainty.missing:.0%} not real, {uncertainty.unlisted:.0%} unlisted, noise {uncertainty.noise:g}",
        ),
        ("Draws", f"{stress.draws}, seed {uncertainty.seed}"),
        ("Running cost", case.plan.market.money(terms.running_cost)),
        ("Insurer's shortfall", case.plan.market.money(terms.shortfall)),
        ("Insurer's share", f"{terms.share:.0%}"),
    ]
    return pd.DataFrame(rows, columns=["Assumption", "Value"])
