import pytest

import core
from core.base import words
from core.workspace import actions
from core.workspace.curves import keeping
from tests.support.app_testing import act, settings_of
from tests.support.workspaces import birds


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()
    assert not app.exception


def curves_in(app):
    return dict(iter(app.dataframe[0].value.groupby("Curve", sort=False)))


def test_one_click_shows_the_papers_figure_1_as_one_chart(open_app):
    app = open_app("curves", bare=True)
    press(app, "Figure 1")
    curves = curves_in(app)
    assert list(curves) == ["β = 3", "β = 2.5", "β = 2"]
    expected = core.sweep_generated("attachment", 500, draws=50, beta=3).table()
    assert curves["β = 3"]["Lower bound"].tolist() == pytest.approx(expected["lower"].tolist())


def test_after_a_figure_another_network_shows_its_own_curve(open_app):
    app = open_app("curves", network="generated", curve="draws", size=20, draws=2)
    assert list(curves_in(app.selectbox(key="network").select("karate").run())) == ["Karate club"]


def test_a_family_is_chosen_typed_over_and_refused_without_losing_what_was_kept(open_app):
    app = open_app("curves", network="karate")
    press(app, "Keep this curve")
    app.selectbox(key="varied").select("strength").run()
    assert list(curves_in(app)) == ["strength 1", "strength 0.5", "strength 0.75"]
    app.text_input(key="varied_values").set_value("a lot").run()
    assert "not a list" in app.error[0].value
    assert list(curves_in(app)) == ["Karate club"]
    press(app, "Show one curve")
    assert not app.error


def test_the_address_never_names_an_upload_whose_curve_was_kept(open_app):
    app = act(act(open_app("curves"), actions.drop, [birds]), keeping.keep)
    app.selectbox(key="network").select("karate").run()
    assert "birds" in settings_of(app)["kept"][0]
    assert "birds" not in repr(app.query_params)


@pytest.mark.parametrize(("mu", "step", "start"), [(0.7, 7, "0.7"), (0.33, 3, "0.3, the step nearest to 0.33")])
def test_the_sentence_compares_the_curves_at_the_marker(open_app, mu, step, start):
    app = open_app("curves", network="karate", vary="beta=2,3", mu=mu)
    gain = 1 / core.sweep(core.example("karate")).points[step].ratio - 1
    sentence = " ".join(each.value for each in [*app.main.subheader, *app.main.markdown]).replace("\\", "")
    assert f"At μ = {start}, knowing the network" in sentence
    assert f"worth most for “β = 2” ({words.percent(gain, signed=True)} profit)" in sentence
