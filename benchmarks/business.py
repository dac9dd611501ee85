"""The Business case page at 1,000 clients, with nothing cached, against the Overview page."""

import os
from pathlib import Path

from streamlit.testing.v1 import AppTest

from .measure import fact, timed, verdict


def run() -> None:
    os.environ["STREAMLIT_LOGGER_LEVEL"] = "error"
    for links in (2, 20):
        seconds: dict[str, float] = {}
        for page in ("overview", "business_case"):
            app = AppTest.from_file(str(Path(__file__).parents[1] / "app.py"), default_timeout=60)
            app.query_params.update(network="generated", size="1000", links=str(links))
            app.run().switch_page(f"pages/{page}.py").run()
            seconds[page], _ = timed(app.slider(key="strength").set_value(0.9 - len(seconds) / 10).run)
            assert not app.exception and not app.error
        fact(f"{links},000 ties: {seconds['business_case'] / seconds['overview']:.1f} times the Overview page")
        verdict("seconds", seconds["business_case"], at_most=2)
