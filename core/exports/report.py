"""The business case as one HTML file that needs no network. The template escapes every text."""

import pandas as pd
import plotly.graph_objects as go
import plotly.io as pio
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from .. import words
from ..business import sentences, tables
from ..business.case import Case
from ..business.deal import WORTH, Deal, Terms
from ..business.exposure import exposure
from ..business.must_hold import must_hold
from ..business.premises import premises
from ..business.stress import Stress
from ..business.uncertainty import unused
from ..charts import business as charts
from ..charts import insurance as insurance_charts
from ..charts.renewals import calendar_chart
from ..declaration import declared
from ..drawing import measures
from ..drawing.picture import claims_paint
from ..drawing.scene import Scene
from ..drawing.svg import to_svg
from ..errors import SpilloverError
from ..estimation.measurements import standing_table
from ..insurance import sentences as claim_sentences
from ..insurance.anchor import justified_peer_share
from ..insurance.cover import Cover
from ..insurance.joint import trade_off
from ..insurance.outlook import insure
from ..insurance.settlement import settle
from ..pricing import rule_costs, wording
from ..renewals.calendar import calendar
from .templating import render


def report(case: Case, stress: Stress, terms: Terms, cover: Cover, scene: Scene, group_by: str | None) -> str:
    """The whole page. `group_by` is the client column for winners and losers."""
    plan, market, deal = case.plan, case.plan.market, Deal(case.network_worth, terms)
    details = [wording.levels(plan), *wording.breaches(plan), wording.subsidy(plan), wording.dropouts(plan)]
    paints = [measures.paint(plan, key, case.baseline, scene.shown) for key in ("centrality", "price")]
    figures = {"waterfall": charts.waterfall_chart(case.waterfall, plan), "lorenz": charts.lorenz_chart(case.fairness)}
    frames = {
        "groups": tables.groups(case.fairness, group_by),
        "changes": tables.largest_changes(case.fairness, 10),
        "risks": tables.risks(stress),
        "assumptions": _assumptions(case, stress, terms, cover),
    }
    if market.standings:
        frames["standings"] = standing_table(market.standings)
    dates = calendar(plan) if plan.book.timetable else None
    if dates:
        figures["calendar"] = calendar_chart(dates)
        frames["years"] = dates.by_year()
    needed = must_hold(plan, case.baseline, justified_peer_share(market.network, cover))
    return render(
        "report.html",
        name=market.network.name,
        case=case,
        stress=stress,
        calendar=dates,
        premises=premises(plan, needed) if needed else [],
        scene=scene,
        say=sentences,
        wording=wording,
        details=[*details, wording.why_no_gain(plan.book), *wording.quality(plan)[:1]],
        exposed=sentences.exposed(exposure(plan, case.baseline, terms.running_cost), market),
        rule_costs=[rule_costs.sentence(plan, each) for each in rule_costs.rule_costs(plan)],
        deal=sentences.sharing(case, deal),
        worth=WORTH,
        insurer=_insurer(case, deal, cover, scene),
        notes=[*market.network.notes, *plan.book.market_notes, *plan.notes],
        pictures=[(paint.title, Markup(to_svg(scene, paint, market.centrality))) for paint in paints],
        charts={name: _drawn(chart, name) for name, chart in (figures | {"map": charts.gain_map(stress)}).items()},
        tables={name: _as_text(frame) for name, frame in frames.items()},
        plotly=Markup(get_plotlyjs()),
    )


def _insurer(case: Case, deal: Deal, cover: Cover, scene: Scene) -> dict[str, object]:
    """The insurer's part, or only the reason why the claims cannot be given."""
    try:
        found = insure(case.plan, case.baseline, cover)
    except SpilloverError as error:
        return {"refusal": f"No claims are given. {error}"}
    trade, paint, hubs = trade_off(found), claims_paint(scene, found), claim_sentences.hubs(found)
    settlement = settle(found, deal)
    return {
        "refusal": None,
        "summary": " ".join(filter(None, (found.summary(), claim_sentences.movers(found)))),
        "figures": claim_sentences.figures(found),
        "basis": [claim_sentences.basis(found), claim_sentences.ONE_STEP, claim_sentences.CAVEAT],
        "exceedance": _drawn(insurance_charts.exceedance_chart(found), "exceedance"),
        "hubs": _as_text(hubs.head(10)),
        "picture": (paint.title, Markup(to_svg(scene, paint, found.caused))),
        "breach": claim_sentences.breach(found, int(found.caused.argmax())),
        "settlement": claim_sentences.deal(found, deal, settlement),
        "joint": trade
        and (claim_sentences.joint(found, trade), _drawn(insurance_charts.trade_off_chart(found, trade), "joint")),
    }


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


def _assumptions(case: Case, stress: Stress, terms: Terms, cover: Cover) -> pd.DataFrame:
    rows = [
        (name, f"{value:.6g}" if isinstance(value, float) else value) for name, value in wording.assumptions(case.plan)
    ]
    left_out = unused(case.plan.book)
    for owner in (stress.uncertainty, terms, cover):
        for name, setting in declared(type(owner)).items():
            if isinstance(value := getattr(owner, name), float) and name not in left_out:
                rows.append((setting.title, words.percent(value) if setting.percent else case.plan.market.money(value)))
    rows += [("Prices are for a", cover.period_name)] * (not stress.cautious.plan.market.period)
    rows += [("Draws", f"{stress.draws}, seed {stress.uncertainty.seed}")]
    return pd.DataFrame(rows, columns=["Assumption", "Value"])
