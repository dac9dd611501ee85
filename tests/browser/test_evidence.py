from core.business.estimation.usage.example import TrueResponse, generated_history
from core.workspace.examples.examples import BOOK, example_network
from core.workspace.examples.subscriptions import subscription_lines
from tests.support.offers import as_csv, offers


def test_a_book_dropped_with_its_log_and_invoices_goes_from_doubt_to_measured_prices(visit, address):
    book = as_csv(subscription_lines())
    log = as_csv(offers(customers=1500).assign(Region="<b>North</b>"))
    bills = as_csv(generated_history(example_network(BOOK), TrueResponse(0.7, 0)))
    visitor = visit(f"{address}/network?stress_draws=5")
    visitor.upload("book.csv", book, "renewals.csv", log, "invoices.csv", bills)
    visitor.sees("Do these match your accounts?")

    visitor.open("Business case")
    visitor.sees("your data rule out a churn of 10.0% at today's price")
    visitor.press("See the evidence", "link")
    visitor.sees("The data rule out what the plan assumes about churn and the elasticity.")
    visitor.sees("4,500 decided offers to 1,500 customers")
    visitor.press("Use these estimates")
    visitor.sees("The plan rests on measurements of churn and the elasticity.")
    assert b"offered price" in visitor.download("The offers, to fill in")
    visitor.press("See the prices", "link")
    visitor.sees("a profit of")
    assert "measured_churn=" in visitor.page.url
