"""The watched server, as a host would start it that knows nothing of `st.App`."""

import runpy

from streamlit.web.server import app_discovery

app_discovery.discover_asgi_app = lambda path: app_discovery.AppDiscoveryResult(False, None, None)
runpy.run_module("tests.support.watched_server")
