"""Uploads on their way in. They count against the limit from their first byte, and never touch the disk."""

import io
from functools import cache

from starlette.datastructures import FormData, UploadFile
from starlette.formparsers import MultiPartParser
from starlette.requests import Request
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

from core import limits
from core.readers import Upload

from . import tenancy

# Stands in for a file that there was no room for. An HTTP error would reach the visitor as a bare status code.
_TURNED_AWAY = b"\0Spillover had no room for this file"


@cache
def guard() -> None:
    """Streamlit has no hook for an upload, so this wraps the call in which Starlette reads one."""
    read_form = Request._get_form

    async def counted(request: Request, **options: int) -> FormData:
        tenant, file = (request.path_params.get(name) for name in ("session_id", "file_id"))
        if not tenant or not file:
            return await read_form(request, **options)
        most = limits.for_app().upload_mb * limits.MEGABYTE
        MultiPartParser.spool_max_size = 2 * most
        # It is in memory twice until it has been handed over.
        if not tenancy.reserve(tenant, file, 2 * max(int(request.headers.get("content-length") or most), 1)):
            async for _ in request.stream():
                pass
            return FormData(file=UploadFile(io.BytesIO(_TURNED_AWAY), filename="upload"))
        try:
            return await read_form(request, **options)
        except BaseException:
            tenancy.reserve(tenant, file, 0)
            raise

    Request._get_form = counted  # type: ignore[method-assign, assignment]


def take(files: list[UploadedFile]) -> list[Upload] | None:
    """The files, of which Streamlit then keeps no copy. None if there was no room for one of them."""
    uploads = [Upload(file.name, file.getvalue()) for file in files]
    if context := get_script_run_ctx():
        for file in files:
            context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)  # type: ignore[attr-defined]
            tenancy.reserve(context.session_id, file.file_id, 0)
    return None if any(upload.data == _TURNED_AWAY for upload in uploads) else uploads
