import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core.business.case.case import make_case
from core.business.case.fairness import gini
from core.business.settings import Uncertainty
from core.business.stress.stress import stress
from tests.support.reference import random_network, seeds, star


def with_figures(seed, size, spread=0.3, money=1.0, units=1.0, idle=True):
    rng = np.random.default_rng(seed)
    network, usage = (
        random_network(rng, size),
        rng.lognormal(5, spread, size) * (np.arange(size) % 7 != (3 if idle else -1)),
    )
    return network.with_clients(price=rng.uniform(30, 60, size) * money / units, usage=usage * units)


@given(seeds, st.sampled_from([5, 150]), st.floats(0.5, 2), st.sampled_from([0, 0.01, 0.05]))
def test_todays_prices_return_todays_usage(seed, size, elasticity, share):
    network = with_figures(seed, size)
    market = core.calibrate(network, cost=15, elasticity=elasticity, peer_share=share)
    today, usage = core.price(market, "current"), network.figure("usage")
    assert today.usage == pytest.approx(usage, rel=1e-9, abs=0)
    buys, protected = usage > 0, network.ties.T @ usage > 0
    assert (today.prices / (2 * market.beta * np.where(buys, usage, 1)))[buys] == pytest.approx(elasticity)
    assert market.effect @ usage == pytest.approx(share * today.prices * protected)


@pytest.mark.slow
@pytest.mark.parametrize("size", [12, 130])
@pytest.mark.parametrize(
    "options",
    [{"scheme": "individual"}, {"scheme": "tiers"}, {"scheme": "two-price"}, {"floor": 44, "cap": 52}],
    ids=str,
)
def test_no_percentage_depends_on_the_unit_of_money_or_usage(options, size):
    def percentages(money, units):
        market = core.calibrate(with_figures(1, size, money=money, units=units, idle=False), cost=15 * money / units)
        limits = {name: value * money / units for name, value in options.items() if name != "scheme"}
        plan, uniform = (
            core.price(market, options.get("scheme", "individual"), **limits),
            core.price(market, "uniform", **limits),
        )
        case, tested = make_case(plan, uniform), stress(plan, uniform, Uncertainty(draws=3))
        steps = [change / case.waterfall.start_profit for _, change in case.waterfall.steps]
        rivals = core.compete(market).profits / plan.profit
        return [market.load, plan.gain_over(uniform), gini(plan.spend), *steps, *rivals, *tested.bold.gains]

    expected = pytest.approx(percentages(1, 1), abs=2e-6)
    assert percentages(1e6, 1e-3) == expected
    assert percentages(1e-4, 1e5) == expected


@pytest.mark.parametrize(
    ("price", "usage", "message"),
    [
        (-1, 5, "price is negative for “c”"),
        (5, -1, "usage is negative for “c”"),
        (0, 5, "missing or zero.* for “c”"),
        (np.nan, 5, "“c”"),
    ],
)
def test_unusable_figures_name_the_client(price, usage, message):
    with pytest.raises(core.InputError, match=message):
        core.calibrate(star().with_clients(price=[5.0, 5, 5, price], usage=[5.0, 5, 5, usage]), cost=1)


def test_a_client_that_buys_nothing_gets_medians_and_a_note():
    market = core.calibrate(star().with_clients(price=[4, 6, 8, np.nan], usage=[5, 5, 5, np.nan]), cost=1)
    assert (market.fit.prices[3], market.beta[3]) == (6, market.beta[1])
    assert all("“c”" in note for note in market.notes)


def test_an_overloaded_fit_offers_rules_and_a_peer_share_that_work():
    network = star().with_clients(price=50.0, usage=[1.0, 900, 900, 900])
    with pytest.raises(core.ModelError, match="peer share") as refusal:
        core.price(core.calibrate(network, cost=10))
    assert core.price(core.calibrate(network, cost=10), **refusal.value.remedies[0].changes).gap < 1e-9
    assert core.calibrate(network, cost=10, peer_share=refusal.value.remedies[1].changes["peer_share"]).load <= 0.5
