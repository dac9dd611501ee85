import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import expit, logit

import core
from core.business.estimation.churn.churn_evidence import estimate_churn
from core.business.estimation.churn.offer_pilot import offer_pilot
from core.business.settings import PilotDesign
from core.cli import main
from core.readers.billing.offers import LogOptions, read_log
from tests.support.churning import churning_book, with_contracts
from tests.support.offers import as_csv

RULES = {"max_rise": 0.15, "max_cut": 0.2, "headroom": 0.1}


def dated_book(size):
    book = churning_book(1, size, elasticity=0.4, peer_share=0.05, churn=0.1, churn_at_ten=0.17, **RULES)
    return replace(book, network=with_contracts(book.network, 2, ending=0.05))


def test_offers_are_around_the_plans_inside_the_rules_and_only_for_those_who_renew():
    book = dated_book(200)
    locked = list(book.network.ids[:30])
    pilot = core.pilot(book.market, change=0.04, start="2027-01-01", months=6, lock=locked, **RULES)
    contracts = book.network.contracts
    renews = (contracts.renewals.date < np.datetime64("2027-07-01")) & ~contracts.ending & (np.arange(200) >= 30)
    assert pilot.offered.tolist() == renews.tolist()
    assert pilot.prices[~renews] == pytest.approx(book.today[~renews])
    assert pilot.plan.rulebook.broken(pilot.prices) == {}
    moves = (pilot.prices - pilot.plan.prices)[renews] / book.today[renews]
    is_inside = (pilot.prices > book.low + 0.01) & (pilot.prices < book.high - 0.01)
    assert np.abs(moves[is_inside[renews]]) == pytest.approx(0.04, abs=0.001)
    assert abs((moves < -0.001).sum() - renews.sum() / 2) <= 2
    planned = np.where(renews, pilot.plan.prices, book.today)
    given_up = book.profit(planned, contracts.ending) - book.profit(pilot.prices, contracts.ending)
    assert pilot.expected_cost == pytest.approx(12 * given_up)
    assert not pilot.informative and "too small to learn from" in pilot.summary()


def test_a_group_with_one_change_gets_one_coin():
    book = dated_book(60)
    book.network = book.network.with_clients(Partner=np.resize(list("ABCDEF"), 60))
    plan = book.price(same_change="Partner")
    assert plan.rulebook.broken(offer_pilot(plan, PilotDesign(change=0.03)).prices) == {}


def test_the_filled_sheet_is_a_log_that_measures_churn_as_well_as_promised():
    book = dated_book(1500)
    pilot = core.pilot(book.market, start="2027-01-01", months=24, **RULES)
    sheet = pilot.log()
    with pytest.raises(core.InputError, match="No offer has an outcome yet"):
        core.estimate_churn(sheet)
    log = read_log(sheet.assign(outcome="renewed"), LogOptions())
    chances = expit(logit(0.1) + book.slope * log.change)
    rng = np.random.default_rng(0)
    runs = [estimate_churn(replace(log, left=rng.random(len(log)) < chances)) for _ in range(150)]
    assert pilot.informative and log.controls == ("planned change",)
    for name, truth in (("churn", 0.1), ("churn_at_ten", 0.17), ("slope", book.slope)):
        values = [getattr(run, name).value for run in runs]
        assert np.mean(values) == pytest.approx(truth, rel=0.06)
        assert 1.96 * np.std(values) == pytest.approx(getattr(pilot.precision, name), rel=0.15)


def test_an_empty_window_is_refused_with_a_remedy():
    book = dated_book(3)
    with pytest.raises(core.ModelError, match="No customer renews") as refused:
        core.pilot(book.market, start="2025-01-01", months=1, **RULES)
    assert refused.value.remedies[0].changes == {"pilot_months": 36}


def test_the_command_makes_offers_with_churn_and_warns_of_a_short_pilot_without(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "book.csv").write_bytes(as_csv(dated_book(80).network.clients.reset_index()))

    def run(options):
        assert main(f"pilot book.csv --calibrate --cost 10 --max-rise 10% --max-cut 10% --json {options}".split()) == 0
        return json.loads(capsys.readouterr().out)

    assert list(run("--churn 10% -o offers.csv")["precision"]) == ["churn", "churn_at_ten", "slope"]
    filled = (tmp_path / "offers.csv").read_text(encoding="utf-8-sig").replace(",\n", ",renewed\n")
    (tmp_path / "offers.csv").write_text(filled, encoding="utf-8")
    assert len(core.estimate_churn("offers.csv").log) == 80
    assert "short-run response" in run("--periods 3")["notes"][-1]
    assert "short-run" not in str(run("--periods 12"))
