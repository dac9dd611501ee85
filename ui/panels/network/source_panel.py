"""The ways to another network: upload, draw or generate one, or try a vendor's book. Each ends on the Dashboard."""

import streamlit as st

from core.networks.generators import SHAPE_FIELDS
from core.workspace.examples.examples import BOOK
from core.workspace.settings import GENERATED

from ... import controls, frame
from ...session import canvas, compute, state

UPLOAD_TAB = "Upload"
BUILD_TAB = "Build by hand"
TAB_KEY = "network_tab"
# Set by the Upload button: the digest of the visitor's network at that time.
_LEFT_FROM = "network_left_from"
_IS_COMPARING = "is_comparing"


def buttons() -> None:
    """Show the sidebar's buttons. They are not on the Network page, so any upload that was begun there is over."""
    st.session_state.pop(_LEFT_FROM, None)
    with st.container(horizontal=True, gap="xsmall", key="sources"):
        if st.button("Upload", type="primary"):
            st.session_state[_LEFT_FROM] = _digest_on_show()
            st.session_state[_IS_COMPARING] = frame.current() is frame.PAGES["curves"] and bool(state.get("kept"))
            _open_network_page(UPLOAD_TAB)
        if st.button("Draw"):
            canvas.open_for_drawing()
            frame.go_home()
        if st.button("Generate", on_click=_generate) and frame.current() is not frame.PAGES[frame.HOME]:
            frame.go_home()
    if state.workspace().is_own:
        has_files = bool(state.workspace().inputs.files)
        frame.link("network", "Direction, columns and files" if has_files else "Direction, tables and exports")
    elif state.get("network") != BOOK:
        label = "Try a vendor's book"
        st.button(
            label, icon=":material/arrow_forward:", type="tertiary", on_click=state.change, args=({"network": BOOK},)
        )


def recipe() -> None:
    """Show the generator's controls, two to a row."""
    kind = controls.show("kind", help=None)
    names = ("size", *SHAPE_FIELDS[kind], "seed")
    with st.container(horizontal=True, gap="xsmall", key="recipe", vertical_alignment="bottom"):
        for name in names:
            controls.show(name, width=104, help=None)


def return_after_upload() -> None:
    """Go to the Dashboard, or back to kept curves, once a plain graph is read without doubt. A book is checked."""
    workspace = state.workspace()
    if st.session_state.get(TAB_KEY, UPLOAD_TAB) != UPLOAD_TAB:
        st.session_state.pop(_LEFT_FROM, None)
    if not workspace.is_own or workspace.refusal:
        return
    if st.session_state.get(_LEFT_FROM, _digest_on_show()) == _digest_on_show():
        return
    del st.session_state[_LEFT_FROM]
    reading = workspace.reading
    if reading is None or not (reading.report.warnings or reading.client_report.warnings or reading.network.is_book):
        frame.go_to("curves" if st.session_state.get(_IS_COMPARING) else frame.HOME)


def _digest_on_show() -> str:
    return compute.network().digest if state.workspace().is_own else ""


def _open_network_page(tab: str) -> None:
    st.session_state[TAB_KEY] = tab
    st.switch_page("pages/network.py")


def _generate() -> None:
    """Switch to a generated network, or if one is on show to the next draw."""
    if state.get("network") == GENERATED:
        state.change({"seed": (state.get("seed") + 1) % 2**32})
    state.change({"network": GENERATED})
