"""The view's code, sent to the browser once."""

from pathlib import Path

import streamlit as st

from core.output.view import bundle

_FOLDER = Path(__file__).parent


def load() -> None:
    """Add the code in an element of its own that never changes, so that a browser receives it once."""
    script = bundle.script(_FOLDER / "server.js", _FOLDER / "main.js") + "start();\nexport default function () {}\n"
    st.components.v2.component("spillover_library", js=script, css=bundle.styles(), isolate_styles=False)()
