"""When does each price change, what does each year earn, and who may leave? And the files to send."""

import streamlit as st

from ui import frame, messages
from ui.panels.business import renewal_panels
from ui.panels.market import calibration_panel
from ui.panels.plan import answer_panel, sending_panel
from ui.session import compute, state

frame.enter()
st.title("Renewals", anchor=False)
calibration_panel.offer(compute.network(), or_example=True)

if state.get("calibrate") or state.get("start"):
    answer = st.container()
    renewal_panels.schedule()
    timeline = st.container()
    st.header("Profit against business kept", anchor=False)
    trade_off = st.container()
    renewal_panels.keep()

    with answer, messages.halting("renewals"):
        plan, baseline = compute.plans()
    if plan.rulebook.timetable is None:
        with answer:
            answer_panel.show(plan, baseline)
    else:
        calendar = compute.calendar_of(plan)
        with answer:
            renewal_panels.years(calendar, baseline)
        with timeline:
            st.header("Month by month", anchor=False)
            renewal_panels.months(calendar)
            st.header("The renewals that are coming", anchor=False)
            renewal_panels.coming(calendar)
    with timeline:
        sending_panel.show(plan)
    with trade_off:
        renewal_panels.trade_off(plan, baseline)
frame.next_step("business_case", "Next: does it beat today, even if you are wrong?")
