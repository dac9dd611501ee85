"""A generated book of 400 customers, against the figures of an independent implementation.

The book is not in the repository. SPILLOVER_TRIAL names the folder with its two workbooks.
"""

import os
from pathlib import Path

import numpy as np
import pytest

import core
from core.business.insurance.joint import trade_off
from core.business.settings import Uncertainty
from core.business.stress.alternatives import plan_without_ties
from core.business.stress.stress import stress
from tests.support.servers import ROOT

FOLDER = Path(os.environ.get("SPILLOVER_TRIAL") or ROOT.parent / "shared/trial")
LOCKED = ["Yarrow Law", "Quincy Medical Ltd", "Foxglove Industries Inc."]
pytestmark = pytest.mark.skipif(not FOLDER.exists(), reason="the trial's workbooks are not here")


@pytest.fixture(scope="module")
def network():
    return core.read(FOLDER / "dependencies.xlsx", FOLDER / "customers.xlsx")


@pytest.fixture(scope="module")
def price(network):
    market, rules = core.calibrate(network, cost=10.68), {"customers_only": True, "max_rise": 0.08, "headroom": 0.5}
    return lambda *scheme, max_cut=0.3, **more: core.price(
        market, *scheme, max_cut=max_cut, lock=LOCKED, **rules, **more
    )


def test_the_plans_profits(price):
    today, best = price("current"), price()
    plans = (today, price("uniform", relative=True), plan_without_ties(today), price(max_cut=0.08), best)
    expected = [3_968_078.48, 3_968_317.4, 3_971_959.5, 4_118_409.0, 4_371_251.9]
    assert [plan.profit for plan in plans] == pytest.approx(expected, abs=0.06)
    assert price("tiers", relative=True).gain_over(today) > 0.99 * best.gain_over(today)
    risk = stress(best, today, Uncertainty(draws=2)).bold
    assert (risk.gain_at_zero, risk.map[-1, 0]) == pytest.approx((0.005, -0.0335), abs=5e-5)


def test_the_insurers_claims(price):
    mild, bold = (core.insure(price(max_cut=most), years=2000) for most in (0.08, 0.3))
    found = (
        bold.unprotected,
        bold.spread,
        bold.before.expected_claims,
        mild.after.expected_claims,
        bold.after.expected_claims,
    )
    assert found == pytest.approx((0.021, 0.559706, 6, 5.957376, 5.636035), abs=1e-6)
    assert bold.movers[1] == 88
    table = trade_off(bold).table
    assert (round(-np.diff(table["profit"])[0]), round(table["expected_claims"][1], 4)) == (106, 5.6136)


@pytest.fixture(scope="module")
def renewing(network):
    market = core.calibrate(network, cost=10.68, elasticity=0.4, churn=0.1, churn_at_ten=0.2)
    rules = {"max_rise": 0.08, "max_cut": 0.3, "headroom": 0.1, "lock": LOCKED, "start": "2027-01-01"}
    return lambda **more: core.price(market, **rules | more)


def test_the_plans_under_churn(renewing):
    best = renewing()
    all_up = renewing(scheme="two-price", relative=True, low=0.08, high=0.0800001)
    plans = [
        best,
        all_up,
        plan_without_ties(renewing(scheme="current")),
        renewing(keep=1.01),
        renewing(until="2027-12-31"),
    ]
    profits = [4_158_556.7, 3_750_650.6, 3_972_860.6, 4_150_108.9, 4_036_397.7]
    assert [plan.profit for plan in plans] == pytest.approx(profits, abs=0.06)
    assert [plan.kept for plan in plans] == pytest.approx([0.9876, 0.8578, 0.9547, 1.01, 0.9862], abs=6e-5)
    assert [plan.leavers for plan in plans] == pytest.approx([37.94, 81.57, 46.42, 32.13, 40.24], abs=0.006)
    assert best.revenue == pytest.approx(6_486_482.8, abs=0.06)


def test_the_gain_in_the_first_two_years(price, renewing):
    years = [core.calendar(plan).years[:2] for plan in (price(start="2027-01-01"), renewing())]
    gains = [year.profit_gain for both in years for year in both]
    assert gains == pytest.approx([407_794, 2_993_913, 183_248, 1_439_885], abs=0.6)


def test_filling_in_loses_where_half_answer(price):
    half = core.survey(price(), draws=6).points[3]
    assert (half.as_given.mean, half.filled_in.mean) == pytest.approx((0.93, 0.86), abs=0.03)
    assert half.filled_in.mean < half.as_given.mean
