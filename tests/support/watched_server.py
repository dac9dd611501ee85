"""Streamlit, with a thread that keeps writing down how many objects still hold a marked upload."""

import gc
import os
import threading
import time
import weakref
from pathlib import Path

from streamlit.runtime.memory_media_file_storage import MemoryFile
from streamlit.runtime.uploaded_file_manager import UploadedFile, UploadedFileRec
from streamlit.web.cli import main

from core.networks.network import Network
from core.readers import Upload

KINDS = (Upload, UploadedFileRec, UploadedFile, Network, MemoryFile)


def holds_mark(item):
    if type(item) is MemoryFile:  # a download
        return b"marked" in item.content
    return type(item) in KINDS and "marked" in getattr(item, "name", "")


def search():
    """How many there are, and weak references to those that allow one."""
    # gc.get_objects() would take hold of tuples that other threads are still building, and make those threads fail.
    found = list(filter(holds_mark, gc.get_referrers(*KINDS)))
    return len(found), [weakref.ref(item) for item in found if not isinstance(item, tuple)]


def watch():
    """Nothing can be freed during a search, so the next one waits until what the last one found is gone."""
    while True:
        count, known = search()
        Path(os.environ["COUNT_FILE"]).write_text(str(count))
        time.sleep(1.3)
        while any(item() is not None for item in known):
            time.sleep(0.2)


threading.Thread(target=watch, daemon=True).start()
main()
