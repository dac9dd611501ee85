"""The sections of the Renewals page."""

from datetime import date, timedelta

import numpy as np
import streamlit as st

from core.base import words
from core.business.renewals import upcoming
from core.business.renewals.calendar import Calendar, first_year_totals
from core.business.renewals.frontier import frontier
from core.markets.rules.schedule import NO_CALENDAR
from core.output.charts.renewals import calendar_chart, frontier_chart
from core.pricing.plans.plan import Plan
from core.pricing.summaries import wording
from core.workspace.starting import first_start

from ... import controls, messages, widgets
from ...messages import escape
from ...server.cache import cached
from ...session import compute, downloads, state

FRONTIER_UNASKED_UP_TO = 20_000
MAX_ROWS = 500
_WINDOWS = {3: "First 3 months", 6: "6 months", 12: "12 months", 0: "All"}


def schedule() -> None:
    """Show the switch for the calendar, and its dates."""
    is_on = state.get("start") is not None
    about = "Each price then changes at the customer's own renewal. Without this, all change at once."
    controls.switch("Follow the contracts' dates", "has_calendar", is_on, {"start": _first_start()}, NO_CALENDAR, about)
    if not is_on:
        st.caption("Switch this on to see what each year earns, and who renews when.")
        return
    with st.container(horizontal=True):
        start = controls.day("start", after=_start_changed, width=210)
        controls.show("until", width=210)
        controls.show("notice", width=160)
        controls.show("year_start", width=180)
        if not compute.network().period:
            controls.select("period", width=170)
    if start and date.fromisoformat(start) - timedelta(state.get("notice")) < date.today():
        messages.warning(
            "It is too late to give notice for the first renewals. Move the first day, or shorten the notice."
        )


def _first_start() -> str:
    return first_start(state.workspace().today)


def _start_changed() -> None:
    if state.get("start") is None:
        state.change({"start": _first_start()})


def years(calendar: Calendar, baseline: Plan) -> None:
    """Show the gain in each year, which is the page's answer."""
    plan = calendar.plan
    money = plan.market.money
    messages.headline(calendar.first_years())
    with st.container(horizontal=True):
        for year in calendar.years:
            remark = f"{words.count(year.months, 'month')} only" if year.cut_short else None
            _gain_card(f"Gain in {calendar.title(year)}", year.profit_gain, year.revenue_gain, plan, remark)
        _gain_card("Gain a month", calendar.final_gain, calendar.final_revenue_gain, plan, "Once all have renewed")
    messages.say(first_year_totals(calendar))
    if beside := wording.beside_profit(plan, baseline):
        messages.say(f"Once all have renewed, profit is {money(plan.profit)}{words.per(plan.market.period)}. {beside}")


def _gain_card(label: str, profit: float, revenue: float, plan: Plan, remark: str | None) -> None:
    money = plan.market.money
    with st.container(border=True, gap=None, height="stretch"):
        if np.isnan(profit):
            st.metric(label, "–")
            return
        st.metric(label, escape(money(profit, signed=True)))
        messages.captions([f"Revenue {money(revenue, signed=True)}", remark])


def months(calendar: Calendar) -> None:
    """Show the gain in each month as a chart, with its download."""
    widgets.chart(cached(calendar_chart)(calendar), "calendar_chart", "The gain in each month, and the share renewed")
    messages.warning(calendar.losing_months())
    messages.captions(calendar.timetable.notes)
    widgets.download("The months (CSV)", "months.csv", downloads.months, compute.snapshot())


def coming(calendar: Calendar) -> None:
    """Show who renews when, and what rides on it."""
    plan = calendar.plan
    window = st.segmented_control(
        "Renewals in the",
        list(_WINDOWS),
        format_func=_WINDOWS.__getitem__,
        default=3,
        required=True,
        label_visibility="collapsed",
        key="renewals_window",
    )
    renewals = upcoming.first_months(cached(upcoming.upcoming)(plan), calendar.timetable.start, window or None)
    messages.say(upcoming.at_stake(plan, renewals))
    if len(renewals):
        table = upcoming.for_reading(renewals.head(MAX_ROWS), plan.market.currency)
        formats = {upcoming.HEADINGS["change"]: "%+.1f%%", upcoming.HEADINGS["churn"]: "%.1f%%"}
        widgets.table(table, formats, height=min(400, 38 + 35 * len(table)), alt="The renewals that are coming")
    notes = []
    if len(renewals) > MAX_ROWS:
        notes.append(f"The first {MAX_ROWS} are shown. The file has them all.")
    if plan.market.churn:
        notes.append("Revenue at risk is a customer's revenue in a year, times its chance of leaving.")
    messages.captions(notes)
    widgets.download("All renewals (CSV)", "renewals.csv", downloads.renewals, compute.snapshot())


def keep() -> None:
    """Show the control for the share of business to keep."""
    controls.show("keep", width=220)


def trade_off(plan: Plan, baseline: Plan) -> None:
    """Show the curve of profit against business kept, along which the retention rule moves the plan."""
    if plan.market.size > FRONTIER_UNASKED_UP_TO and not st.toggle("Draw the curve (slow on a book this large)"):
        return
    curve = cached(frontier, "Weighing profit against business kept")(plan.rulebook)
    if curve is None:
        messages.info("There is no curve, as profit has no bound under these rules. Set a largest cut.")
        return
    messages.say(curve.summary(plan))
    if curve.points[-1].kept - curve.points[0].kept < 1e-6:
        return
    widgets.chart(frontier_chart(curve, plan, baseline), "frontier_chart", "The most profit for each share kept")
    st.caption("Business kept is expected usage at today's prices. To move along the curve, say how much to keep.")
