BOOK = {"network": "vendor-book", "calibrate": "true", "unit_cost": 12, "max_rise": 0.1, "max_cut": 0.2}


def test_one_click_takes_the_examples_history_into_the_business_case(open_app):
    app = open_app("evidence", **BOOK)
    assert "can tell" in app.subheader[0].value
    next(button for button in app.button if button.label == "Use these estimates").click().run()
    values = app.session_state["settings"]
    assert abs(values["elasticity"] - 1.3) < 2 * values["measured_elasticity_error"] < 0.05
    assert abs(values["peer_share"] - 0.22) < 2 * values["measured_peer_share_error"] < 0.03
    app.switch_page("pages/business_case.py").run()
    said = " ".join(each.value for each in app.main.caption)
    assert "measured peer share" in said and "assumed peer share" not in said
