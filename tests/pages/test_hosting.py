import pytest

import core
from core.base import limits, progress
from core.networks.generators import Recipe, generate
from core.workspace import actions
from core.workspace.sharing import tab
from tests.support.app_testing import act, settings_of
from tests.support.workspaces import birds


def test_limits_are_the_hosted_ones_unless_the_launcher_started_the_app():
    assert limits.for_app({}) == limits.HOSTED
    assert limits.for_app({"SPILLOVER_LOCAL": "1"}) == limits.LOCAL
    assert limits.for_app({"SPILLOVER_MAX_CLIENTS": "7"}).clients == 7
    with pytest.raises(core.InputError, match="SPILLOVER_MAX_TIES"):
        limits.for_app({"SPILLOVER_MAX_TIES": "many"})


def test_a_limit_that_is_no_number_gets_a_message_in_the_app(open_app, monkeypatch):
    monkeypatch.setenv("SPILLOVER_MAX_JOBS", "many")
    assert "Set it to a whole number" in open_app().error[0].value


def test_a_link_past_a_limit_falls_back_with_a_note(open_app):
    app = open_app(network="generated", size=2_000_000)
    assert "size" in app.warning[0].value
    assert "500 clients" in app.sidebar.caption[0].value


@pytest.mark.parametrize(
    ("page", "link"),
    [
        ("curves", {"curve": "draws", "size": 20_000, "draws": 200}),
        ("paper", {"paper_size": 20_000, "paper_draws": 200}),
    ],
)
def test_settings_that_are_each_allowed_cannot_add_up_to_too_much(open_app, page, link):
    assert "past the limit" in open_app(page, **link).error[0].value


def test_a_link_made_with_an_upload_says_that_it_has_no_data(open_app):
    app = open_app(network="own", calibrate="true", beta=3)
    assert "this tab does not hold" in app.warning[0].value
    assert (app.selectbox(key="network").value, settings_of(app)["beta"], len(app.error)) == (
        "subscriptions",
        3,
        0,
    )


def test_a_missing_client_table_in_a_link_can_be_put_right(open_app):
    app = open_app(calibrate="true")
    assert not app.button(key="remedy_dashboard_0").click().run().error


def test_solver_work_stops_when_its_time_is_up():
    network = generate(Recipe("random", 500))
    with progress.watching(lambda *_: None, seconds=-1), pytest.raises(core.InputError, match="SPILLOVER_MAX_SECONDS"):
        core.price(network)


def test_progress_only_moves_forward_through_nested_steps():
    seen = []
    with progress.watching(lambda fraction, _: seen.append(fraction)):
        core.sweep_generated("tree", 20_000, draws=2, bounds=False)
    assert seen == sorted(seen)
    assert 0.9 < seen[-1] < 1


def test_a_network_that_a_reload_would_lose_is_told_so_beforehand(open_app, monkeypatch):
    app = act(open_app("network"), actions.drop, [birds])
    assert "This tab keeps your network over a reload." in app.sidebar.caption.values
    monkeypatch.setattr(tab, "MAX_LENGTH", 100)
    assert "A reload loses your network" in app.run().sidebar.caption[0].value
