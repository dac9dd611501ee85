"""The sections of the Business case page."""

import streamlit as st

from core.base import words
from core.base.declaration import declared_settings
from core.business.case import premises as must_be_true
from core.business.case import sentences, tables
from core.business.case.case import Case
from core.business.case.deal import Deal
from core.business.case.exposure import exposure
from core.business.case.fairness import Fairness, default_grouping
from core.business.case.verdict import Verdict, decide
from core.business.insurance.anchor import justified_peer_share
from core.business.insurance.both_sides import beside_verdict
from core.business.settings import DealTerms, InsuranceAssumptions, Uncertainty
from core.business.stress.must_hold import must_hold
from core.business.stress.stress import Stress
from core.business.stress.uncertainty import unused_settings
from core.markets.measured.standing import Status, measured_values, ruled_out_clause
from core.networks.network import Network
from core.output.charts import business as charts
from core.pricing.plans.plan import Plan
from core.workspace import settings
from core.workspace.evidence import unread_log

from ... import controls, frame, messages, widgets
from ...server.cache import cached
from ...session import compute, downloads, state


def grouping(network: Network) -> str | None:
    """Return the column that clients are grouped by."""
    names = [name for name in network.clients if name != "label"]
    if state.get("group_by") in names:
        return state.get("group_by")
    return cached(default_grouping)(network)


def winners(case: Case) -> None:
    """Show who wins and who loses, by group, with the Lorenz curve of spend."""
    fairness = case.fairness
    network = case.plan.market.network
    messages.say(" ".join(cached(Fairness.sentences)(fairness)))
    column = grouping(network)
    if names := [name for name in network.clients if name != "label"]:
        column = controls.select("group_by", {name: name for name in (column or names[0], *names)}, width=260)
    widgets.table(cached(tables.groups)(fairness, column), alt="Changes by group")
    st.caption("Surplus is what protection is worth to a client beyond what it pays.")
    widgets.chart(cached(charts.lorenz_chart)(fairness), "lorenz_chart", "The Lorenz curve of spend")
    widgets.download("Every client's changes (CSV)", "changes.csv", downloads.changes, compute.snapshot())


def verdict(case: Case, tested: Stress) -> None:
    """Show what to do and why, and what each side of a deal gains, with the report."""
    text, action = st.container(border=True).columns([3, 1], vertical_alignment="center")
    text.markdown(f"**{messages.plain(sentences.title(tested))}:** {messages.plain(sentences.reason(tested))}")
    market = tested.baseline.market
    terms = settings.pick(DealTerms, state.values())
    cover = settings.pick(InsuranceAssumptions, state.values())
    with text:
        for sides in beside_verdict(case, tested, terms, cover):
            messages.say(sides)
        if terms.share and Deal(case.network_worth, terms).possible:
            messages.captions([sentences.BEFORE_PAYMENT])
        unread = unread_log(state.workspace(), state.context())
        messages.warning(unread)
        if ruled_out_clause(market.standings):
            measured = measured_values(market.assumptions)
            with st.container(horizontal=True, vertical_alignment="center"):
                if measured:
                    st.button("Use what was measured", on_click=state.change, args=(measured,))
                frame.link("evidence", "See the evidence")
        elif unread:
            frame.link("evidence", "Answer it")
        elif decide(tested).verdict is Verdict.PILOT and tested.doubt:
            frame.link("evidence", f"Plan the pilot on {tested.doubt}")
        elif any(each.status is Status.ASSUMED for each in market.standings) or not market.fit:
            frame.link("evidence", "Measure what you assume")
    with action:
        arguments = (downloads.business_report, compute.snapshot(), grouping(market.network))
        widgets.download("The report (HTML)", "business-case.html", *arguments, type="primary")


def premises(case: Case) -> None:
    """Show what must be true, with a mark on each condition without which the gain is gone."""
    justified = cached(justified_peer_share)(
        case.plan.market.network, settings.pick(InsuranceAssumptions, state.values())
    )
    conditions = cached(must_hold, "Testing the assumptions")(case.plan, case.baseline, justified)
    if conditions is None or case.plan.is_same_as(case.baseline):
        return
    st.header(must_be_true.TITLE, anchor=False)
    lines = []
    for premise in must_be_true.premises(case.plan, conditions):
        mark = " :red-badge[No gain without it]" if premise.critical else ""
        lines.append(f"- **{premise.topic}.** {messages.plain(premise.text)}{mark}")
    st.markdown("\n".join(lines))


def running_cost(case: Case) -> None:
    """Show the box for the running cost."""
    controls.show("running_cost", step=money_step(case.baseline), width=260)


def money_step(baseline: Plan) -> float:
    """Return a step for an amount's box that suits the size of the profit."""
    return words.round_down(max(abs(baseline.profit) / 1000, 1e-9), 1)


def risk(case: Case) -> Stress:
    """Show the gain map, the draws and the cautious plan, and return the stress test behind them."""
    answer = st.container()
    with st.expander("How wrong we may be"):
        left_out = unused_settings(case.plan.rulebook)
        names = [setting.name for setting in declared_settings(Uncertainty).values() if setting.name not in left_out]
        for first in range(0, len(names), 4):
            for place, name in zip(st.columns(4), names[first:], strict=False):
                with place:
                    controls.show(name)
    tested = compute.snapshot().stress()
    with answer:
        if case.plan.is_same_as(case.baseline):
            messages.say("This plan is the baseline, so no error can make it gain or lose.")
            return tested
        st.markdown(f"**{messages.plain(sentences.worst_corner(tested) or 'The model holds nowhere on the map.')}**")
        widgets.chart(cached(charts.gain_map)(tested), "gain_map", "The gain at each true elasticity and peer share")
        messages.say(" ".join(sentences.draws(tested)))
        st.caption(sentences.DRAWS)
    messages.say(sentences.caution(tested))
    widgets.table(
        tables.risks(tested), dict.fromkeys(tables.PERCENT_COLUMNS, "percent"), alt="Your plan and the cautious one"
    )
    if tested.has_cautious:
        widgets.download(
            "The cautious price list (CSV)", "cautious-prices.csv", downloads.cautious_prices, compute.snapshot()
        )
    return tested


def leaving(case: Case) -> None:
    """Show what is at stake if the clients who face a rise leave."""
    at_risk = cached(exposure, "Letting clients leave")(case.plan, case.baseline, state.get("running_cost"))
    messages.say(sentences.exposed(at_risk, case.plan.market))
    if at_risk.largest is not None:
        st.caption("A client that leaves also stops protecting others, which is counted. Prices stay as planned.")
