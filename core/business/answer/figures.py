"""The figures that answer “what does it earn?”. Pages, the workbook and the report all open with these."""

import math
from dataclasses import dataclass
from enum import Enum, auto

from ...base import words
from ...pricing.plans.plan import Plan
from ..renewals.calendar import Calendar, Year

WHOLE_FROM = 10_000


class Unit(Enum):
    """What a figure measures: an amount of money, a signed change in money, or a number of customers."""

    AMOUNT = auto()
    CHANGE = auto()
    CUSTOMERS = auto()


@dataclass(frozen=True)
class Figure:
    """One headline figure, with its title and a remark. `value` is NaN where the model does not hold."""

    title: str
    value: float
    unit: Unit
    remark: str = ""

    def shown(self, plan: Plan) -> str:
        """Format the value for a reader, with a dash for NaN."""
        if math.isnan(self.value):
            return "–"
        if self.unit is Unit.CUSTOMERS:
            return words.leavers(self.value)
        return in_money(plan, self.value, signed=self.unit is Unit.CHANGE)


def in_money(plan: Plan, amount: float, *, signed: bool = False) -> str:
    """Format an amount in the plan's currency. Beside a large profit, a small amount has no cents either."""
    if abs(plan.profit) < WHOLE_FROM or abs(amount) < 1:
        return plan.market.money(amount, signed=signed)
    sign = "+" if signed and amount > 0 else ""
    return sign + words.amount(round(amount), plan.market.currency)


def opening_figures(plan: Plan, baseline: Plan, calendar: Calendar | None) -> list[Figure]:
    """Return the headline figures: gains if there is a calendar, and otherwise the profits before and after."""
    if calendar is None:
        figures = _profit_figures(plan, baseline)
    else:
        figures = _gain_figures(calendar, baseline)
    if plan.leavers is not None and baseline.leavers is not None:
        remark = f"Against {words.leavers(baseline.leavers)} at today's prices"
        figures.append(Figure("Expected leavers a year", plan.leavers, Unit.CUSTOMERS, remark))
    return figures


def _gain_figures(calendar: Calendar, baseline: Plan) -> list[Figure]:
    plan = calendar.plan
    first, second = calendar.years[:2]
    gain = words.percent(plan.gain_over(baseline), signed=True)
    return [
        Figure(f"Gain in {calendar.title(first)}", first.profit_gain, Unit.CHANGE, _next_year_remark(calendar, second)),
        Figure("Gain a month", calendar.final_gain, Unit.CHANGE, f"{gain} profit, once all have renewed"),
        Figure(
            "Change in revenue", calendar.final_revenue_gain, Unit.CHANGE, _revenue_remark(plan, baseline, " a month")
        ),
    ]


def _next_year_remark(calendar: Calendar, year: Year) -> str:
    start = f"From {words.day(calendar.timetable.start)}"
    if math.isnan(year.profit_gain):
        return start
    return f"{start}. Then {in_money(calendar.plan, year.profit_gain, signed=True)} in {calendar.title(year)}"


def _profit_figures(plan: Plan, baseline: Plan) -> list[Figure]:
    market = plan.market
    per = words.per(market.period)
    gain = words.percent(plan.gain_over(baseline), signed=True)
    if baseline.rulebook.baseline.from_today:
        before = Figure(f"Today's profit{per}", baseline.profit, Unit.AMOUNT)
    else:
        remark = f"The best is {market.money(baseline.typical_price)}"
        before = Figure(f"Profit at one price{per}", baseline.profit, Unit.AMOUNT, remark)
    return [
        before,
        Figure(f"The plan's profit{per}", plan.profit, Unit.AMOUNT, gain),
        Figure("Change in revenue", plan.revenue - baseline.revenue, Unit.CHANGE, _revenue_remark(plan, baseline, per)),
    ]


def _revenue_remark(plan: Plan, baseline: Plan, per: str) -> str:
    """Return the remark on a change in revenue, such as “A month, or +1.2%”."""
    remarks = [per.strip().capitalize()]
    if baseline.revenue > 0:
        remarks.append(words.percent(plan.revenue / baseline.revenue - 1, signed=True))
    return ", or ".join(filter(None, remarks))
