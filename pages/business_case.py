"""Does it beat today, even if I am wrong?"""

import streamlit as st

from core.business.answer.reaction import reaction
from core.pricing.summaries import wording
from ui import frame, messages, widgets
from ui.panels.business import case_panels
from ui.panels.market import calibration_panel
from ui.panels.plan import answer_panel
from ui.server.cache import cached
from ui.session import compute

frame.enter()
st.title("Business case", anchor=False)
plan, baseline = compute.plans()
case = compute.business_case(plan, baseline)
answer_panel.show(plan, baseline)
messages.say(cached(reaction)(plan, baseline))
verdict = st.container()
calibration_panel.offer(plan.market.network, or_example=True)
case_panels.running_cost(case)
case_panels.premises(case)

st.header("What if we are wrong?", anchor=False)
tested = case_panels.risk(case)
messages.captions([wording.calibration_caveat(plan.market)])

st.header("What if clients leave?", anchor=False)
case_panels.leaving(case)

with widgets.folded("Who wins and who loses", "winners_open") as is_open:
    if is_open:
        case_panels.winners(case)
frame.next_step("insurer", "Next: what it does to an insurer's claims")

with verdict:
    case_panels.verdict(case, tested)
