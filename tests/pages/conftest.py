import pytest
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest

from tests.support.servers import ROOT


@pytest.fixture
def open_app(monkeypatch):
    """Open a page with the given link parameters."""
    # Each run would search every installed package for components, of which we use none.
    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", lambda *_, **__: None, raising=False)

    def open_app(page="dashboard", *, bare=False, **link):
        link = link if bare else {"network": "supply-chain"} | link
        app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
        app.query_params.update({name: str(value) for name, value in link.items()})
        app.run()
        if "Opening your network…" in app.caption.values:  # a browser would now say that it holds nothing
            app.session_state["tab"].report = {}
            app.run()
        if page != "dashboard":
            app.switch_page(f"pages/{page}.py").run()
        assert not app.exception
        return app

    return open_app
