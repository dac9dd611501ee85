"""The business case as one HTML file that needs no network. The template escapes every text."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd
import plotly.graph_objects as go
import plotly.io as pio
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from ...base import words
from ...base.declaration import declared_settings
from ...base.errors import SpilloverError
from ...business.answer.accounts import largest_accounts
from ...business.answer.figures import opening_figures
from ...business.answer.parts import gain_parts, in_words
from ...business.answer.reaction import reaction
from ...business.case import sentences, tables
from ...business.case.case import Case
from ...business.case.deal import WORTH, Deal
from ...business.case.exposure import exposure
from ...business.case.fixed_payment import fixed_payment_risk
from ...business.case.premises import premises
from ...business.estimation.measurements import standing_table
from ...business.insurance import sentences as claim_sentences
from ...business.insurance.anchor import justified_peer_share
from ...business.insurance.both_sides import beside_verdict
from ...business.insurance.joint import trade_off
from ...business.insurance.settlement import settle
from ...business.insurance.within_ties import insure_within_ties, lowered_share
from ...business.renewals.calendar import Calendar, calendar
from ...business.settings import DealTerms, InsuranceAssumptions
from ...business.stress.must_hold import must_hold
from ...business.stress.stress import Stress
from ...business.stress.uncertainty import unused_settings
from ...pricing.plans.plan import Plan
from ...pricing.summaries import rule_costs, wording
from ..charts import business as charts
from ..charts import insurance as insurance_charts
from ..charts.renewals import calendar_chart
from ..dashboard.style import plan_picture
from ..maps.picture import claims_picture
from ..maps.scene import Scene
from ..maps.svg import to_svg
from .templating import render

NO_DEAL = "There is no deal with an insurer, so its claims are left out."


def report(
    case: Case,
    stress: Stress,
    terms: DealTerms,
    assumptions: InsuranceAssumptions,
    scene: Scene,
    group_by: str | None,
    *,
    with_claims: bool = True,
    doubts: Sequence[str] = (),
) -> str:
    """Return the report as an HTML page.

    `group_by` is the client column for winners and losers. `doubts` are warnings about the inputs.
    """
    plan = case.plan
    market = plan.market
    deal = Deal(case.network_worth, terms)
    dates = calendar(plan) if plan.rulebook.timetable else None
    figures = {"map": charts.gain_map(stress)}
    frames = {
        "groups": tables.groups(case.fairness, group_by),
        "risks": tables.risks(stress),
        "assumptions": _assumptions_table(case, stress, terms, assumptions, with_claims),
    }
    if market.standings:
        frames["standings"] = standing_table(market.standings)
    if dates:
        figures["calendar"] = calendar_chart(dates)
        frames["years"] = dates.by_year()
    return render(
        "report.html",
        name=market.network.name,
        first=_first_page(case, dates, assumptions),
        doubts=doubts,
        both_sides=beside_verdict(case, stress, terms, assumptions),
        case=case,
        stress=stress,
        calendar=dates,
        say=sentences,
        wording=wording,
        details=_details(plan),
        exposed=sentences.exposed(exposure(plan, case.baseline, terms.running_cost), market),
        rule_costs=[rule_costs.sentence(plan, each) for each in rule_costs.rule_costs(plan)],
        deal=sentences.sharing(case, deal) if terms.share else None,
        worth=WORTH,
        insurer=_insurer_section(case, deal, assumptions, scene, stress) if with_claims else {"refusal": NO_DEAL},
        notes=[*market.network.notes, *plan.rulebook.market_notes, *plan.notes],
        pictures=_pictures(case, scene) if market.network.tie_count else [],
        charts={name: _chart_html(chart, name) for name, chart in figures.items()},
        tables={name: _as_text(frame) for name, frame in frames.items()},
        plotly=Markup(get_plotlyjs()),
    )


def _first_page(case: Case, dates: Calendar | None, assumptions: InsuranceAssumptions) -> dict[str, object]:
    """Return the contents of the first page, which is what finance signs."""
    plan = case.plan
    baseline = case.baseline
    parts = gain_parts(plan, baseline)
    needed = must_hold(plan, baseline, justified_peer_share(plan.market.network, assumptions))
    return {
        "figures": opening_figures(plan, baseline, dates),
        "parts": parts and in_words(parts, plan),
        "reaction": reaction(plan, baseline),
        "premises": premises(plan, needed) if needed else [],
        "accounts": largest_accounts(plan, baseline),
    }


def _details(plan: Plan) -> list[str | None]:
    """Return the paragraphs that describe the plan. One that does not apply is None."""
    return [
        wording.movements(plan),
        wording.levels(plan),
        *wording.breaches(plan),
        wording.subsidy(plan),
        wording.dropouts(plan),
        wording.why_no_gain(plan.rulebook),
        *wording.quality(plan)[:1],
    ]


def _pictures(case: Case, scene: Scene) -> list[Markup]:
    """Return the maps by centrality and by price, as SVG.

    A mean price over products says little, so there the second map is by change.
    """
    plan = case.plan
    is_by_change = plan.market.network.is_blended and plan.rulebook.today is not None
    both = plan_picture(scene, plan, is_by_change)
    return [Markup(to_svg(replace(both, paints=(paint,)))) for paint in both.paints]


def _insurer_section(
    case: Case, deal: Deal, assumptions: InsuranceAssumptions, scene: Scene, stress: Stress
) -> dict[str, object]:
    """Return the insurer's part, or only the reason why the claims cannot be given."""
    try:
        insurance = insure_within_ties(case.plan, case.baseline, assumptions)
    except SpilloverError as error:
        return {"refusal": "No claims are given. " + str(error)}
    joint = None
    if trade := trade_off(insurance):
        chart = insurance_charts.trade_off_chart(insurance, trade)
        joint = (claim_sentences.joint(insurance, trade), _chart_html(chart, "joint"))
    return {
        "refusal": None,
        "summary": [insurance.summary(), claim_sentences.movers(insurance), lowered_share(insurance, assumptions)],
        "figures": claim_sentences.figures(insurance),
        "basis": [claim_sentences.basis(insurance), claim_sentences.ONE_STEP, claim_sentences.CAVEAT],
        "exceedance": _chart_html(insurance_charts.exceedance_chart(insurance), "exceedance"),
        "hubs": _as_text(claim_sentences.hubs(insurance).head(10)),
        "picture": Markup(to_svg(claims_picture(scene, insurance))),
        "breach": claim_sentences.breach(insurance, int(insurance.caused.argmax())),
        "settlement": claim_sentences.deal(insurance, deal, settle(insurance, deal)),
        "risk": fixed_payment_risk(case.plan, case.baseline, deal, stress.uncertainty),
        "joint": joint,
    }


