"""A book with contract dates, from its upload to the Renewals page."""

import io
from datetime import date
from urllib.parse import parse_qs, urlparse

import pandas as pd

import core
from core.base import words
from core.workspace.starting import first_start
from tests.support.churning import churning_book

NETWORK = churning_book(3, 60).network
TIES = NETWORK.tie_table().to_csv(index=False).encode()
YEAR = date.today().year + 1


def customers(dates):
    table = NETWORK.clients.assign(Renewal=[dates[number % len(dates)] for number in range(NETWORK.size)])
    return table.rename(columns={"usage": "Seats"}).to_csv().encode()


def link_of(visitor):
    return {name: values[0] for name, values in parse_qs(urlparse(visitor.page.url).query).items()}


def test_a_new_book_starts_with_churn_and_its_calendar_and_gives_the_years(visit, address, tmp_path):
    visitor = visit(f"{address}/network")
    book = customers([f"{YEAR}-03-15", f"{YEAR}-10-01"])
    visitor.upload("customers.csv", book)
    visitor.sees("Churn after a 10% rise: 15%. Our judgement")
    visitor.sees("Peer share: 0%")
    visitor.upload("ties.csv", TIES)
    visitor.sees("depends on")
    visitor.open("Renewals")
    visitor.enter("Unit cost", 10)
    peer_share = float(link_of(visitor)["peer_share"])
    assert 0 < peer_share < 0.2

    (tmp_path / "customers.csv").write_bytes(book)
    network = core.read(NETWORK.tie_table(), tmp_path / "customers.csv")
    market = core.calibrate(network, cost=10, elasticity=0.4, peer_share=peer_share, churn=0.1)
    rules = {"max_rise": 0.1, "max_cut": 0.2, "headroom": 0.1, "start": first_start(date.today())}
    calendar = core.calendar(core.price(market, **rules))
    visitor.sees(calendar.first_years())
    renewals = pd.read_csv(io.BytesIO(visitor.download("All renewals")))
    assert renewals["at_risk"].round(4).tolist() == calendar.renewals()["at_risk"].round(4).tolist()

    visitor.enter("Business to keep (%)", 99)
    visitor.sees("Your plan keeps 99.0%")
    visitor.sees(words.amount(core.price(market, keep=0.99, **rules).profit))
    visitor.page.get_by_text("Follow the contracts' dates").click()
    visitor.sees("Switch this on")

    visitor.choose("Network", "Supply chain with outside firms (generated)")
    visitor.page.wait_for_function("() => !location.search.includes('network=own')")
    assert link_of(visitor).keys().isdisjoint({"churn", "elasticity", "peer_share", "keep", "growth_error"})


def test_ambiguous_dates_are_mended_with_one_click(visit, address):
    visitor = visit(f"{address}/network")
    visitor.upload("customers.csv", customers([f"03/04/{YEAR + 1}"]))
    visitor.sees(f"could be 3 April {YEAR + 1} or 4 March {YEAR + 1}")
    visitor.open("Renewals")
    visitor.press("month")
    visitor.sees("Month by month")
    assert set(pd.read_csv(io.BytesIO(visitor.download("All renewals")))["effective"]) == {f"{YEAR + 1}-03-04"}
