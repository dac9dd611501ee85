"""The sections of the Insurer page."""

import streamlit as st

from core.business.case.case import deal_for
from core.business.case.deal import WORTH
from core.business.case.fixed_payment import fixed_payment_risk
from core.business.insurance import sentences
from core.business.insurance.outlook import Insurance
from core.business.insurance.settlement import settle
from core.business.insurance.within_ties import lowered_share
from core.business.settings import DealTerms, InsuranceAssumptions, Uncertainty
from core.networks.network import Network
from core.output.charts.insurance import exceedance_chart, trade_off_chart
from core.output.maps.picture import claims_picture
from core.studies.clients import lookup
from core.workspace import settings
from core.workspace.settings import OWN, SETTINGS

from ... import controls, messages, widgets
from ...server.cache import cached
from ...session import compute, downloads, state
from ...view import network_view
from ..plan import rules_panel
from . import case_panels

_INPUTS = ("frequency", "third_party", "prevented", "mean_claim", "margin")
_USUAL_DEAL = {"share": DealTerms.share}
_NO_DEAL = {"share": 0.0, "shortfall": 0.0}


def answer(insurance: Insurance) -> None:
    """Show the change in claims, and for a market in real money the table and the exceedance curve."""
    messages.headline(insurance.summary())
    messages.info(lowered_share(insurance, settings.pick(InsuranceAssumptions, state.values())))
    if insurance.change > 0:
        messages.warning(sentences.movers(insurance))
    else:
        messages.say(sentences.movers(insurance))
    if not insurance.plan.market.in_own_money:
        messages.info(sentences.basis(insurance))
        return
    left, right = st.columns([4, 3])
    with left:
        widgets.table(cached(sentences.figures)(insurance), alt="Claims before and after")
        messages.captions([sentences.basis(insurance), sentences.CAVEAT])
    with right:
        widgets.chart(cached(exceedance_chart)(insurance), "exceedance", "The exceedance curve, before and after")


def inputs(network: Network) -> None:
    """Show the controls of the five insurance assumptions, each with its explanation."""
    with st.container(border=True):
        for place, name in zip(st.columns(len(_INPUTS)), _INPUTS, strict=True):
            with place:
                controls.show(name, help=None)
                messages.captions([SETTINGS[name].help])
        with st.expander("More settings"), st.container(horizontal=True):
            if state.get("network") == OWN and rules_panel.spare_columns(network):
                rules_panel.column(network, "claim")
            controls.show("years", width=200)
            controls.show("claims_seed", width=200)


def deal(insurance: Insurance) -> None:
    """Show the insurer's share of the gain in the vendor's period, and what it comes to in the insurer's year."""
    plan = insurance.plan
    about = "The insurer that supplies the ties gets a share of what knowing them earns."
    has_deal = state.get("share") > 0
    if not controls.switch("Share the gain with an insurer", "has_deal", has_deal, _USUAL_DEAL, _NO_DEAL, about):
        st.caption("You have no deal, so the whole gain is yours.")
        return
    answer = st.container()
    step = case_panels.money_step(insurance.baseline)
    with st.container(horizontal=True, gap="medium"):
        if plan.market.in_own_money:
            controls.show("period", width=170)
        controls.show("share")
        controls.show("running_cost", step=step)
        controls.show("shortfall", step=step)
    shared = cached(deal_for)(plan, insurance.baseline, settings.pick(DealTerms, state.values()))
    first, *rest = sentences.deal(insurance, shared, settle(insurance, shared))
    uncertainty = settings.pick(Uncertainty, state.values())
    risk = cached(fixed_payment_risk, "Trying other markets")(plan, insurance.baseline, shared, uncertainty)
    with answer:
        if shared.possible:
            messages.say(first)
        else:
            messages.warning(first)
        messages.bullets(filter(None, [risk, *rest]))
    messages.captions([WORTH])


def hubs(insurance: Insurance) -> None:
    """Show the firms that spread the most, and the loss if one of them is breached."""
    network = insurance.plan.market.network
    table = cached(sentences.hubs)(insurance)
    if not len(table):
        messages.say("Nobody: no breach spreads along these ties.")
        return
    firm = int(network.ids.get_indexer([state.get("client")])[0])
    firm = firm if firm >= 0 else int(insurance.caused.argmax())
    top = network.ids.get_indexer(cached(Insurance.hubs)(insurance)["client"]).tolist()
    left, right = st.columns([2, 1])
    with left:
        widgets.table(table, height=min(285, 40 + 35 * len(table)), alt="The firms that cause the most claims")
    with right:
        names = {network.ids[each]: lookup.display_name(network, each) for each in (firm, *top)}
        controls.select("client", names, key="breached", label="Breach one: choose it, or click in the picture")
        st.markdown(f"**{messages.plain(cached(sentences.breach)(insurance, firm))}**")
        messages.captions([sentences.ONE_STEP])
    scene = compute.scene(network)
    network_view.show(cached(claims_picture)(scene, insurance), key="claims_view", selected=firm)
    widgets.download("Each customer's risk (CSV)", "claims.csv", downloads.claims, compute.snapshot())


def joint(insurance: Insurance) -> None:
    """Show the joint plan, whose prices also value the claims avoided."""
    if trade := compute.joint_plans(insurance):
        st.header("A joint plan", anchor=False)
        messages.say(f"It counts each claim avoided as if it were your own profit. {sentences.joint(insurance, trade)}")
        widgets.chart(cached(trade_off_chart)(insurance, trade), "trade_off", "Claims against profit given up")
        widgets.download("The joint price list (CSV)", "joint-prices.csv", downloads.joint_prices, compute.snapshot())
