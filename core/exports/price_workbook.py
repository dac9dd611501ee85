"""A plan as a workbook: a summary, the price list, the rules and all that it rests on."""

import io
import math

import pandas as pd

from .. import words
from ..markets.rules import Rule
from ..pricing import rule_costs, wording
from ..pricing.moves import moves
from ..pricing.plan import Plan
from ..pricing.price_list import HEADINGS, WORTH
from .workbook import PERCENT, add_summary, add_table, money_format, workbook

_PARTS = ["centrality", "base", "markup", "discount", "adjustment"]
_MONEY = ["price", "spend", "current_price", "profit_change", "protection_worth", *_PARTS[1:]]


def price_workbook(plan: Plan, baseline: Plan) -> bytes:
    """For people: the summary comes first, and the list has headings in words."""
    output, (table, titles) = io.BytesIO(), _readable(plan)
    with workbook(output) as book:
        _summary(book, plan, baseline)
        money = [titles[name] for name in _MONEY if name in titles]
        add_table(book, "Prices", table, plan.market.currency, money, titles.get("change", ""))
        _rules(book, plan)
        add_table(book, "Assumptions", _assumptions(plan, []))
    return output.getvalue()


def data_workbook(plan: Plan, baseline: Plan) -> bytes:
    """For programs, which may count on the list as the first sheet, under the CSV's names, and then the assumptions."""
    output, table = io.BytesIO(), plan.table()
    result: list[tuple[str, str | float]] = [("Result", wording.headline(plan, baseline)), ("Profit", plan.profit)]
    result += [(f"Profit at {baseline.book.baseline.called}", baseline.profit)]
    with workbook(output) as book:
        add_table(book, "Prices", table, plan.market.currency, _MONEY, "change" * ("reason" in table))
        add_table(book, "Assumptions", _assumptions(plan, result))
        _rules(book, plan)
        _summary(book, plan, baseline)
    return output.getvalue()


def _readable(plan: Plan) -> tuple[pd.DataFrame, dict[str, str]]:
    """The list and its new headings. Beside today's prices, the model's parts of a price would only distract."""
    table = plan.table()
    if plan.book.today is not None:
        table = table.drop(columns=_PARTS, errors="ignore")
    known = {name: name.capitalize() for name in ("spend", *_PARTS)} | HEADINGS | {"spend": "New spend"}
    if "reason" in table:
        table["rule"] = table["rule"].cat.rename_categories(lambda name: Rule(name).label)
    titles = {name: title for name, title in known.items() if name in table}
    own = {name: f"{name} (yours)" for name in table if name not in titles and name in titles.values()}
    order = dict.fromkeys([*(name for name in HEADINGS if name in table), *table])
    return table[list(order)].rename(columns=titles | own), titles


def _summary(book: object, plan: Plan, baseline: Plan) -> None:
    market, found = plan.market, moves(plan, baseline)
    amount = money_format(market.currency, "#,##0" if abs(plan.profit) >= 1000 else "#,##0.00")
    per, kind = words.per(market.period), baseline.book.baseline
    counts = ("go up", "go down", "stay") if found.from_today else ("are higher", "are lower", "are the same")
    figures = [
        (f"Profit{per} with this list", plan.profit, amount),
        (f"Profit{per} at {kind.called}", baseline.profit, amount),
        (f"Gain{per}", plan.profit - baseline.profit, amount),
        (f"Gain {kind.over}", plan.gain_over(baseline), PERCENT),
        *((f"Prices that {what}", count, "#,##0") for what, count in zip(counts, found.counts, strict=True)),
    ]
    remarks = (
        wording.rules(plan.book),
        *(() if plan.kind.given else plan.book.notes),
        f"Locked: {plan.book.stated(Rule.LOCKED)}." if Rule.LOCKED in plan.book.in_force else None,
        f"Unit cost: {wording.unit_cost(market)}. The gain is before any payment to an insurer.",
        wording.why_less(plan, baseline),
        wording.stretch(plan),
        wording.levels(plan),
        *wording.breaches(plan),
        wording.calibration_caveat(market),
        WORTH * (plan.book.today is not None),
        "Every figure is a model's estimate, made with Spillover.",
    )
    add_summary(
        book,
        f"Price list: {plan.title.lower()}",
        wording.headline(plan, baseline),
        [figure for figure in figures if math.isfinite(figure[1])],
        [words.without_options(remark) for remark in remarks if remark],
    )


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
