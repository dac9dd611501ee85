"""gzip and zip, unpacked as a stream so that a bomb is refused before it fills memory."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, cast

from ....base import words
from ....base.errors import InputError
from ....base.limits import MEGABYTE, Limits

KEPT_WHILE_MEASURING = 64 * MEGABYTE
MAX_LAYERS = 3
MAX_MEMBERS = 5000
XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_ABOUT = re.compile("readme|licen[cs]e", re.IGNORECASE)


def unpack(data: bytes, limits: Limits) -> tuple[bytes, list[str]]:
    """Return the innermost file and the kinds of archive around it. A workbook stays zipped."""
    layers: list[str] = []
    while True:
        if data.startswith(b"\x1f\x8b"):
            data = _gunzip(data, limits)
            layers.append("gzip")
        elif is_zip(data) and not is_workbook(archive := open_zip(data, limits)):
            data = read_member(archive, _only_member(archive), limits)
            layers.append("zip")
        else:
            return data, layers
        if len(layers) > MAX_LAYERS:
            raise InputError(f"The file is packed more than {MAX_LAYERS} times over. Unpack it and use what is inside.")


def is_zip(data: bytes) -> bool:
    """Return whether the bytes start as a zip does."""
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_workbook(archive: zipfile.ZipFile) -> bool:
    """Return whether a zip is an Office or OpenDocument file."""
    return is_office_file(archive) or "content.xml" in archive.namelist()


def is_office_file(archive: zipfile.ZipFile) -> bool:
    """Return whether a zip has relationships that lead to its main part, or a workbook under the usual name."""
    return any(name.lower() in ("_rels/.rels", "xl/workbook.xml") for name in archive.namelist())


def open_zip(data: bytes, limits: Limits) -> zipfile.ZipFile:
    """Open a zip, or refuse it if it has too many files or unpacks to too much."""
    if data.count(b"PK\x01\x02") > MAX_MEMBERS:
        raise InputError(f"The archive holds more than {MAX_MEMBERS:,} files. Zip the network's file alone.")
    with _refusing_damage():
        archive = zipfile.ZipFile(io.BytesIO(data))
    size = sum(member.file_size for member in archive.infolist())
    limits.check("unpacked_mb", size, f"The archive unpacks to {size / MEGABYTE:,.0f} MB")
    return archive


def read_member(archive: zipfile.ZipFile, name: str, limits: Limits) -> bytes:
    """Return one file of a zip, within the limit on unpacked size."""
    with _refusing_damage():
        member = archive.getinfo(name)
    # The standard library cannot bound what one read of any other method unpacks.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or member.flag_bits & 1:
        raise InputError("The archive is encrypted or uses an unusual compression. Unpack it and use what is inside.")
    return _read_stream(lambda: archive.open(member), limits)


def _only_member(archive: zipfile.ZipFile) -> str:
    if "xl/workbook.bin" in archive.namelist():
        raise InputError("This is a binary Excel workbook (.xlsb). Save it as .xlsx or CSV.")
    files = [name for name in archive.namelist() if _is_visible_file(name)]
    names = [name for name in files if not _ABOUT.match(name.split("/")[-1])] or files
    if not names:
        raise InputError("The archive is empty. Choose one that holds the network's file.")
    if len(names) > 1:
        raise InputError(
            f"The archive holds {len(names):,} files ({words.listing(names, len(names))}). "
            "Unpack it and choose the one with the ties."
        )
    return names[0]


def _is_visible_file(name: str) -> bool:
    is_hidden = name.startswith("__MACOSX/") or name.split("/")[-1].startswith(".")
    return not is_hidden and not name.endswith("/")


def _gunzip(data: bytes, limits: Limits) -> bytes:
    return _read_stream(lambda: cast(IO[bytes], gzip.GzipFile(fileobj=io.BytesIO(data))), limits)


def _read_stream(open_stream: Callable[[], IO[bytes]], limits: Limits) -> bytes:
    """Read a stream whole. A large one is measured first without being kept, then read again."""
    with _refusing_damage():
        for keep_all in (False, True):
            kept = io.BytesIO()
            size = 0
            with open_stream() as stream:
                while chunk := stream.read(4 * MEGABYTE):
                    size += len(chunk)
                    limits.check("unpacked_mb", size, f"The archive unpacks to at least {size / MEGABYTE:,.0f} MB")
                    if keep_all or size <= KEPT_WHILE_MEASURING:
                        kept.write(chunk)
            if kept.tell() == size:
                break
    return kept.getvalue()


@contextmanager
def _refusing_damage() -> Iterator[None]:
    """Refuse the archive as damaged if unpacking fails in the block."""
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, KeyError, ValueError, OverflowError, RuntimeError) as e:
        raise InputError("The archive or workbook is damaged or cut short. Save or download it again.") from e
