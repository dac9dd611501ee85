"""The doubt that a verdict names, the pilot for it, and what that is worth."""

import json
from dataclasses import replace

import numpy as np
import pytest

import core
from core.business.case.pilot_worth import in_words, open_doubt, pilot_worth
from core.business.case.sentences import reason
from core.business.settings import Uncertainty
from core.business.stress.doubts import Doubt
from core.business.stress.must_hold import Conditions
from core.business.stress.stress import stress
from core.cli import main
from core.pricing.plans.planning import baseline
from tests.support.churning import churning_book

RULES = {"max_rise": 0.1, "max_cut": 0.3, "headroom": 0.1}


@pytest.fixture(scope="module")
def book():
    return churning_book(1, 300, peer_share=0.05, churn=0.1, churn_at_ten=0.15, **RULES)


@pytest.fixture(scope="module")
def tested(book):
    plan = core.price(book.market, **RULES)
    return stress(plan, baseline(plan.rulebook), Uncertainty(draws=2))


def with_risk(tested, net, conditions=None):
    risk = replace(tested.bold, net=np.array(net), conditions=conditions or Conditions(0.1, 0.1, False, False))
    return replace(tested, bold=risk, cautious=risk, loss_chance_if_measured=0.0)


def gain_in(book, plan):
    return book.profit(plan.prices) / book.profit(book.today) - 1


def test_each_doubt_is_valued_as_the_plain_formulas_value_it(book, tested):
    twice_as_steep = replace(book)
    twice_as_steep.slope *= 2
    plan = tested.bold.plan
    assert tested.if_wrong[Doubt.CHURN] == pytest.approx(gain_in(twice_as_steep, plan), abs=1e-6)
    assert tested.if_wrong[Doubt.PEERS] == pytest.approx(gain_in(replace(book, peer_share=0), plan), abs=1e-6)
    assert tested.if_wrong[Doubt.GROWTH] == pytest.approx(gain_in(replace(book, headroom=0), plan), abs=1e-6)


@pytest.mark.parametrize(
    ("net", "conditions", "doubt", "named"),
    [
        ([0.1], Conditions(0.1, -0.1, False, True), Doubt.PEERS, "no peer effect"),
        ([0.1], Conditions(-0.1, 0.1, True, False), Doubt.GROWTH, "no customer buys more"),
        ([0.1, -0.1], None, Doubt.CHURN, "a churn after a rise"),
    ],
)
def test_the_pilot_is_for_the_doubt_that_the_verdict_names(book, tested, net, conditions, doubt, named):
    risky = with_risk(tested, net, conditions)
    vars(risky)["if_wrong"] = dict.fromkeys(Doubt, -0.1) | {Doubt.CHURN: -0.2}
    assert open_doubt(risky) is doubt and named in reason(risky)
    for measure in ("churn", "usage"):
        worth = pilot_worth(core.pilot(book.market, measure=measure, **RULES), risky)
        assert worth.measures_doubt == (measure == ("churn" if doubt is Doubt.CHURN else "usage"))
        assert ("does not measure" in in_words(worth, risky)) != worth.measures_doubt


def test_a_pilot_costs_too_much_above_the_smaller_of_a_years_gain_and_a_years_loss(book, tested):
    today = book.profit(book.today)
    gain = book.profit(tested.bold.plan.prices) - today
    pilot = core.pilot(book.market, measure="usage", **RULES)
    ruinous = with_risk(tested, [0.1] * 9 + [-0.9], Conditions(-0.1, 0.1, True, False))
    for share, too_much in ((0.99, False), (1.01, True)):
        worth = pilot_worth(replace(pilot, expected_cost=share * 12 * gain), ruinous)
        assert worth.settles and ("costs more than it could tell" in in_words(worth, ruinous)) == too_much
    slight = with_risk(tested, [0.1, -0.002, -0.004])
    vars(slight)["if_wrong"] = {Doubt.CHURN: -0.001}
    assert pilot_worth(pilot, slight).at_stake == pytest.approx(12 * 0.003 * today)


def test_a_short_pilots_leavers_cost_for_a_year(book):
    pilot = core.pilot(book.market, measure="usage", periods=2, **RULES)
    chances = book.respond(pilot.prices)[2]
    afterwards = ((book.today - 10) * book.usual) @ (1 - (1 - chances) / 0.9)
    during = book.profit(book.today) - book.profit(pilot.prices)
    assert pilot.expected_cost == pytest.approx(2 * during + 10 * afterwards, rel=1e-5)


def test_a_pilot_on_churn_needs_churn(book):
    with pytest.raises(core.InputError, match="needs a market with churn"):
        core.pilot(core.calibrate(book.network, cost=10), measure="churn")


def test_the_command_gives_either_pilot_with_its_worth(capsys):
    book = "docs/example/ties.csv --client-table docs/example/clients.csv --calibrate --cost 18 --churn 10%"
    for measure, estimate in (("churn", "slope"), ("usage", "peer_share")):
        main(["pilot", *book.split(), "--max-rise", "10%", "--max-cut", "20%", "--measure", measure, "--json"])
        result = json.loads(capsys.readouterr().out)
        assert estimate in result["precision"] and "pilot" in result["worth"]
