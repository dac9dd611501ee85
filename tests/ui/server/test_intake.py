"""The middleware in front of Streamlit's own upload route."""

import asyncio
import tempfile
from types import SimpleNamespace

import pytest
from starlette.applications import Starlette
from starlette.formparsers import MultiPartParser
from starlette.requests import ClientDisconnect
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.uploaded_file_manager import UploadedFile
from streamlit.web.server.starlette import starlette_routes

from ui.server import intake, server, tenancy

OPENING = b'--edge\r\nContent-Disposition: form-data; name="f"; filename="ties.csv"\r\n\r\n'
CLOSING = b"\r\n--edge--\r\n"


def held():
    return sum(sum(tenant.sizes.values()) for tenant in tenancy._tenants.values())


class Host:
    def __init__(self):
        self.files = MemoryUploadedFileManager("/upload")
        runtime = SimpleNamespace(is_active_session=lambda session: session == "visitor")
        routes = starlette_routes.create_upload_routes(runtime, self.files, "under/a/path")
        self.app = Starlette(routes=routes, middleware=server.MIDDLEWARE)
        self.held_at_each_chunk = []

    def put(self, chunks, *, session="visitor", states_size=True, hangs_up=False):
        """Returns the status."""
        headers = [(b"content-type", b"multipart/form-data; boundary=edge")]
        if states_size:
            headers.append((b"content-length", b"%d" % sum(map(len, chunks))))
        path = f"/under/a/path/_stcore/upload_file/{session}/file"
        scope = {"type": "http", "method": "PUT", "path": path, "headers": headers}
        self.unread = [{"type": "http.request", "body": chunk, "more_body": True} for chunk in chunks]
        if hangs_up:
            self.unread.append({"type": "http.disconnect"})
        else:
            self.unread[-1]["more_body"] = False
        answers = []

        async def receive():
            self.held_at_each_chunk.append(held())
            return self.unread.pop(0)

        async def send(message):
            answers.append(message)

        asyncio.run(self.app(scope, receive, send))
        return answers[0]["status"]

    def taken(self):
        [record] = self.files.get_files("visitor", ["file"])
        return intake.take([UploadedFile(record, None)])


@pytest.fixture
def host(monkeypatch):
    monkeypatch.setattr(tenancy, "_tenants", {})
    monkeypatch.setattr(starlette_routes, "is_xsrf_enabled", lambda: False)
    monkeypatch.setattr(MultiPartParser, "spool_max_size", MultiPartParser.spool_max_size)
    return Host()


def test_an_upload_counts_from_its_first_byte(host):
    assert host.put([OPENING, b"a,b", CLOSING]) == 204
    assert host.held_at_each_chunk[0] == held() == 2 * len(OPENING + b"a,b" + CLOSING)
    assert host.taken()[0].data == b"a,b"


@pytest.mark.parametrize(("size", "states_size"), [(600_000, True), (3, False)])
def test_an_upload_that_may_not_fit_is_read_to_its_end_and_not_kept(host, monkeypatch, size, states_size):
    monkeypatch.setenv("SPILLOVER_MAX_HELD_MB", "1")
    assert host.put([OPENING, b"x" * size, CLOSING], states_size=states_size) == 204
    assert host.unread == []
    assert held() == 0
    assert host.taken() is None


def test_an_upload_that_breaks_off_gives_its_room_back(host):
    with pytest.raises(ClientDisconnect):
        host.put([OPENING, b"a,b"], hangs_up=True)
    assert host.held_at_each_chunk[0] > 0
    assert held() == 0


def test_a_form_that_streamlit_refuses_gives_its_room_back(host):
    assert host.put([b"--edge--\r\n"]) == 400
    assert held() == 0


def test_an_upload_for_an_unknown_session_takes_no_room(host):
    assert host.put([OPENING, b"a,b", CLOSING], session="gone") == 400
    assert not tenancy.is_here("gone")


def test_a_large_upload_stays_off_the_disk(host, monkeypatch):
    moved_to_disk = []
    monkeypatch.setattr(tempfile.SpooledTemporaryFile, "rollover", lambda file: moved_to_disk.append(file))
    large = [OPENING, b"x" * 3_000_000, CLOSING]
    monkeypatch.setattr(MultiPartParser, "spool_max_size", 1_000_000)
    host.put(large)
    assert moved_to_disk

    moved_to_disk.clear()
    intake.keep_in_memory()
    assert host.put(large) == 204
    assert not moved_to_disk
