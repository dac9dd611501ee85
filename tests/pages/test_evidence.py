import pytest

from core.readers import Upload
from core.readers.intake import Part
from core.workspace import actions, scenario
from core.workspace.examples.examples import example_network
from tests.support.app_testing import act, settings_of
from tests.support.offers import as_csv, offers

BOOK = {"network": "vendor-book", "calibrate": "true", "unit_cost": 12, "max_rise": 0.1, "max_cut": 0.2}


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()
    assert not app.exception


def text_of(app):
    return " ".join(each.value for each in (*app.main.markdown, *app.main.caption))


def with_log(app, table):
    """The example becomes the visitor's own book, as no upload is held against an example."""
    saved = scenario.save(example_network(BOOK["network"]), settings_of(app))
    act(app, actions.drop, [Upload("book.json", saved)])
    return act(app, actions.drop, [Upload("log.csv", as_csv(table))], part=Part.RENEWAL_LOG)


def test_opening_the_evidence_of_an_example_changes_no_setting(open_app):
    app = open_app("business_case", stress_draws=5, churn=0.2, churn_at_ten=0.21, **BOOK)
    before = (settings_of(app), text_of(app))
    app.switch_page("pages/evidence.py").run().switch_page("pages/business_case.py").run()
    assert (settings_of(app), text_of(app)) == before


def test_one_click_takes_the_examples_log_and_history_into_the_business_case(open_app):
    app = open_app("evidence", stress_draws=5, **BOOK)
    assert "rule out what the plan assumes about churn" in app.subheader[0].value
    assert (settings_of(app)["churn"], settings_of(app)["elasticity"]) == (None, 1.2)
    assert "short\\-run" in app.warning[-1].value
    press(app, "Use these estimates")
    values = settings_of(app)
    for name, truth in {"elasticity": 1.3, "peer_share": 0.22, "churn": 0.08, "churn_at_ten": 0.13}.items():
        assert abs(values[name] - truth) < 2 * values[f"measured_{name}_error"] < 0.05
    assert all("Measured" in standing for standing in app.table[0].value["Standing"])
    assert "main doubt is whether cuts sell more" in text_of(app) and "The pilot raises" in text_of(app)
    app.segmented_control("pilot_measure").set_value("churn").run()
    assert "The pilot makes offers" in text_of(app) and "does not measure" in app.warning[-1].value
    app.switch_page("pages/business_case.py").run()
    assert "measured peer share" in text_of(app) and "were measured to leave" in text_of(app)


def test_a_log_stops_the_verdict_before_any_click_and_is_withdrawn_with_its_file(open_app):
    app = with_log(open_app("business_case", stress_draws=5, churn=0.2, churn_at_ten=0.21, **BOOK), offers())
    assert "Do not adopt it yet" in text_of(app)
    press(app, "Use what was measured")
    assert settings_of(app)["churn"] == pytest.approx(0.08, abs=0.02)
    assert "rule out" not in text_of(app)
    act(app, actions.drop, [Upload("log.csv", as_csv(offers().assign(Result="Won")))])
    app.switch_page("pages/evidence.py").run()
    assert settings_of(app)["measured_churn"] is None
    assert "nobody left" in text_of(app)


def test_a_negative_slope_offers_its_control_and_a_broken_log_its_columns(open_app):
    table = offers(customers=2000, slope=3, risk=1, follows_risk=0.06)
    app = with_log(open_app("evidence", **BOOK), table.rename(columns={"Old Price": "Was", "New Price": "Is"}))
    assert "were not found" in app.error[0].value
    app.selectbox("renewals_old").select("Was").run()
    app.selectbox("renewals_new").select("Is").run()
    assert "dearer offers seem to keep customers" in text_of(app)
    press(app, "Control for “Score”")
    assert "With a control for “Score”" in text_of(app)
    assert settings_of(app)["measured_churn"] is not None


def test_an_unknown_outcome_is_asked_about_and_counts_once_it_is_answered(open_app):
    table = offers()
    lost = int((table["Result"] != "Won").sum())
    app = with_log(open_app("business_case", stress_draws=5, **BOOK), table.replace({"Lost": "Walked"}))
    assert "is not counted yet" in app.warning[0].value
    app.switch_page("pages/evidence.py").run()
    next(box for box in app.selectbox if "Walked" in box.label).select("lost").run()
    assert not app.error and f"{lost} of them lost" in text_of(app)


@pytest.mark.parametrize(("network", "has_price_list"), [("vendor-book", True), ("subscriptions", False)])
def test_a_usage_pilot_offers_a_billing_file_and_no_list_of_mean_prices(open_app, network, has_price_list):
    app = open_app("evidence", stress_draws=5, pilot_measure="usage", **BOOK | {"network": network, "unit_cost": 1})
    labels = [button.proto.label for button in app.get("download_button")]
    assert "The pilot's billing file (CSV)" in labels
    assert ("The pilot's price list (CSV)" in labels) == has_price_list
