from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core.base.limits import HOSTED
from core.business.stress.sampling import profits_in
from core.business.stress.uncertainty import PossibleMarket
from core.markets import filling
from core.markets.assumptions import Assumptions
from core.markets.demand.linear import LinearDemand
from core.pricing.plans.reasons import reasons
from core.studies.clients.explanation import explain
from tests.support.filling import as_shares, dense_likely, dense_load, hub_network, with_guard
from tests.support.reference import dense_prices, random_market, seeds

sizes = st.sampled_from([3, 12, 50, 51, 120])
weights = st.sampled_from(["share", "raw"])


def book(seed, size):
    """The second hub and the last firm are outside firms."""
    rng = np.random.default_rng(seed)
    usage = rng.uniform(5, 50, size)
    usage[[1, -1]] = 0
    return hub_network(seed, size).with_clients(price=rng.uniform(20, 40, size), usage=usage)


def hub_and_two_silent(**columns):
    ties = pd.DataFrame({"source": ["hub"] * 4, "target": list("abcd")})
    return core.read(ties, pd.DataFrame({"id": ["hub", *"abcd", "x", "y"], **columns}))


@given(seeds, sizes, weights, st.floats(0.1, 0.95), st.booleans())
def test_the_effect_is_the_dense_formulas(seed, size, weights, load, has_column):
    network = hub_network(seed, size)
    rows = network.ties.toarray().T
    answered = rows.any(axis=1)
    if has_column:
        says_yes = np.random.default_rng(seed).random(size) < 0.4
        network = network.with_clients(Answered=np.where(says_yes, "yes", "no"))
        answered |= says_yes
    rows = rows if weights == "raw" else as_shares(rows)
    strength = core.build_market(network, weights=weights, load=load).strength
    market = core.build_market(network, weights=weights, load=load, fill_in=True)
    expected = with_guard(strength * rows, strength * dense_likely(rows, answered, ~answered), 2)
    assert market.effect.toarray() == pytest.approx(expected, abs=1e-9)
    assert market.load == pytest.approx(dense_load(expected, 2), abs=1e-9)
    assert market.load <= (1 + load) / 2 + 1e-9
    assert core.price(market).prices == pytest.approx(dense_prices(expected)[0], abs=1e-6)
    assert market.network.tie_count == network.tie_count


@given(seeds, st.sampled_from([12, 70]))
def test_a_fit_gives_silent_customers_part_of_the_peer_share_and_still_returns_today(seed, size):
    network = book(seed, size)
    market = core.calibrate(network, cost=10, peer_share=0.1, fill_in=True)
    prices, usage = network.figure("price"), network.figure("usage")
    rows = as_shares(network.ties.toarray().T)
    likely = dense_likely(rows, rows.any(axis=1) & (usage > 0), ~rows.any(axis=1) & (usage > 0))

    def fitted(rows):
        reached = rows @ usage
        return rows * (0.1 * prices * rows.sum(axis=1) / np.where(reached > 0, reached, np.inf))[:, None]

    assert market.effect.toarray() == pytest.approx(with_guard(fitted(rows), fitted(likely), market.beta), abs=1e-9)
    assert market.prices_for(usage) == pytest.approx(prices)


@given(seeds, sizes, weights, st.sampled_from([None, 0.3]))
def test_with_nobody_silent_filling_in_changes_nothing(seed, size, weights, mu):
    network = hub_network(seed, size).with_clients(answered=1.0)
    plain, filled = (core.build_market(network, weights=weights, load=0.4, mu=mu, fill_in=on) for on in (False, True))
    assert (plain.effect != filled.effect).nnz == 0
    assert core.price(plain).table().equals(core.price(filled).table())
    assert filled.fill_in_notes == ("No client is silent, so filling in changes nothing.",)


