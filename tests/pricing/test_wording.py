"""What is said about a plan is true of it."""

import numpy as np
import pandas as pd
import pytest

import core
from core.output.charts.prices import moves_chart
from core.pricing.plans.planning import baseline, best_under_same_rules
from core.pricing.plans.reasons import Cause, causes
from core.pricing.summaries import wording
from core.pricing.summaries.moves import Moves
from tests.support.books import random_book
from tests.support.reference import random_market, star


def book(**columns):
    clients = pd.DataFrame({"id": ["hub", "a", "b", "c"], "price": [50, 40, 45, 60], "usage": [10, 300, 200, 100]})
    roles = {name: name for name in columns}
    return core.calibrate(
        core.read(star().tie_table(), clients.assign(**columns), client_columns=roles), cost=10, unit="seats"
    )


def test_the_rules_are_listed_with_their_values():
    plan = core.price(book(), max_rise=0.075, floor=12.5, ceiling=2000, lock="a", customers_only=True)
    assert wording.rules(plan.rulebook) == (
        "Rules: locked clients, floor (12.50), largest rise (7.5%), usage ceiling (2,000), customers only."
    )


def test_one_price_that_rules_bend_is_not_called_one_price_without_saying_so():
    bent, whole = (core.price(book(), "uniform", **rules) for rules in ({"max_rise": 0.01, "max_cut": 0.01}, {}))
    assert "where the rules allow it" in wording.headline(bent, baseline(bent.rulebook))
    assert f"price, {whole.prices[0]:.2f}, earns" in wording.headline(whole, baseline(whole.rulebook))


def test_a_subsidy_is_counted_and_explained():
    plan = core.price(core.generate("star", 20))
    assert plan.prices[0] < 0
    assert wording.subsidy(plan).startswith("1 client pays less than the unit cost of 0.500 (“1”), and 1 has a neg")
    assert f"−{-plan.prices[0]:.3f}." in wording.subsidy(plan)
    assert "subsidy, not an error" in wording.subsidy(plan)


def test_a_proven_gap_is_rounded_up_and_a_loose_one_gives_only_the_bound():
    close, loose = (core.price(random_market(3, 9), scheme, floor=0.5, tiers=4) for scheme in ("tiers", "uniform"))
    stated = float(wording.quality(close)[0].split()[2].rstrip("%"))
    assert 100 * close.gap <= stated < 100 * close.gap + 0.001
    assert wording.quality(loose) == [
        f"Under these assumptions and rules, no plan earns more than {loose.market.money(close.upper_bound)}."
    ]


def test_a_proposed_list_is_set_against_the_best_plan():
    plan = core.price(book(proposed=[30, 45, 50, 61]), "proposed", max_cut=0.5)
    best = core.price(book(), max_cut=0.5).profit
    assert wording.against_best(plan, best_under_same_rules(plan)) == (
        f"The best plan within the rules earns {best:,.0f}, which is {plan.market.money(best - plan.profit)} more."
    )


def test_a_missing_proposed_price_is_refused_where_today_is_unknown():
    network = star().with_clients(mine=[1, 1, 1, np.nan])
    with pytest.raises(core.InputError, match="Choose the column"):
        core.price(network, "proposed")
    with pytest.raises(core.InputError, match="no proposed price for “c”"):
        core.price(network.with_roles({"proposed": "mine"}), "proposed")


@pytest.mark.parametrize("seed", range(12))
def test_each_cause_is_the_largest_pull_on_the_price(seed):
    plan = random_book(seed, 40).price(
        headroom=None, max_cut=0.3, lock=(), customers_only=False, max_rise=0.3, floor=32
    )
    market, today = plan.market, plan.market.fit
    own = (today.prices + 2 * market.beta * today.usage + market.cost) / 2 - today.prices
    pulls = {"protected": market.effect @ (plan.usage - today.usage) / 2, "protects": -plan.credit / 2}
    total, moved = own + sum(pulls.values()), np.sign(np.round(plan.prices - today.prices, 6))
    for client, cause in enumerate(causes(plan)):
        grows = plan.usage[client] > today.usage[client]
        pays = Cause.PAYS_MORE_YET_GROWS if grows else Cause.PAYS_MORE
        sells = Cause.SELLS_MORE if grows else Cause.KEEPS_USAGE
        up = Cause.PROTECTED if pulls["protected"][client] > own[client] else pays
        down = Cause.PROTECTS if pulls["protects"][client] < (own + pulls["protected"])[client] else sells
        forced = {1: Cause.FORCED_UP, -1: Cause.FORCED_DOWN, 0: Cause.SAME}[moved[client]]
        expected = forced if moved[client] * total[client] <= 0 else up if moved[client] > 0 else down
        expected = Cause.TOO_LOW if today.prices[client] < 32 == pytest.approx(plan.prices[client]) else expected
        assert cause == (expected if plan.usage[client] > 0 else Cause.OUT), client


@pytest.mark.parametrize(("largest", "on_the_axis"), [(0.39, True), (9.0, False)])
def test_the_chart_of_changes_shows_the_largest_unless_it_would_flatten_the_rest(largest, on_the_axis):
    chart = moves_chart(Moves(np.append(np.linspace(-0.25, 0.08, 399), largest), True))
    assert (chart.layout.xaxis.range[1] > largest) == on_the_axis
    assert sum(sum(bar.y) for bar in chart.data) == 400
