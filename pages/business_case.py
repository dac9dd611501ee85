"""Does it beat today, even if I am wrong?"""

import streamlit as st

from core import settings
from core.business import sentences
from core.business.deal import WORTH, Deal, Terms
from core.charts.business import waterfall_chart
from core.pricing import wording
from ui import frame, messages, widgets
from ui.panels import calibration_panel, case_panels, plan_panels
from ui.session import compute, state
from ui.session.cache import cached

frame.enter()
st.title("Business case", anchor=False)
plan, baseline = compute.plans()
case = compute.business_case(plan, baseline)
messages.headline(case.summary())
plan_panels.beside_profit(plan, baseline)
verdict = st.container()
plan_panels.overruled(plan)
messages.warning(cached(wording.stretch)(plan))
calibration_panel.offer(plan.market.network, or_example=True)
case_panels.running_cost(case)
case_panels.premises(case)

st.header("What if we are wrong?", anchor=False)
tested = case_panels.risk(case)
messages.captions([wording.calibration_caveat(plan.market)])

st.header("Where the gain comes from", anchor=False)
widgets.chart(cached(waterfall_chart)(case.waterfall, plan), "waterfall_chart", "The gain, step by step")
messages.captions(
    [
        sentences.first_step(plan.market),
        case.waterfall.remark(),
    ]
)

st.header("What if clients leave?", anchor=False)
case_panels.leaving(case)

st.header("Who wins and who loses", anchor=False)
group_by = case_panels.winners(case)

st.header("The insurer's share", anchor=False)
sharing = sentences.sharing(case, Deal(case.network_worth, settings.pick(Terms, state.values())))
messages.say(sharing[0])
messages.captions([WORTH])
frame.next_step("insurer", "Next: what the insurer gets")

with verdict:
    case_panels.verdict(tested, group_by, sharing[1:])
