"""Files on disk, for the command line and the Python API. The app writes none."""

from collections.abc import Callable, Mapping
from pathlib import Path

from ...base.errors import InputError


def write_by_ending(path: Path, makers: Mapping[str, Callable[[], bytes]]) -> None:
    """Write what the maker for the path's ending returns."""
    if path.suffix.lower() not in makers:
        raise InputError(f"Cannot tell what to write to {path}. End its name with {' or '.join(makers)}.")
    write(path, makers[path.suffix.lower()]())


def write(path: Path, data: bytes) -> None:
    """Write the data to a file, and turn a failure into an error that says what to do."""
    try:
        path.write_bytes(data)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another place.") from error
