"""Saying where the app is, and opening it. Streamlit does neither for an `st.App` whose welcome is hidden."""

import threading
import webbrowser

import streamlit as st

_EVERY_INTERFACE = (None, "", "0.0.0.0", "::")


def greet() -> None:
    if st.get_option("logger.hideWelcomeMessage"):
        print(f"Spillover is at {address()}", flush=True)
    if not st.get_option("server.headless"):
        # Some browsers return only when they are closed.
        threading.Thread(target=webbrowser.open, args=(address(),), daemon=True).start()


def address() -> str:
    """The app's address, as seen from the machine that it runs on."""
    host = st.get_option("server.address")
    if host in _EVERY_INTERFACE:
        host = "localhost"
    elif ":" in host:
        host = f"[{host}]"
    protocol = "https" if st.get_option("server.sslCertFile") else "http"
    port = st.get_option("server.port")
    path = st.get_option("server.baseUrlPath").strip("/")
    return f"{protocol}://{host}:{port}/{path}"
