"""The pages, and what surrounds each run of one."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, nullcontext, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from core.base import words
from core.base.errors import SpilloverError
from core.studies.clients import lookup
from core.workspace import drawing, questions

from . import messages, notices
from .server import cache, server
from .session import canvas, compute, state, tab
from .view import library


class Page(NamedTuple):
    """A page's menu group, its title and the question that it answers.

    `sidebar` names the sections that matter on it besides the choice of network, and is None if nothing does.
    """

    group: str
    title: str
    question: str
    sidebar: str | None = "market plan rules mu"


HERE = Path(__file__).parent
HOME = "dashboard"
_STUDIES = "Studies"
_BUSINESS = "Business"
_NO_PLAN = "market rules mu"
_FOR_HOME = "recipe market plan rules"
_FOR_RESEARCH = "market load rules"
PAGES = {
    HOME: Page("", "Dashboard", "Who is central, who pays what, and what is the network worth?", _FOR_HOME),
    "network": Page("", "Network", "Upload, type or generate a network. Was it read correctly?", ""),
    "curves": Page("", "Curves", "How does the gain depend on who influences whom?", _FOR_RESEARCH),
    "prices": Page("", "Prices", "What do I charge each client, under my rules?", "market mu"),
    "partial_knowledge": Page(
        _STUDIES, "Partial knowledge", "What is it worth to know only some of the ties?", "market load rules mu"
    ),
    "competition": Page(_STUDIES, "Competition", "What is left when rivals do the same?", "market load rules mu"),
    "paper": Page(_STUDIES, "Paper", "Do the paper's figures and claims reproduce?", None),
    "renewals": Page(_BUSINESS, "Renewals", "When does each price change, what does each year earn, and who leaves?"),
    "business_case": Page(_BUSINESS, "Business case", "Does it beat today, even if I am wrong?"),
    "insurer": Page(_BUSINESS, "Insurer", "What does it do to claims, and what can the insurer get?"),
    "evidence": Page(_BUSINESS, "Evidence", "What do my figures say about churn, elasticity and peer share?", _NO_PLAN),
}
# Released addresses that are in no menu, and the pages that they show.
MOVED = {"overview": HOME, "explore": HOME, "influence": "curves"}
_HAS_EXPLORED = "has_explored"
_page: ContextVar[Page | None] = ContextVar("page", default=None)


def run(sidebar: Callable[[Page], None], share: Callable[[], None]) -> None:
    """Run the chosen page with its sidebar and the Share control.

    Show progress, turn a refusal into a message with its remedy, and keep the address bar current.
    """
    script = _open_frame()
    page = PAGES[MOVED.get(script.url_path, script.url_path or HOME)]
    with cache.one_run(st.container(key="progress").empty()):
        top = st.container(key="notices")
        with messages.guard("frame"):
            state.start(needs_a_book=script.url_path == "renewals")
            server.prepare()
            if tab.listen():
                st.caption("Opening your network…")
                return
            state.catch_up()
            if page is not PAGES[HOME]:
                canvas.close_blank()
            if script.url_path == "explore":
                _select_the_most_central()
            with top:
                notices.show(page.title)
                if page is not PAGES["network"]:
                    _say_that_a_file_waits()
                if "mu" in (page.sidebar or "").split():
                    _say_that_mu_is_set()
                    _say_that_edits_are_open()
            state.write_link()
            tab.keep()
            token = _page.set(page)
            try:
                share()
                sidebar(page)
                script.run()
            finally:
                _page.reset(token)


@st.fragment
def quick_part(show: Callable[[], None], own_settings: Collection[str]) -> None:
    """Show a part of a page that runs again alone while only its own settings change."""
    is_alone = _page.get() is None
    is_own_change = state.is_network_as_shown() and state.changed_since_shown() <= set(own_settings)
    if is_alone and (state.is_waiting() or not is_own_change):
        st.rerun()
    with running_part("part"):
        show()
        tab.keep(only_choices=True)
    state.write_link()


@contextmanager
def running_part(key: str) -> Iterator[None]:
    """Give a part of a page, which may run alone, its progress bar and its messages."""
    progress = st.container(key=f"progress_of_{key}").empty()
    with cache.one_run(progress) if _page.get() is None else nullcontext(), messages.guard(key):
        yield


def _select_the_most_central() -> None:
    """Select the most central client on the first visit, as the released address /explore opens on a client."""
    if not st.session_state.get(_HAS_EXPLORED) and not state.get("client"):
        with suppress(SpilloverError):  # the page gives the reason
            plan, _ = compute.plans()
            state.change_view({"client": plan.market.network.ids[lookup.position(plan, "")]})
    st.session_state[_HAS_EXPLORED] = True


def _say_that_a_file_waits() -> None:
    """Say that the page does not show a file whose question is still open."""
    if file := questions.file_in_question(state.workspace()):
        with st.container(horizontal=True, vertical_alignment="center"):
            messages.info(f"{words.quoted(file.name)} is not in use yet, as it does not say who depends on whom.")
            link("network", "Pick its columns")


def _say_that_mu_is_set() -> None:
    """Warn that μ is set, and offer to reset it.

    A μ that was left on the Dashboard must not reach a price list or a billing file unseen.
    """
    market = compute.market_or_none() if state.get("mu") is not None else None
    if market is not None and market.is_turned:
        with st.container(horizontal=True, vertical_alignment="center"):
            messages.warning(f"{market.mu_notes[0]} It was set on the Dashboard.")
            st.button("Use the ties as they are", on_click=state.reset, args=("mu",))


def _say_that_edits_are_open() -> None:
    """Nor must a what-if that was tried on a book."""
    workspace = state.workspace()
    edits = workspace.inputs.open_edits
    if workspace.is_own and workspace.is_fitted and edits:
        titles = "; ".join(edit.title for edit in edits[:3]) + ("; and more" if len(edits) > 3 else "")
        with st.container(horizontal=True, vertical_alignment="center"):
            messages.warning(f"These prices are for the book as you edited it. {titles}.")
            st.button("Take the edits back", on_click=state.later, args=(drawing.take_back, list(range(len(edits)))))
            st.button("Keep them", on_click=state.later, args=(drawing.keep_as_start,))


def current() -> Page:
    """Return the page that is running."""
    return _page.get() or PAGES[HOME]


def go_home() -> None:
    """Switch to the Dashboard."""
    go_to(HOME)


def go_to(name: str) -> None:
    """Switch to a page, with the notes of the last step."""
    notices.carry_over()
    st.switch_page(f"pages/{name}.py")


def enter() -> None:
    """Make sure that the page runs inside the frame.

    Every page starts with this. On a cold server, a deep link runs the page without app.py.
    """
    if _page.get() is None:
        _navigation()
        st.rerun()


def link(name: str, label: str) -> None:
    """Show a link to the page with this name."""
    st.page_link(f"pages/{name}.py", label=label, icon=":material/arrow_forward:")


def next_step(name: str, label: str, key: str = "") -> None:
    """Show a link that looks like a button."""
    with st.container(key=f"next_{name}{key}", width="content"):
        link(name, label)


def _open_frame() -> StreamlitPage:
    logo = str(HERE / "logo.svg")
    script = _navigation()
    st.set_page_config(f"{script.title} · Spillover", logo, layout="wide")
    st.logo(str(HERE / "wordmark.svg"), icon_image=logo)
    with st.container(key="library"):
        history = _text_of("history.js")
        st.components.v2.component("spillover_frame", js=history, css=_text_of("frame.css"), isolate_styles=False)()
        library.load()
    return script


def _text_of(name: str) -> str:
    return (HERE / name).read_text(encoding="utf-8")


def _navigation() -> StreamlitPage:
    groups: dict[str, list[StreamlitPage]] = {}
    for name, page in PAGES.items():
        script = st.Page(f"pages/{name}.py", title=page.title, help=page.question, default=name == HOME)
        groups.setdefault(page.group, []).append(script)
    for address, name in MOVED.items():
        groups[""].append(st.Page(f"pages/{address}.py", title=PAGES[name].title, visibility="hidden"))
    return st.navigation(groups, position="top")
