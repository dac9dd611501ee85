"""One customer's demand under churn, against its formula, differences and a fine grid."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit, logit

import core
from core.markets.demand.churn_curve import ChurnCurve
from core.pricing.individual.peaks import RelaxedTerms, UsageRange, churn_peaks, linear_peaks
from tests.support.by_hand import network_in
from tests.support.churning import COST, ChurningBook, churning_book

SIZE = 200


def random_curve(rng):
    return ChurnCurve(
        choke=rng.uniform(60, 150, SIZE),
        per_unit=rng.uniform(0.5, 2, SIZE),
        ceiling=rng.uniform(20, 120, SIZE),
        log_odds=rng.uniform(-12, -3, SIZE),
        rate=rng.uniform(0.01, 0.2, SIZE),
        stays_today=rng.uniform(0.7, 0.99, SIZE),
    )


def usage(curve, prices):
    staying = np.clip((curve.choke - prices) / curve.per_unit, 0, curve.ceiling)
    return staying * (1 - expit(curve.log_odds + curve.rate * prices)) / curve.stays_today


def test_the_slope_is_the_fall_in_usage_below_the_kink_above_it_and_past_the_choke():
    rng = np.random.default_rng(0)
    curve = random_curve(rng)
    prices = rng.uniform(0, 160, SIZE)
    fall = (usage(curve, prices - 1e-5) - usage(curve, prices + 1e-5)) / 2e-5
    assert curve.usage(prices) == pytest.approx(usage(curve, prices), abs=1e-9)
    assert curve.slope(prices) == pytest.approx(fall, abs=1e-6)


@pytest.mark.parametrize("has_guess", [False, True])
def test_no_price_on_a_grid_beats_the_best_one(has_guess):
    rng = np.random.default_rng(1)
    curve = random_curve(rng)
    cost = rng.uniform(-20, 70, SIZE)
    low = rng.uniform(0, 70, SIZE)
    high = low + rng.uniform(0, 120, SIZE)
    best = curve.best_prices(cost, low, high, rng.uniform(0, 200, SIZE) if has_guess else None)
    grid = np.vstack([np.linspace(low, high, 500), np.clip([best - 1e-4, best + 1e-4], low, high)])
    assert np.all((low <= best) & (best <= high))
    assert np.all((best - cost) * usage(curve, best) >= ((grid - cost) * usage(curve, grid)).max(axis=0) - 1e-10)


def test_a_customer_on_whom_no_sale_earns_anything_gets_its_highest_price():
    curve = random_curve(np.random.default_rng(2))
    high = np.full(SIZE, 100.0)
    assert curve.best_prices(curve.choke + 1, np.zeros(SIZE), high).tolist() == high.tolist()


@pytest.mark.parametrize("seed", range(2))
def test_each_term_of_the_bound_is_its_peak_however_poor_the_first_guess(seed):
    rng = np.random.default_rng(seed)
    curve = random_curve(rng)
    margin = rng.uniform(-30, 10, SIZE)
    weight = rng.uniform(0, 1.5, SIZE)
    spread = rng.uniform(0, 0.3, SIZE)
    lowest = rng.uniform(0, 50, SIZE)
    highest = lowest + rng.uniform(0, 120, SIZE)
    kink = np.clip(curve.choke - curve.per_unit * curve.ceiling, lowest, highest)
    grid = np.vstack([np.linspace(lowest, highest, 4000), kink])
    bought = usage(curve, grid)
    on_grid = (bought * (margin + weight * grid) + spread * bought**2).max(axis=0)
    ends = UsageRange(bought[-2], bought[0], (lowest, highest))
    with np.errstate(divide="ignore", invalid="ignore"):
        peaks = churn_peaks(curve, RelaxedTerms(margin, weight, spread), ends, rng.uniform(0, 200, SIZE))
    assert np.all(peaks >= on_grid - 1e-9)
    assert peaks == pytest.approx(on_grid, abs=0.01)


def test_each_term_of_the_linear_bound_is_its_peak():
    rng = np.random.default_rng(3)
    line = churning_book(3, SIZE).price("current").rulebook.demand.linear
    margin = rng.uniform(-100, 20, SIZE)
    weight = rng.uniform(0, 1.5, SIZE)
    spread = rng.uniform(0, 2, SIZE) * line.beta
    bottom = rng.uniform(0, 1, SIZE) * line.fitted_usage
    top = bottom + rng.uniform(0, 1, SIZE) * line.fitted_usage
    bought = np.linspace(bottom, top, 2000)
    on_grid = (bought * (margin + weight * (line.alpha - 2 * line.beta * bought)) + spread * bought**2).max(axis=0)
    assert linear_peaks(line, RelaxedTerms(margin, weight, spread), UsageRange(bottom, top)) == pytest.approx(
        on_grid, rel=1e-4
    )


def test_usage_that_takes_hundreds_of_rounds_to_settle_is_still_found():
    network = core.read(pd.DataFrame({"source": ["a", "b"], "target": ["b", "a"]}))
    network = network.with_clients(price=50.0, usage=100.0)
    book = ChurningBook(network, elasticity=1, peer_share=0.8, churn_at_ten=0.11, headroom=1)
    prices = np.array([50.2, 50.1])
    demand = book.price("current").rulebook.demand
    assert demand.usage_at(prices) == pytest.approx(book.respond(prices)[0], rel=1e-9)


def test_of_two_equilibria_it_is_the_one_reached_from_today_whatever_the_guess():
    """Two firms protect each other. Once both have all but left, neither has a reason to come back."""
    network = core.read(pd.DataFrame({"source": ["a", "b"], "target": ["b", "a"]}))
    book = ChurningBook(network.with_clients(price=50.0, usage=100.0), peer_share=0.4, churn=0.01, churn_at_ten=0.1)
    demand = book.price("current").rulebook.demand
    assert demand.usage_at(book.today, guess=np.zeros(2)) == pytest.approx([100, 100])


def test_worth_is_what_a_unit_of_willingness_to_pay_adds_to_profit():
    """A gift of d to a customer is a cut of d that the vendor does not pay for."""
    book = churning_book(2, 8, peer_share=0.2, headroom=0.05, elasticity=0.6)
    prices = book.today * np.linspace(0.8, 1.1, 8)
    demand = book.price("current").rulebook.demand
    gifts = 1e-5 * np.eye(8)
    added = (book.respond(prices - gifts)[0] - book.respond(prices + gifts)[0]) @ (prices - COST) / 2e-5
    assert demand.worth_at(demand.outcome(prices)) == pytest.approx(added, rel=1e-5)


def test_surplus_is_that_of_a_customer_who_stays_times_how_much_likelier_it_is_to_stay():
    """At 55 it buys 95 on a line that ends at 150, and 80% stay where 90% did."""
    network = core.read(pd.DataFrame({"id": ["a"], "price": 50, "usage": 100}))
    market = core.calibrate(network, cost=10, elasticity=0.5, peer_share=0, churn=0.1, churn_at_ten=0.2)
    demand = core.price(market, "current", max_cut=0.1).rulebook.demand
    prices = np.array([55.0])
    assert demand.usage_at(prices) == pytest.approx([95 * 8 / 9])
    assert demand.surplus_at(prices, demand.usage_at(prices)) == pytest.approx([95 * 95 / 2 * 8 / 9])


def own_churn(heading, *cells):
    rows = "".join(f"c{number},10,5,{cell}\n" for number, cell in enumerate(cells))
    return core.calibrate(network_in(f"Customer,Price,Seats,{heading}\n{rows}"), cost=1, peer_share=0, churn=0.1)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Churn", ("0.005", "0.2")),
        ("Churn", ("0.5%", "20%")),
        ("Churn %", ("0.5", "20")),
        ("Churn", ("0.005", "0.2", "1")),
    ],
)
def test_own_churn_may_be_a_share_or_a_percentage(heading, cells):
    assert own_churn(heading, *cells).churn.base[:2] == pytest.approx([0.005, 0.2])


def test_the_notes_name_only_those_whose_churn_is_missing_or_clipped():
    notes = own_churn("Churn", "0.001", "0.3", "", "0.31", "0.0009").notes
    (missing,) = (note for note in notes if note.startswith("No churn for 1 "))
    (clipped,) = (note for note in notes if "between 0.1% and 30% for 2 " in note)
    assert "c2" in missing
    assert "c3" in clipped and "c4" in clipped


def test_a_churn_that_is_no_share_is_refused():
    with pytest.raises(core.InputError, match=r"line 3.*“high”"):
        own_churn("Churn", "0.1", "high")


def test_percentages_need_no_sign_if_the_heading_has_it():
    assert own_churn("Churn %", "5", "20").churn.base == pytest.approx([0.05, 0.2])


@pytest.mark.parametrize("rise", [0.005, 0.01])
def test_a_best_plan_on_a_kink_is_found_and_proved(rise):
    """The provider is cut just until the eight who rely on it feel no rise. A deeper cut adds no seat of theirs."""
    network = core.read(pd.DataFrame({"source": "hub", "target": list("abcdefgh")}))
    network = network.with_clients(price=50.0, usage=100.0)
    book = ChurningBook(network, elasticity=1, peer_share=0.4, churn_at_ten=0.15, max_rise=rise, headroom=0)
    plan = book.price()
    hub_usage = 1 + rise / 0.4
    hub_change = (logit(1 - 0.9 * hub_usage) - logit(0.1)) / book.slope
    assert plan.prices == pytest.approx(50 * (1 + np.array([hub_change, *[rise] * 8])))
    assert plan.gap < 1e-7
