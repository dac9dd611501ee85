"""A plan month by month. In each month, a line whose renewal comes after its first day is held at today's price."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from itertools import groupby

import numpy as np
import pandas as pd

from ...base import progress, words
from ...base.arrays import Vector, group_sums
from ...base.printing import Printable
from ...markets.demand.outcome import Outcome
from ...markets.rules.schedule import missing_start_error
from ...markets.rules.timetable import Timetable
from ...networks.network import PERIODS
from ...pricing.plans.plan import Plan
from .upcoming import upcoming

MONTHS = 36
MONTH_HEADINGS = {
    "month": "Month",
    "renewed": "Customers renewed",
    "renewed_share": "Share of revenue renewed",
    "profit_gain": "Gain in profit",
    "revenue_gain": "Change in revenue",
}


@dataclass(frozen=True)
class Month:
    """One month of the calendar, with its gains over today's prices.

    `month` is like 2027-01. `renewed` counts the customers with a line that has renewed, and `renewed_share` is those
    lines' share of revenue.
    """

    month: str
    renewed: int
    renewed_share: float
    profit_gain: float
    revenue_gain: float


@dataclass(frozen=True)
class Year:
    """One financial year of the calendar, with its gains over today's prices.

    `year` is the one in which it begins. It is `cut_short` if the calendar ends before it does.
    """

    year: int
    profit_gain: float
    revenue_gain: float
    months: int
    cut_short: bool


@dataclass(frozen=True, eq=False, repr=False)
class Calendar(Printable):
    """What a plan gains over today's prices in each of 36 months, as contracts renew, from `calendar`.

    Attributes:
        months: Each has `month`, `renewed` (a count), `renewed_share` of today's revenue, `profit_gain` and
            `revenue_gain`. Gains are a month's worth, whatever the prices' period, and NaN if usage does not settle.
        years: Each has `year`, in which it begins, the two gains, its number of `months`, and `cut_short`.

    Example:
        >>> network = core.read("docs/example/ties.csv", "docs/example/clients.csv")
        >>> plan = core.price(core.calibrate(network, cost=18), max_rise=0.05, max_cut=0.1, start="2027-07-01")
        >>> [(year.year, year.months) for year in core.calendar(plan).years]
        [(2027, 6), (2028, 12), (2029, 12), (2030, 6)]
    """

    plan: Plan
    timetable: Timetable = field(repr=False)
    months: tuple[Month, ...]
    years: tuple[Year, ...]

    @property
    def digest(self) -> str:
        return self.plan.digest

    @property
    def final_gain(self) -> float:
        """A month's gain once all have renewed."""
        current = self.plan.rulebook.todays_outcome
        assert current is not None
        return _gain(self.plan.profit, current.profit) * periods_a_month(self.plan)

    @property
    def final_revenue_gain(self) -> float:
        """A month's change in revenue once all have renewed."""
        current = self.plan.rulebook.todays_outcome
        assert current is not None
        return _gain(self.plan.revenue, current.revenue) * periods_a_month(self.plan)

    def table(self) -> pd.DataFrame:
        """Return one row a month."""
        return pd.DataFrame([asdict(month) for month in self.months])

    def by_year(self) -> pd.DataFrame:
        """Return one row a year, under headings for a reader."""
        currency = self.plan.market.currency
        return pd.DataFrame(
            {
                "Year": [self.full_title(year) for year in self.years],
                words.titled("Gain in profit", currency): [year.profit_gain for year in self.years],
                words.titled("Change in revenue", currency): [year.revenue_gain for year in self.years],
            }
        )

    def renewals(self) -> pd.DataFrame:
        """Return one row a customer, by date: its change, by when to write, and the revenue at risk."""
        return upcoming(self.plan)

    def title(self, year: Year) -> str:
        """Name a year: '2027', or '2027/28' if it starts in another month than January."""
        if self.timetable.schedule.year_start == 1:
            return str(year.year)
        return f"{year.year}/{(year.year + 1) % 100:02}"

    def full_title(self, year: Year) -> str:
        """Name a year, with a remark if the calendar ends before the year does."""
        if not year.cut_short:
            return self.title(year)
        return f"{self.title(year)}, {words.count(year.months, 'month')} only"

    def summary(self) -> str:
        """Say what the first two years gain, and what a month gains once all have renewed."""
        final = self.plan.market.money(self.final_gain, signed=True)
        return f"{self.first_years()} Once all have renewed, profit changes by {final} a month."

    def first_years(self) -> str:
        """Say what the first two years gain, in a sentence."""
        money = self.plan.market.money
        first, second = self.years[:2]
        if np.isnan(first.profit_gain + second.profit_gain):
            return "The first years have no figure: while only some contracts have renewed, usage does not settle."
        text = (
            f"The plan changes profit by {money(first.profit_gain, signed=True)} in {self.title(first)} "
            f"and by {money(second.profit_gain, signed=True)} in {self.title(second)}"
        )
        for year in (first, second):
            if year.revenue_gain < 0:
                link = "but" if year.profit_gain >= 0 else "and"
                return f"{text}, {link} it lowers revenue by {money(-year.revenue_gain)} in {self.title(year)}."
        return f"{text}."

    def losing_months(self) -> str | None:
        """Name the months that earn less than today's prices would."""
        losing = [month for month in self.months if month.profit_gain < 0]
        if not losing:
            return None
        worst = self.plan.market.money(-min(month.profit_gain for month in losing))
        text = f"The plan earns less than today's prices in {_spans(losing)}, by up to {worst} a month."
        if self.final_gain > 0:
            text += " The changes that cost money come before those that pay for them."
        return text

    def _preview(self) -> tuple[str, pd.DataFrame]:
        return self.summary(), pd.DataFrame([asdict(year) for year in self.years])