def _chart_html(chart: go.Figure, name: str) -> Markup:
    """Return a chart as HTML, at a fixed width so that it prints as it shows. Charts escape users' text themselves."""
    figure = chart.to_dict()
    figure["layout"] |= {"template": pio.templates["plotly_white"].to_plotly_json(), "width": 720}
    options = {"include_plotlyjs": False, "full_html": False, "validate": False, "div_id": name}
    return Markup(pio.to_html(figure, {"displayModeBar": False}, **options))


def _as_text(table: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame({name: _cells(name, table[name]) for name in table.columns})


def _cells(heading: str, column: pd.Series) -> list[str]:
    """Write a column's values as text, with one number of decimals all the way down."""
    if column.dtype.kind == "i":
        return ["–" if pd.isna(value) else f"{value:,}" for value in column]
    if column.dtype.kind != "f":
        return [str(value) for value in column]
    if heading in tables.PERCENT_COLUMNS:
        return ["–" if pd.isna(value) else words.percent(value) for value in column]
    decimals = _decimals(column.abs().max())
    return ["–" if pd.isna(value) else f"{value:,.{decimals}f}".replace("-", "−") for value in column]


def _decimals(largest: float) -> int:
    if largest >= 1000:
        return 0
    return 2 if largest >= 1 else 4


def _assumptions_table(
    case: Case, stress: Stress, terms: DealTerms, assumptions: InsuranceAssumptions, with_claims: bool
) -> pd.DataFrame:
    """Return the table of the assumptions that bear on this report."""
    market = case.plan.market
    rows = []
    for name, stated in wording.assumptions(case.plan, words.percent):
        rows.append((name, f"{stated:.6g}" if isinstance(stated, float) else stated))
    left_out = unused_settings(case.plan.rulebook)
    if not terms.share:
        left_out += ["share", "shortfall"]
    if not stress.doubts_ties:
        left_out += ["peer_share_error", "missing", "unlisted", "noise", "caution"]
    if not with_claims and not market.network.tie_count:
        left_out += declared_settings(InsuranceAssumptions)
    for settings in (stress.uncertainty, terms, assumptions):
        for name, setting in declared_settings(type(settings)).items():
            value = getattr(settings, name)
            if isinstance(value, float) and name not in left_out:
                rows.append((setting.title, words.percent(value) if setting.percent else market.money(value)))
    if not market.period:
        rows.append(("Prices are for a", assumptions.period_name))
    rows.append(("Draws", f"{stress.draws}, seed {stress.uncertainty.seed}"))
    return pd.DataFrame(rows, columns=["Assumption", "Value"])