@pytest.mark.parametrize("weights", ["share", "raw"])
@pytest.mark.parametrize("undirected", [False, True])
def test_the_curve_at_mu_is_the_market_at_mu(weights, undirected):
    network = hub_network(1, 70, silent=0.6)
    if undirected:
        network = replace(network, ties=(network.ties + network.ties.T).tocsr())
    settings = {"weights": weights, "load": 0.5}
    curve = core.sweep(core.build_market(network, fill_in=True, **settings), bounds=False)
    unfilled = core.sweep(core.build_market(network, **settings), bounds=False)
    for step in (0, 3, 10):
        market = core.build_market(network, fill_in=True, mu=step / 10, **settings)
        assert curve.points[step].ratio == pytest.approx(core.price(market, "blind").profit / core.price(market).profit)
        assert curve.points[step].ratio != pytest.approx(unfilled.points[step].ratio)


def test_likely_ties_turn_round_with_the_others():
    """The hub is silent too. Its likely tie to each of x and y weighs λ = 1 − (3/28)/(6/7) = 7/8 of a given one."""
    market = core.build_market(hub_and_two_silent(), fill_in=True, mu=1)
    assert market.effect.toarray()[0] == pytest.approx(np.array([0, 8, 8, 8, 8, 7, 7]) / 46)


def test_reasons_that_rest_on_likely_ties_say_probably():
    plan = core.price(core.build_market(hub_and_two_silent(), fill_in=True))
    assert ["probably" in reason for reason in reasons(plan)] == [True, False, False, False, False, True, True]
    assert "and 1 more. It probably protects clients such as" in explain(plan, 0).contacts()
    assert explain(plan, 5).contacts() == "It is probably protected by clients such as “hub”."
    assert "probably" in explain(plan, 5).summary()
    assert "probably" not in explain(plan, 1).summary() + explain(plan, 1).contacts()
    assert plan.rulebook.market_notes == (
        "Took 3 of 7 clients as silent, and filled in their likely providers: “hub”.",
    )


def test_the_business_tools_follow_but_count_only_given_ties():
    network = book(3, 40)
    rules = {"max_rise": 0.1, "max_cut": 0.2, "headroom": 0.5, "customers_only": True}
    plain, filled = (core.price(core.calibrate(network, cost=10, fill_in=on), **rules) for on in (False, True))
    the_same = [PossibleMarket(ties=network.ties), PossibleMarket(peer_share=0.2)]
    today = core.price(filled.market, "current", **rules)
    assert profits_in(today, the_same, 2, [filled.prices])[0] == pytest.approx([filled.profit] * 2)
    before, after = (core.insure(plan, years=2000) for plan in (plain, filled))
    assert after.spread < before.spread  # the same claims begin with a supplier, along more ties
    assert after.hubs()["dependants"][0] == before.hubs()["dependants"][0]


def test_a_column_of_answers_must_say_yes_or_no():
    network = hub_and_two_silent(answered=["yes"] * 5 + ["perhaps", ""])
    with pytest.raises(core.InputError, match="yes or no, but it does not for “x”"):
        core.build_market(network, fill_in=True)
    assert core.build_market(network).likely is None


def test_fewer_providers_are_named_where_the_ties_would_be_too_many(monkeypatch):
    network = hub_network(0, 120)
    assert len(core.build_market(network, fill_in=True).likely.providers) == 50
    with pytest.raises(core.InputError, match="likely ties, past the limit of 1,000") as refusal:
        filling.check_likely_ties(network, Assumptions(fill_in=True), replace(HOSTED, ties=1000))
    assert refusal.value.remedies[0].changes == {"fill_in": False}
    monkeypatch.setattr(filling, "MAX_LIKELY_TIES", 500)
    market = core.build_market(network, fill_in=True)
    assert 400 < market.effect.nnz - network.tie_count == market.likely.count <= 500


@given(seeds, st.floats(0.5, 3))
def test_the_quick_proof_never_understates_the_load(seed, factor):
    market = random_market(seed)
    demand = LinearDemand(market.alpha, market.beta, 0, market.effect)
    if market.load and demand.load_is_plainly_below(factor * market.load):
        assert factor > 1
