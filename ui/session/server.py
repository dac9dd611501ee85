"""Server settings that Streamlit's configuration file cannot express, and the thread that cleans up after visitors."""

import asyncio
import gc
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache as once

from streamlit import config, net_util, runtime
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.session_manager import SessionClient

from core import limits
from core.runtime import glibc, tune

from . import cache, intake, outbox, tenancy

SWEEP_SECONDS = 2
# A session must be closed before Streamlit's own time is up: after that it is out of reach, but still in memory.
MARGIN_SECONDS = 15


def prepare() -> None:
    _start()
    if config.get_option("client.showErrorDetails") != "none":  # a host may override the configuration file
        config.set_option("client.showErrorDetails", "none")
    most = limits.for_app().upload_mb
    if config.get_option("server.maxUploadSize") != most:
        config.set_option("server.maxUploadSize", most)


@once
def _start() -> None:
    # threadpoolctl keeps the thread that calls it for good, and a run's thread holds its visitor's whole session.
    with ThreadPoolExecutor(1) as apart:
        apart.submit(tune).result()
    intake.guard()
    outbox.guard()
    # Streamlit would ask an outside host for the server's address when a request's origin is strange.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    if libc := glibc():  # it would keep freed arrays in a heap for each thread, and each run is a new thread
        mmap_threshold, arena_max = -3, -8
        libc.mallopt(mmap_threshold, limits.MEGABYTE)
        libc.mallopt(arena_max, 2)
    threading.Thread(target=_keep_sweeping, name="spillover-sweeper", daemon=True).start()


def _keep_sweeping() -> None:
    """Streamlit drops a closed tab's session only when another visitor comes or goes."""
    collections = 0  # several, as a run or a download may still be ending
    while True:
        time.sleep(SWEEP_SECONDS)
        if collections:
            collections -= 1
            gc.collect()
        if runtime.exists():
            server = runtime.get_instance()
            outbox.sweep(server.media_file_mgr)
            if _close_sessions(server):
                collections = 3
        if libc := glibc():
            libc.malloc_trim(0)


def _close_sessions(server: runtime.Runtime) -> bool:
    """A visitor who is back in time, as after a change of Wi-Fi, finds everything in place."""
    gone = tenancy.leave(
        server.is_active_session, max(config.get_option("server.disconnectedSessionTTL") - MARGIN_SECONDS, 1)
    )
    if not gone:
        return False
    soon = server._get_async_objs().eventloop.call_soon_threadsafe
    for session in gone:
        soon(server.close_session, session)
        cache.forget(session)
    soon(_serve_nobody, server)
    return True


class _Nobody(SessionClient):
    def write_forward_msg(self, msg: ForwardMsg) -> None:
        """There is no browser to write to."""


def _serve_nobody(server: runtime.Runtime) -> None:
    """Streamlit keeps the session and the messages that it served last.

    An idle server would keep them for good, so an empty session takes their place.
    """
    nobody = server.connect_session(_Nobody(), user_info={})
    asyncio.get_running_loop().call_later(SWEEP_SECONDS, server.close_session, nobody)
    if info := server._session_mgr.get_session_info(nobody):
        info.session._enqueue_forward_msg(ForwardMsg())
