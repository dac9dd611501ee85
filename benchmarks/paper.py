"""All seven figures at full size, and the claims under both readings."""

import tempfile

from .measure import fact, python, verdict


def run() -> None:
    baseline = python("-m", "core", "sweep", "--generate", "attachment")
    with tempfile.TemporaryDirectory() as folder:
        whole = python("-m", "core", "paper", folder)
    fact(f"{whole.seconds / baseline.seconds:.1f} times one curve with bounds, which took {baseline.seconds:.1f} s")
    verdict("seconds", whole.seconds, at_most=60)
