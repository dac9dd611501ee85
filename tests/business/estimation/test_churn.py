import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import expit, logit

import core
from core.business.estimation.churn import logit as logits
from core.business.estimation.churn.churn_details import churn_segments, response, segment_columns
from core.business.estimation.churn.churn_evidence import cautions, estimate_churn
from core.readers.billing.offers import RenewalLog
from tests.support.offers import CHURN, REGIONS, SLOPE, offers


def reference(table, clustered):
    dummies = pd.get_dummies(table["Region"], drop_first=True, dtype=float)
    design = dummies.assign(one=1.0, score=table["Score"], change=table["New Price"] / table["Old Price"] - 1)
    errors = {"cov_type": "cluster", "cov_kwds": {"groups": table["Account"].factorize()[0]}} if clustered else {}
    return design, sm.Logit(1.0 * (table["Result"] == "Lost"), design).fit(disp=0, **errors)


@pytest.mark.parametrize(("clustered", "first_fit"), [(True, 30_000), (False, 30_000), (True, 500)])
def test_the_logit_and_its_errors_match_statsmodels(clustered, first_fit, monkeypatch):
    monkeypatch.setattr(logits, "FIRST_FIT", first_fit)
    monkeypatch.setattr(logits, "BLOCK", 400)
    table = offers(regions=True, risk=0.6)
    design, expected = reference(table, clustered)
    evidence = core.estimate_churn(table if clustered else table.drop(columns="Account"), controls=["Region", "Score"])
    assert evidence.slope.value == pytest.approx(expected.params["change"], rel=1e-7)
    assert evidence.slope.error == pytest.approx(expected.bse["change"], rel=1e-5)
    for share, change in ((evidence.churn, 0.0), (evidence.churn_at_ten, 0.1)):
        mean = expected.get_prediction(design.assign(change=change), average=True)
        assert [share.value, share.error] == pytest.approx([mean.predicted, *np.ravel(mean.se)], rel=1e-5)


@pytest.mark.parametrize("shared", [0, 1.5])
def test_the_intervals_cover_the_truth_95_times_in_100(shared):
    """With `shared`, a customer has its own risk and one change for all years, which only clustering allows for."""
    rng = np.random.default_rng(1)
    customers = np.repeat(np.arange(400), 4)
    risks = shared * np.array([-1, 1])
    truth = [expit(logit(CHURN) + risks + SLOPE * change).mean() for change in (0, 0.1)]
    truth.append(10 * (logit(truth[1]) - logit(truth[0])))
    covered = []
    for _ in range(500):
        change = rng.choice([0, 0.1], 400)[customers]
        chances = expit(logit(CHURN) + SLOPE * change + rng.choice(risks, 400)[customers])
        evidence = estimate_churn(RenewalLog(change, rng.random(len(change)) < chances, customers))
        intervals = (evidence.churn, evidence.churn_at_ten, evidence.slope)
        covered.append([each.low <= true <= each.high for each, true in zip(intervals, truth, strict=True)])
    assert np.mean(covered, axis=0) == pytest.approx(0.95, abs=0.022)


@settings(max_examples=6, deadline=None)
@given(st.floats(1e-6, 1e9), st.floats(-1e3, 1e3), st.integers(0, 9))
def test_neither_a_controls_units_nor_the_order_of_rows_matter(scale, shift, seed):
    table = offers(customers=100, risk=0.5)
    other = table.assign(Score=scale * (table["Score"] + shift)).sample(frac=1, random_state=seed)
    one, two = (core.estimate_churn(each, controls="Score").table().set_index("estimate") for each in (table, other))
    assert two.to_numpy() == pytest.approx(one.to_numpy(), rel=1e-5)


TABLE = offers(customers=100)
RISES = TABLE["New Price"] / TABLE["Old Price"] > 1.05
IS_LOST = TABLE["Result"] == "Lost"


