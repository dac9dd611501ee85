"""The Business case and Insurer pages for a fitted book under rules, with nothing cached, against the Dashboard."""

import os
from datetime import date
from pathlib import Path
from unittest.mock import patch

import numpy as np
from streamlit.testing.v1 import AppTest

from core.base import limits
from core.networks.network import Network
from core.workspace import drawing
from core.workspace.choosing import with_all_settings
from core.workspace.context import Context
from core.workspace.history import History
from core.workspace.settings import DEFAULTS
from core.workspace.settling import settle
from core.workspace.workspace import Workspace
from tests.support.books import book_network
from ui.session import state

from .measure import fact, timed, verdict

BOOK = {"network": "own", "calibrate": True, "unit_cost": 10.0, "max_rise": 0.08, "max_cut": 0.3, "headroom": 0.5}


def _workspace_with(network: Network) -> Workspace:
    workspace = drawing.start_with(Workspace(date.today()), network, Context()).workspace
    return settle(with_all_settings(workspace, {**DEFAULTS, **BOOK, "customers_only": True}), Context())


# For this run alone: the servers of later benchmarks must keep their hosted limits.
@patch.dict(os.environ, {"STREAMLIT_LOGGER_LEVEL": "error", limits.LOCAL_FLAG: "1"})
def run() -> None:
    for size, target in ((1000, 2), (100_000, 10)):
        seconds: dict[str, float] = {}
        network = book_network(np.random.default_rng(0), size, 1.5, outsiders=0.05)
        for page in ("dashboard", "business_case", "insurer"):
            app = AppTest.from_file(str(Path(__file__).parents[1] / "app.py"), default_timeout=300)
            app.session_state[state.HISTORY] = History(_workspace_with(network))
            app.run().switch_page(f"pages/{page}.py").run()
            seconds[page], _ = timed(app.number_input(key="exact_peer_share").set_value(0.19 - len(seconds) / 100).run)
            assert not app.exception and not app.error
        for page in ("business_case", "insurer"):
            fact(f"{size:,} clients, {page}: {seconds[page] / seconds['dashboard']:.1f} times the Dashboard")
            verdict("seconds", seconds[page], at_most=target)
