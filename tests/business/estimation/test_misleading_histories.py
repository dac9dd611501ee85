"""Histories that would give a confident wrong answer, and answers that must not be thrown away."""

import numpy as np
import pytest

import core
from core.business.estimation.measurements import Measurements
from core.business.estimation.usage.checks import check
from core.markets.measured.measurement import Z_95
from core.pricing.summaries.wording import demand_basis
from tests.support.histories import dense_weights, history, provider_history

RUNS = 40


def estimates(**options):
    return [core.estimate(*provider_history(seed, **options)) for seed in range(RUNS)]


def holds(interval, truth):
    return interval is None or interval.low <= truth <= interval.high


@pytest.mark.slow
@pytest.mark.parametrize("speed", [0.1, 0.4])
def test_slow_seats_are_marked_where_the_interval_misses(speed):
    runs = estimates(elasticity=1.8, speed=speed)
    missed = [run for run in runs if not holds(run.own_elasticity, 1.8)]
    assert len(missed) > RUNS / 2
    assert sum("slow-seats" not in run.biases for run in missed) <= RUNS / 10


@pytest.mark.slow
def test_shared_shocks_widen_the_interval_until_it_holds_the_truth():
    runs = estimates(share=0, shared_shock=0.04)
    effects = [run.peer_effect for run in runs]
    assert sum(abs(effect.value) > Z_95 * effect.error for effect in effects) > RUNS / 3
    assert sum(not holds(run.peer_share, 0) and not run.biases for run in runs) <= RUNS / 10


@pytest.mark.slow
def test_a_clean_historys_peer_effect_is_still_found():
    runs = estimates()
    assert sum(run.finding == "measured" and not run.biases for run in runs) >= 0.9 * RUNS
    assert sum(holds(run.peer_share, 0.2) for run in runs) >= 0.9 * RUNS


def wide(table, name, ids):
    return table.pivot(index="client", columns="month", values=name).reindex(ids).to_numpy()


def net_of_effects(values):
    return values - values.mean(axis=0) - values.mean(axis=1, keepdims=True) + values.mean()


def test_slow_seats_give_the_sum_of_both_responses_and_count_as_assumed():
    network, table = provider_history(0, elasticity=1.8, speed=0.1)
    evidence = core.estimate(core.generate("star", 3), table)
    prices = np.log(wide(table, "price", network.ids))
    usage = net_of_effects(np.log(wide(table, "usage", network.ids))[:, 3:])
    regressors = np.column_stack([net_of_effects(prices[:, 3:]).ravel(), net_of_effects(prices[:, :-3]).ravel()])
    total = -np.linalg.lstsq(regressors, usage.ravel())[0].sum()
    assert evidence.adjustment.total.value == pytest.approx(total)
    assert evidence.own_elasticity.value < total < 1.8
    assert f"{total:.2f}" in evidence.summary() and "understates" in evidence.summary()
    assert evidence.with_churn().settings()["measured_elasticity"] is None


def test_the_interval_ends_where_the_test_by_source_rejects():
    network, table = provider_history(1, shared_shock=0.04)
    evidence = core.estimate(network, table)
    usage = wide(table, "usage", network.ids)
    weights = dense_weights(network, usage.mean(axis=1))
    logs = np.log(usage) - np.log(usage).mean(axis=1, keepdims=True)
    price = net_of_effects(np.log(wide(table, "price", network.ids)))

    def statistic(effect):
        outcome = net_of_effects(logs - effect * weights @ logs)
        residuals = outcome - price * np.sum(outcome * price) / np.sum(price**2)
        by_source = np.sum(price * (weights.T @ residuals), axis=1)
        return abs(by_source.sum()) / np.sqrt(np.sum(by_source**2))

    assert statistic(evidence.peer_effect.low) == pytest.approx(1.96, abs=1e-3)
    assert statistic(evidence.peer_effect.high) == pytest.approx(1.96, abs=1e-3)
    assert evidence.peer_share.high == pytest.approx(evidence.peer_effect.high / evidence.elasticity.value)
    assert evidence.biases == ()
    assert "times as wide" in " ".join(check(evidence).sentences())


def test_the_draws_get_the_widened_interval():
    network, table = provider_history(1, shared_shock=0.04)
    evidence = core.estimate(network, table)
    market = core.calibrate(network.with_clients(price=40.0, usage=9.0), cost=10, evidence=evidence)
    drawn = market.measured.peer_share
    assert drawn.value - Z_95 * drawn.error <= evidence.peer_share.low + 1e-3
    assert drawn.value + Z_95 * drawn.error >= evidence.peer_share.high - 1e-3
    for standings in (market.standings, Measurements(evidence).beside(market.assumptions)):
        assert all(each.span in evidence.summary() for each in standings)
    assert evidence.peer_share.span(percent=True) in demand_basis(market)
    assert drawn.error > 2 * evidence.peer_share.error


def test_three_providers_rule_out_no_peer_share():
    evidence = core.estimate(*provider_history(0, providers=3))
    assert (evidence.finding, evidence.peer_share) == ("few-sources", None)
    assert evidence.settings()["elasticity"] == pytest.approx(1.2, abs=0.05)


def test_an_elasticity_near_zero_is_a_measurement_for_a_market_with_churn():
    evidence = core.estimate(*provider_history(2, elasticity=0))
    assert evidence.own_elasticity.low < 0 < evidence.own_elasticity.high < 0.1
    assert "cannot tell" not in evidence.summary() and "churn on" in evidence.summary()
    assert not evidence.usable
    settings = evidence.with_churn().settings()
    assert settings["elasticity"] == settings["measured_elasticity"] >= 0.01
    assert settings["measured_elasticity_error"] == pytest.approx(evidence.own_elasticity.error, abs=1e-4)


def test_leavers_bias_only_a_market_without_churn():
    network, table = history(size=200)
    evidence = core.estimate(network, table[(table["period"] < 4) | (table.index >= 300)])
    assert (evidence.left, evidence.biases, evidence.with_churn().biases) == (60, ("leavers",), ())
    assert evidence.settings()["measured_elasticity"] is None
    assert evidence.with_churn().settings()["measured_elasticity"] == pytest.approx(1.2, abs=0.1)
    assert "renewal log" in evidence.summary()


def test_rows_that_are_missing_at_random_are_no_churn():
    network, table = provider_history(0)
    evidence = core.estimate(network, table.sample(frac=0.9, random_state=0))
    assert evidence.left > 20 and "may come back" in evidence.summary()
    assert evidence.biases == ()
    assert evidence.yearly_churn < 0.01


def test_a_clean_history_gets_no_caution():
    evidence = core.estimate(*provider_history(0))
    assert check(evidence).warnings == ()
    assert evidence.summary().endswith("Use these in place of the assumed ones.")


def test_the_answer_says_when_much_of_the_file_was_left_out():
    network, table = history()
    assert "left out" not in core.estimate(network, table).summary()
    spoilt = table.assign(price=table["price"].mask(table.index % 3 == 0, 0))
    assert "left out: 200 of its 600 rows, or 33%" in core.estimate(network, spoilt).summary()
