"""The parts of the Prices page that set up a plan and compare it with the others."""

from dataclasses import replace

import streamlit as st

from core.base import words
from core.base.declaration import declared_settings
from core.base.errors import SpilloverError
from core.networks.network import Network
from core.output.charts.prices import captured_by_tiers, gain_by_scheme
from core.pricing.plans.plan import Plan
from core.pricing.plans.request import MAX_TIERS, Request
from core.pricing.schemes import INDIVIDUAL, PROPOSED, SCHEMES, TIERS
from core.pricing.summaries import compare
from core.workspace import settings
from core.workspace.settings import OWN

from ... import controls, messages, widgets
from ...server.cache import cached
from ...session import compute, state
from . import rules_panel

# These are folded away under "How it is solved".
_SOLVER_SETTINGS = ("method", "seed")


def schemes_for(network: Network | None) -> dict[str, str]:
    """Return the schemes that the market can serve, or could once a column is chosen, and the one in use."""
    market = compute.market_or_none(with_mu=False)
    can_propose = network is not None and state.get("network") == OWN and bool(rules_panel.spare_columns(network))
    return {
        key: scheme.title
        for key, scheme in SCHEMES.items()
        if key == state.get("scheme")
        or (scheme.offered(market) if market else not scheme.given)
        or (scheme is PROPOSED and can_propose)
    }


def plan_controls(network: Network) -> None:
    """Show the choice of scheme, and the settings that it declares."""
    title = f"**Plan:** {SCHEMES[state.get('scheme')].title.lower()}"
    with st.expander(title, key="plan_open", icon=":material/edit:"):
        offered = schemes_for(network)
        scheme = SCHEMES[controls.buttons("scheme", offered, key="page_scheme", label_visibility="collapsed")]
        st.caption(scheme.about)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            for field in (field for field in scheme.settings if field not in _SOLVER_SETTINGS):
                _option(declared_settings(Request)[field].name)
            if scheme is PROPOSED and state.get("network") == OWN:
                rules_panel.column(network, "proposed")
        if rare := [declared_settings(Request)[field].name for field in scheme.settings if field in _SOLVER_SETTINGS]:
            with st.expander("How it is solved"), st.container(horizontal=True):
                for name in rare:
                    controls.show(name)


def _option(name: str) -> None:
    if name == "relative":
        if compute.knows_today() or state.get(name):
            controls.show(name, after=lambda: state.reset("low", "high"))
    elif name in ("low", "high") and state.get("relative"):
        label = f"{name.capitalize()} change (%)"
        controls.number(name, percent=True, key=f"{name}_change", label=label, placeholder="The best", step=1.0)
    else:
        controls.show(name)


def comparison(baseline: Plan) -> None:
    """Compare every scheme under the same rules."""
    rulebook = baseline.rulebook
    plans = []
    refusals = []
    offered = [scheme for scheme in SCHEMES.values() if scheme.offered(rulebook.market)]
    for scheme in offered:
        try:
            plans.append(compute.plan_for(rulebook, settings.request({**state.values(), "scheme": scheme.key})))
        except SpilloverError as error:
            refusals.append(f"{scheme.title} is left out. " + str(error))
    _table(plans, baseline)
    with_advice = [plan for plan in plans if plan.scheme_type.if_losing and not plan.request.relative]
    messages.warning(" ".join(compare.loss_sentences(with_advice, baseline)))
    messages.captions(refusals[:1] if len(refusals) > 2 else refusals)
    left, right = st.columns(2)
    with left:
        st.markdown("**What each plan gains**")
        widgets.chart(cached(gain_by_scheme)(plans, baseline), "scheme_chart", "Each plan's gain")
    if any(plan.scheme_type is INDIVIDUAL for plan in plans):
        with right:
            st.markdown("**How many tiers are enough?**")
            _tier_chart(baseline)


def _table(plans: list[Plan], baseline: Plan) -> None:
    market = baseline.market
    titles = {
        "plan": "Plan",
        "profit": words.titled("Profit", market.currency),
        "gain": f"Gain {baseline.rulebook.baseline.over}",
        "revenue": words.titled("Revenue", market.currency),
        "leavers": "Leavers a year",
        "surplus": words.titled("Client surplus", market.currency),
        "protection": words.titled("Protection bought", market.assumptions.unit),
        "lowest": "Lowest price",
        "highest": "Highest price",
        "buyers": "Clients that buy",
    }
    if market.network.is_blended:
        del titles["lowest"], titles["highest"]
    if market.fit:
        del titles["surplus"]
    table = cached(compare.comparison)(plans, baseline).filter(list(titles)).rename(columns=titles)
    widgets.table(table, {titles["gain"]: "percent", titles["leavers"]: "%,.1f"}, alt="All plans side by side")
    notes = ["Protection is total usage."]
    if "surplus" in titles:
        notes.append("Client surplus is what protection is worth to clients beyond what they pay.")
    if baseline.rulebook.in_force and not baseline.rulebook.common:
        notes.append("Where a client's rules do not allow an announced price, it pays the nearest one that they do.")
    st.caption(" ".join(notes))


def _tier_chart(baseline: Plan) -> None:
    request = replace(settings.request({**state.values(), "scheme": TIERS.key}), tiers=MAX_TIERS)
    ladder = compute.tier_ladder(baseline.rulebook, request)
    best = compute.plan_for(baseline.rulebook, request.of(INDIVIDUAL))
    if (shares := compare.shares_of_gain(ladder, best, baseline)) is None:
        messages.say(
            f"Tiers add nothing here: individual prices earn no more than {baseline.rulebook.baseline.called}."
        )
        return
    chosen = state.get("tiers")
    widgets.chart(
        cached(captured_by_tiers)(shares, chosen), "tier_chart", "The share of the gain for each number of tiers"
    )
    st.caption(
        f"{ladder[chosen - 1].title} capture {words.percent(shares[chosen - 1])} of the gain "
        f"{baseline.rulebook.baseline.over}. They are good, not proven best."
    )
