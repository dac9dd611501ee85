"""Claims against enumeration, the simulation against exact figures, and the joint plan against a generic optimiser."""

import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from scipy import stats
from scipy.optimize import minimize

import core
from core.business.case.deal import Deal
from core.business.insurance import sentences
from core.business.insurance.joint import trade_off
from core.business.insurance.settlement import settle
from core.business.settings import DealTerms
from tests.support.books import Book, book_network
from tests.support.reference import seeds, star

TIES = pd.DataFrame({"source": list("aabcz"), "target": list("bccab"), "weight": [1, 3, 1, 2, 2]})
CLIENTS = pd.DataFrame({"id": list("abc"), "price": [50, 40, 45], "usage": [10, 300, 200], "size": [9e4, None, 2e5]})
SHARES = {("a", "b"): 1 / 3, ("z", "b"): 2 / 3, ("a", "c"): 3 / 4, ("b", "c"): 1 / 4, ("c", "a"): 1}
SIZES = np.array([9e4, 115_000, 2e5])


@pytest.fixture
def plan():
    market = core.calibrate(core.read(TIES, CLIENTS, client_columns={"claim": "size"}), cost=10)
    return core.price(market, max_rise=0.2, max_cut=0.4, customers_only=True)


def enumerated(insurance, usage, ties=SHARES, prevented=0.5):
    """Return the chance that a, b and c claim, over every set of direct breaches and of ties that pass one on."""
    relative = np.append(usage[:3] / CLIENTS["usage"], 1)
    odds = [
        *insurance.unprotected / (1 + relative * prevented / (1 - prevented)),
        *(insurance.spread * w for w in ties.values()),
    ]
    chances = np.zeros(3)
    for outcome in itertools.product([False, True], repeat=len(odds)):
        breached = {firm for firm, hit in zip("abcz", outcome, strict=False) if hit}
        reached = {
            target for (source, target), passes in zip(ties, outcome[4:], strict=True) if passes and source in breached
        }
        chances += np.prod(np.where(outcome, odds, 1 - np.array(odds))) * np.array(
            [firm in breached | reached for firm in "abc"]
        )
    return chances


def test_chances_match_enumeration_and_the_fit_gives_back_todays_figures(plan):
    insurance = core.insure(plan, frequency=0.3, third_party=0.25, prevented=0.4, margin=0.2, years=2000)
    today, after = (enumerated(insurance, usage, prevented=0.4) for usage in (plan.market.fit.usage, plan.usage))
    assert (today.mean(), 1 - 3 * insurance.unprotected * 0.6 / today.sum()) == pytest.approx((0.3, 0.25))
    assert pytest.approx(np.array([today, after])) == insurance.table()[["chance_before", "chance_after"]].to_numpy().T
    assert (insurance.after.expected_claims, insurance.after.expected_loss) == pytest.approx(
        (after.sum(), after @ SIZES)
    )
    assert insurance.premium == pytest.approx(today @ SIZES / 0.8)
    assert insurance.movers == ((after < today).sum(), (after > today).sum())


def test_a_firm_causes_the_claims_that_would_go_if_it_did_not_spread(plan):
    insurance = core.insure(plan, frequency=0.3, years=2000)
    hubs, today = insurance.hubs().set_index("client"), plan.market.fit.usage
    for firm in "abcz":
        others = {tie: share for tie, share in SHARES.items() if tie[0] != firm}
        assert hubs["claims_caused"][firm] == pytest.approx(
            (enumerated(insurance, today) - enumerated(insurance, today, others)).sum()
        )
    assert hubs["claims_caused"].is_monotonic_decreasing and not hubs["customer"]["z"]
    assert insurance.model.if_breached(0) == pytest.approx([1, insurance.spread / 3, insurance.spread * 3 / 4, 0])
    assert f"a loss of {9e4 + insurance.spread * (115_000 / 3 + 150_000):,.0f}" in sentences.breach(insurance, 0)


def test_simulated_years_have_the_exact_mean_and_chance_of_no_claim(plan):
    insurance = core.insure(plan, frequency=0.3, years=400_000)
    for side, usage in ((insurance.before, plan.market.fit.usage), (insurance.after, plan.usage)):
        losses, direct = side.years.losses, insurance.model.direct(usage)
        assert losses.mean() == pytest.approx(side.expected_loss, abs=3.5 * losses.std() / np.sqrt(len(losses)))
        quiet = np.prod(1 - direct[:3]) * (1 - direct[3] * insurance.spread * 2 / 3)
        assert np.mean(losses == 0) == pytest.approx(quiet, abs=0.003)


