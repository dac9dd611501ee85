import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

import core
from core.base import words
from core.markets.demand.linear import LinearDemand
from core.studies.competition import curves, what_if
from core.studies.competition.locked_in import LockedIn
from core.studies.competition.rounds import play
from core.studies.competition.structure import MarketStructure
from core.studies.competition.switching import Switching
from tests.support.reference import every_choice, matrices, profit, random_market, seeds, star, usage

EVERYBODY, DROPOUTS = (1.8, 2.4), (0.1, 3)


def best_deviation(earn, start, rng):
    """The most that a generic optimiser earns, from the equilibrium itself and from elsewhere."""
    starts = [start, *rng.uniform(0.3, 2, (2, len(start)))]
    return max(-minimize(lambda p: -earn(p), first, method="Powell", options={"xtol": 1e-6}).fun for first in starts)


@pytest.mark.slow
@settings(max_examples=12)
@given(
    seeds, st.sampled_from([EVERYBODY, DROPOUTS]), st.sampled_from(["individual", "uniform"]), st.sampled_from([2, 3])
)
def test_no_locked_in_vendor_has_a_better_reply(seed, alpha, scheme, vendors):
    market = random_market(seed, 6, alpha=alpha, load=0.45)
    contest = core.compete(market, vendors=vendors, scheme=scheme)
    assert contest.converged
    for vendor in range(vendors):
        owned = contest.owner == vendor

        def earn(own, owned=owned):
            prices = contest.prices.copy()
            prices[owned] = own
            return profit(market, prices, owned)

        start = contest.prices[owned][: 1 if scheme == "uniform" else None]
        assert earn(start) == pytest.approx(contest.profits[vendor], abs=1e-9)
        assert best_deviation(earn, start, np.random.default_rng(seed)) <= contest.profits[vendor] + 1e-7


@settings(max_examples=20)
@given(seeds, st.sampled_from([EVERYBODY, DROPOUTS]))
def test_no_two_price_vendor_has_a_better_plan(seed, alpha):
    market = random_market(seed, 10, alpha=alpha)
    contest = core.compete(market, scheme="two-price", low=1.1, high=1.5)
    assert contest.status in ("converged", "cycle")
    for vendor in range(2 * contest.converged):
        owned = contest.owner == vendor
        plans = np.tile(contest.prices, (32, 1))
        plans[:, owned] = every_choice(5, [1.1, 1.5])
        assert profit(market, plans, owned).max() <= contest.profits[vendor] + 1e-9


@settings(max_examples=12)
@given(seeds, st.sampled_from([2, 4]), st.sampled_from([0, 1.5]), st.sampled_from(["individual", "uniform"]))
def test_no_vendor_has_a_better_reply_when_clients_switch(seed, vendors, sigma, scheme):
    market = random_market(seed, 5, alpha=EVERYBODY, load=0.3)
    contest = core.compete(market, "switching", vendors=vendors, switching=sigma, scheme=scheme)
    q, g, r, _ = matrices(market)

    def earn(own):
        mean = (own + (vendors - 1) * contest.prices) / vendors
        total = np.linalg.solve(r, market.alpha - mean)
        return np.sum((own - 0.5) * np.linalg.solve(q, market.alpha + g @ total - own - sigma * (own - mean))) / vendors

    start = contest.prices[: 1 if scheme == "uniform" else None]
    assert contest.profits == pytest.approx(earn(start), rel=1e-5)
    assert best_deviation(earn, start, np.random.default_rng(seed)) <= earn(start) + 1e-8


@given(seeds, st.sampled_from(["locked-in", "switching"]), st.sampled_from(["uniform", "two-price", "individual"]))
def test_one_vendor_is_the_monopoly(seed, model, scheme):
    assume((model, scheme) != ("switching", "two-price"))
    market = random_market(seed, alpha=DROPOUTS)
    contest, plan = core.compete(market, model, vendors=1, scheme=scheme), core.price(market, scheme)
    assert contest.profits[0] == pytest.approx(plan.profit)
    if scheme != "two-price":  # where two plans may earn the same
        assert contest.prices == pytest.approx(plan.prices, abs=1e-8)


@given(seeds)
def test_the_switching_formula_itself_gives_the_monopoly_for_one_vendor(seed):
    market = random_market(seed)
    assert Switching(market, 1, 3.0).settle([0])[0] == pytest.approx(core.price(market).prices)


@settings(max_examples=15)
@given(seeds, st.sampled_from([8, 120]), st.sampled_from([2, 5]), st.sampled_from(["best-reply", "fictitious"]))
def test_rounds_converge_to_the_direct_solution(seed, size, vendors, dynamics):
    market = random_market(seed, size, alpha=EVERYBODY, load=0.25)
    q, _, r, _ = matrices(market)
    a, error = np.linalg.inv(r), 1e-5 if dynamics == "best-reply" else 1e-3
    locked = core.compete(market, vendors=vendors, dynamics=dynamics)
    margins = np.linalg.solve(a + (a * (locked.owner == locked.owner[:, None])).T, a @ (market.alpha - 0.5))
    assert locked.converged
    assert locked.prices == pytest.approx(0.5 + margins, abs=error)
    assert LockedIn(market, locked.owner).direct().sum(axis=0) == pytest.approx(0.5 + margins, abs=1e-8)
    margins = np.linalg.solve(a + a.T / vendors + (1 - 1 / vendors) * 1.5 * np.linalg.inv(q), a @ (market.alpha - 0.5))
    assert core.compete(market, "switching", vendors=vendors).prices == pytest.approx(0.5 + margins, abs=1e-5)


