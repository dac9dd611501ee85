import json

import numpy as np
import pandas as pd
import pytest

import core
from core.business.case.sentences import recommendation
from core.business.estimation.usage.checks import check
from core.business.estimation.usage.details import binned_scatters, segments
from core.business.settings import Uncertainty
from core.business.stress.stress import stress
from core.business.stress.uncertainty import possible_markets
from core.cli import main
from core.markets.assumptions import Assumptions
from core.markets.market import build_market
from core.markets.rules.rulebook import apply_rules
from core.markets.rules.rules import Rules
from core.output.files.csv_file import to_csv
from core.pricing.plans.planning import baseline
from tests.support.histories import dense_weights, history
from tests.support.servers import ROOT

FIELD = ROOT.parent / "shared" / "field"


@pytest.mark.slow
@pytest.mark.parametrize("missing", [0, 0.25])
def test_coefficients_and_clustered_errors_match_linearmodels(missing):
    from linearmodels import IV2SLS, PanelOLS

    network, table = history(1, 60, missing=missing)
    wide = {
        name: table.pivot(index="client", columns="period", values=name).reindex(network.ids)
        for name in ("price", "usage")
    }
    weights = dense_weights(network, wide["usage"].mean(axis=1).fillna(0).to_numpy())
    price, usage = (np.log(each).sub(np.log(each).mean(axis=1), axis=0).fillna(0).to_numpy() for each in wide.values())
    at = network.ids.get_indexer(table["client"]), table["period"] - 1
    data = table.assign(x=np.log(table["usage"]), p=np.log(table["price"]), wx=(weights @ usage)[at])
    data = data.assign(wp=(weights @ price)[at], wwp=(weights @ weights @ price)[at])
    effects = pd.get_dummies(data[["client", "period"]].astype(str), dtype=float).drop(columns="period_1")
    clusters = {"cov_type": "clustered", "clusters": data["client"].factorize()[0], "debiased": False}
    theirs = IV2SLS(data["x"], data[["p", "staff"]].join(effects), data["wx"], data[["wp", "wwp"]]).fit(**clusters)
    evidence = core.estimate(network, table, controls="staff")
    assert (evidence.elasticity.value, evidence.peer_effect.value) == pytest.approx(
        (-theirs.params["p"], theirs.params["wx"])
    )
    assert (evidence.elasticity.error, evidence.peer_effect.error) == pytest.approx(
        theirs.std_errors[["p", "wx"]].tolist()
    )
    first = IV2SLS(data["wx"], data[["p", "staff", "wp", "wwp"]].join(effects), None, None).fit(**clusters)
    assert evidence.first_stage_f == pytest.approx(first.wald_test(formula="wp = 0, wwp = 0").stat / 2)
    slopes = np.array([theirs.params["wx"] / theirs.params["p"] ** 2, -1 / theirs.params["p"]])
    assert evidence.peer_share.error**2 == pytest.approx(slopes @ theirs.cov.loc[["p", "wx"], ["p", "wx"]] @ slopes)
    panel = data.set_index(["client", "period"])
    alone = PanelOLS(panel["x"], panel[["p", "staff"]], entity_effects=True, time_effects=True)
    alone = alone.fit(cov_type="clustered", cluster_entity=True, debiased=False, auto_df=False, count_effects=False)
    assert (evidence.elasticity_alone.value, evidence.elasticity_alone.error) == pytest.approx(
        (-alone.params["p"], alone.std_errors["p"])
    )


@pytest.mark.slow
@pytest.mark.parametrize(("share", "missing"), [(0.2, 0), (0, 0), (0.2, 0.02), (0, 0.2)])
def test_the_intervals_cover_the_truth(share, missing):
    runs = [
        core.estimate(*history(seed, 200, 4, share=share, missing=missing), controls="staff") for seed in range(150)
    ]
    assert 0.9 <= np.mean([run.elasticity.low < 1.2 < run.elasticity.high for run in runs]) <= 0.99
    intervals = [run.peer_share for run in runs if run.peer_share is not None]
    assert len(intervals) >= 148
    assert 0.89 <= np.mean([interval.low < share < interval.high for interval in intervals]) <= 0.99


@pytest.mark.skipif(not FIELD.exists(), reason="the cigarette panel is not part of the project")
def test_the_cigarette_panel():
    evidence = core.estimate(FIELD / "cigarette-borders.csv", FIELD / "cigarette-history.csv", controls="log income")
    elasticity = evidence.elasticity
    figures = (
        evidence.elasticity_alone.value,
        elasticity.value,
        elasticity.error,
        evidence.peer_effect.value,
        evidence.peer_effect.error,
    )
    assert figures == pytest.approx((1.0349, 1.0057, 0.2297, 0.1355, 0.1192), abs=5e-5)
    assert evidence.finding == "no-peer-effect"


