"""Decide a file's format by its content, and call its reader."""

from ..errors import InputError
from .archive import unpack
from .client_table import read_client_table
from .delimited import read_grid
from .raw import RawClients, RawGraph
from .report import Job
from .tables import read_table
from .text import to_utf8


def read_network_file(data: bytes, job: Job, client_job: Job) -> RawGraph:
    return read_table(read_grid(_text(data, job), job), job)


def read_client_file(data: bytes, job: Job) -> RawClients:
    return read_client_table(read_grid(_text(data, job), job), job)


def _text(data: bytes, job: Job) -> bytes:
    data, _ = unpack(data, job.limits)
    if not data:
        raise InputError("The file is empty. Choose one with a row for each tie.")
    job.report.format = "Delimited text"
    return to_utf8(data, job)
