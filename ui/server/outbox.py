"""Downloads on their way out. They wait a fixed time for the browser to ask for them, and are then dropped.

Streamlit would drop one as soon as any two runs end: too soon on a busy server, and never on an idle one.
"""

import time

from streamlit.runtime import media_file_manager
from streamlit.runtime.media_file_manager import MediaFileManager, MediaFileMetadata
from streamlit.runtime.media_file_storage import MediaFileKind

WAIT_SECONDS = 15


class _ExpiringMetadata(MediaFileMetadata):
    """A media file's metadata, which marks a download for deletion once it has waited WAIT_SECONDS."""

    def __init__(self, kind: MediaFileKind = MediaFileKind.MEDIA) -> None:
        super().__init__(kind)
        self._made = time.monotonic()

    @property
    def is_marked_for_delete(self) -> bool:
        return self.kind == MediaFileKind.DOWNLOADABLE and time.monotonic() - self._made > WAIT_SECONDS


def guard() -> None:
    """Make Streamlit drop downloads by their age, in place of its own rule."""
    media_file_manager.MediaFileMetadata = _ExpiringMetadata  # type: ignore[misc]


def sweep(files: MediaFileManager) -> None:
    """Drop the downloads that have waited too long."""
    if any(file.is_marked_for_delete for file in files._file_metadata.copy().values()):
        files.remove_orphaned_files()
