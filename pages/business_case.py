"""Is it fair, does it survive wrong assumptions, and what can the insurer get?"""

import streamlit as st

from core import settings
from core.business.insurer import Terms
from core.business.verdict import recommendation
from core.charts.business import waterfall_chart
from core.pricing import wording
from ui import frame, messages, widgets
from ui.panels import calibration_panel, case_panels
from ui.session import compute, downloads, state
from ui.session.cache import cached

frame.enter()
st.title("Business case", anchor=False)
plan, baseline = compute.plans()
case = compute.business_case(plan, baseline)
messages.headline(case.summary())
verdict = st.container()
messages.captions([wording.calibration_caveat(plan.market)])
calibration_panel.offer(plan.market.network, or_example=True)

st.header("Where the gain comes from", anchor=False)
widgets.chart(cached(waterfall_chart)(case.waterfall, plan), "waterfall_chart", "The gain, step by step")
messages.captions([case.waterfall.remark()])

st.header("Who wins and who loses", anchor=False)
group_by = case_panels.winners(case)

st.header("What if we are wrong?", anchor=False)
tested = case_panels.risk(case)

st.header("The insurer's share", anchor=False)
case_panels.sharing(case)

terms = settings.pick(Terms, state.values())
text, action = verdict.container(border=True).columns([3, 1], vertical_alignment="center")
text.markdown(f"**Recommendation.** {messages.plain(recommendation(case, tested, terms))}")
with action:
    widgets.download(
        "The report (HTML)",
        "business-case.html",
        downloads.business_report,
        compute.snapshot(),
        group_by,
        type="primary",
    )
