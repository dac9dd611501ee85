"""What happens once, when the server starts, and the settings that Streamlit's configuration file cannot express."""

import asyncio
import logging
import threading
import webbrowser
from collections.abc import AsyncIterator
from concurrent.futures import Future
from contextlib import asynccontextmanager

import streamlit as st
from starlette.middleware import Middleware
from streamlit import config, net_util
from streamlit.runtime import Runtime

from core.base import limits
from core.base.runtime import glibc, tune_process

from . import hosted_demos, intake, internals, outbox, sweeper

MIDDLEWARE = [Middleware(intake.CountUploads)]
_M_MMAP_THRESHOLD = -3
_M_ARENA_MAX = -8
_EVERY_INTERFACE = (None, "", "0.0.0.0", "::")

_log = logging.getLogger(__name__)
_starting = threading.Lock()
_sweeping: Future[None] | None = None


@asynccontextmanager
async def lifespan(_app: st.App) -> AsyncIterator[None]:
    """Start the sweeper, load the demos and announce the address. An error here stops the server before any visit."""
    sweeping = _start(Runtime.instance(), asyncio.get_running_loop())
    hosted_demos.load()
    greet()
    try:
        yield
    finally:
        sweeping.cancel()


def prepare() -> None:
    """Enforce the settings that the app relies on, and start the sweeper if it is not running.

    This is called on each run, as a host may override the configuration file.
    """
    if _sweeping is None:
        _start_without_lifespan()
    if st.get_option("client.showErrorDetails") != "none":
        st.set_option("client.showErrorDetails", "none")
    upload_mb = limits.for_app().upload_mb
    if st.get_option("server.maxUploadSize") != upload_mb:
        config.set_option("server.maxUploadSize", upload_mb)


def greet() -> None:
    """Print the app's address and open it. Streamlit does neither for an `st.App` whose welcome is hidden."""
    if st.get_option("logger.hideWelcomeMessage"):
        print(f"Spillover is at {address()}", flush=True)
    if not st.get_option("server.headless"):
        # Some browsers return only when they are closed.
        threading.Thread(target=webbrowser.open, args=(address(),), daemon=True).start()


def address() -> str:
    """Return the app's address, as seen from the machine that it runs on."""
    host = st.get_option("server.address")
    if host in _EVERY_INTERFACE:
        host = "localhost"
    elif ":" in host:
        host = f"[{host}]"
    protocol = "https" if st.get_option("server.sslCertFile") else "http"
    port = st.get_option("server.port")
    path = st.get_option("server.baseUrlPath").strip("/")
    return f"{protocol}://{host}:{port}/{path}"


def _start(runtime: Runtime, loop: asyncio.AbstractEventLoop) -> Future[None]:
    """Check and adjust Streamlit, Starlette and the allocator, and return the running sweeper."""
    global _sweeping
    internals.check(runtime)
    intake.keep_in_memory()
    outbox.guard()
    # Streamlit would ask an outside host for the server's address when a request's origin is strange.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    # threadpoolctl keeps the thread that calls it for good, and a run's thread holds its visitor's whole session.
    loop.call_soon_threadsafe(tune_process)
    if libc := glibc():  # it would keep freed arrays in a heap for each thread, and each run is a new thread
        libc.mallopt(_M_MMAP_THRESHOLD, limits.MEGABYTE)
        libc.mallopt(_M_ARENA_MAX, 2)
    _sweeping = asyncio.run_coroutine_threadsafe(sweeper.keep_sweeping(runtime), loop)
    return _sweeping


def _start_without_lifespan() -> None:
    """Start up under a host that runs app.py as a plain script, and so passes over its `st.App`."""
    runtime = Runtime.instance()
    if type(runtime) is not Runtime:  # AppTest's stand-in: there is no server
        tune_process()
        return
    with _starting:
        if _sweeping is None:
            _start(runtime, runtime._get_async_objs().eventloop)
            _log.warning(
                "Spillover was not started by `streamlit run app.py`, so an upload counts against "
                "SPILLOVER_MAX_HELD_MB only once it has arrived."
            )
