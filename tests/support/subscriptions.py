"""A generated vendor's exports: lines of several products, with discounts, yearly bills, partners and dates."""

import csv
import io

import numpy as np

import core
from core.readers import Upload

PRICES = {"Watch": 9.0, "Vault": 4.5, "Drill": 1.9, "Sweep": 0.62}
COSTS = {"Watch": 3.1, "Vault": 2.4, "Drill": 0.3, "Sweep": 0.1}
PARTNERS = ("Firm 0", "Firm 1", "Outside IT")
RULES = {"max_rise": 0.1, "max_cut": 0.2, "headroom": 0.1, "start": "2027-02-01"}


def lines(seed, size=24, year=2027):
    rng = np.random.default_rng(seed)
    rows = []
    for number in range(size):
        months = int(rng.choice([1, 1, 12]))
        customer = {
            "Account No": f"{number:04d}",
            "Company": f"Firm {number}",
            "Reseller": str(rng.choice([*PARTNERS, ""])) if number > 1 else "",
            "Since": str(rng.integers(2015, 2026)),
            "Status": "Cancelled" if number % 9 == 8 else "Active",
            "Billing Frequency": "Yearly" if months == 12 else "Monthly",
            "Discount %": str(rng.choice([0, 5, 15])),
            "Renewal Date": f"{year}-{rng.integers(2, 13):02d}-{rng.integers(13, 29)}",
        }
        for product in rng.choice(list(PRICES), rng.integers(2, 5), replace=False):
            price = PRICES[product] * months * rng.uniform(0.8, 1.2)
            own = {"Product": str(product), "Seats": str(rng.integers(3, 200)), "List Price": f"{price:.2f}"}
            rows.append(customer | own)
    return rows


def monthly_revenue(row, price="List Price"):
    months = 12 if row["Billing Frequency"] == "Yearly" else 1
    return float(row[price]) * float(row["Seats"]) * (1 - float(row["Discount %"]) / 100) / months


def as_csv(rows, separator=","):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), delimiter=separator)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def rows_in(data, separator=","):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=separator))


def cost_file(costs=COSTS):
    return as_csv([{"Product": product, "Unit Cost": cost} for product, cost in costs.items()])


def network_of(rows, separator=",", **options):
    upload = Upload("lines.csv", as_csv(rows, separator))
    return core.read(upload, client_columns={"depends_on": "Reseller"}, period="month", **options)


def market_of(network, **given):
    settings = {"product_costs": COSTS, "elasticity": 0.4, "peer_share": 0.1, "churn": 0.1, "churn_at_ten": 0.22}
    return core.calibrate(network, **settings | given)


def plan_of(rows, separator=",", **rules):
    return core.price(market_of(network_of(rows, separator), cost=1), **RULES | rules)


def questionnaire(rows):
    """An insurer's list of who depends on whom, under a title and in its own spelling."""
    firms = list(dict.fromkeys(row["Company"] for row in rows))
    answers = [f"{firm.upper()},{'Firm 2' if number % 2 else 'Far Cloud'}\n" for number, firm in enumerate(firms[3::3])]
    return f"Third parties (generated)\n\nInsured,Depends On\n{''.join(answers)}".encode()


def invoices(rows, seed=0, elasticity=0.3):
    """Two years of bills for the monthly payers, with one change of price each."""
    rng = np.random.default_rng(seed)
    months = np.arange("2025-01", "2027-01", dtype="datetime64[M]")
    changes = {row["Company"]: (rng.integers(4, 20), rng.uniform(0.8, 1.15)) for row in rows}
    bills = []
    for row in rows:
        if row["Billing Frequency"] != "Monthly":
            continue
        changed, earlier_level = changes[row["Company"]]
        for number, month in enumerate(months):
            level = earlier_level if number < changed else 1
            seats = round(int(row["Seats"]) * level**-elasticity * rng.lognormal(0, 0.01))
            bill = {"Invoice Date": f"{month}-01", "Company": row["Company"], "Product": row["Product"]}
            bills.append(bill | {"Quantity": seats, "Amount": f"{seats * level * float(row['List Price']):.2f}"})
    return as_csv(bills)