def calendar(plan: Plan) -> Calendar:
    """Value the plan in each of 36 months, from that of its start. Raises InputError if it has no start."""
    dates = plan.rulebook.timetable
    current = plan.rulebook.todays_outcome
    if dates is None or current is None:
        raise missing_start_error("The calendar")
    first = dates.start.astype("datetime64[M]")
    scale = periods_a_month(plan)
    months = []
    renewed = np.full(plan.market.size, np.nan)
    shares_by = _renewed_shares(plan, dates)
    outcome = current
    before = current
    for count in progress.steps(range(MONTHS), "Valuing each month"):
        month = first + count
        shares = shares_by(month.astype("datetime64[D]")) * plan.rulebook.listed
        if not np.array_equal(shares, renewed):  # otherwise last month's outcomes still hold
            renewed = shares
            outcome, before = _outcomes_with_renewed(plan, current, renewed, outcome)
        share = float(current.spend @ renewed / current.revenue)
        profit = _gain(outcome.profit, before.profit) * scale
        revenue = _gain(outcome.revenue, before.revenue) * scale
        months.append(Month(str(month), int(np.count_nonzero(renewed)), share, profit, revenue))
    return Calendar(plan, dates, tuple(months), _years(months, dates.schedule.year_start))


def periods_a_month(plan: Plan) -> float:
    """Return the length of a month, in the prices' periods."""
    return PERIODS[plan.market.period or "month"] / 12


def _renewed_shares(plan: Plan, dates: Timetable) -> Callable[[np.datetime64], Vector]:
    """Return a function that gives, for a day, the share of each customer's revenue that has renewed by then."""
    rows = plan.market.network.rows
    size = plan.market.size
    if rows is None:
        return lambda day: 1.0 * (dates.effective <= day)
    effective = dates.effective_of(rows)
    is_sold = rows.priced & (rows.revenue > 0) & ~np.isnat(effective)
    is_apart = is_sold & (effective != dates.effective[rows.client])
    has_several_dates = np.bincount(rows.client[is_apart], minlength=size) > 0
    lines = np.flatnonzero(is_sold & has_several_dates[rows.client])
    client = rows.client[lines]
    days = effective[lines]
    revenue = rows.revenue[lines]
    totals = group_sums(client, revenue, size)
    in_parts = np.flatnonzero(totals)

    def shares_by(day: np.datetime64) -> Vector:
        shares = 1.0 * (dates.effective <= day)
        shares[in_parts] = group_sums(client, revenue * (days <= day), size)[in_parts] / totals[in_parts]
        return shares

    return shares_by


def _outcomes_with_renewed(plan: Plan, current: Outcome, renewed: Vector, near: Outcome) -> tuple[Outcome, Outcome]:
    """Return the outcomes with and without the plan, where each customer has the `renewed` share of its change.

    Those with none are held.
    """
    demand = plan.rulebook.demand.holding(renewed == 0)
    prices = np.where(renewed == 1, plan.prices, current.prices + renewed * (plan.prices - current.prices))
    outcome = demand.outcome(np.where(renewed == 0, current.prices, prices), near)
    if current.usage is demand.fitted_usage:
        return outcome, current
    return outcome, demand.outcome(current.prices, current)


def _gain(after: float, before: float) -> float:
    gain = after - before
    if not np.isfinite(gain):
        return np.nan
    is_rounding = abs(gain) <= 1e-10 * abs(before)
    return 0.0 if is_rounding else gain


def _years(months: list[Month], year_start: int) -> tuple[Year, ...]:
    def year_of(month: Month) -> int:
        year, number = map(int, month.month.split("-"))
        return year if number >= year_start else year - 1

    years = []
    for year, members in groupby(months, year_of):
        year_months = list(members)
        profit = sum(month.profit_gain for month in year_months)
        revenue = sum(month.revenue_gain for month in year_months)
        cut_short = year_months[-1] is months[-1] and len(year_months) < 12
        years.append(Year(year, profit, revenue, len(year_months), cut_short))
    return tuple(years)


def _spans(months: list[Month]) -> str:
    """Name runs of months, as in 'February 2027 to April 2027 and July 2027'."""
    runs: list[list[np.datetime64]] = []
    for entry in months:
        month = np.datetime64(entry.month)
        if runs and month == runs[-1][-1] + 1:
            runs[-1].append(month)
        else:
            runs.append([month])
    spans = []
    for run in runs:
        span = words.month(run[0])
        if len(run) > 1:
            span += f" to {words.month(run[-1])}"
        spans.append(span)
    return words.joined(spans)


def first_year_totals(calendar: Calendar) -> str | None:
    """State the first year's total profit and revenue, as opposed to its gains. None if it has no figure."""
    plan = calendar.plan
    current = plan.rulebook.todays_outcome
    assert current is not None
    year = calendar.years[0]
    if np.isnan(year.profit_gain):
        return None
    periods = year.months * periods_a_month(plan)
    profit = plan.market.money(current.profit * periods + year.profit_gain)
    revenue = plan.market.money(current.revenue * periods + year.revenue_gain)
    when = calendar.title(year)
    if year.months < 12:
        when = f"the {words.count(year.months, 'month')} of {when} from the first day on"
    return f"With today's book, that is a profit of {profit} on revenue of {revenue} in {when}."
