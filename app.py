"""Spillover's entry point. `streamlit run` imports it once for the server, then runs it as a script for each page."""

import streamlit as st

from ui.server import server

if __name__ == "__main__":
    from ui import frame, sidebar
    from ui.panels.network import share_panel

    frame.run(sidebar.show, share_panel.button)
else:
    app = st.App(__file__, middleware=server.MIDDLEWARE, lifespan=server.lifespan)
