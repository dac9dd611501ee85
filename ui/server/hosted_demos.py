"""Load the host's demos, once for all visitors."""

import logging
import os
import threading
from functools import cache
from pathlib import Path

from core.base.errors import InputError
from core.workspace import demos
from core.workspace.examples.examples import DEMOS

_log = logging.getLogger(__name__)
_loading = threading.Lock()


def load() -> None:
    """Make the scenarios in SPILLOVER_DEMOS the app's examples, unless they are already."""
    with _loading:
        _load(os.environ.get(demos.FOLDER_VARIABLE, "").strip())


@cache
def _load(folder: str) -> None:
    if not folder:
        return
    try:
        loaded, notes = demos.read_demos(Path(folder).expanduser())
    except InputError as error:
        _log.warning("%s The built-in examples are shown.", error)
        return
    for note in notes:
        _log.warning("%s", note)
    DEMOS.update(loaded)
