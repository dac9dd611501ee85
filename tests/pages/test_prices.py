def test_one_click_sets_the_floor_to_cost_and_its_cost_is_shown(open_app):
    app = open_app("prices")
    next(button for button in app.button if button.label == "Set the floor to cost").click().run()
    assert app.number_input(key="floor").value == 0.5
    assert {metric.label: metric.value for metric in app.metric}["Lowest price"] == "0.500"
    assert any("The floor costs" in text.value for text in app.markdown)


def test_the_chosen_plan_drives_the_other_pages(open_app):
    app = open_app("prices", tiers=4)
    app.segmented_control(key="page_scheme").set_value("tiers").run()
    assert app.switch_page("pages/overview.py").run().subheader[0].value.startswith("4 tiers earn")


def test_low_above_high_gets_a_message_and_the_controls_stay(open_app):
    app = open_app("prices", scheme="two-price", low=1.5, high=1)
    assert "above the high price" in app.error[0].value
    app.button(key="remedy_frame_0").click().run()
    assert (app.number_input(key="low").value, len(app.error)) == (1, 0)


def test_a_plan_that_loses_to_one_price_is_pointed_out(open_app):
    assert "less than the best single price" in open_app("prices", strength=0.2).warning[0].value