def first_price(table):
    return table.groupby("client")["price"].transform("first")


@pytest.mark.parametrize(
    ("options", "change", "finding", "usable"),
    [
        ({}, lambda t: t[t["period"] == 1], "one-period", False),
        ({}, lambda t: t.assign(price=first_price(t)), "never-moved", False),
        ({}, lambda t: t.assign(price=(first_price(t) * 1.05 ** t["period"]).round(2)), "moved-together", False),
        ({}, lambda t: t.assign(price=t["price"].where(t.index < 15, first_price(t))), "few-moved", False),
        ({}, lambda t: t.assign(price=9000 / t["usage"]), "lockstep", False),
        ({"elasticity": -1, "share": 0}, None, "negative-elasticity", False),
        ({"elasticity": 0.1, "noise": 0.8}, None, "vague-elasticity", False),
        ({"elasticity": 0}, None, "near-zero-elasticity", False),
        ({}, lambda t: t.assign(client="other " + t["client"]), "no-ties", True),
        ({"size": 40, "periods": 3, "noise": 0.4, "seed": 2}, None, "weak-first-stage", True),
        ({"share": -0.3}, None, "negative-peer-effect", True),
        ({"share": 0}, None, "no-peer-effect", True),
        ({"share": 0.95, "elasticity": 0.5, "noise": 0.002}, None, "explosive", False),
        ({"noise": 0}, None, "measured", True),
    ],
)
def test_each_kind_of_history_gets_its_answer(options, change, finding, usable):
    network, table = history(**options)
    evidence = core.estimate(network, change(table) if change else table, controls="staff")
    assert (evidence.finding, bool(evidence.usable)) == (finding, usable)
    assert ("cannot tell" in evidence.summary()) == (not evidence.identified and not evidence.is_near_zero)
    assert evidence.identified or evidence.finding == "explosive" or evidence.peer_share is None
    assert evidence.usable.settings().get("peer_share", 0) >= 0
    assert (check(evidence).placebo is not None) == evidence.identified


def test_the_placebo_finds_nothing_and_the_network_helps_only_where_it_matters():
    real, none = (
        check(core.estimate(*history(3, 300, 8, share=share, noise=0.02), controls="staff")) for share in (0.4, 0)
    )
    assert real.placebo.passed and abs(real.placebo.peer_effect) < 0.03
    assert real.forecast.with_network < 0.6 * real.forecast.without_network
    assert none.forecast.with_network == pytest.approx(none.forecast.without_network, rel=0.02)
    assert real.warnings == ()


def test_without_noise_the_last_period_is_predicted_all_but_exactly():
    assert check(core.estimate(*history(noise=0, change=0.02), controls="staff")).forecast.with_network < 5e-4


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        (lambda t: t.assign(price=t["price"] * t["usage"] ** -0.3), "volume discounts"),
        (lambda t: t[(t["period"] < 4) | (t.index > 300)], "left before the end"),
        (lambda t: t.assign(staff=t["period"]), "Left out “staff”"),
        (
            lambda t: t.assign(
                price=t["price"] * (t["usage"] / t["usage"].shift(1)).shift(1).where(t["period"] > 2, 1) ** -0.3
            ),
            "Prices follow usage",
        ),
    ],
)
def test_warnings(change, warning):
    network, table = history(size=200)
    assert warning in " ".join(check(core.estimate(network, change(table), controls="staff")).warnings)


def test_an_estimate_that_may_be_biased_counts_as_assumed():
    network, table = history(size=200, periods=2)
    rose = table["price"] > 1.15 * first_price(table)
    evidence = core.estimate(network, table.assign(usage=table["usage"].mask(rose, 0)))
    market = core.calibrate(network, cost=10, evidence=evidence)
    assert "may be biased" in evidence.summary() and not market.measured
    assert market.assumptions.elasticity == pytest.approx(evidence.elasticity.value, abs=1e-3)


def test_standing_discounts_are_no_warning_where_prices_moved_at_random():
    network, table = history(size=200)
    size = table.groupby("client")["usage"].transform("mean")
    assert (
        core.estimate(network, table.assign(price=table["price"] / first_price(table) * 90 * size**-0.1)).biases == ()
    )


def bills(table, day=15):
    dates = [f"2025-{month:02}-{day}" for month in table["period"]]
    columns = {"Customer": table["client"], "Date": dates, "Quantity": table["usage"], "Item": "Seats"}
    return pd.DataFrame(columns).assign(Amount=table["price"] * table["usage"])


def with_fees(table):
    return pd.concat([bills(table), bills(table[::17]).assign(Item="Onboarding", Quantity=1, Amount=2500)])


