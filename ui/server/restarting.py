"""Restart a hosted server when its code changes.

Streamlit reads a page's script anew, but keeps the modules that it has imported. So on a host that updates the files
under a running server, as Community Cloud does after a push, new pages would call old code.
"""

import logging
import os
import sys
from pathlib import Path

from core.base import limits

ROOT = Path(__file__).parents[2]
_FOLDERS = ("core", "pages", "ui")
_SOURCE_ENDINGS = (".py", ".js", ".css", ".html")
_FIRST_AFTER_STDERR = 3
Stamps = dict[str, tuple[int, int]]

_log = logging.getLogger(__name__)


class CodeWatch:
    """Tells when the app's code differs from what the server started with."""

    def __init__(self, root: Path = ROOT) -> None:
        self._root = root
        self._at_start = self._latest = self._stamps()

    def has_new_code(self) -> bool:
        """Return whether the code has changed, but not since the last call, so that an update is complete."""
        before = self._latest
        self._latest = self._stamps()
        return self._latest == before and self._latest != self._at_start

    def _stamps(self) -> Stamps:
        """Return each source file's time of change and its size."""
        paths = [str(self._root / "app.py")]
        for top in _FOLDERS:
            for folder, subfolders, names in os.walk(self._root / top):
                subfolders[:] = [name for name in subfolders if name != "__pycache__"]
                paths += [f"{folder}/{name}" for name in names if name.endswith(_SOURCE_ENDINGS)]
        stamps = {}
        for path in paths:
            try:
                status = Path(path).stat()
            except FileNotFoundError:  # the update has just removed it
                continue
            stamps[path] = status.st_mtime_ns, status.st_size
        return stamps


def is_wanted() -> bool:
    """Return whether this server restarts itself. A user's own does not, and Windows cannot replace a process."""
    return os.name != "nt" and os.environ.get(limits.LOCAL_FLAG) != "1"


def restart() -> None:
    """Replace this process with a new run of the command that started it. Open tabs connect again by themselves."""
    _log.warning("Spillover's code has changed, so the server restarts.")
    os.closerange(_FIRST_AFTER_STDERR, os.sysconf("SC_OPEN_MAX"))  # the new server needs the port
    os.execv(sys.executable, [sys.executable, *sys.orig_argv[1:]])
