"""The controls and the explanation on the Explore page."""

import streamlit as st

from core import settings, words
from core.competition.structure import MarketStructure
from core.drawing import filters, measures
from core.drawing.explore_style import Look, colour_choices
from core.drawing.filters import Filter
from core.explore import lookup
from core.explore.explanation import Explanation
from core.networks.network import Network
from core.pricing import wording
from core.pricing.plan import Plan
from core.pricing.price_list import for_people, price_changes
from core.pricing.schemes import INDIVIDUAL

from .. import controls, messages, widgets
from ..messages import escape
from ..session import state
from ..session.cache import cached
from ..view import network_view
from . import list_panel

# A larger network is searched on the server, and only the best matches reach the browser.
LIST_ALL_UP_TO = 300
MOST_MATCHES = 50
_HEADINGS_ON_A_LINE = ("Adds to its markup", "Adds to its discount")
_HEADINGS_UNDER_CHURN = ("Worth to it, a unit", "Adds to its protection worth")


def search(network: Network, client: int) -> None:
    def jump() -> None:
        if best := cached(lookup.candidates)(network, st.session_state["client_search"], MOST_MATCHES):
            state.change({"client": next(iter(best))})

    query = ""
    at_most = LIST_ALL_UP_TO
    if network.size > LIST_ALL_UP_TO:
        query = st.text_input("Search by name", key="client_search", on_change=jump)
        at_most = MOST_MATCHES
    found = cached(lookup.candidates)(network, query, at_most)
    if not found:
        label = "Client (no match)"
    elif query:
        label = "Best matches"
    else:
        label = "Client: choose, type or click in the picture"
    controls.select("client", {network.ids[client]: lookup.display_name(network, client)} | found, label=label)


def look(plan: Plan) -> Look:
    with st.container(horizontal=True):
        colour = controls.select("colour", colour_choices(plan))
        size = controls.select("size_by", measures.available(plan, numeric=True))
        choices = {"": "All clients", **measures.available(plan)}
        measure = controls.select("filter", choices, after=lambda: state.reset("filter_low", "filter_high"))
        chosen = None
        if measure in measures.available(plan, numeric=True):
            low = controls.show("filter_low", width=140)
            chosen = Filter(measure, low, controls.show("filter_high", width=140))
        elif measure and (groups := cached(filters.groups)(plan, measure)):
            chosen = Filter(measure, group=controls.select("group", {name: name for name in groups}))
    return Look(colour, size, chosen, settings.pick(MarketStructure, {**state.values(), "model": "locked-in"}))


def matches(plan: Plan, look: Look) -> None:
    if look.filter:
        count, table = cached(filters.filtered)(plan, look.filter)
        if look.filter.low is not None and look.filter.high is not None and look.filter.low > look.filter.high:
            messages.warning("“From” is above “To”, so no client can pass. Swap them.")
        shown = f" The {len(table)} most central are listed." if len(table) < count else ""
        st.caption(f"{count:,} of {words.count(int(plan.rulebook.listed.sum()), 'client')} pass the filter.{shown}")
        table = for_people(plan, table)
        list_panel.rows(table, height=min(300, 40 + 66 * len(table)), alt="The clients that pass the filter")


def reasons(explanation: Explanation) -> None:
    plan = explanation.plan
    client = explanation.client
    market = plan.market
    st.header(escape(market.network.labels[client][: words.LONGEST_NAME]), anchor=False)
    messages.captions([" · ".join(explanation.details())])
    if not plan.rulebook.listed[client]:
        return
    at_risk = "What you lose if it leaves, with the best individual prices for all who remain."
    worth = "What you earn from other clients for each further unit that this one buys."
    listed = int(plan.rulebook.listed.sum())
    risk = explanation.at_risk
    widgets.metrics(
        _price_card(plan, client),
        ("Protection worth", escape(market.money(plan.credit[client])), worth),
        ("Centrality rank", f"{explanation.rank:,} of {listed:,}", network_view.about_centrality(market)),
        ("Usage", escape(f"{words.amount(plan.usage[client])} {market.assumptions.unit}"), ""),
        ("Spend", escape(market.money(plan.spend[client])), "Price times usage."),
        ("Profit at risk", "–" if risk is None else escape(market.money(risk)), at_risk),
    )
    if plan.rulebook.common and (plan.scheme_type is not INDIVIDUAL or plan.rulebook.in_force):
        st.caption("The tables below are for ideal prices: individual, with no floor or cap.")
    elif not plan.rulebook.common:
        st.caption("The tables show what pulls its price up and down before any rule.")
    markup, discount = _HEADINGS_ON_A_LINE if plan.rulebook.demand.is_linear else _HEADINGS_UNDER_CHURN
    sides = (
        ("Protected by", explanation.protectors, markup, "Nobody that buys protects it, so it has no markup."),
        ("Protects", explanation.protected, discount, "It protects nobody that buys, so it has no discount."),
    )
    for place, (title, table, heading, if_none) in zip(st.columns(2), sides, strict=True):
        with place:
            if len(table):
                widgets.table(table.set_axis([title, words.titled(heading, market.currency)], axis=1), alt=title)
            else:
                st.markdown(if_none)
    messages.captions([wording.calibration_caveat(market)])


def _price_card(plan: Plan, client: int) -> tuple[str, str, str]:
    changes = price_changes(plan)
    if plan.market.network.is_blended and changes is not None:
        return ("Change in price", words.percent(changes[client], signed=True), "The same for each of its products.")
    return ("Price", escape(plan.market.money(plan.prices[client])), "")
