"""The Share control: a link, a page and a scenario, each with what it holds."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import streamlit as st

from core.output.file_names import picture_stem
from core.output.page.page import has_own_costs
from core.studies.curves.ensemble import MUS
from core.workspace import scenario
from core.workspace.curves.kept import without_own_curves
from core.workspace.sharing import link, numbering
from core.workspace.sharing.link import Link
from core.workspace.sharing.open_edits import start_of

from ... import frame, messages, widgets
from ...server.cache import cached
from ...session import compute, downloads, state
from ...session.compute import Snapshot

_LINK_BOX = """
<div class="link-box"><input readonly aria-label="Link"><button type="button" aria-live="polite"></button></div>
<p class="link-note" hidden><b>This address leads to your own computer.</b> Others can open the link if they run
Spillover too, or if you change its start to a hosted Spillover's address. Otherwise, send the page below.</p>
"""


def button() -> None:
    """Show the button that opens the ways to share."""
    if st.button("Share", key="open_share", icon=":material/share:", type="primary"):
        _ways_to_share()


@st.dialog("Share", width="medium")
def _ways_to_share() -> None:
    with frame.running_part("share"):
        snapshot = compute.snapshot()
        with st.container(border=True), messages.guard("link"):
            st.subheader(":material/link: A link", anchor=False)
            _link(snapshot)
        with st.container(border=True), messages.guard("saved_page"):
            st.subheader(":material/web: A page", anchor=False)
            _page(snapshot)
        with st.container(border=True):
            st.subheader(":material/save: A scenario", anchor=False)
            save("save_in_dialog")
        with st.container(key="parts_escape"):
            st.components.v2.component("spillover_escape", js=_script("escape.js"), isolate_styles=False)()


def _script(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def _link(snapshot: Snapshot) -> None:
    """Show the link. The user's own data goes into it only on request."""
    values = dict(snapshot.values)
    is_own = state.workspace().is_own
    has_own_curves = without_own_curves(values)["kept"] != values["kept"]
    if is_own:
        st.markdown(_what_a_link_holds(snapshot))
        is_asked = st.toggle("Make a link with my network in it", key="link_with_data")
    else:
        st.markdown("It opens this page with your settings, selection and kept curves.")
        is_asked = has_own_curves and st.toggle("Add the kept curves of my own networks", key="link_with_data")
    if not is_asked:
        if not is_own:
            _link_box(cached(link.plain_link)(snapshot.network, values, snapshot.positions))
        return
    with_numbers = st.checkbox("Replace names with numbers", key="link_with_numbers", persist_state="session")
    start = start_of(state.workspace())
    what_if = "Show what my edits change. The link then also holds what I removed"
    if start is not None and not st.checkbox(what_if, True, key="link_with_start", persist_state="session"):
        start = None
    make = cached(link.link_with_data, "Making the link")
    # Numbered clients come in another order, which would be laid out differently.
    positions = snapshot.positions or (snapshot.scene().positions() if with_numbers and is_own else None)
    made = make(snapshot.network, values, positions, with_numbers, start)
    if made is None:
        messages.warning(
            f"This network is too large for a link, which holds {link.MAX_LENGTH:,} characters. Send the page below."
        )
        return
    _link_box(made)
    if start is not None and not made.has_start:
        st.caption("This link cannot hold the network as it was before your edits, so it shows only their result.")


def _what_a_link_holds(snapshot: Snapshot) -> str:
    text = (
        "**Anybody who has the link can see your network**: its ties, names, positions and the columns in use. "
        "It opens this page with your settings, selection and kept curves. No server stores it."
    )
    if snapshot.network.is_book:
        text += " It also holds each customer's price, usage, cost and renewal date, but no row of your customer list."
    return text


def _link_box(made: Link) -> None:
    box = st.components.v2.component("spillover_link", html=_LINK_BOX, js=_script("link_box.js"), isolate_styles=False)
    box(key="link_box", data={"ending": made.ending})
    if made.length > link.MAIL_LENGTH:
        length = round(made.length, -2)
        st.caption(f"It has about {length:,} characters. Some mail and chat programs cut a link this long.")


def _page(snapshot: Snapshot) -> None:
    """Say what a page holds, and offer it. A vendor's costs and profits go into it only on request."""
    network = snapshot.network
    st.markdown(
        "One HTML file with the Dashboard: both maps, the curve, μ in steps of 0.1, search and each client's reasons. "
        "It opens in a browser with no server, and shows the clients' names, ties and prices."
    )
    start = start_of(state.workspace())
    if start is not None:
        st.caption("It shows the network with your edits, and does not compare it with the start.")
    with_numbers = False
    if state.workspace().is_own:
        as_in_link = st.session_state.get("link_with_numbers", False)
        label = "Replace names with numbers in the page"
        with_numbers = st.checkbox(label, as_in_link, f"page_with_numbers_{as_in_link}", persist_state="session")
    if not st.session_state.get("link_with_start", True):
        start = None
    with_costs = False
    if has_own_costs(network):
        with_costs = st.checkbox("Include costs and profits", key="page_with_costs")
        if with_costs:
            costs = "**Anybody who has the page can see your costs and profits**, and each customer's usage."
        else:
            costs = "It holds no cost or profit, though somebody who knows the model could estimate them from prices."
        st.caption(f"{costs} It shows what each customer pays today, and any renewal date, but no billing row.")
    name = f"{picture_stem(numbering.NAME if with_numbers else network.name, 'dashboard')}.html"
    rows = network.size * len(MUS)
    widgets.download("Save page", name, downloads.page, snapshot, with_costs, with_numbers, start, rows=rows)


def save(key: str) -> None:
    """Say what a scenario holds, and offer it."""
    snapshot = compute.snapshot()
    network = snapshot.network
    text = "One file with the network and every setting. It opens here, on the command line and in Python."
    if network.rows is not None:
        text += " **It holds every row and column of the customer list.**"
    if state.workspace().waiting:
        text += " It leaves out the choices that are **not in force** with these files; Prices lists them."
    st.markdown(text)
    network = replace(network, positions=snapshot.positions) if snapshot.positions else network
    name = scenario.file_name(network)
    make = partial(scenario.save, compressed=name.endswith(".gz"))
    widgets.download("Save scenario", name, make, network, dict(snapshot.values), key=key)


def open_file() -> None:
    """Show an upload box for a scenario file."""
    widgets.uploader("Open a scenario", "scenario_file", state.drop)
