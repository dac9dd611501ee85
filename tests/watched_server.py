"""Streamlit, with a thread that keeps writing down how many objects still hold a marked upload."""

import gc
import os
import threading
import time
import weakref
from pathlib import Path

from streamlit.web.cli import main


def holds_mark(item):
    kind = type(item).__name__
    if kind == "MemoryFile":  # a download
        return b"marked" in item.content
    return kind in ("Upload", "UploadedFileRec", "UploadedFile", "Network") and "marked" in getattr(item, "name", "")


def search():
    """How many there are, and weak references to those that allow one."""
    found = list(filter(holds_mark, gc.get_objects()))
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
