"""The pages of a host that has demos."""

import pytest

from core.workspace.examples.examples import DEMOS
from tests.support.app_testing import settings_of
from tests.support.demos import write_demos
from ui.server import tenancy


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("SPILLOVER_DEMOS", str(write_demos(tmp_path)))
    yield tmp_path
    DEMOS.clear()


def test_demos_are_the_examples_and_are_read_once_at_no_cost_to_a_visitor(open_app, folder, caplog, monkeypatch):
    monkeypatch.setattr(tenancy, "_tenants", {})
    (folder / "0-cut.json").write_text("{")
    app = open_app(bare=True)
    assert "The demo 0-cut.json is skipped" in caplog.text
    assert app.sidebar.selectbox[0].options == ["Star", "Our book", "Random network (generated)"]
    assert app.query_params == {"network": "demo-star"}
    app.sidebar.selectbox[0].select("demo-our-book").run()
    assert settings_of(app)["lock"] == ("C2",)
    assert tenancy._tenants == {}
    (folder / "1-Star.json").unlink()
    assert settings_of(open_app(bare=True))["beta"] == 3
    assert "Karate club" in open_app(network="karate").sidebar.selectbox[0].options


def test_no_page_of_a_demo_shows_its_rows(open_app, folder):
    app = open_app(network="demo-our-book")
    for page in ("network", "prices", "renewals", "evidence"):
        app.switch_page(f"pages/{page}.py").run()
        assert not app.exception
        assert not app.error
        assert not any(b"Hidden" in each.proto.SerializeToString() for each in app.main if each.proto)


def test_a_missing_folder_is_logged_and_leaves_the_built_in_examples(open_app, tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("SPILLOVER_DEMOS", str(tmp_path / "missing"))
    assert settings_of(open_app(bare=True))["network"] == "supply-chain"
    assert "missing, cannot be read" in caplog.text
