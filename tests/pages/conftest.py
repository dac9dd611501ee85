import pytest
from streamlit.testing.v1 import AppTest

from tests.servers import ROOT


@pytest.fixture
def open_app():
    """Open a page with the given link parameters."""

    def open_app(page="overview", **link):
        app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
        app.query_params.update({name: str(value) for name, value in link.items()})
        app.run()
        if page != "overview":
            app.switch_page(f"pages/{page}.py").run()
        assert not app.exception
        return app

    return open_app
