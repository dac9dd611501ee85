import pytest

from core.workspace import actions
from core.workspace.examples.examples import EXAMPLES
from tests.support.app_testing import act, more_settings, settings_of, view
from tests.support.workspaces import birds, book, costs, fish, log, ties_by_id
from ui.frame import PAGES
from ui.session import state


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize(
    "link",
    [
        {},
        {"network": "generated", "size": 1},
        {"network": "florentine", "weights": "raw", "strength": 0.5},
        {"network": "supply-chain-today", "calibrate": "true", "unit_cost": 18},
        {"network": "generated", "kind": "star", "size": 81, "floor": 0.5},
        {"network": "supply-chain-today", "calibrate": "true", "unit_cost": 18, "peer_share": 0.7, "max_cut": "20%"}
        | {"max_rise": 0.08, "headroom": 0.5, "lock": "sector=Retail", "scheme": "tiers", "relative": "true"},
        {"network": "vendor-book", "calibrate": "true", "unit_cost": 18, "elasticity": 0.4, "max_cut": 0.2}
        | {"max_rise": 0.1, "churn": 0.1, "keep": 0.99, "start": "2027-02-01", "year_start": 4, "stress_draws": 5},
    ],
    ids=[
        "example",
        "one client",
        "symmetric",
        "calibrated",
        "overloaded with a floor",
        "overloaded under rules",
        "churn",
    ],
)
def test_every_page_opens(open_app, page, link):
    if page == "partial_knowledge":  # where that rule takes a search for each of many plans
        link = {name: value for name, value in link.items() if name != "keep"}
    app = open_app(page, **link, paper_draws=2, survey_draws=1)
    assert len(app.title) == 1
    assert bool(app.error) == (link.get("size") == 1 and page == "competition")


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_gives_an_answer(open_app, name):
    app = open_app()
    app.selectbox(key="network").select(name).run()
    assert (
        "more than today's prices" if EXAMPLES[name].settings else "more than the best single price"
    ) in app.subheader[0].value


@pytest.mark.parametrize("link", [{}, {"utm_source": "x"}, {"beta": 3}])
def test_the_bare_address_opens_the_papers_market_and_every_address_names_its_network(open_app, link):
    app = open_app(bare=True, **link)
    assert app.query_params["network"] in ("supply-chain", ["supply-chain"])
    assert "best single price" in app.subheader[0].value
    assert open_app(bare=True, **app.query_params).subheader[0].value == app.subheader[0].value


def test_settings_survive_a_page_change(open_app):
    app = open_app()
    app.number_input(key="beta").set_value(3.0).run()
    answer = app.subheader[0].value
    app.switch_page("pages/curves.py").run().switch_page("pages/prices.py").run()
    assert (app.number_input(key="beta").value, app.subheader[0].value) == (3, answer)


@pytest.mark.parametrize("link", [{"cost": 5}, {"strength": 2, "beta": 0.5}])
def test_a_refusal_shows_no_number_and_its_button_works(open_app, link):
    app = open_app(**link)
    assert app.error
    assert not app.subheader
    app.button(key="remedy_dashboard_0").click().run()
    assert not app.error
    assert "a profit of" in app.subheader[0].value


def test_amounts_come_back_with_the_network_whose_money_they_are_in(open_app):
    app = open_app("prices", floor=0.5)
    app.selectbox(key="network").select("supply-chain-today").run()
    assert app.number_input(key="floor").value is None
    app.number_input(key="unit_cost").set_value(21.0).run().number_input(key="floor").set_value(40.0).run()
    app.selectbox(key="network").select("karate").run()
    assert app.number_input(key="floor").value == 0.5
    app.selectbox(key="network").select("supply-chain-today").run()
    for is_fitted in (False, True):
        more_settings(app).toggle(key="calibrate").set_value(is_fitted).run()
    assert (app.number_input(key="unit_cost").value, app.number_input(key="floor").value) == (21, 40)


def test_the_home_example_has_no_deal_until_one_is_made(open_app):
    app = open_app()
    next(button for button in app.button if button.label == "Try a vendor's book").click().run()
    app.switch_page("pages/insurer.py").run()
    assert not any("insurer gets" in each.value for each in app.markdown)
    app.toggle(key="has_deal").set_value(True).run()
    assert any("as a fixed sum" in each.value for each in app.markdown)


@pytest.mark.parametrize("page", PAGES)
def test_looking_at_a_page_changes_nothing(open_app, page):
    app = act(open_app(paper_draws=2), actions.drop, [book, ties_by_id, costs, log])
    before = app.session_state[state.HISTORY].present
    app.switch_page(f"pages/{page}.py").run()
    assert not app.exception
    assert app.session_state[state.HISTORY].present is before


def test_a_notice_is_about_the_last_step_and_stays_on_its_page(open_app):
    def notices():
        return [each.value for each in app.info if "took the place" in each.value]

    app = open_app("network")
    for upload in (birds, fish, ties_by_id):
        act(app, actions.drop, [upload])
    [notice] = notices()
    assert "birds" not in notice
    app.switch_page("pages/prices.py").run()
    assert not notices()
    app.switch_page("pages/network.py").run()
    assert not notices()


def test_one_click_is_one_step_for_undo_and_redo(open_app):
    app = open_app("curves", beta=5)
    before = settings_of(app)
    next(button for button in app.button if button.label == "Figure 2").click().run()
    after = settings_of(app)
    assert settings_of(app.button(key="undo").click().run()) == before != after
    assert settings_of(app.button(key="redo").click().run()) == after


def test_the_address_names_the_generated_network_whenever_it_is_shown(open_app):
    app = open_app("network")
    app.session_state["network_tab"] = "Generate"
    assert not view(app.run(), "preview")
    app.session_state["network_tab"] = "Generate"
    app.number_input(key="size").set_value(30).run()
    assert "30 clients" in open_app(bare=True, **app.query_params).sidebar.caption[0].value
