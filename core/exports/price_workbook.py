"""A plan as a workbook: a summary, the price list, the rules and all that it rests on."""

import io
import math

import pandas as pd

from .. import words
from ..markets.rules import Rule
from ..pricing import rule_costs, wording
from ..pricing.moves import moves
from ..pricing.plan import Plan
from ..pricing.price_list import HEADINGS, WORTH, for_people
from ..renewals import groups
from ..renewals.calendar import MONTH_HEADINGS, Calendar, calendar
from .workbook import PERCENT, add_summary, add_table, money_format, workbook

_PARTS = ["centrality", "base", "markup", "discount", "adjustment"]
_MONEY = [
    "price",
    "spend",
    "current_price",
    "current_revenue",
    "new_revenue",
    "profit_change",
    "protection_worth",
    *_PARTS[1:],
]


def price_workbook(plan: Plan, baseline: Plan) -> bytes:
    """For people: the summary comes first, and the list has headings in words."""
    output, (table, titles) = io.BytesIO(), _readable(plan)
    dates = calendar(plan) if plan.book.timetable else None
    with workbook(output) as book:
        _summary(book, plan, baseline, dates)
        money = [titles[name] for name in _MONEY if name in titles]
        add_table(
            book, "Prices", table, plan.market.currency, money, change=[HEADINGS["change"]], share=[HEADINGS["churn"]]
        )
        _calendar(book, dates)
        _groups(book, plan)
        _rules(book, plan)
        add_table(book, "Assumptions", _assumptions(plan, []))
    return output.getvalue()


def data_workbook(plan: Plan, baseline: Plan) -> bytes:
    """For programs, which may count on the list as the first sheet, under the CSV's names, and then the assumptions."""
    output, table = io.BytesIO(), plan.table()
    result: list[tuple[str, str | float]] = [("Result", wording.full_headline(plan, baseline)), ("Profit", plan.profit)]
    result += [(f"Profit at {baseline.book.baseline.called}", baseline.profit)]
    changes = ["change"] if "reason" in table else []
    chances = ["churn"] if plan.churn is not None else []
    dates = calendar(plan) if plan.book.timetable else None
    with workbook(output) as book:
        add_table(book, "Prices", table, plan.market.currency, _MONEY, change=changes, share=chances)
        add_table(book, "Assumptions", _assumptions(plan, result))
        _rules(book, plan)
        _summary(book, plan, baseline, dates)
        _calendar(book, dates)
        _groups(book, plan)
    return output.getvalue()


def _readable(plan: Plan) -> tuple[pd.DataFrame, dict[str, str]]:
    """The list and its new headings. Beside today's prices, the model's parts of a price would only distract."""
    table = for_people(plan, plan.table())
    if plan.book.today is not None:
        table = table.drop(columns=_PARTS, errors="ignore")
    known = {name: name.capitalize() for name in ("spend", *_PARTS)} | HEADINGS | {"spend": "New spend"}
    if "reason" in table:
        table["rule"] = table["rule"].cat.rename_categories(lambda name: Rule(name).label)
    absent = {"churn": plan.churn is None, "effective": not plan.book.timetable, "notify_by": not plan.book.timetable}
    titles = {name: title for name, title in known.items() if name in table and not absent.get(name)}
    own = {name: f"{name} (yours)" for name in table if name not in titles and name in titles.values()}
    order = dict.fromkeys([*(name for name in HEADINGS if name in titles), *table])
    return table[list(order)].rename(columns=titles | own), titles


def _summary(book: object, plan: Plan, baseline: Plan, dates: Calendar | None) -> None:
    market, found = plan.market, moves(plan, baseline)
    amount = money_format(market.currency, "#,##0" if abs(plan.profit) >= 1000 else "#,##0.00")
    per, kind = words.per(market.period), baseline.book.baseline
    counts = ("go up", "go down", "stay") if found.from_today else ("are higher", "are lower", "are the same")
    figures = [
        (f"Profit{per} with this list", plan.profit, amount),
        (f"Profit{per} at {kind.called}", baseline.profit, amount),
        (f"Gain{per}", plan.profit - baseline.profit, amount),
        (f"Gain {kind.over}", plan.gain_over(baseline), PERCENT),
        *_beside_profit(plan, baseline, amount),
        *((f"Prices that {what}", count, "#,##0") for what, count in zip(counts, found.counts, strict=True)),
    ]
    if dates:
        figures += [(f"Gain in {dates.full_title(year)}", year.profit_gain, amount) for year in dates.years]
    remarks = (
        dates and dates.summary(),
        dates and dates.losing_months(),
        wording.rules(plan.book),
        *(() if plan.kind.given else plan.book.notes),
        f"Locked: {plan.book.stated(Rule.LOCKED)}." if Rule.LOCKED in plan.book.in_force else None,
        f"Unit cost: {wording.unit_cost(market)}. The gain is before any payment to an insurer.",
        wording.why_less(plan, baseline),
        wording.stretch(plan),
        wording.levels(plan),
        *wording.breaches(plan),
        wording.calibration_caveat(market),
        WORTH if plan.book.today is not None and not market.network.is_blended else None,
        wording.mean_prices(plan.book),
        "Every figure is a model's estimate, made with Spillover.",
    )
    add_summary(
        book,
        f"Price list: {plan.title.lower()}",
        wording.full_headline(plan, baseline),
        [figure for figure in figures if math.isfinite(figure[1])],
        [words.without_options(remark) for remark in remarks if remark],
    )


def _beside_profit(plan: Plan, baseline: Plan, amount: str) -> list[tuple[str, float, str]]:
    per = words.per(plan.market.period)
    figures = []
    if plan.market.today:
        figures.append((f"Revenue{per} with this list", plan.revenue, amount))
        figures.append((f"Revenue{per} at today's prices", baseline.revenue, amount))
    if plan.leavers is not None and baseline.leavers is not None:
        figures.append(("Expected leavers a year with this list", plan.leavers, "#,##0.0"))
        figures.append(("Expected leavers a year at today's prices", baseline.leavers, "#,##0.0"))
    return figures


def _calendar(book: object, dates: Calendar | None) -> None:
    if dates:
        table = dates.table().rename(columns=MONTH_HEADINGS)
        money = [MONTH_HEADINGS["profit_gain"], MONTH_HEADINGS["revenue_gain"]]
        add_table(book, "Calendar", table, dates.plan.market.currency, money, share=[MONTH_HEADINGS["renewed_share"]])


def _groups(book: object, plan: Plan) -> None:
    if column := plan.request.rules.same_change:
        table = groups.for_reading(plan, groups.by_group(plan, column))
        add_table(book, "Groups", table, change=[groups.HEADINGS["change"], groups.HEADINGS["own_change"]])


def _rules(book: object, plan: Plan) -> None:
    if costs := rule_costs.rule_costs(plan):
        add_table(book, "Rules", rule_costs.table(plan, costs), plan.market.currency, ["Cost"])


def _assumptions(plan: Plan, result: list[tuple[str, str | float]]) -> pd.DataFrame:
    bound = [] if plan.upper_bound is None else [("Proven upper bound on profit", plan.upper_bound)]
    notes = (wording.movements(plan), *plan.notes, *plan.book.market_notes, *plan.market.network.notes)
    rows = [
        *result,
        *bound,
        *wording.assumptions(plan),
        *(("Note", words.without_options(note)) for note in notes if note),
    ]
    return pd.DataFrame(rows, columns=["Item", "Value"])
