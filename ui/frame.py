"""The pages, and what surrounds each run of one."""

from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from . import messages
from .session import cache, compute, measuring, new_book, remedies, server, state, workspace
from .view import network_view


class Page(NamedTuple):
    """`sidebar` names the sections that matter on it besides the choice of network, and is None if nothing does."""

    group: str
    title: str
    question: str
    sidebar: str | None = "market plan rules"


HERE = Path(__file__).parent
HOME = "overview"
_YOURS = "Your prices"
_UNDERSTAND = "Understand"
_NO_PLAN = "market rules"
PAGES = {
    HOME: Page("", "Overview", "What do I gain?"),
    "network": Page(_YOURS, "Network", "Upload or build a network. Was it read correctly?", ""),
    "prices": Page(_YOURS, "Prices", "What do I charge each client, under my rules?", "market"),
    "renewals": Page(_YOURS, "Renewals", "When does each price change, what does each year earn, and who may leave?"),
    "business_case": Page(_YOURS, "Business case", "Does it beat today, even if I am wrong?"),
    "insurer": Page(_YOURS, "Insurer", "What does it do to claims, and what can the insurer get?"),
    "evidence": Page(_YOURS, "Evidence", "What do my figures say about churn, elasticity and peer share?", _NO_PLAN),
    "explore": Page(_UNDERSTAND, "Explore", "Who matters, and why does this client pay that?"),
    "influence": Page(_UNDERSTAND, "Influence", "How does the gain depend on who influences whom?", _NO_PLAN),
    "competition": Page(_UNDERSTAND, "Competition", "What is left when rivals do the same?", _NO_PLAN),
    "paper": Page(_UNDERSTAND, "Paper", "Do the paper's figures and claims reproduce?", None),
}
_framed: ContextVar[bool] = ContextVar("framed", default=False)


def run(sidebar: Callable[[Page], None]) -> None:
    """Show progress, turn a refusal into a message with its remedy, and keep the address bar current."""
    script = _open_frame()
    with cache.one_run(st.container(key="progress").empty()):
        notices = st.container()
        with messages.guard("frame"):
            state.start(at_home=script.url_path in ("", "renewals"))
            server.prepare()
            is_new_book = workspace.settle(compute.network)
            if is_new_book:
                remedies.fit_upload()
            new_book.follow_the_data()
            measuring.keep_up(is_new_book=is_new_book)
            with notices:
                messages.show_notices()
            state.write_link()
            token = _framed.set(True)
            try:
                sidebar(PAGES[script.url_path or HOME])
                script.run()
            finally:
                _framed.reset(token)


def enter() -> None:
    """Every page starts with this. On a cold server, a deep link runs the page without app.py."""
    if not _framed.get():
        _navigation()
        st.rerun()


def link(name: str, label: str) -> None:
    st.page_link(f"pages/{name}.py", label=label, icon=":material/arrow_forward:")


def next_step(name: str, label: str, key: str = "") -> None:
    """A link that looks like a button."""
    with st.container(key=f"next_{name}{key}", width="content"):
        link(name, label)


def _open_frame() -> StreamlitPage:
    logo = str(HERE / "logo.svg")
    script = _navigation()
    st.set_page_config(f"{script.title} · Spillover", logo, layout="wide")
    st.logo(logo)
    st.html(HERE / "frame.css")
    with st.container(key="library"):
        st.components.v2.component("spillover_history", js=(HERE / "history.js").read_text(encoding="utf-8"))()
        network_view.load_library()
    return script


def _navigation() -> StreamlitPage:
    groups: dict[str, list[StreamlitPage]] = {}
    for name, page in PAGES.items():
        script = st.Page(f"pages/{name}.py", title=page.title, help=page.question, default=name == HOME)
        groups.setdefault(page.group, []).append(script)
    return st.navigation(groups, position="top")
