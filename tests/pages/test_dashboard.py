import pytest

import core
from core.workspace.examples.examples import example_network
from tests.support.app_testing import settings_of, view
from tests.support.reference import dense_effect, dense_prices
from ui.frame import PAGES

BOOK = {"network": "subscriptions", "calibrate": "true", "max_rise": 0.1, "max_cut": 0.2}


def facts(app, key="dashboard"):
    return {fact["title"]: fact["values"] for fact in view(app, key)["picture"]["facts"]}


def test_a_link_sets_mu_and_the_selection(open_app):
    prices, informed, blind = dense_prices(dense_effect(example_network("supply-chain"), 0.35))
    app = open_app(mu=0.35, client="Elm Cloud")
    parts = view(app)
    assert facts(app)["Price"] == pytest.approx(prices)
    assert parts["picture"]["ratio"] == pytest.approx(blind / informed)
    assert parts["curve"] == view(open_app())["curve"]
    assert parts["card"]["name"] == parts["scene"]["labels"][parts["state"]["settings"]["selected"]] == "Elm Cloud"


def test_the_first_screens_curve_bends_and_has_its_bounds(open_app):
    curve = view(open_app(bare=True))["curve"]
    assert curve[0]["ratio"] < 0.85 < 0.95 < curve[5]["ratio"]
    assert all(point["lower"] < point["ratio"] < point["upper"] for point in curve)


@pytest.mark.parametrize("page", ["prices", "renewals", "business_case", "insurer", "evidence", "competition"])
def test_a_mu_that_is_left_set_is_named_on_every_page_that_uses_it(open_app, page):
    app = open_app(page, mu=0.7, years=2000, stress_draws=3)
    assert "μ = 0.7" in app.warning[0].value.replace("\\", "")
    next(button for button in app.button if button.label == "Use the ties as they are").click().run()
    assert settings_of(app)["mu"] is None


def test_a_book_does_not_inherit_the_mu_of_the_papers_market(open_app):
    app = open_app(mu=0.7)
    app.selectbox(key="network").select("subscriptions").run()
    assert settings_of(app)["mu"] is None


def test_without_a_bound_there_are_no_prices_but_still_a_map_and_steps_to_drag_to(open_app):
    app = open_app(network="generated", kind="star", size=100)
    parts = view(app)
    assert "No prices" in app.error[0].value.replace("\\", "")
    assert parts["picture"]["figures"] == []
    assert [paint["gradient"] for paint in parts["picture"]["paints"]] == [True, False]
    assert parts["steps"][-1]["figures"]


def test_under_another_plan_the_figures_open_with_its_own_profit(open_app):
    figures = dict(view(open_app(scheme="tiers"))["picture"]["figures"])
    network = example_network("supply-chain")
    assert figures["This plan"] == f"{core.price(network, 'tiers').profit:.2f}"
    assert figures["Network known (P1)"] == f"{core.price(network).profit:.2f}"
    assert "Gain" not in figures


def test_a_book_shows_its_prices_and_can_show_their_change(open_app):
    assert view(open_app(**BOOK))["picture"]["paints"][1]["title"] == "Mean price"
    app = open_app(**BOOK, colour="change")
    assert view(app)["picture"]["paints"][1]["title"] == "Change from today"
    assert {"Mean price", "Today's price", "Change from today"} <= facts(app).keys()


def test_competition_on_a_book_compares_with_today_and_says_that_one_price_is_many(open_app):
    app = open_app("competition", **BOOK, rival_scheme="uniform")
    picture = view(app, "competition_view")["picture"]
    shown = facts(app, "competition_view")
    today = example_network("subscriptions").figure("price")
    assert picture["paints"][1]["title"] == "Price, as a change from today's"
    assert shown["Change from today"][today > 0] == pytest.approx(
        100 * (shown["Price"] / today - 1)[today > 0], abs=1e-6
    )
    assert any("different prices" in caption.value for caption in app.caption)
    assert "Today's prices" in app.dataframe[-1].value["Market"].tolist()


def test_generate_is_one_click_and_a_second_draws_again(open_app):
    app = open_app()
    for seed in (0, 1):
        next(button for button in app.button if button.label == "Generate").click().run()
        assert facts(app)["Price"] == pytest.approx(core.price(core.generate("attachment", 500, seed=seed)).prices)


def test_the_menus():
    menus = {}
    for page in PAGES.values():
        menus.setdefault(page.group, []).append(page.title)
    assert menus == {
        "": ["Dashboard", "Network", "Curves", "Prices"],
        "Studies": ["Partial knowledge", "Competition", "Paper"],
        "Business": ["Renewals", "Business case", "Insurer", "Evidence"],
    }
