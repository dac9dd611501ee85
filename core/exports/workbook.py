"""Formatted Excel workbooks, built in memory. Text is always written as text, never as a formula or a link."""

import io
import math

import pandas as pd

from .. import progress
from ..errors import InputError
from ..pricing import rule_costs, wording
from ..pricing.plan import Plan

EXCEL_ROWS = 1_048_575
_MONEY = (
    "price",
    "spend",
    "base",
    "markup",
    "discount",
    "adjustment",
    "current_price",
    "profit_change",
    "protection_worth",
    "Cost",
)


def price_workbook(plan: Plan, baseline: Plan) -> bytes:
    """The price list, then the result and everything that it rests on, then what each rule costs."""
    rows: list[tuple[str, str | float]] = [("Result", wording.headline(plan, baseline))]
    rows += [("Profit", plan.profit), (f"Profit at {baseline.book.baseline.called}", baseline.profit)]
    if plan.upper_bound is not None:
        rows.append(("Proven upper bound on profit", plan.upper_bound))
    rows += wording.assumptions(plan)
    notes = (
        wording.adjusted_baseline(baseline),
        wording.movements(plan),
        wording.levels(plan),
        *wording.breaches(plan),
        *plan.notes,
        *plan.book.market_notes,
    )
    rows += [
        ("Note", note) for note in (*notes, *plan.market.network.notes, wording.calibration_caveat(plan.market)) if note
    ]
    sheets = {"Prices": plan.table(), "Assumptions": pd.DataFrame(rows, columns=["Item", "Value"])}
    if costs := rule_costs.rule_costs(plan):
        sheets["Rules"] = rule_costs.table(plan, costs)
    return to_workbook(sheets, plan.market.currency)


def to_workbook(sheets: dict[str, pd.DataFrame], currency: str = "") -> bytes:
    """One sheet a table, with a frozen header, filters and number formats."""
    import xlsxwriter

    if (rows := max(map(len, sheets.values()))) > EXCEL_ROWS:
        raise InputError(f"The table has {rows:,} rows, and an Excel sheet holds {EXCEL_ROWS:,}. Use CSV instead.")
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "font_color": "#ffffff", "bg_color": "#1f5f99"})
        prose = book.add_format({"text_wrap": True, "align": "left", "valign": "top"})
        sign = "".join(f"\\{letter}" for letter in currency)
        for title, table in sheets.items():
            sheet = book.add_worksheet(title)
            for position, name in enumerate(table.columns):
                progress.check_time()
                values = table[name]
                sheet.write_string(0, position, str(name), heading)
                if values.dtype.kind in "fi":
                    whole = (values.dropna() % 1 == 0).all() and name not in _MONEY
                    digits = "#,##0" if whole else "#,##0.00" if values.abs().max() >= 10 else "0.0000"
                    digits = "+0.0%;-0.0%;0.0%" if name == "change" and "reason" in table else digits
                    look = book.add_format({"num_format": (sign if name in _MONEY else "") + digits})
                    sheet.set_column(position, position, max(13, len(str(name)) + 4), look)
                else:
                    longest = max([len(str(name)) + 2, *(len(str(value)) for value in values[:500])])
                    sheet.set_column(position, position, min(longest + 2, 120), prose if len(table) < 100 else None)
                for row, value in enumerate(values.tolist(), 1):
                    if isinstance(value, str):
                        sheet.write_string(row, position, value)
                    elif not pd.isna(value) and math.isfinite(value):
                        sheet.write_number(row, position, value)
            sheet.freeze_panes(1, 1)
            sheet.autofilter(0, 0, len(table), table.shape[1] - 1)
    return output.getvalue()
