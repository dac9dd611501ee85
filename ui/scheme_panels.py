"""The parts of the Prices page that set up a plan and compare it with the others."""

from dataclasses import replace

import streamlit as st

from core import settings, words
from core.charts.prices import captured_by_tiers, gain_by_scheme
from core.errors import SpilloverError
from core.markets.market import Market
from core.pricing import compare, findings
from core.pricing.plan import Plan
from core.pricing.request import MOST_TIERS, SCHEMES

from . import compute, controls, messages, sidebar, state, widgets
from .cache import cached

# Above this many ties, comparing every scheme takes long enough to be asked for.
COMPARE_UNASKED_UP_TO = 100_000
_ABOUT = {
    "uniform": "Everybody pays the same.",
    "blind": "Each client's price follows its own demand and ignores the network.",
    "two-price": "You set a low and a high price, and Spillover chooses who pays which.",
    "tiers": "Spillover chooses a few prices, and who pays which.",
    "individual": "Every client gets its own price. No plan earns more.",
    "current": "What the client table says that each client pays now.",
}


def plan_controls() -> None:
    with st.container(border=True):
        scheme = controls.buttons("scheme", sidebar.schemes_for(compute.network()), key="page_scheme")
        st.caption(_ABOUT[scheme])
        with st.container(horizontal=True):
            if scheme == "two-price":
                controls.show("low")
                controls.show("high")
            if scheme == "tiers":
                controls.show("tiers")
            controls.show("floor")
            controls.show("cap")
        if scheme == "two-price":
            with st.expander("How it is solved"), st.container(horizontal=True):
                controls.show("method")
                controls.show("rounding_seed")


def details(plan: Plan) -> None:
    lines = [findings.levels(plan), f"Method: {plan.method}.", *findings.quality(plan)]
    if plan.request.range.limited and plan.scheme != "current":
        free = replace(settings.request(state.values()), floor=None, cap=None)
        lines.insert(0, compare.limits_cost(plan, compute.plan_for(plan.market, free)))
    messages.bullets(filter(None, lines))


def comparison(market: Market, uniform: Plan) -> None:
    if market.network.tie_count > COMPARE_UNASKED_UP_TO and not st.toggle(
        "Compare all plans (slow on a network this large)", key="compare_all", persist_state="session"
    ):
        return
    plans, refusals = [], []
    for scheme in sidebar.schemes_for(market.network):
        try:
            plans.append(compute.plan_for(market, settings.request({**state.values(), "scheme": scheme})))
        except SpilloverError as error:
            refusals.append(f"{SCHEMES[scheme]} is left out. {error}")
    _table(plans, uniform)
    for sentence in compare.losers(plans, uniform):
        messages.warning(sentence)
    messages.captions(refusals)
    left, right = st.columns(2)
    with left:
        st.markdown("**What each plan gains**")
        widgets.chart(cached(gain_by_scheme)(plans, uniform), "scheme_chart", "Each plan's gain over one price")
    with right:
        st.markdown("**How many tiers are enough?**")
        _tier_chart(market)


def _table(plans: list[Plan], uniform: Plan) -> None:
    market = uniform.market
    titles = {
        "plan": "Plan",
        "profit": words.titled("Profit", market.currency),
        "gain": "Gain over one price",
        "surplus": words.titled("Client surplus", market.currency),
        "protection": words.titled("Protection bought", market.assumptions.unit),
        "lowest": "Lowest price",
        "highest": "Highest price",
        "buyers": "Clients that buy",
    }
    table = cached(compare.comparison)(plans, uniform)[list(titles)].rename(columns=titles)
    widgets.table(table, {titles["gain"]: "percent"}, alt="All plans side by side")
    st.caption("Client surplus is what protection is worth to clients beyond what they pay. Protection is total usage.")


def _tier_chart(market: Market) -> None:
    request = settings.request({**state.values(), "scheme": "tiers", "tiers": MOST_TIERS})
    ladder = compute.tier_ladder(market, request)
    shares = compare.captured(ladder, compute.plan_for(market, replace(request, scheme="individual")))
    if shares is None:
        st.markdown("One is enough here: individual prices earn no more than one price.")
        return
    chosen = state.get("tiers")
    widgets.chart(
        cached(captured_by_tiers)(shares, chosen), "tier_chart", "The share of the gain for each number of tiers"
    )
    st.caption(
        f"{chosen} tiers capture {words.percent(shares[chosen - 1])} of the gain. They are good, not proven best."
    )
