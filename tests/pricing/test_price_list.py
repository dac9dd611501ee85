"""What a price list says of each client."""

import numpy as np
import pandas as pd
import pytest

import core
from core.pricing.summaries import rule_costs, wording
from tests.support.books import Book, random_book
from tests.support.reference import star

TIES = pd.DataFrame({"source": ["Host", "Host", "Host", "Outsider"], "target": ["Shop", "Clinic", "Bank", "Shop"]})
CLIENTS = pd.DataFrame(
    {
        "id": ["Host", "Shop", "Clinic", "Bank"],
        "price": [50, 40, 45, 60],
        "usage": [10, 300, 200, 100],
        "mine": [30, 50, None, 61],
    }
)
RULES = {"max_rise": 0.05, "max_cut": 0.3, "customers_only": True, "lock": "Bank"}


@pytest.fixture
def market():
    return core.calibrate(core.read(TIES, CLIENTS, client_columns={"proposed": "mine"}), cost=10)


def test_the_list_sets_each_price_against_today_and_gives_its_reason(market):
    plan = core.price(market, **RULES)
    table = plan.table().set_index("client")
    assert list(table.columns[:6]) == ["current_price", "price", "change", "current_usage", "usage", "profit_change"]
    assert list(table.index) == ["Host", "Shop", "Clinic", "Bank"]
    assert table["change"].tolist() == pytest.approx([-0.3, 0.05, 0.05, 0])
    assert table["rule"].tolist() == ["max-cut", "max-rise", "max-rise", "locked"]
    assert table["profit_change"].sum() == pytest.approx(plan.profit - (CLIENTS["price"] - 10) @ CLIENTS["usage"])
    assert table["reason"].tolist()[::3] == [
        "Cut, because it protects other clients, who then buy more. Held by the largest cut (30%).",
        "Locked at today's price.",
    ]
    assert table.loc["Shop", "usage"] > table.loc["Shop", "current_usage"]
    assert table.loc["Shop", "reason"].startswith("Rise, because the higher price earns more. Better protected")
    assert table.loc["Clinic", "reason"].startswith("Rise, because its suppliers are better protected")
    assert wording.movements(plan).startswith("Prices rise for 2 clients, fall for 1 and stay for 1.")


def test_no_reason_contradicts_the_usage_beside_it():
    table = pd.concat(random_book(seed, 60).price(max_rise=0.02, max_cut=0.3).table() for seed in range(8))
    grew = table["usage"] > table["current_usage"]
    assert (grew & (table["change"] > 0)).any()
    assert not table["reason"][grew].str.contains("lower usage").any()
    assert not table["reason"][~grew].str.contains("extra usage|lift its usage").any()


def test_the_rules_table_says_how_many_of_its_clients_the_list_gives_to_another_rule(market):
    plan = core.price(market, **RULES | {"max_rise": 0.053, "step": 0.5})
    costs = rule_costs.rule_costs(plan)
    step = rule_costs.table(plan, costs).iloc[[each.rule for each in costs].index("step")]
    assert (step["Clients"], (plan.table()["rule"] == "step").sum()) == (2, 0)
    assert step["Remark"] == "The price list names another rule for 2 of them"


def test_a_cut_for_a_client_that_protects_nobody_is_not_put_down_to_protection():
    market = core.calibrate(star().with_clients(price=50.0, usage=100.0), cost=1, elasticity=3, peer_share=0.01)
    assert core.price(market, max_cut=0.1).table()["reason"][1].startswith("Cut, because the extra usage")


def test_columns_without_rules_stay_where_programs_expect_them(market):
    released = "client price usage spend centrality base markup discount adjustment current_price current_usage mine"
    assert list(core.price(market, floor=30).table().columns[:12]) == released.split()


def test_a_proposed_list_is_valued_as_given_under_the_ceilings_and_its_breaches_are_named(market):
    plan = core.price(market, "proposed", **RULES, headroom=0.2)
    assert plan.prices[:4].tolist() == [30, 50, 45, 61]
    assert plan.profit == pytest.approx(Book(market, {}, None, None, 1.2 * market.fit.usage).profit(plan.prices))
    assert plan.usage[0] == 12
    assert plan.table()["rule"].astype("str").fillna("").tolist() == ["max-cut", "max-rise", "", "locked"]
    assert "Largest rise (5%): broken by 1 price, for “Shop”." in wording.breaches(plan)
    assert "“Clinic”" in plan.notes[0]


def test_surplus_at_a_ceiling_is_the_clients_utility(market):
    plan = core.price(market, **RULES, headroom=0.05)
    x = plan.usage
    assert plan.surplus == pytest.approx((market.alpha - market.beta * x + market.effect @ x - plan.prices) * x)


def test_elasticity_is_explained_for_one_price_and_for_all():
    market = core.calibrate(star().with_clients(price=50.0, usage=100.0), cost=1, elasticity=1.5, peer_share=0.3)

    def fall(raised):
        usage = Book(market, {}, None, None, np.inf).usage(50 + 0.5 * raised)
        return 100 - usage[raised > 0].mean()

    assert (fall(np.eye(4)[1]), fall(np.ones(4))) == pytest.approx((1.5, market.general_elasticity))
    assert wording.elasticity(market) == (
        "If one client's price alone rises by 1%, its usage falls by 1.5%. "
        "If all prices do, contacts cut back too: usage falls by 2.01%."
    )
