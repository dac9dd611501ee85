"""Generated books, written as billing systems write them."""

import csv
import io
from dataclasses import dataclass
from datetime import date

import numpy as np
from dateutil.relativedelta import relativedelta

FIRMS = ("Ibis Mills", "Kite Dental", "Lark Freight", "Merlin Law", "Total Wine", "Osprey Foods", "Petrel Bank")
PRODUCTS = ("Scan", "Vault", "Watch")
KINDS = (
    *("cents", "coupon", "terms", "dates", "euros", "tax", "amounts", "stated", "invoice totals", "parent"),
    *("fees", "credits", "prorations", "tax lines", "unbilled", "ended"),
)
_TERMS = {1: "Monthly", 3: "every 3 months", 12: "Annual", 24: "2 Years", 36: "P3Y"}
_ODD_LINES = {"fees": "Set-up fee", "prorations": "Proration", "tax lines": "Sales Tax", "unbilled": "Do not bill"}


@dataclass
class Sale:
    """`price` is what a unit brings in a month."""

    firm: str
    product: str
    units: int
    price: float


def random_sales(rng):
    return [
        Sale(firm, product, int(rng.integers(2, 300)), int(rng.integers(5, 90)) * 2.0)
        for firm in FIRMS
        for product in PRODUCTS[: rng.integers(1, 4)]
    ]


def totals_of(sales):
    """Each firm's usage and revenue."""
    found = {firm: np.zeros(2) for firm in FIRMS}
    for sale in sales:
        found[sale.firm] += (sale.units, sale.units * sale.price)
    return found


def written(sales, kinds, rng):
    """A file of the sales with any mix of KINDS. It is to be read by the month, with a euro worth two dollars."""
    rows = []
    for sale in sales:
        credited = int(rng.integers(1, 9)) if "credits" in kinds and rng.random() < 0.4 else 0
        rows.append(_row(sale, sale.units + credited, "Subscription", kinds, rng))
        if credited:
            rows.append(_row(sale, credited * int(rng.choice([1, -1])), "Credit Note", kinds, rng))
        for kind, word in _ODD_LINES.items():
            if kind in kinds and rng.random() < 0.4:
                rows.append(_row(sale, int(rng.integers(1, 30)), word, kinds, rng))
    if "ended" in kinds:
        rows.append(
            _row(Sale("Quail Retail", "Scan", 40, 10.0), 40, "Subscription", kinds, rng) | {"Status": "Churned"}
        )
    if "invoice totals" in kinds:
        for row in rows:
            row["Invoice Total"] = sum(other["Qty"] for other in rows if other["Customer"] == row["Customer"])
    if "parent" in kinds and "amounts" in kinds and "stated" not in kinds:
        rows.append(_parent_of(rows))
    return as_csv(rows)


def _row(sale, units, kind, kinds, rng):
    months = int(rng.choice(list(_TERMS))) if kinds & {"terms", "dates"} else 1
    in_euros = "euros" in kinds and rng.random() < 0.5
    money = 100 if "cents" in kinds else 1
    in_cents = " (cents)" if "cents" in kinds else ""
    paid = sale.price * months * money / (2 if in_euros else 1)
    off = int(rng.choice([0, 20, 50])) if "coupon" in kinds else 0
    row = {"Customer": sale.firm, "Invoice No": f"I-{sale.firm}", "Product": sale.product, "Line Type": kind}
    row |= {"Status": "Active", "Qty": units, "Currency": "EUR" if in_euros else "USD"}
    if "stated" in kinds:
        row |= {f"List Price{in_cents}": paid * 1.25, f"MRR{in_cents}": paid * units / months}
    elif "amounts" in kinds and "tax" in kinds:
        row |= {f"Amount incl. VAT{in_cents}": paid * units * 1.25, f"VAT{in_cents}": paid * units * 0.25}
    elif "amounts" in kinds:
        row |= {f"Line Amount{in_cents}": paid * units}
    else:
        row |= {f"Unit Price{in_cents}": paid / (1 - off / 100), "Coupon Percent Off": off or ""}
    if "terms" in kinds:
        row["Billing Term"] = _TERMS[months]
    elif "dates" in kinds:
        start = date(2026, 3, int(rng.integers(1, 29)))
        end = start + relativedelta(months=months, days=-int(rng.integers(2)))
        row |= {"Service Period Start": start, "Service Period End": end}
    return row


def _parent_of(rows):
    children = [row for row in rows if row["Customer"] in FIRMS[:2]]
    amount = next(name for name in rows[0] if "Amount" in name)
    for row in children:
        row["Parent Account"] = "Wader Group"
    return rows[0] | {"Customer": "Wader Group", "Parent Account": "", amount: sum(row[amount] for row in children)}


def as_csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list({name: None for row in rows for name in row}))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
