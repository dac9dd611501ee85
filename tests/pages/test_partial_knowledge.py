import core
from core.workspace.examples.examples import example_network
from tests.support.app_testing import settings_of


def test_the_page_gives_the_librarys_answer(open_app):
    app = open_app("partial_knowledge", survey_draws=2, survey_seed=4)
    assert app.subheader[0].value == core.survey(example_network("supply-chain"), draws=2, seed=4).summary()


def test_a_button_brings_the_work_within_the_limit(open_app, monkeypatch):
    monkeypatch.setenv("SPILLOVER_MAX_DRAWN_CLIENTS", "1000")
    app = open_app("partial_knowledge")
    assert "past the limit" in app.error[0].value
    app.button(key="remedy_survey_0").click().run()
    assert settings_of(app)["survey_draws"] == 1
    assert "If a quarter" in app.subheader[0].value


def test_the_switch_is_offered_where_many_have_no_provider(open_app):
    assert "fill_in" not in [toggle.key for toggle in open_app("prices").toggle]
    app = open_app("prices", network="subscriptions")
    before = app.subheader[0].value
    app.toggle(key="fill_in").set_value(True).run()
    assert any("Took 39 of 200 clients as silent" in caption.value for caption in app.sidebar.caption)
    assert app.subheader[0].value != before
    assert app.query_params["fill_in"] in ("true", ["true"])
