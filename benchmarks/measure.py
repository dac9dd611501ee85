"""Timing, peak memory and verdicts."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")
# A child's peak memory starts at its parent's, so a small process in between does the measuring.
_LAUNCHER = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stderr=subprocess.DEVNULL);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str


def timed(work: Callable[[], T]) -> tuple[float, T]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def python(*arguments: str | os.PathLike[str], folder: Path | None = None) -> Run:
    """A fresh interpreter, start-up included."""
    command = [sys.executable, "-c", _LAUNCHER, sys.executable, *map(str, arguments)]
    seconds, output = timed(lambda: subprocess.check_output(command, text=True, cwd=folder))
    printed, _, kilobytes = output.rstrip().rpartition("\n")
    return Run(seconds, int(kilobytes) / 1024, printed)


def verdict(what: str, value: float, *, at_least: float | None = None, at_most: float | None = None) -> None:
    met = (at_least is None or value >= at_least) and (at_most is None or value <= at_most)
    target = f"at least {at_least:g}" if at_least is not None else f"at most {at_most:g}"
    print(f"  {'met ' if met else 'MISS'}  {what}: {value:,.4g} (target: {target})", flush=True)


def fact(text: str) -> None:
    print(f"        {text}", flush=True)
