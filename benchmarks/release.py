"""The first release beside this checkout, as a baseline that runs on the same machine and libraries."""

import compileall
import io
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .measure import fact, verdict

COMMIT, ROOT = "e66233d", Path(__file__).parents[1]


@contextmanager
def both_versions() -> Iterator[tuple[Path, Path]]:
    """The folders of this version and of the release."""
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(subprocess.check_output(["git", "archive", COMMIT], cwd=ROOT))) as archive:
            archive.extractall(folder, filter="data")
        for package in (root / name for root in (ROOT, Path(folder)) for name in ("core", "ui")):
            compileall.compile_dir(package, quiet=1)
        yield ROOT, Path(folder)


def against_release(what: str, now: float, before: float, at_most: float) -> None:
    fact(f"{what}: {now:.3f} s, and {before:.3f} s at {COMMIT}")
    verdict(f"{what}, as a share of that", now / before, at_most=at_most)
