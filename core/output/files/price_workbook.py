"""A plan as a workbook: a summary, the price list, the rules and all that it rests on."""

import io
import math
from functools import partial

import pandas as pd

from ...base import words
from ...base.hints import without_options
from ...business.answer.figures import Unit, opening_figures
from ...business.answer.parts import gain_parts
from ...business.renewals import groups
from ...business.renewals.calendar import MONTH_HEADINGS, Calendar, calendar
from ...markets.rules.rules import Rule
from ...pricing.plans.plan import Plan
from ...pricing.plans.price_list import HEADINGS, WORTH, without_blended_price
from ...pricing.summaries import rule_costs, wording
from .workbook import add_summary, add_table, money_format, workbook

_PARTS = ["centrality", "base", "markup", "discount", "adjustment"]
_ORDER_FOR_PROGRAMS = ("prices", "assumptions", "rules", "summary", "calendar", "groups")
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


def price_workbook(plan: Plan, baseline: Plan, *, for_programs: bool = False) -> bytes:
    """Return a plan as an Excel workbook, which opens on the summary.

    With `for_programs`, the first sheet is the price list, under the CSV's names, and the second the assumptions.
    """
    output = io.BytesIO()
    dates = calendar(plan) if plan.rulebook.timetable else None
    with workbook(output) as file:
        sheets = {
            "summary": partial(_add_summary_sheet, file, plan, baseline, dates),
            "prices": partial(_add_prices_sheet, file, plan, in_words=not for_programs),
            "calendar": partial(_add_calendar_sheet, file, dates),
            "groups": partial(_add_groups_sheet, file, plan),
            "rules": partial(_add_rules_sheet, file, plan),
            "assumptions": partial(_add_assumptions_sheet, file, plan, baseline),
        }
        for name in _ORDER_FOR_PROGRAMS if for_programs else sheets:
            sheets[name]()
    return output.getvalue()


def _add_prices_sheet(file: object, plan: Plan, *, in_words: bool) -> None:
    """Add the sheet of the price list. With `in_words`, it has headings for people to read."""
    if in_words:
        table, titles = _readable_table(plan)
    else:
        table = plan.table()
        titles = {name: name for name in table}
    money = [titles[name] for name in _MONEY if name in titles]
    changes = [titles["change"]] if plan.rulebook.todays_outcome else []
    chances = [titles["churn"]] if plan.churn is not None else []
    add_table(file, "Prices", table, plan.market.currency, money, change=changes, share=chances)


def _readable_table(plan: Plan) -> tuple[pd.DataFrame, dict[str, str]]:
    """Return the price list for people to read, and the heading of each renamed column.

    Beside today's prices, the model's parts of a price would only distract, so they are left out.
    """
    table = without_blended_price(plan, plan.table())
    if plan.rulebook.today is not None:
        table = table.drop(columns=_PARTS, errors="ignore")
    known = {name: name.capitalize() for name in ("spend", *_PARTS)} | HEADINGS | {"spend": "New spend"}
    if "reason" in table:
        table["rule"] = table["rule"].cat.rename_categories(lambda name: Rule(name).label)
    absent = {
        "churn": plan.churn is None,
        "effective": not plan.rulebook.timetable,
        "notify_by": not plan.rulebook.timetable,
    }
    titles = {name: title for name, title in known.items() if name in table and not absent.get(name)}
    user_titles = {name: f"{name} (yours)" for name in table if name not in titles and name in titles.values()}
    order = dict.fromkeys([*(name for name in HEADINGS if name in titles), *table])
    return table[list(order)].rename(columns=titles | user_titles), titles


def _add_summary_sheet(file: object, plan: Plan, baseline: Plan, dates: Calendar | None) -> None:
    market = plan.market
    digits = "#,##0" if abs(plan.profit) >= 1000 else "#,##0.00"
    amount = money_format(market.currency, digits)
    formats = {Unit.AMOUNT: amount, Unit.CHANGE: f"+{amount};-{amount};{amount}", Unit.CUSTOMERS: "#,##0.0"}
    figures = [
        (each.title, each.value, formats[each.unit], each.remark) for each in opening_figures(plan, baseline, dates)
    ]
    if parts := gain_parts(plan, baseline):
        per = words.per(market.period)
        figures += [(f"From {name.lower()}", gain, formats[Unit.CHANGE], per.strip()) for name, gain in parts.steps]
    remarks = (
        wording.movements(plan),
        dates and dates.losing_months(),
        wording.rules(plan.rulebook),
        *(() if plan.scheme_type.given else plan.rulebook.notes),
        f"Locked: {plan.rulebook.stated(Rule.LOCKED)}." if Rule.LOCKED in plan.rulebook.in_force else None,
        f"Unit cost: {wording.unit_cost(market)}.",
        wording.why_less(plan, baseline),
        wording.extrapolation_warning(plan),
        wording.levels(plan),
        *wording.breaches(plan),
        wording.calibration_caveat(market),
        WORTH if plan.rulebook.today is not None and not market.network.is_blended else None,
        wording.mean_prices(plan.rulebook),
        "Every figure is a model's estimate, made with Spillover.",
    )
    add_summary(
        file,
        f"Price list: {plan.title.lower()}",
        wording.headline(plan, baseline),
        [figure for figure in figures if math.isfinite(figure[1])],
        [without_options(remark) for remark in remarks if remark],
    )


def _add_calendar_sheet(file: object, dates: Calendar | None) -> None:
    if dates:
        table = dates.table().rename(columns=MONTH_HEADINGS)
        money = [MONTH_HEADINGS["profit_gain"], MONTH_HEADINGS["revenue_gain"]]
        add_table(file, "Calendar", table, dates.plan.market.currency, money, share=[MONTH_HEADINGS["renewed_share"]])


def _add_groups_sheet(file: object, plan: Plan) -> None:
    if column := plan.request.rules.same_change:
        table = groups.for_reading(plan, groups.by_group(plan, column))
        add_table(file, "Groups", table, change=[groups.HEADINGS["change"], groups.HEADINGS["own_change"]])


def _add_rules_sheet(file: object, plan: Plan) -> None:
    if costs := rule_costs.rule_costs(plan):
        add_table(file, "Rules", rule_costs.table(plan, costs), plan.market.currency, ["Cost"])


def _add_assumptions_sheet(file: object, plan: Plan, baseline: Plan) -> None:
    rows: list[tuple[str, str | float]] = [
        ("Result", wording.full_headline(plan, baseline)),
        ("Profit", plan.profit),
        (f"Profit at {baseline.rulebook.baseline.called}", baseline.profit),
    ]
    if plan.upper_bound is not None:
        rows.append(("Proven upper bound on profit", plan.upper_bound))
    rows += wording.assumptions(plan)
    notes = (wording.movements(plan), *plan.notes, *plan.rulebook.market_notes, *plan.market.network.notes)
    rows += [("Note", without_options(note)) for note in notes if note]
    add_table(file, "Assumptions", pd.DataFrame(rows, columns=["Item", "Value"]))