def test_the_tail_of_one_customer_is_the_lognormals_within_the_stated_errors():
    alone = core.calibrate(core.generate("star", 1).with_clients(price=50.0, usage=1.0), cost=10)
    claim, misses = stats.lognorm(1.5, scale=1000 * np.exp(-(1.5**2) / 2)), []
    top = claim.isf(0.005 / 0.2)
    exact = {"var_100": claim.isf(0.01 / 0.2), "var_200": top, "tvar_200": claim.expect(lb=top, conditional=True)}
    exact["losing_year"] = 0.2 * claim.sf(0.2 * 1000 / 0.75)
    for seed in range(40):
        side = core.insure(core.price(alone, "current"), frequency=0.2, third_party=0, mean_claim=1000, seed=seed).after
        misses.append([(getattr(side, name) - value) / side.errors[name] for name, value in exact.items()])
    assert np.abs(np.mean(misses, axis=0)).max() < 0.6
    assert np.std(misses, axis=0) == pytest.approx(1, abs=0.35)


@settings(max_examples=5)
@given(seeds)
def test_the_years_before_are_the_same_whatever_the_plan(seed):
    market = core.calibrate(book_network(np.random.default_rng(seed), 80, 1.0), cost=10)
    cut, same = (
        core.insure(core.price(market, max_rise=0, max_cut=most), years=3000, third_party=0.2) for most in (0.3, 0)
    )
    assert np.array_equal(cut.before.years.losses, same.before.years.losses)
    assert np.array_equal(same.before.years.losses, same.after.years.losses)
    assert np.all(cut.after.years.losses <= cut.before.years.losses + 1e-6)


def test_a_plan_that_raises_claims_says_so():
    market = core.calibrate(star().with_clients(price=50.0, usage=100.0), cost=40)
    insurance = core.insure(core.price(market), years=2000)
    assert insurance.summary().startswith("The plan raises claims") and "costs the insurer" in insurance.summary()
    assert "claims rise by" in " ".join(
        sentences.deal(insurance, Deal(0, DealTerms()), settle(insurance, Deal(0, DealTerms())))
    )


def test_the_vendors_period_and_the_insurers_year_are_kept_apart(plan):
    insurance = core.insure(plan, frequency=0.3, years=20_000)
    settlement, before, after = settle(insurance, Deal(1000, DealTerms(200, 0.5))), insurance.before, insurance.after
    assert (settlement.transfer, settlement.loss_ratio_before) == pytest.approx((4800, 0.75))
    assert settlement.loss_ratio_with_transfer == pytest.approx(
        after.expected_loss / (before.expected_loss / 0.75 + 4800)
    )
    assert settlement.break_even_result == pytest.approx(4800 + before.expected_loss - after.expected_loss)
    assert settlement.profitable_after == pytest.approx(np.mean(after.years.losses <= before.expected_loss + 4800))
    assert settle(core.insure(core.price(star()), years=2000), Deal(1, DealTerms())) is None


def test_the_joint_plan_matches_a_generic_optimiser(plan):
    insurance = core.insure(plan, frequency=0.1, years=2000)
    trade, book = trade_off(insurance), Book(plan.market, {}, None, None, np.array([np.inf] * 3 + [0]))

    def together(prices):
        prices = np.append(prices, 45)
        return book.profit(prices) - insurance.model.chances(book.usage(prices)) @ insurance.model.sizes / 12

    best = minimize(
        lambda p: -together(p), plan.prices[:3], bounds=[(0.6 * p, 1.2 * p) for p in CLIENTS["price"]], tol=1e-13
    )
    assert together(trade.joint.prices[:3]) == pytest.approx(-best.fun, rel=1e-7)
    assert together(trade.joint.prices[:3]) > together(plan.prices[:3]) + 1
    assert trade.table["profit"].is_monotonic_decreasing and trade.table["expected_loss"].is_monotonic_decreasing


def test_a_share_that_these_ties_cannot_produce_gets_the_largest_that_they_can():
    plan = core.price(
        core.read(pd.DataFrame({"source": ["a"], "target": ["b"]}), pd.DataFrame({"id": list("abcdefgh")}))
    )
    with pytest.raises(core.ModelError, match=r"most that they allow is 10\.9%") as refusal:
        core.insure(plan)
    assert 0.99 < core.insure(plan, years=2000, **refusal.value.remedies[0].changes).spread <= 1


@pytest.mark.parametrize(
    ("cover", "message"),
    [
        ({"frequency": 0}, "above 0"),
        ({"frequency": 15}, "For 15%, write 0.15"),
        ({"frequency": 1.5}, "For 1.5%, write 0.015"),
        ({"margin": 1}, "at most"),
        ({"frequency": 0.5, "prevented": 0.9}, "would pass 100%"),
        ({"years": 10}, "at least 2,000"),
    ],
)
def test_figures_out_of_range_get_a_message(plan, cover, message):
    with pytest.raises(core.InputError, match=message):
        core.insure(plan, **cover)
