"""The rule on business kept, and one change a group, where the best prices have a formula.

Without ties or churn, a customer at price p⁰ with usage x⁰ buys x⁰ (1 − εn) after a change of n.
With no cost and ε = 0.5 it earns p⁰x⁰ (1 + n)(1 − n/2), which peaks at n = 0.5 and keeps 1 − n/2.
"""

import numpy as np
import pytest

import core
from core.business.renewals.frontier import frontier
from core.business.renewals.groups import by_group
from tests.support.by_hand import network_in, proposed
from tests.support.churning import churning_book

BOOK = "Customer,Seats,Price,Area\nAsh,100,10,North\nBirch,150,20,North\nCedar,200,30,South\nDamson,10,40,\n"
REVENUE = 10_400


def plan_of(cost=0, **rules):
    market = core.calibrate(network_in(BOOK, period="month"), cost=cost, elasticity=0.5, peer_share=0)
    return core.price(market, **{"max_rise": 1, "max_cut": 0.5} | rules)


def changes_of(plan):
    return plan.prices / [10, 20, 30, 40] - 1


def best_profit(kept):
    return REVENUE * (3 - 2 * kept) * kept


@pytest.mark.parametrize(("keep", "change"), [(0.7, 0.5), (0.76, 0.48), (0.9, 0.2), (1.2, -0.4)])
def test_the_best_plan_keeps_just_enough_and_its_bound_closes(keep, change):
    plan = plan_of(keep=keep)
    assert changes_of(plan) == pytest.approx([change] * 4, abs=1e-7)
    assert plan.upper_bound == pytest.approx(best_profit(1 - change / 2), rel=1e-7)


def test_prices_on_a_step_still_keep_enough():
    plan = plan_of(keep=0.91, step=1)
    assert 1 - changes_of(plan) @ [1000, 3000, 6000, 400] / REVENUE / 2 >= 0.91
    assert plan.prices % 1 == pytest.approx(0)
    assert 0.98 * best_profit(0.91) < plan.profit <= plan.upper_bound


def test_the_frontier_runs_from_the_most_profit_to_the_most_business():
    points = frontier(plan_of().rulebook).points
    kept = np.array([point.kept for point in points])
    assert (kept[0], kept[-1]) == pytest.approx((0.75, 1.25))
    assert [point.profit for point in points] == pytest.approx(best_profit(kept))
    assert 0 <= np.diff(kept).min() <= np.diff(kept).max() < 0.07


def test_the_frontier_says_what_the_rule_costs():
    """11,700 at best, against 11,232 with 90% kept."""
    plan = plan_of(keep=0.9)
    assert frontier(plan.rulebook).summary(plan) == (
        "Your plan keeps 90.0% of today's business. Profit is highest with 75.0% kept. "
        "That would earn about 460.00 a month more."
    )


def test_the_frontier_offers_the_next_percent_if_the_rules_allow_it():
    plan = plan_of()
    opening, cost = frontier(plan.rulebook).summary(plan).split(" costs about ")
    assert opening.endswith("which is where profit is highest. Keeping 76%")
    assert best_profit(0.75) - best_profit(0.76) <= float(cost.split()[0]) < best_profit(0.75) - best_profit(0.8)
    plan = plan_of(max_rise=0.486)
    assert "Keeping 77% costs about " in frontier(plan.rulebook).summary(plan)
    plan = plan_of(max_rise=0.001, max_cut=0.001)
    assert frontier(plan.rulebook).summary(plan).endswith("Your rules let no plan keep much more.")


def test_a_groups_change_is_the_best_for_its_sums():
    """With a cost c, the peak is at n = 0.5 + c Σx⁰ / (2 Σp⁰x⁰)."""
    north = 0.5 + 5 * 250 / 8000
    expected = [north, north, 0.5 + 5 / 60, 0.5 + 5 / 80]
    assert changes_of(plan_of(5, same_change="Area")) == pytest.approx(expected, abs=1.5e-4)


def test_a_groups_change_is_clipped_to_each_members_range():
    """The cap holds Cedar and Damson. It holds Birch from +25% on, so the group takes Ash's best."""
    assert plan_of(5, same_change="Area", cap=25, max_cut=0.5).prices == pytest.approx([17.5, 25, 25, 25], abs=2e-3)


def test_a_group_whose_members_are_all_at_a_limit_stays_there_and_empty_cells_are_priced_alone():
    text = BOOK + "Elm,10,5,\n"
    market = core.calibrate(network_in(text), cost=4, elasticity=0.5, peer_share=0)
    assert core.price(market, same_change="Area", max_rise=0.6, max_cut=0.5).prices == pytest.approx(
        [16, 32, 47, 62, 8], abs=2e-3
    )


def test_groups_keep_enough_business_and_lose_little_to_rounding():
    """Each cost falls by λp⁰, so each change falls by the same amount."""
    north = 0.5 + 5 * 250 / 8000
    free = np.array([north, north, 0.5 + 5 / 60, 0.5 + 5 / 80])
    expected = free - free @ [1000, 3000, 6000, 400] / REVENUE + 0.2
    plan = plan_of(5, same_change="Area", keep=0.9)
    assert plan.kept >= 0.9 - 1e-10
    assert changes_of(plan) == pytest.approx(expected, abs=3e-4)


def test_with_ties_and_churn_no_nearby_changes_beat_the_groups():
    book = churning_book(3, 12, peer_share=0.3, elasticity=0.5, churn=0.05, churn_at_ten=0.08, max_rise=0.9, headroom=9)
    groups = np.arange(12) % 3
    book.network = book.network.with_clients(area=np.array(["North", "South", "West"])[groups])
    prices = book.price(same_change="area").prices
    moves = 0.002 * np.vstack([np.eye(3), -np.eye(3)])[:, groups]
    assert book.profit(np.clip(prices + moves * book.today, book.low, book.high)).max() <= book.profit(prices)


def test_the_table_by_group():
    """Birch's change counts for three times Ash's. The locked Elm does not count in the change."""
    text = "Customer,Seats,Price,Mine,Area\nAsh,100,10,12,North\nBirch,150,20,19,North\nElm,10,10,10,North\n"
    text += "Cedar,200,30,33,South\nDamson,1000,40,44,\n"
    table = by_group(proposed(text, {"cost": 5, "elasticity": 0.5}, lock=["Elm"]), "Area")
    assert table.to_dict("list") == {
        "group": ["South", "North", "In no group"],
        "customers": [1, 3, 1],
        "revenue": [6000, 4100, 40_000],
        "change": pytest.approx([0.1, (200 - 150) / 4000, 0.1]),
        "gain": pytest.approx([190 * 28 - 5000, 90 * 7 - 500 + 153.75 * 14 - 2250, 950 * 39 - 35_000]),
    }


def test_a_partners_row_has_its_own_change_and_all_the_revenue_that_depends_on_it():
    text = "Customer,Seats,Price,Mine,Partner,Depends On\n"
    text += "Ash,100,10,9,,\nBirch,150,20,21,ASH,\nCedar,200,30,33,Birch,Ash\nDamson,10,40,44,Outside IT,Birch\n"
    table = by_group(proposed(text), "Partner").set_index("group")
    assert table.loc[["ASH", "Birch", "Outside IT"], "depending"].tolist() == [9000, 6400, 400]
    assert table["own_change"].dropna().to_dict() == pytest.approx({"ASH": -0.1, "Birch": 0.05})
