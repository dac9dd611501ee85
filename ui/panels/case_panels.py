"""The sections of the Business case page."""

import streamlit as st

from core import limits, settings, words
from core.business import insurer, tables
from core.business.case import Case
from core.business.fairness import Fairness, default_grouping
from core.business.insurer import Terms
from core.business.stress import Stress
from core.business.uncertainty import Uncertainty
from core.charts import business as charts
from core.declaration import declared

from .. import controls, messages, widgets
from ..session import compute, downloads, state
from ..session.cache import cached


def winners(case: Case) -> str | None:
    """Returns the column that clients are grouped by."""
    fairness, network = case.fairness, case.plan.market.network
    messages.say(" ".join(cached(Fairness.sentences)(fairness)))
    column = None
    if names := [name for name in network.clients if name != "label"]:
        first = cached(default_grouping)(network) or names[0]
        column = controls.select("group_by", {name: name for name in (first, *names)}, width=260)
    widgets.table(cached(tables.groups)(fairness, column), alt="Changes by group")
    st.caption("Surplus is what protection is worth to a client beyond what it pays.")
    left, right = st.columns(2)
    with left:
        widgets.chart(
            cached(charts.price_changes_chart)(fairness), "changes_chart", "How many clients' prices change by how much"
        )
    with right:
        widgets.chart(cached(charts.lorenz_chart)(fairness), "lorenz_chart", "The Lorenz curve of spend")
    with st.expander("The largest price changes"):
        widgets.table(cached(tables.largest_changes)(fairness, 15), alt="The largest price changes")
    widgets.download("Every client's changes (CSV)", "changes.csv", downloads.changes, compute.snapshot())
    return column


def risk(case: Case) -> Stress:
    answer = st.container()
    with st.expander("What may be wrong"):
        _uncertainty_controls()
    uncertainty = settings.pick(Uncertainty, state.values())
    limits.for_app().check_draws(uncertainty.draws, 1)
    tested = compute.stress_test(case.plan, case.baseline, uncertainty)
    with answer:
        messages.say(" ".join(tested.sentences()))
    if tested.is_baseline:
        return tested
    widgets.chart(cached(charts.stress_chart)(tested), "stress_chart", "The gain at each true strength")
    widgets.table(
        cached(tables.risks)(tested), dict.fromkeys(tables.PERCENT_COLUMNS, "percent"), alt="Bold and cautious plan"
    )
    st.caption(
        "The bold plan is the one that you chose. The cautious plan is the same scheme, priced for a weaker network. "
        "“Any strength” gives equal weight to every strength from 0 to 150%."
    )
    widgets.download(
        "The cautious price list (CSV)", "cautious-prices.csv", downloads.cautious_prices, compute.snapshot()
    )
    return tested


def _uncertainty_controls() -> None:
    names = [setting.name for setting in declared(Uncertainty).values()]
    for first in range(0, len(names), 4):
        for place, name in zip(st.columns(4), names[first:], strict=False):
            with place:
                controls.show(name)


def sharing(case: Case) -> None:
    market = case.plan.market
    answer = st.container()
    step = words.round_down(max(abs(case.baseline.profit) / 1000, 1e-9), 1)
    cost, share, shortfall = st.columns(3)
    with cost:
        controls.show("running_cost", step=step)
    with share:
        controls.show("share")
    with shortfall:
        controls.show("shortfall", step=step)
    deal = case.deal(settings.pick(Terms, state.values()))
    with answer:
        (messages.say if deal.possible else messages.warning)(deal.summary(market.money))
    if deal.possible:
        figures = {
            "Worth of the ties": deal.gain,
            "Net gain": deal.net,
            "Insurer gets": deal.insurer,
            "You keep": deal.vendor,
        }
        widgets.metrics(*((label, messages.escape(market.money(value)), "") for label, value in figures.items()))
    messages.captions([insurer.WORTH, insurer.CAVEAT])
