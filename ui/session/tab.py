"""The server's end of tab.js: open a link's fragment, and have the tab keep the visitor's network over a reload."""

import secrets
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from core.base import limits
from core.base.errors import SpilloverError
from core.workspace import settings
from core.workspace.choosing import SHARED
from core.workspace.sharing import link, packing, tab

from . import state

_TAB = "tab"
_PARTS = ("network", "positions", "choices")


@dataclass
class _Tab:
    """What a session knows of its tab.

    Attributes:
        address: The parameters that the session was opened with.
        report: What the browser sent, until it has been dealt with.
        is_new: The browser has not reported yet. It does so only if it has something, or if the session waits.
        holds_something: It has kept anything for this session, which may then have to be removed.
    """

    address: dict[str, str]
    session: str = field(default_factory=secrets.token_hex)
    report: dict[str, Any] | None = None
    is_new: bool = True
    holds_something: bool = False
    is_wanted: bool = True
    is_refused: bool = False
    is_too_large: bool = False

    @property
    def is_waiting(self) -> bool:
        """Whether the address is of no use without what the browser holds."""
        return self.is_new and (SHARED in self.address or self.address.get("network") == settings.OWN)


def _tab() -> _Tab:
    if _TAB not in st.session_state:
        st.session_state[_TAB] = _Tab(st.query_params.to_dict())
    return st.session_state[_TAB]


@cache
def _script() -> str:
    return Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


def _mount(key: str, **data: object) -> None:
    def receive() -> None:
        report = st.session_state[key].get("report")
        if isinstance(report, dict) and report.get("isRefused"):
            _tab().is_refused = True
        elif isinstance(report, dict):
            _tab().report = report

    prefix = f"spillover/{st.get_option('server.baseUrlPath')}/"
    element = st.components.v2.component("spillover_tab", js=_script(), isolate_styles=False)
    element(key=key, data={"prefix": prefix, **data}, on_report_change=receive)


def listen() -> bool:
    """Take in what the browser has reported, and return whether the page must still wait for it."""
    known = _tab()
    if known.report is not None:
        _take(known.report, known)
        known.report = None
        known.is_new = False
    with st.container(key="parts_report"):
        _mount("tab_report", session=known.session, isNew=known.is_new, isWaiting=known.is_waiting)
    return known.is_waiting


def _take(report: dict[str, Any], known: _Tab) -> None:
    parts = report.get("parts")
    fragment = report.get("fragment")
    if known.is_new and isinstance(parts, dict) and all(isinstance(parts.get(name), str) for name in _PARTS):
        # Undoing a link leads back to the network that it replaced.
        address = {"network": settings.OWN} if SHARED in known.address else known.address
        known.holds_something = _restore(parts, address)
    if isinstance(fragment, str) and fragment:
        if known.is_new and not known.holds_something:
            state.continue_step()  # the visitor never saw the example, so Undo does not lead to it
        state.later(link.open_fragment, fragment)
    elif known.is_new and SHARED in known.address:
        state.notify(packing.DAMAGED)


def _restore(parts: dict[str, str], address: dict[str, str]) -> bool:
    """Return whether the parts were opened. If not, the tab goes on holding them, for another try."""
    values, _ = settings.from_link(address, limits.for_app())
    stated = {name: values[name] for name in address if name in values}
    try:
        return state.begin_with(tab.restore(state.workspace(), parts, stated, state.context()).workspace)
    except SpilloverError as error:
        state.notify(str(error))
        return False


def keep(*, only_choices: bool = False) -> None:
    """Send the tab what it should hold now. A part of a page that runs alone can change `only_choices`."""
    known = _tab()
    parts = tab.parts_of(state.workspace(), state.context()) if known.is_wanted and not known.is_refused else {}
    known.is_too_large = parts is None
    known.holds_something |= bool(parts)
    suffix = "_of_part" if only_choices else ""
    with st.container(key=f"parts_tab{suffix}"):
        for name in ("choices",) if only_choices else _PARTS:
            if known.holds_something:
                _mount(f"tab_{name}{suffix}", name=name, text=(parts or {}).get(name, ""))
    if not only_choices:
        _warn_of_a_reload(known)


def _warn_of_a_reload(known: _Tab) -> None:
    """Say at the top of the sidebar if the tab cannot keep the visitor's network."""
    if state.workspace().own_network is not None and (known.is_too_large or known.is_refused):
        cause = "It is too large for this tab to keep" if known.is_too_large else "Your browser will not store it"
        st.sidebar.caption(f":orange[**A reload loses your network.**] {cause}. Save a scenario under Share.")


def show_status() -> None:
    """Say whether a reload keeps the visitor's own network, and offer to forget it."""
    known = _tab()
    if state.workspace().own_network is None or known.is_too_large or known.is_refused:
        return
    status = "This tab keeps your network over a reload." if known.is_wanted else "A reload forgets your network."
    if known.is_wanted and state.workspace().waiting:
        status += " Like a scenario, it leaves out the choices that are **not in force** with these files."
    with st.container(gap=None):
        st.caption(status)
        label = "Forget it on a reload" if known.is_wanted else "Keep it in this tab"
        st.button(
            label, type="tertiary", key="forget", on_click=setattr, args=(known, "is_wanted", not known.is_wanted)
        )
