"""The business case as one HTML file that needs no network. Every text passes through `escape`."""

from collections.abc import Iterable
from html import escape
from pathlib import Path

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from .. import words
from ..business import insurer, tables
from ..business.case import Case
from ..business.insurer import Terms
from ..business.stress import Stress
from ..charts import business as charts
from ..drawing import measures
from ..drawing.scene import Scene
from ..drawing.svg import to_svg
from ..pricing import findings, rule_costs
from ..pricing.plan import Plan

_POLICY = "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data:"
_CREDIT = (
    "Made with Spillover. The model is from Pal, Golubchik, Psounis and Hui, “Security Pricing as Enabler of "
    "Cyber-Insurance”. Every figure is a model's estimate, not an observation."
)


def report(case: Case, stress: Stress, terms: Terms, scene: Scene, group_by: str | None) -> str:
    plan, market = case.plan, case.plan.market
    title = f"Business case: {market.network.name}"
    remarks = [findings.movements(plan), findings.levels(plan), findings.rules(plan.book), *findings.breaches(plan)]
    remarks += [findings.subsidy(plan), findings.dropouts(plan), findings.why_no_gain(plan.book)]
    body = [
        f"<h1>{escape(title)}</h1>",
        _paragraphs([case.recommendation(stress, terms)], "lead"),
        _paragraphs([case.summary(), *remarks, *findings.quality(plan)[:1]]),
        _paragraphs([findings.calibration_caveat(market)], "small"),
        "<h2>Where the gain comes from</h2>",
        _chart(charts.waterfall_chart(case.waterfall, plan), "waterfall"),
        _paragraphs([case.waterfall.remark()], "small"),
        *_rules(plan),
        "<h2>The network</h2>",
        _network(case, scene),
        "<h2>Who wins and who loses</h2>",
        _paragraphs(case.fairness.sentences()),
        _table(tables.groups(case.fairness, group_by)),
        _chart(charts.lorenz_chart(case.fairness), "lorenz"),
        "<h2>The largest price changes</h2>",
        _table(tables.largest_changes(case.fairness, 10)),
        "<h2>What if we are wrong?</h2>",
        _paragraphs(stress.sentences()),
        _chart(charts.stress_chart(stress), "stress"),
        _table(tables.risks(stress)),
        "<h2>The insurer's share</h2>",
        _paragraphs([case.deal(terms).summary(market.money)]),
        _paragraphs([insurer.WORTH, insurer.CAVEAT], "small"),
        "<h2>Assumptions</h2>",
        _table(_assumptions(case, stress, terms)),
        _paragraphs([*market.network.notes, *plan.book.market_notes, *plan.notes, _CREDIT], "small"),
    ]
    style = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
    head = (
        f'<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f'<meta name="viewport" content="width=760"><title>{escape(title)}</title><link rel="icon" href="data:,">'
        f"<style>{style}</style><script>{get_plotlyjs()}</script>"
    )
    return f'<!doctype html>\n<html lang="en"><head>{head}</head><body>\n' + "\n".join(body) + "\n</body></html>\n"


def _paragraphs(texts: Iterable[str | None], kind: str = "") -> str:
    return "".join(f'<p class="{kind}">{escape(words.without_options(text))}</p>' for text in texts if text)


def _chart(chart: go.Figure, name: str) -> str:
    """A fixed width prints as it shows."""
    chart.update_layout(template="plotly_white", width=720)
    drawing = chart.to_html({"displayModeBar": False}, include_plotlyjs=False, full_html=False, div_id=name)
    return f"<figure>{drawing}</figure>"


def _rules(plan: Plan) -> list[str]:
    costs = rule_costs.rule_costs(plan)
    return ["<h2>What the rules cost</h2>", _paragraphs(rule_costs.sentence(plan, each) for each in costs)] * bool(
        costs
    )


def _network(case: Case, scene: Scene) -> str:
    paints = [measures.paint(case.plan, key, case.baseline, scene.shown) for key in ("centrality", "price")]
    sizes = case.plan.market.centrality
    figures = [
        f"<figure><figcaption>{escape(paint.title)}</figcaption>{to_svg(scene, paint, sizes)}</figure>"
        for paint in paints
    ]
    return f'<div class="pair">{"".join(figures)}</div>{_paragraphs(scene.notes, "small")}'


def _table(table: pd.DataFrame) -> str:
    def cell(name: str, value: object) -> str:
        if not isinstance(value, float):
            return f"{value:,}" if isinstance(value, int) else str(value)
        if value != value:
            return "–"
        if name in tables.PERCENT_COLUMNS:
            return words.percent(value)
        size = table[name].abs().max()  # one number of decimals down each column
        return f"{value:,.{0 if size >= 1000 else 2 if size >= 1 else 4}f}".replace("-", "−")

    rows = ["".join(f"<th>{escape(name)}</th>" for name in table.columns)]
    rows += ["".join(f"<td>{escape(cell(*entry))}</td>" for entry in row.items()) for row in table.to_dict("records")]
    return f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"


def _assumptions(case: Case, stress: Stress, terms: Terms) -> pd.DataFrame:
    doubts = stress.doubts
    rows = [
        (name, f"{value:.6g}" if isinstance(value, float) else value) for name, value in findings.assumptions(case.plan)
    ]
    rows += [
        ("Doubt about the elasticity", f"± {doubts.elasticity_error:.0%}"),
        (
            "Doubt about the ties",
            f"{doubts.missing:.0%} not real, {doubts.unlisted:.0%} unlisted, noise {doubts.noise:g}",
        ),
        ("Draws", f"{stress.draws}, seed {doubts.seed}"),
        ("Running cost", case.plan.market.money(terms.running_cost)),
        ("Insurer's shortfall", case.plan.market.money(terms.shortfall)),
        ("Insurer's share", f"{terms.share:.0%}"),
    ]
    return pd.DataFrame(rows, columns=["Assumption", "Value"])
