"""Cleaning up after visitors. Streamlit drops a closed tab's session only when another visitor comes or goes."""

import asyncio
import gc
import logging
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime import Runtime
from streamlit.runtime.session_manager import SessionClient

from core.base.runtime import glibc

from . import cache, outbox, restarting, tenancy

SWEEP_SECONDS = 2
# A session must be closed before Streamlit's own time is up: after that it is out of reach, but still in memory.
MARGIN_SECONDS = 15
# Several, as a run or a download may still be ending.
COLLECTIONS_AFTER_CLOSING = 3

_log = logging.getLogger(__name__)


async def keep_sweeping(runtime: Runtime) -> None:
    """Drop old downloads, give memory back, close abandoned sessions and look for new code, until cancelled.

    It runs on the event loop. A step that fails holds up no other, nor the next round.
    """
    collections_due = 0
    watch = restarting.CodeWatch()
    while True:
        await asyncio.sleep(SWEEP_SECONDS)
        with _logging_failure("drop old downloads"):
            await asyncio.to_thread(outbox.sweep, runtime.media_file_mgr)
        with _logging_failure("give memory back"):
            await asyncio.to_thread(_give_memory_back, collect=collections_due > 0)
        collections_due = max(collections_due - 1, 0)
        with _logging_failure("close abandoned sessions"):
            if _close_abandoned_sessions(runtime):
                collections_due = COLLECTIONS_AFTER_CLOSING
        with _logging_failure("restart with new code"):
            if restarting.is_wanted() and await asyncio.to_thread(watch.has_new_code):
                restarting.restart()


@contextmanager
def _logging_failure(step: str) -> Iterator[None]:
    try:
        yield
    except Exception:
        _log.exception("Spillover's sweeper could not %s. It keeps running.", step)


def _give_memory_back(*, collect: bool) -> None:
    if collect:
        gc.collect()
    if libc := glibc():
        libc.malloc_trim(0)


def _close_abandoned_sessions(runtime: Runtime) -> bool:
    """Close the sessions of visitors who have left, and return whether there were any.

    A visitor who is back in time, as after a change of Wi-Fi, loses nothing.
    """
    grace_seconds = max(st.get_option("server.disconnectedSessionTTL") - MARGIN_SECONDS, 1)
    abandoned = tenancy.leave(runtime.is_active_session, grace_seconds)
    if not abandoned:
        return False
    for session_id in abandoned:
        with _logging_failure("close a session"):
            runtime.close_session(session_id)
        with _logging_failure("drop a session's results"):
            cache.forget(session_id)
    with _logging_failure("displace the last session"):
        _displace_last_session(runtime)
    return True


class _NoBrowser(SessionClient):
    """The client of an empty session, which has no browser."""

    def write_forward_msg(self, msg: ForwardMsg) -> None:
        """Drop the message, as there is no browser to write to."""


def _displace_last_session(runtime: Runtime) -> None:
    """Put an empty session in the place of the one that Streamlit served last.

    Streamlit keeps the session and the messages that it served last, and an idle server would keep them for good.
    """
    empty_session = runtime.connect_session(_NoBrowser(), user_info={})
    asyncio.get_running_loop().call_later(SWEEP_SECONDS, runtime.close_session, empty_session)
    if info := runtime._session_mgr.get_session_info(empty_session):
        info.session._enqueue_forward_msg(ForwardMsg())
