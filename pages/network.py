"""Upload, build or generate a network, and see how it was read."""

from functools import partial

import streamlit as st

from core.output.files.network_files import FORMATS
from core.readers.billing.check import head_count
from core.workspace.questions import open_question
from core.workspace.settings import GENERATED
from ui import frame, messages, widgets
from ui.panels.files import question_panel, upload_panel
from ui.panels.network import editor_panel, picture_panel, recipe_panel, share_panel, source_panel
from ui.server.cache import cached
from ui.session import compute, downloads, state
from ui.view import network_view

frame.enter()
st.title("Network", anchor=False)
source_panel.return_after_upload()
tabs = [source_panel.UPLOAD_TAB, source_panel.BUILD_TAB, "Generate", "Save and export"]
upload, build, generate, export = st.tabs(tabs, key=source_panel.TAB_KEY, on_change="rerun")

if upload.open:
    with upload:
        upload_panel.show()
if generate.open:
    use_generated = partial(state.change, {"network": GENERATED})
    with generate:
        recipe_panel.show(after=use_generated)
        if state.get("network") != GENERATED:
            st.button("Generate it", type="primary", on_click=use_generated)
            st.stop()
        picture_panel.preview(compute.network())

if upload.open and open_question(state.workspace()):
    st.stop()  # the last network would be taken for the answer's

network = compute.network()
if build.open:
    with build:
        if not editor_panel.show(network):
            st.stop()
if export.open:
    with export:
        share_panel.save("save_on_page")
        share_panel.open_file()
        if open_question(state.workspace()):
            question_panel.show(state.workspace())
        elif refused := state.workspace().refusal:
            messages.refusal(refused.error, "scenario", state.reread)
    with export, messages.guard("export"):
        plan, _ = compute.plans()
        messages.say(
            "The network with each client's price, markup, discount, usage and centrality under the plan "
            f"“{plan.title}”. GraphML and GEXF have the map's positions, and GEXF its sizes and colours. "
            "Each file reads back here to the same prices at the same settings."
        )
        messages.warning(" ".join(plan.market.mu_notes))
        with st.container(horizontal=True):
            for ending, (title, _write) in FORMATS.items():
                widgets.download(
                    title, f"priced-network.{ending}", downloads.priced_network, compute.snapshot(), ending
                )

if upload.open or export.open:
    st.header(messages.escape(network.name), anchor=False)
    st.markdown(f"{cached(head_count)(network)}.")
    network_view.bare(network, key="network_view")
frame.next_step(frame.HOME, "Next: see it on the Dashboard")