def with_joiners(table):
    late = table.index < 200
    table = table.assign(price=table["price"].mask(late & (table["period"] == 2), 0.5 * table["price"]))
    return bills(table[~late | (table["period"] > 1)])


def with_drift(table):
    return bills(table).assign(Date=lambda t: t["Date"].mask((t.index % 20 == 2), "2025-02-28"))


@pytest.mark.parametrize(
    ("spoil", "note"),
    [
        (with_fees, "one-time fee"),
        (with_joiners, "first or last bill"),
        (with_drift, "dates drift"),
        (lambda t: t.assign(price=t["price"].mask(t.index == 7, 4000)), "usual price, first “c1” in “3”"),
        (lambda t: t.assign(client=t["client"].mask(t.index % 2 == 0, t["client"].str.upper() + " Ltd")), "Joined 200"),
    ],
)
def test_odd_bills_do_not_move_the_estimate(spoil, note):
    network, table = history(size=200, noise=0.02)
    evidence = core.estimate(network, spoil(table))
    assert evidence.elasticity.value == pytest.approx(core.estimate(network, table).elasticity.value, abs=0.03)
    assert note in " ".join(evidence.history.report.notes) and not evidence.biases


def test_the_charts_lines_are_the_estimates():
    evidence = core.estimate(*history(missing=0.1), controls="staff")
    against_price, peers = binned_scatters(evidence)
    assert (against_price.slope, peers.slope) == pytest.approx((-evidence.elasticity.value, evidence.peer_effect.value))
    assert np.polyfit(against_price.x, against_price.y, 1)[0] == pytest.approx(against_price.slope, rel=0.05)


@pytest.mark.parametrize("second", [1.0, 1.8])
def test_elasticity_by_segment(second):
    names = np.array(["Retail"] * 150 + ["Banks"] * 147 + ["Zoos"] * 3)
    network, table = history(size=300, elasticity=np.where(names == "Banks", second, 1.0))
    by_segment = segments(core.estimate(network.with_clients(Segment=names), table, controls="staff"), "Segment")
    assert by_segment.table.set_index("segment")["value"].to_dict() == pytest.approx(
        {"Retail": 1, "Banks": second}, abs=0.06
    )
    assert (by_segment.differ, by_segment.left_out) == (second != 1, 1)


def test_the_draws_follow_the_estimates_joint_uncertainty():
    assumptions = Assumptions(
        calibrate=True,
        elasticity=2,
        peer_share=0.3,
        measured_elasticity=2,
        measured_elasticity_error=0.2,
        measured_peer_share=0.3,
        measured_peer_share_error=0.05,
        measured_correlation=-0.6,
    )
    market = build_market(core.generate("star", 2).with_clients(price=10.0, usage=5.0), assumptions)
    truths = possible_markets(apply_rules(market, Rules()), Uncertainty(), 1000, vary_ties=False)
    drawn = np.array([(2 * truth.elasticity, truth.peer_share) for truth in truths])
    assert [*drawn.mean(axis=0), *drawn.std(axis=0)] == pytest.approx([2, 0.3, 0.2, 0.05], rel=0.03)
    assert np.corrcoef(drawn.T)[0, 1] == pytest.approx(-0.6, abs=0.05)


def test_estimates_reach_the_verdict_and_a_scenario_keeps_them_without_the_history(tmp_path, capsys):
    network, table = history()
    evidence = core.estimate(network, table)
    plan = core.price(core.calibrate(network, cost=10, evidence=evidence), max_rise=0.1, max_cut=0.2)
    said = recommendation(stress(plan, baseline(plan.rulebook), Uncertainty()))
    assert f"measured peer share of {evidence.peer_share.value:.1%} (" in said and "assum" not in said
    assert "Peer share, measured, 95% interval" in core.report(plan, draws=5)

    ties, clients, past, saved = (str(tmp_path / name) for name in ("ties.csv", "clients.csv", "past.csv", "s.json"))
    for path, frame in ((ties, network.tie_table()), (clients, network.clients.reset_index()), (past, table)):
        (tmp_path / path).write_bytes(to_csv(frame))
    given = [ties, "--client-table", clients, "--calibrate", "--cost", "10", "--max-rise", "10%", "--max-cut", "20%"]
    assert main(["estimate", *given, "--history", past, "--save-scenario", saved, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["peer_share"] == pytest.approx(evidence.peer_share.as_dict())
    assert (printed["left"], printed["biases"]) == (0, [])
    assert str(table["usage"][0])[:8] not in (tmp_path / saved).read_text()
    main(["price", saved, "--json"])
    assert json.loads(capsys.readouterr().out)["profit"] == pytest.approx(plan.profit)
    main(["report", saved, "--peer-share", "0.3", "--draws", "5"])
    assert "measured price elasticity" in (notes := capsys.readouterr().err) and "assumed peer share of 30" in notes
