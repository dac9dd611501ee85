"""The pages, and what surrounds each run of one."""

from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from . import messages
from .session import cache, compute, remedies, server, state, workspace
from .view import network_view

HERE = Path(__file__).parent
PAGES = {
    "overview": ("Overview", "What do I gain?"),
    "network": ("Network", "Upload, build or generate a network, and see how it was read."),
    "explore": ("Explore", "Who matters, and why does this client pay that?"),
    "prices": ("Prices", "What do I charge each client, under my rules?"),
    "influence": ("Influence", "How does the gain depend on who influences whom?"),
    "competition": ("Competition", "What is left when rivals do the same?"),
    "business_case": ("Business case", "Does it beat today, even if I am wrong?"),
    "insurer": ("Insurer", "What does it do to claims, and what can the insurer get?"),
    "evidence": ("Evidence", "What do my own figures say about elasticity and peer share?"),
    "paper": ("Paper", "Do the paper's figures and claims reproduce?"),
}
_framed: ContextVar[bool] = ContextVar("framed", default=False)


def open_frame() -> StreamlitPage:
    logo = str(HERE / "logo.svg")
    st.set_page_config(page_icon=logo, layout="wide")
    page = _navigation()
    st.set_page_config(page_title=f"{page.title} · Spillover")
    st.logo(logo)
    st.html(HERE / "frame.css")
    with st.container(key="library"):
        st.components.v2.component("spillover_history", js=(HERE / "history.js").read_text(encoding="utf-8"))()
        network_view.load_library()
    return page


def run(*parts: Callable[[], None]) -> None:
    """Show progress, turn a refusal into a message with its remedy, and keep the address bar current."""
    with cache.one_run(st.container(key="progress").empty()):
        notices = st.container()
        with messages.guard("frame"):
            state.start()
            server.prepare()
            with notices:
                messages.show_notices()
            if workspace.settle(compute.network):
                remedies.fit_upload()
            state.write_link()
            token = _framed.set(True)
            try:
                for part in parts:
                    part()
            finally:
                _framed.reset(token)


def enter() -> None:
    """Every page starts with this. On a cold server, a deep link runs the page without app.py."""
    if not _framed.get():
        _navigation()
        st.rerun()


def link(name: str, label: str) -> None:
    st.page_link(f"pages/{name}.py", label=label, icon=":material/arrow_forward:")


def _navigation() -> StreamlitPage:
    pages = [
        st.Page(f"pages/{name}.py", title=title, help=question, default=name == "overview")
        for name, (title, question) in PAGES.items()
    ]
    return st.navigation(pages, position="top")
