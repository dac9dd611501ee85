"""What must be true for one rise or one cut, worked out on paper."""

import pytest
from scipy.special import expit, logit

from core.business.stress.must_hold import must_hold
from core.pricing.plans.planning import baseline
from tests.support.by_hand import proposed


def break_evens_for(rows, fit, **rules):
    plan = proposed(f"Customer,Seats,Price,Mine\n{rows}", fit, **rules)
    return must_hold(plan, baseline(plan.rulebook), 0.03)


def test_the_units_that_a_cut_must_bring():
    """Ash adds 30 units at a margin of 8. Its cut costs 100 and Birch's rise 100, so 25 units break even."""
    break_evens = break_evens_for("Ash,100,10,9\nBirch,50,10,11\nCedar,10,10,10\n", {"cost": 1, "elasticity": 3})
    lost = 100 + 50 * 9 - 35 * 10
    assert break_evens.growth.customers == 1
    assert (break_evens.growth.units, break_evens.growth.share) == pytest.approx((30, 0.3))
    assert break_evens.growth.needed == pytest.approx(lost / 8, abs=0.01)
    assert break_evens.figures() == {
        "no_growth": pytest.approx(-lost / 1440),
        "no_peers": pytest.approx((240 - lost) / 1440),
        "churn_break_even": None,
        "justified_peer_share": 0.03,
    }
    assert break_evens.conditions.needs_growth
    assert not break_evens.conditions.needs_peers
    assert not break_evens.conditions.passes


def test_no_units_are_asked_for_where_none_are_needed_or_all_are_too_few():
    assert break_evens_for("Ash,100,10,9\n", {"elasticity": 0.5}).growth.needed is None
    break_evens = break_evens_for("Ash,100,10,9\nBirch,100,10,15\n", {"elasticity": 0.2})
    assert break_evens.growth.needed is None
    assert break_evens.conditions.passes


def test_a_plan_that_changes_nothing_passes():
    break_evens = break_evens_for("Ash,100,10,10\n", {})
    assert (break_evens.conditions.no_growth, break_evens.conditions.no_peers, break_evens.growth.customers) == (
        0,
        0,
        0,
    )
    assert break_evens.conditions.passes


@pytest.mark.parametrize("assumed", [0.1, 0.12, 0.16])
def test_the_churn_at_which_a_rise_of_a_tenth_gains_nothing(assumed):
    """1.1 × 0.98 × (1 − q) / 0.9 is 1."""
    break_evens = break_evens_for("Ash,100,10,11\n", {"churn": 0.1, "churn_at_ten": assumed})
    assert break_evens.churn_break_even == pytest.approx(1 - 0.9 / 1.078, abs=1e-6)


def test_a_rise_of_a_fifth_moves_the_log_odds_twice_as_far():
    leaving = 1 - 0.9 / (1.2 * 0.96)
    break_evens = break_evens_for("Ash,100,10,12\n", {"churn": 0.1, "churn_at_ten": 0.11})
    assert break_evens.churn_break_even == pytest.approx(expit((logit(0.1) + logit(leaving)) / 2), abs=1e-6)


@pytest.mark.parametrize(
    ("cost", "assumed", "expected"),
    [
        (0, 0.2, 0.2),
        (0, 0.6, 0.6),
        (8.8, 0.2, 1 - 0.9 * 1.2 / (2.2 * 0.98)),
        (8.9, 0.2, None),
        (9.9, 0.6, None),
    ],
)
def test_the_break_even_churn_is_the_assumed_one_if_the_gain_is_gone_and_none_above_a_half(cost, assumed, expected):
    break_evens = break_evens_for("Ash,100,10,11\n", {"cost": cost, "churn": 0.1, "churn_at_ten": assumed})
    assert break_evens.churn_break_even == pytest.approx(expected, abs=1e-6)