@pytest.mark.parametrize(
    ("changes", "controls", "finding", "said"),
    [
        ({"Result": "Won"}, (), "no-leavers", "nobody left"),
        ({"Result": "Lost"}, (), "all-left", "every one"),
        ({"New Price": (TABLE["Old Price"] * 1.0333).round(2)}, (), "no-variation", "the same change"),
        ({"Score": TABLE["New Price"] / TABLE["Old Price"]}, "Score", "no-variation", "once the controls are known"),
        ({"Result": np.where(RISES, "Lost", "Won")}, (), "separated", "perfectly"),
        ({"New Price": TABLE["Old Price"] * (1 + 0.1 * (IS_LOST | RISES))}, (), "separated", "perfectly"),
        ({"Region": np.where(IS_LOST, "Gone", "Here")}, "Region", "separated", "and the controls"),
        ({"Result": np.where(TABLE.index < 4, "Lost", "Won")}, (), "too-few", "4 of its 300 offers"),
    ],
)
def test_a_log_that_cannot_tell_says_why_and_gives_no_figure(changes, controls, finding, said):
    evidence = core.estimate_churn(TABLE.assign(**changes), controls=controls)
    assert (evidence.finding, evidence.usable, evidence.slope, evidence.churn) == (finding, False, None, None)
    assert said in evidence.summary() and response(evidence) is None


def test_a_category_with_no_leavers_tells_nothing_and_does_no_harm():
    table = offers()
    table.loc[(table.index < 40) & (table["Result"] == "Won"), "Region"] = "Island"
    whole, rest = (core.estimate_churn(each, controls="Region") for each in (table, table[table["Region"] != "Island"]))
    assert whole.slope.value == pytest.approx(rest.slope.value, rel=1e-6)
    assert whole.slope.error == pytest.approx(rest.slope.error, rel=0.01)


def test_prices_that_follow_risk_give_a_negative_slope_and_the_control_is_named():
    table = offers(customers=3000, slope=3, risk=1, follows_risk=0.06)
    table["Loss reason"] = np.where(table["Result"] == "Lost", "Price", "")
    evidence = core.estimate_churn(table)
    assert evidence.slope.high < 0 and not evidence.usable and evidence.settings() == {}
    assert [each.column for each in evidence.suspects] == ["Score"]
    assert "dearer offers seem to keep customers" in evidence.summary() and "“Score”" in evidence.summary()
    controlled = core.estimate_churn(table, controls="Score")
    assert controlled.usable and controlled.slope.low < 3 < controlled.slope.high


def test_an_interval_that_reaches_zero_is_used_and_a_clean_log_gets_no_caution():
    evidence = core.estimate_churn(offers(seed=2, slope=1))
    assert evidence.slope.low < 0 < evidence.slope.value and evidence.usable and cautions(evidence) == []


def test_the_charts_points_add_up_to_the_log():
    evidence = core.estimate_churn(offers())
    seen = response(evidence).seen
    assert seen["change"].tolist() == pytest.approx([-0.05, 0, 0.03, 0.08, 0.15])
    assert seen["offers"] @ seen["share"] == pytest.approx(evidence.log.left.sum())
    assert ((seen["low"] < seen["share"]) & (seen["share"] < seen["high"])).all()


@pytest.mark.parametrize("differ", [True, False])
def test_churn_by_segment(differ):
    table = offers(customers=3000, regions=differ)
    table.loc[:8, "Region"] = "Island"
    evidence = core.estimate_churn(table)
    parts = churn_segments(evidence, "region")
    truth = {name: expit(logit(CHURN) + differ * effect) for name, effect in REGIONS.items()}
    assert segment_columns(evidence.log) == ["Region", "Close Date"]
    assert dict(zip(parts.table["segment"], parts.table["churn"], strict=True)) == pytest.approx(truth, abs=0.015)
    assert (parts.differ, parts.left_out) == (differ, 1)