@pytest.mark.parametrize(("vendors", "sigma"), [(2, 0.5), (3, 0), (5, 4)])
def test_no_blind_vendor_would_move_if_there_were_no_ties(vendors, sigma):
    market = random_market(1, 5, alpha=EVERYBODY)
    blind = Switching(market, vendors, sigma).blind()[0]

    def earn(own):
        mean = (own + (vendors - 1) * blind) / vendors
        return (own - 0.5) @ ((market.alpha - own - sigma * (own - mean)) / (2 * market.beta)) / vendors

    assert minimize(lambda own: -earn(own), blind + 0.3, tol=1e-9).x == pytest.approx(blind, abs=1e-4)


def test_the_table_against_a_monopoly_adds_up_each_markets_clients():
    market = random_market(3, 8, alpha=EVERYBODY, load=0.3)
    contest = core.compete(market)
    for row, prices in zip(
        what_if.against_monopoly(contest).values, (contest.prices, core.price(market).prices), strict=True
    ):
        x = usage(market, prices)
        utility = (market.alpha - market.beta * x + market.effect @ x - prices) @ x
        assert list(row[1:]) == pytest.approx([profit(market, prices), prices @ x / x.sum(), x.sum(), utility])


def test_prices_fall_to_cost_as_clients_switch_more_readily():
    assert core.compete(star(), "switching", switching=1e4).prices == pytest.approx(0.5, abs=1e-3)


def test_switching_gives_no_number_where_a_client_would_not_buy():
    with pytest.raises(core.ModelError, match="“c” would not"):
        core.compete(core.build_market(star(), alpha=[2, 2, 2, 0]), "switching")


def test_play_can_be_stopped_early():
    contest = core.compete(core.generate("attachment", 100), rounds=2)
    assert (contest.converged, contest.status, contest.rounds, len(contest.history())) == (False, "stopped", 2, 6)
    assert "not an equilibrium" in contest.summary()


@pytest.mark.parametrize(("dynamics", "status"), [("best-reply", "cycle"), ("fictitious", "unsettled")])
def test_a_game_without_an_equilibrium_is_reported_as_such(dynamics, status):
    class Pennies:
        """One vendor wants the same price as its rival, and the other a different one."""

        demand, vendors = LinearDemand(np.full(1, 2.0), np.ones(1), 0, None), 2

        def opening(self):
            return np.ones((2, 1))

        def sales(self, prices):
            return np.ones((2, 1))

        def best_response(self, vendor, prices):
            return np.array([2.0 if (prices[1 - vendor, 0] > 1.5) != bool(vendor) else 1.0])

    result = play(Pennies(), dynamics)
    assert (result.status, result.cycle_length) == (status, 2 * (status == "cycle"))


@pytest.mark.parametrize("model", ["locked-in", "switching"])
def test_who_gains_matches_the_games_it_summarises(model):
    market, structure = random_market(5, 12, alpha=EVERYBODY, load=0.3), MarketStructure(model, vendors=3)
    stakes, contest = what_if.payoff_table(market, structure, 1), core.compete(market, model, vendors=3)
    assert stakes.own["all"] == pytest.approx(contest.profits[1], rel=1e-5)
    assert stakes.rivals["all"] == pytest.approx(contest.profits[[0, 2]].sum(), rel=1e-5)
    assert stakes.summary().startswith(
        f"Vendor 2's profit changes by {words.percent(stakes.own['me'] / stakes.own['nobody'] - 1, signed=True)}"
    )
    assert stakes.own["me"] > stakes.own["nobody"]
    assert stakes.own["all"] > stakes.own["rivals"]
    assert curves.market_curves(market, structure)[1].points[0].ratio == pytest.approx(
        stakes.own["nobody"] / stakes.own["all"]
    )
    if model == "locked-in":
        assert stakes.own["nobody"] == pytest.approx(profit(market, market.blind_prices, contest.owner == 1))
    else:
        game = Switching(market, 3, 0.5)
        assert game.settle([0, 2]) == pytest.approx(play(game, movers=[0, 2]).prices, abs=1e-5)


def test_clients_are_assigned_by_community_or_from_the_table():
    owner = core.compete(core.generate("communities", 80, groups=2, links=4, mixing=0.02), assign="community").owner
    assert max(np.mean(owner == np.arange(80) % 2), np.mean(owner != np.arange(80) % 2)) > 0.9
    table = pd.DataFrame({"id": ["hub", "a", "b", "c"], "Provider": ["Y", "X", "X", "Y"]})
    contest = core.compete(core.read(star(), table), assign="table")
    assert contest.table()["vendor"].tolist() == ["Y", "X", "X", "Y"]
    with pytest.raises(core.InputError, match="no vendor for “c”"):
        core.compete(core.read(star(), table[:3]), assign="table")
