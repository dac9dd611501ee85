import io

import numpy as np
import pandas as pd
import pytest

import core
from core.output.files.csv_file import to_csv
from tests.support.books import book_network


def test_an_overloaded_book_goes_from_upload_to_a_list_that_obeys_its_rules(visit, address):
    network = book_network(np.random.default_rng(3), 60, 2.0, outsiders=0.1)
    table = network.clients.dropna().assign(Minimum=30.0, Mine=41.0).reset_index()
    visitor = visit(f"{address}/network")
    visitor.upload("ties.csv", to_csv(network.tie_table()))
    visitor.sees("ties from")
    visitor.upload("book.csv", to_csv(table))
    visitor.sees("Do these match your accounts?")
    visitor.enter("Cost of a unit", 10)
    visitor.open("Prices")
    visitor.unfold("Your rules")
    visitor.enter("Largest rise (%)", 8)
    visitor.choose("Locked clients", "c59")
    visitor.page.get_by_text("Costs and limits from your columns").click()
    visitor.choose("Column for floor", "Minimum")
    visitor.sees("The floor wins")

    visitor.page.get_by_text("Customers may leave").click()
    visitor.settle()
    visitor.enter("Peer share (%)", 50)
    visitor.enter("Headroom (%)", 50)

    floored = core.read(network.tie_table(), table, client_columns={"floor": "Minimum"})
    market = core.calibrate(floored, cost=10, elasticity=0.4, peer_share=0.5)
    plan = core.price(market, max_rise=0.08, max_cut=0.2, headroom=0.5, customers_only=True, lock="c59")
    assert market.load > 1
    visitor.sees(f"a profit of {plan.profit:,.0f}")
    listed = pd.read_csv(io.BytesIO(visitor.download("Price list (CSV)")))
    assert listed["price"].to_numpy() == pytest.approx(plan.table()["price"].to_numpy())

    visitor.open("Network")
    visitor.upload("revised.csv", to_csv(table.assign(Minimum=31.0)))
    visitor.settle()
    visitor.open("Prices")
    visitor.sees("The floor wins")
    visitor.press("at today's price")
    visitor.sees("The lock keeps")
    assert pd.read_csv(io.BytesIO(visitor.download("Price list (CSV)")))["change"].max() <= 0.08

    visitor.unfold("Plan:")
    visitor.press("Proposed prices", role="radio")
    visitor.choose("Column for proposed price", "Mine")
    visitor.sees("Largest rise (8%): broken by")
