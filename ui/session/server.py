"""Server settings that Streamlit's configuration file cannot express."""

import ctypes
import platform
import time
from functools import lru_cache

from starlette.formparsers import MultiPartParser
from streamlit import config

from core import limits, runtime

TRIM_SECONDS = 5


def prepare() -> None:
    runtime.tune()
    _return_freed_memory(period=time.monotonic() // TRIM_SECONDS)
    if config.get_option("client.showErrorDetails") != "none":  # a host may override the configuration file
        config.set_option("client.showErrorDetails", "none")
    most = limits.for_app().upload_mb
    if config.get_option("server.maxUploadSize") != most:
        config.set_option("server.maxUploadSize", most)
    # Starlette would pass any upload above 1 MB through a temporary file.
    MultiPartParser.spool_max_size = (most + 2) * limits.MEGABYTE


@lru_cache(maxsize=1)
def _return_freed_memory(period: float) -> None:
    """Once a period. By default glibc keeps freed arrays in a heap for each thread, and each run is a new thread."""
    if platform.libc_ver()[0] == "glibc":
        mmap_threshold, arena_max = -3, -8
        libc = ctypes.CDLL(None)
        libc.mallopt(mmap_threshold, limits.MEGABYTE)
        libc.mallopt(arena_max, 2)
        libc.malloc_trim(0)
