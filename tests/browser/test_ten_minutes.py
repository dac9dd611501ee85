"""From a vendor's five exports to next year's plan, the billing file, the letters and the report."""

import re
from datetime import date
from urllib.parse import parse_qs, urlparse

import pytest

import core
from core.base import words
from core.readers import Upload
from core.workspace.starting import first_start
from tests.support import offers
from tests.support.subscriptions import (
    COSTS,
    as_csv,
    cost_file,
    invoices,
    lines,
    monthly_revenue,
    questionnaire,
    rows_in,
)

ROWS = lines(0, 80, date.today().year + 1)
REVENUE = sum(monthly_revenue(row) for row in ROWS if row["Status"] == "Active")
_COUNT_CLICKS = "window.clicks = 0; addEventListener('pointerdown', () => window.clicks++, true)"
# Choosing the files, and reaching the two boxes that are typed in.
UNCOUNTED_CLICKS = 3


def test_the_path_takes_at_most_fifteen_clicks_and_its_files_hold_the_right_figures(visit, address):
    visitor = visit(address)
    visitor.sees("Profit kept")
    visitor.page.evaluate(_COUNT_CLICKS)
    visitor.press("Upload")
    visitor.upload(
        *("invoices.csv", invoices(ROWS), "costs.csv", cost_file(), "lines.csv", as_csv(ROWS)),
        *("renewals.csv", offers.as_csv(offers.offers(customers=1500)), "third-parties.csv", questionnaire(ROWS)),
    )
    visitor.press("as ties")
    visitor.enter("Your own figure for revenue", round(REVENUE))
    visitor.sees("It matches")
    visitor.press("All is right", role="link")
    visitor.press("Use these estimates")
    visitor.press("See the prices", role="link")
    visitor.unfold("Your rules")
    visitor.enter("Largest rise (%)", 6)
    visitor.sees("largest rise (6%)")
    visitor.press("Next: each year", role="link")
    billed = rows_in(visitor.download("Billing file (CSV)"))
    letters = visitor.download("Letters (HTML)").decode()
    visitor.press("Next: does it beat today", role="link")
    report = visitor.download("The report").decode()
    assert visitor.page.evaluate("window.clicks") + UNCOUNTED_CLICKS <= 15

    link = {name: values[0] for name, values in parse_qs(urlparse(visitor.page.url).query).items()}
    measured = {name: float(link[name]) for name in ("elasticity", "peer_share", "churn", "churn_at_ten")}
    assert measured["elasticity"] == pytest.approx(0.3, abs=0.05)
    assert measured["churn"] == pytest.approx(offers.CHURN, abs=0.015)
    files = (Upload("ties.csv", questionnaire(ROWS)), Upload("lines.csv", as_csv(ROWS)))
    network = core.read(*files, client_columns={"depends_on": "Reseller"})
    market = core.calibrate(network, product_costs=COSTS, **measured)
    plan = core.price(market, max_rise=0.06, max_cut=0.2, headroom=0.1, start=first_start(date.today()))
    expected = core.billing_file(plan)["new_price"].dropna().tolist()
    assert [float(row["new_price"]) for row in billed if row["new_price"]] == expected
    assert all(float(row["new_price"] or 0) <= 1.06 * float(row["List Price"]) + 1e-9 for row in billed)
    changed = {row["Company"] for row in billed if row["new_price"] and float(row["change"])}
    assert set(re.findall(r"New prices for (Firm \d+)", letters)) == changed
    first_page = report.partition("</head>")[2].partition("</section>")[0]
    assert f"{core.calendar(plan).years[0].profit_gain:,.0f}" in first_page
    assert words.leavers(plan.leavers) in first_page
