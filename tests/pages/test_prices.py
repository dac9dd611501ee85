import re

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

import core
from core.output.files.workbook import to_workbook
from core.workspace.examples.examples import EXAMPLES
from tests.support.app_testing import more_settings


def test_one_click_sets_the_floor_to_cost_and_its_cost_is_shown(open_app):
    app = open_app("prices")
    next(button for button in app.button if button.label == "Set the floor to cost").click().run()
    assert app.number_input(key="floor").value == 0.5
    assert app.dataframe[0].value["Price"].min() == 0.5
    assert len(app.dataframe) == 1
    app.session_state["costs_open"] = True
    app.run()
    market = core.build_market(EXAMPLES["supply-chain"].build())
    cost = core.price(market).profit - core.price(market, floor=0.5).profit
    assert app.dataframe[1].value.set_index("Rule").loc["Floor (0.500)", "Cost"] == pytest.approx(cost)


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
    app = open_app("prices", strength=0.2)
    app.session_state["comparison_open"] = True
    assert "less than the best single price" in app.run().warning[0].value


def test_switching_the_fit_on_brings_rules_and_a_link_has_only_those_that_it_states(open_app):
    app = open_app("prices", network="supply-chain-today")
    more_settings(app).toggle(key="calibrate").set_value(True).run()
    assert [app.number_input(key=name).value for name in ("max_rise", "max_cut", "headroom")] == [10, 20, 50]
    app.number_input(key="max_rise").set_value(7.0).run()
    assert app.query_params["max_rise"] in ("0.07", ["0.07"])
    assert app.dataframe[0].value["Change"].max() == pytest.approx(7)
    linked = open_app("prices", network="supply-chain-today", calibrate="true", unit_cost=18)
    assert [linked.number_input(key=name).value for name in ("max_rise", "max_cut", "headroom")] == [None] * 3


def test_a_price_set_by_hand_holds_and_the_rest_are_priced_around_it(open_app):
    app = open_app("prices", network="supply-chain-today", calibrate="true", unit_cost=18)
    market = core.calibrate(EXAMPLES["supply-chain-today"].build(), cost=18)
    client = market.network.ids[0]
    app.selectbox(key="hand_client").select(client)
    app.number_input(key="hand_price").set_value(61.0)
    next(button for button in app.button if button.label.startswith("Set it")).click().run()
    shown = app.dataframe[0].value.set_index("Client")["New price"][market.network.ids]
    assert shown[client] == 61
    assert shown.to_numpy() == pytest.approx(core.price(market, override={client: 61}).prices)
    assert shown.to_numpy()[1:] != pytest.approx(core.price(market).prices[1:])


def test_an_unknown_lock_is_named_and_one_click_removes_it(open_app):
    app = open_app("prices", network="supply-chain-today", calibrate="true", unit_cost=18, lock="Nobody Ltd")
    assert "“Nobody Ltd”" in app.error[0].value
    assert not app.button(key="remedy_frame_0").click().run().error


@pytest.mark.parametrize("link", [{}, {"unit_cost": 900}, {"floor": 900, "headroom": 0.5}])
def test_a_fitted_market_is_refused_without_the_models_terms(open_app, link):
    app = open_app("prices", **{"network": "vendor-book", "calibrate": "true", "unit_cost": 12} | link)
    assert not re.findall(r"α|β|\bload\b", app.error[0].value)
    assert not app.button(key="remedy_frame_0").click().run().exception


def test_a_list_in_which_no_shown_row_has_a_tier(open_app):
    link = {"network": "subscriptions", "calibrate": "true", "unit_cost": 2, "max_rise": 0.1, "max_cut": 0.2}
    app = open_app("prices", **link, scheme="tiers", relative="true", step=5)
    assert app.dataframe[0].value["Tier"].isna().all()


@pytest.mark.parametrize("dtype", ["Int64", "Float64", "float", "str", "datetime64[s]"])
@pytest.mark.parametrize("rows", [0, 2])
def test_any_table_may_have_an_empty_column(dtype, rows):
    def page(table):
        from ui import widgets

        widgets.table(table)

    table = pd.DataFrame({"Tier": [None] * rows, "Spend ($)": [None] * rows}, dtype=dtype)
    app = AppTest.from_function(page, args=(table,)).run()
    assert not app.exception
    assert app.dataframe[0].value.shape == (rows, 2)
    assert to_workbook({"Prices": table}).startswith(b"PK")
