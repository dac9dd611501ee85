"""From evidence to the plan: what is used, what is ruled out, and how the draws follow."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtr

import core
from core.base import words
from core.business.case.sentences import recommendation
from core.business.case.verdict import VerdictReason, decide
from core.business.estimation.measurements import Measurements
from core.business.estimation.usage.evidence import Evidence
from core.business.estimation.usage.example import TrueResponse, generated_history
from core.business.settings import Uncertainty
from core.business.stress.stress import stress
from core.business.stress.uncertainty import possible_markets
from core.cli import main
from core.markets.market import build_market
from core.markets.measured.measurement import format_estimate
from core.markets.measured.standing import Status, Topic, measured_values
from core.markets.rules.rulebook import apply_rules
from core.markets.rules.rules import Rules
from core.pricing.plans.planning import baseline
from tests.support.books import book_network
from tests.support.offers import REGIONS, as_csv, offers

RULES = {"max_rise": 0.1, "max_cut": 0.2, "headroom": 0.1}
NETWORK = book_network(np.random.default_rng(3), 150, 1.5)
NETWORK = NETWORK.with_clients(usage=200.0, Area=np.resize([*REGIONS, "East"], NETWORK.size))
LOG = core.estimate_churn(offers(customers=1500))
MILD = core.calibrate(NETWORK, cost=10, elasticity=0.3, peer_share=0.02, churn=0.08, churn_at_ten=0.085)


def changed(market, **settings):
    return build_market(market.network, replace(market.assumptions, **settings))


def stressed(market):
    plan = core.price(market, **RULES)
    return stress(plan, baseline(plan.rulebook), Uncertainty(draws=8))


def statuses(market):
    return {each.topic: each.status for each in market.standings}


def truths(market):
    return list(possible_markets(apply_rules(market, Rules(**RULES)), Uncertainty(), 1000, vary_ties=False))


def test_nothing_is_adopted_on_an_assumption_that_the_data_rule_out():
    assert decide(stressed(MILD)).verdict == "adopt"
    doubted = changed(MILD, **Measurements(log=LOG).as_recorded())
    assert doubted.assumptions.churn_at_ten == 0.085
    assert statuses(doubted)[Topic.CHURN] is Status.AGREES
    assert statuses(doubted)[Topic.CHURN_AT_TEN] is Status.RULED_OUT
    tested = stressed(doubted)
    assert (decide(tested).verdict, decide(tested).reason) == ("pilot", VerdictReason.RULED_OUT)
    assert "your data rule out a churn of 8.5% after a rise of 10%" in recommendation(tested)

    used = changed(doubted, **measured_values(doubted.assumptions))
    assert statuses(used)[Topic.CHURN_AT_TEN] is Status.MEASURED
    assert decide(stressed(used)).reason is not VerdictReason.RULED_OUT


def test_a_slope_can_be_ruled_out_though_both_shares_are_allowed_and_so_can_no_churn():
    log = core.estimate_churn(offers(customers=400))
    record = Measurements(log=log).as_recorded()
    flat = changed(MILD, churn=log.churn.high - 0.001, churn_at_ten=log.churn_at_ten.low + 0.001, **record)
    without = changed(MILD, churn=None, churn_at_ten=None, **record)
    for market in (flat, without):
        assert [topic for topic, status in statuses(market).items() if status is Status.RULED_OUT] == [Topic.ODDS]


def test_a_released_links_measurement_rules_nothing_out():
    released = changed(MILD, measured_elasticity=2.0, measured_elasticity_error=0.1)
    assert statuses(released)[Topic.ELASTICITY] is Status.ASSUMED
    assert statuses(changed(released, measured_can_rule_out=True))[Topic.ELASTICITY] is Status.RULED_OUT


def test_the_draws_follow_the_slopes_interval_and_stop_at_zero():
    for log in (LOG, core.estimate_churn(offers(seed=2, slope=1))):
        slopes = np.array([each.churn_slope for each in truths(core.calibrate(NETWORK, cost=10, evidence=log))])
        assert np.quantile(slopes, [0.5, 0.975]) == pytest.approx([log.slope.value, log.slope.high], abs=0.06)
        assert np.mean(slopes == 0) == pytest.approx(ndtr(-log.slope.value / log.slope.error), abs=0.005)
        assert slopes.min() >= 0


def test_the_draws_keep_the_sign_of_a_historys_correlation():
    evidence = core.estimate(NETWORK, generated_history(NETWORK))
    evidence = replace(evidence, correlation=-0.7)
    drawn = [(each.elasticity, each.peer_share) for each in truths(core.calibrate(NETWORK, cost=10, evidence=evidence))]
    assert -0.75 < np.corrcoef(np.array(drawn).T)[0, 1] < -0.3  # a widened interval dilutes it


def test_an_elasticity_near_zero_rules_out_a_large_one_and_is_used_once_churn_is_on():
    evidence = core.estimate(NETWORK, generated_history(NETWORK, TrueResponse(0.0, 0.0)))
    assert evidence.own_elasticity.low < 0 < evidence.own_elasticity.high
    assert Measurements(evidence).settings() == {}
    assumed = changed(core.calibrate(NETWORK, cost=10), **Measurements(evidence).as_recorded())
    assert statuses(assumed)[Topic.ELASTICITY] is Status.RULED_OUT
    market = core.calibrate(NETWORK, cost=10, evidence=[evidence, LOG])
    assert 0.01 <= market.assumptions.elasticity < 0.03
    assert statuses(market)[Topic.ELASTICITY] is Status.MEASURED
    assert min(each.elasticity for each in truths(market)) > 0


def test_the_report_says_what_is_measured_assumed_and_doubted(monkeypatch):
    monkeypatch.setattr(Evidence, "biases", ("slow",))
    evidence = core.estimate(NETWORK, generated_history(NETWORK, TrueResponse(0.5, 0.2)))
    market = core.calibrate(NETWORK, cost=10, evidence=[LOG, evidence])
    assert statuses(market)[Topic.ELASTICITY] is Status.DOUBTED
    page = core.report(core.price(market, **RULES), draws=5)
    assert "What is measured, assumed or doubted" in page and Status.DOUBTED in page
    assert "Churn after a rise of 10%, measured, 95% interval" in page and "You measured that" in page


def test_the_command_needs_no_network_and_a_scenario_carries_the_segments(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "log.csv").write_bytes(as_csv(offers(customers=1500, regions=True)))
    (tmp_path / "book.csv").write_bytes(as_csv(NETWORK.clients.reset_index()))
    (tmp_path / "past.csv").write_bytes(as_csv(generated_history(NETWORK, TrueResponse(0.5, 0))))

    def run(line):
        assert main([*line.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    alone = run("estimate --renewals log.csv --control Score")["renewals"]
    assert (alone["rows"], alone["usable"], alone["controls"]) == (4500, True, ["Score"])
    assert all(list(alone[name]) == ["value", "error", "low", "high"] for name in ("slope", "churn", "churn_at_ten"))

    book = "book.csv --calibrate --cost 10 --max-rise 10% --max-cut 20%"
    both = run(
        f"estimate {book} --renewals log.csv --history past.csv --control Score --segment Region --save-scenario s"
    )
    assert both["ruled_out"] == ["odds", "elasticity"]
    segment_churn = {each["segment"]: each["churn"] for each in both["renewals"]["segments"]}
    expected = NETWORK.clients["Area"].map(segment_churn).fillna(both["renewals"]["churn"]["value"]).sum()
    assert run("price s")["baseline_leavers"] == pytest.approx(expected, rel=1e-3)
    assert run("price s --churn 5%")["baseline_leavers"] == pytest.approx(0.05 * NETWORK.size)
    assert "rule out an elasticity of 1.20" in run("report s --elasticity 1.2 --draws 5")["recommendation"]
    for line in ("estimate", "estimate --history past.csv", "estimate --renewals log.csv --save-scenario s"):
        assert main(line.split()) == 2


def test_a_share_is_rounded_once_so_that_every_place_shows_the_same():
    assert words.percent(0.10954) == format_estimate(0.10954, percent=True) == "11.0%"
