"""What a pilot sends, in a book of several products and partners."""

from collections import defaultdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import core
from core.business.estimation.churn.offer_pilot import offer_pilot
from core.business.estimation.usage.pilot import pilot, pilot_rows
from core.business.settings import PilotDesign
from core.cli import main
from core.output.business.billing_file import billing_csv
from tests.support.subscriptions import RULES, as_csv, lines, market_of, network_of, rows_in


@settings(max_examples=10)
@given(st.integers(0, 10_000))
def test_a_usage_pilot_bills_each_row_within_the_rules_and_keeps_a_partners_customers_together(seed):
    plan = core.price(market_of(network_of(lines(seed, 40))), same_change="Reseller", **RULES | {"max_rise": 0.07})
    rows = rows_in(billing_csv(pilot_rows(pilot(plan.rulebook, PilotDesign(seed=seed)))))
    assert len(rows) == sum(row["Status"] == "Active" for row in lines(seed, 40))
    directions = defaultdict(set)
    for row in rows:
        change = float(row["new_price"]) / float(row["List Price"]) - 1
        assert change <= 0.07 + 1e-9
        assert change == pytest.approx(0.07 if change > 0 else -0.1, abs=0.01 / float(row["List Price"]) + 0.001)
        assert row["effective"] == row["Renewal Date"]
        directions[row["Reseller"] or row["Account No"]].add(change > 0)
    assert all(len(each) == 1 for each in directions.values())
    rises = sum(True in each for each in directions.values())
    assert abs(2 * rises - len(directions)) <= 1


@pytest.mark.parametrize("of_offers", [False, True])
@pytest.mark.parametrize(("keep", "falls_short"), [(0.995, True), (0.5, False)])
def test_a_pilot_says_when_it_keeps_less_business_than_the_rule_asks(of_offers, keep, falls_short):
    plan = core.price(market_of(network_of(lines(3, 60))), keep=keep, **RULES)
    drawn = offer_pilot(plan, PilotDesign()) if of_offers else pilot(plan.rulebook, PilotDesign())
    fit = plan.market.fit
    kept = fit.prices @ plan.rulebook.demand.outcome(drawn.prices).usage / (fit.prices @ fit.usage)
    assert (kept < keep) == falls_short
    assert (f"keep {kept:.2%} of today's business" in drawn.summary()) == falls_short


@pytest.mark.parametrize("churn", [[], ["--churn", "10%"]])
def test_the_command_writes_a_pilots_billing_file(tmp_path, capsys, churn):
    book = tmp_path / "book.csv"
    book.write_bytes(as_csv(lines(3, 40)))
    options = ["pilot", str(book), "--calibrate", "--cost", "0.5", "--max-rise", "7%", "--max-cut", "20%", *churn]
    assert main(options) == 0
    assert ("--lines" in capsys.readouterr().err) == (not churn)
    assert main([*options, "--lines", str(tmp_path / "lines.csv")]) == 0
    rows = rows_in((tmp_path / "lines.csv").read_bytes())
    changes = [float(row["new_price"]) / float(row["List Price"]) - 1 for row in rows]
    assert -0.2 - 1e-9 <= min(changes) < max(changes) <= 0.07 + 1e-9


def test_a_short_cut_is_not_credited_with_a_year_of_fewer_leavers():
    """Rises are held to 1% and cuts are 10%, so fewer leave while the pilot lasts."""
    market = market_of(network_of(lines(3, 60)))
    drawn = core.pilot(market, measure="usage", max_rise=0.01, max_cut=0.2)
    demand = drawn.rulebook.demand
    in_one_month = demand.outcome(market.fit.prices).profit - demand.outcome(drawn.prices).profit
    assert drawn.expected_cost == pytest.approx(in_one_month)
    assert "after its 1 month" in drawn.summary()
