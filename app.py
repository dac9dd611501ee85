"""Spillover's entry point. `streamlit run` imports it once for the server, then runs it as a script for each page."""

import streamlit as st

from ui.server import server

if __name__ == "__main__":
    from ui import frame, sidebar

    frame.run(sidebar.show)
else:
    app = st.App(__file__, middleware=server.MIDDLEWARE, lifespan=server.lifespan)
