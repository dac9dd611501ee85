"""`price` on a small file and on a million clients, against the first release. The runs take turns."""

import statistics
import tempfile
from pathlib import Path

from .measure import python
from .million import write_ties
from .release import ROOT, against_release, both_versions


def run() -> None:
    with tempfile.TemporaryDirectory() as name, both_versions() as versions:
        write_ties(million := Path(name, "ties.csv"))
        for what, ties, rounds in (("a small file", ROOT / "docs/example/ties.csv", 11), ("a million", million, 5)):
            command = ("-m", "core", "price", ties, "-o", Path(name, "prices.csv"))
            times = [[python(*command, folder=folder).seconds for folder in versions] for _ in range(rounds)]
            now, before = map(statistics.median, zip(*times, strict=True))
            against_release(what, now, before, at_most=0.7)
