import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import core
from core.business.renewals.groups import by_group
from core.markets.rules.selection import group_columns
from core.pricing.summaries.rule_costs import rule_costs
from tests.support.subscriptions import PARTNERS, RULES, lines, market_of, monthly_revenue, network_of


def profit_at(plan, changes):
    book = plan.rulebook
    prices = np.where(book.movable, np.clip(book.today * (1 + changes), book.low, book.high), book.today)
    return book.demand.outcome(prices).profit


@settings(max_examples=10)
@given(st.integers(0, 10_000))
def test_a_group_shares_one_change_and_no_one_change_for_all_earns_more(seed):
    market = market_of(network_of(lines(seed)))
    plan = core.price(market, same_change="Reseller", **RULES)
    spread = plan.table().groupby("Reseller")["change"].agg(np.ptp)
    assert spread.max() < 1e-9
    assert plan.profit >= max(profit_at(plan, change) for change in np.linspace(-0.2, 0.1, 61)) - 1e-6
    assert plan.profit <= core.price(market, **RULES).profit + 1e-6


def test_no_changes_on_a_grid_beat_the_groups_plan():
    rows = [row | {"Size": "Large" if int(row["Account No"]) < 4 else "Small"} for row in lines(3)]
    plan = core.price(market_of(network_of(rows)), same_change="Size", **RULES)
    is_large = (plan.market.network.clients["Size"] == "Large").to_numpy()
    grid = itertools.product(np.linspace(-0.2, 0.1, 31), repeat=2)
    assert plan.profit >= max(profit_at(plan, np.where(is_large, large, small)) for large, small in grid) - 1e-6


def test_the_rule_costs_what_the_free_plan_earns_more():
    market = market_of(network_of(lines(4)))
    plan = core.price(market, same_change="Reseller", **RULES)
    lost = core.price(market, **RULES).profit - plan.profit
    assert lost > 0
    assert pytest.approx(lost, rel=1e-4) in [each.cost for each in rule_costs(plan)]


def test_the_table_by_group_adds_up_and_counts_a_partner_that_is_no_customer():
    rows = lines(5, 40)
    network = network_of(rows)
    plan = core.price(market_of(network), **RULES)
    table = by_group(plan, "Reseller").set_index("group")
    assert group_columns(network)[0] == "Reseller"
    for partner in PARTNERS:
        partner_rows = [row for row in rows if row["Reseller"] == partner and row["Status"] == "Active"]
        assert table.loc[partner, "customers"] == len({row["Account No"] for row in partner_rows})
        assert table.loc[partner, "depending"] == pytest.approx(sum(map(monthly_revenue, partner_rows)))
    assert np.isnan(table.loc["Outside IT", "own_change"])
    assert table["gain"].sum() == pytest.approx(plan.profit - plan.rulebook.todays_outcome.profit)
    assert table["leavers"].sum() == pytest.approx(plan.leavers)
