"""Uploads on their way in. They count against the limit from their first byte, and never touch the disk."""

import re
import sys
from email.message import Message as MimeHeaders

from starlette.datastructures import Headers
from starlette.formparsers import MultiPartParser
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

from core.base import limits
from core.readers import Upload

from . import tenancy

UPLOAD_PATH = re.compile(r"/_stcore/upload_file/(?P<session_id>[^/]+)/(?P<file_id>[^/]+)$")
# Stands in for a file that there was no room for. An HTTP error would reach the visitor as a bare status code.
_TURNED_AWAY = b"\0Spillover had no room for this file"


def keep_in_memory() -> None:
    """Keep uploads off the disk.

    Starlette would move a file to disk once it passes a megabyte. Streamlit bounds the size of each.
    """
    MultiPartParser.spool_max_size = sys.maxsize


class CountUploads:
    """Middleware that reserves room for each upload, and gives the room back unless the file is stored."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        path = UPLOAD_PATH.search(scope.get("path", ""))
        if path is None or scope.get("method") != "PUT":
            await self.app(scope, receive, send)
            return
        arrival = _Arrival(path["session_id"], path["file_id"], Headers(scope=scope), receive, send)
        try:
            await self.app(scope, arrival.receive, arrival.send)
        finally:
            arrival.release_unless_stored()


class _Arrival:
    """One upload, between the browser and Streamlit.

    Room is reserved when Streamlit first asks for the body. By then it has checked the session and the stated size.
    """

    def __init__(self, session_id: str, file_id: str, headers: Headers, receive: Receive, send: Send) -> None:
        self._session_id = session_id
        self._file_id = file_id
        self._headers = headers
        self._from_browser = receive
        self._to_browser = send
        self._has_room = False
        self._is_stored = False

    async def receive(self) -> Message:
        """Pass on the next part of the body, or a stand-in file if there is no room for the upload."""
        if not self._has_room:
            # It is in memory twice until it has been handed over.
            self._has_room = tenancy.reserve(self._session_id, self._file_id, 2 * self._size())
        if self._has_room:
            return await self._from_browser()
        await self._discard_body()
        return {"type": "http.request", "body": self._stand_in_form(), "more_body": False}

    async def send(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            self._is_stored = message["status"] < 300
        await self._to_browser(message)

    def release_unless_stored(self) -> None:
        if self._has_room and not self._is_stored:
            tenancy.release(self._session_id, self._file_id)

    def _size(self) -> int:
        """Return the size that the request states, or else the largest that is allowed."""
        stated = int(self._headers.get("content-length") or 0)
        return stated or limits.for_app().upload_mb * limits.MEGABYTE

    async def _discard_body(self) -> None:
        """Read and drop the body, as a browser reads the answer only when it has sent everything."""
        bytes_left = self._size()
        while bytes_left > 0:
            message = await self._from_browser()
            if not message.get("more_body"):
                return
            bytes_left -= len(message["body"])

    def _stand_in_form(self) -> bytes:
        """Return a multipart form whose one file marks the upload as turned away."""
        mime = MimeHeaders()
        mime["content-type"] = self._headers.get("content-type", "")
        boundary = b"--" + mime.get_boundary("").encode("latin-1")
        part_header = b'Content-Disposition: form-data; name="file"; filename="upload"'
        return b"\r\n".join([boundary, part_header, b"", _TURNED_AWAY, boundary + b"--", b""])


def take(files: list[UploadedFile]) -> list[Upload] | None:
    """Return the files as uploads, and drop Streamlit's copies. Return None if there was no room for one of them."""
    uploads = [Upload(file.name, file.getvalue()) for file in files]
    if context := get_script_run_ctx():
        for file in files:
            context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)  # type: ignore[attr-defined]
            tenancy.release(context.session_id, file.file_id)
    if any(upload.data == _TURNED_AWAY for upload in uploads):
        return None
    return uploads
