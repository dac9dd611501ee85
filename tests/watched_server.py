"""Streamlit, with a thread that keeps writing down how many objects still hold a marked upload."""

import gc
import os
import threading
import time
from pathlib import Path

from streamlit.web.cli import main


def holds_mark(item):
    kind = type(item).__name__
    return kind in ("Upload", "UploadedFileRec", "UploadedFile", "Network") and "marked" in getattr(item, "name", "")


def watch():
    while True:
        Path(os.environ["COUNT_FILE"]).write_text(str(sum(map(holds_mark, gc.get_objects()))))
        time.sleep(1.3)  # while it looks, nothing can be freed


threading.Thread(target=watch, daemon=True).start()
main()
