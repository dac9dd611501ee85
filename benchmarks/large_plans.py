"""Two prices, five tiers and a floor on a large network with hubs, each from file to result in a fresh process."""

import json
import os
import tempfile
from pathlib import Path

import core

from .measure import fact, python, verdict

PLANS = {"two prices": "--scheme two-price", "five tiers": "--scheme tiers --tiers 5", "a floor at cost": "--floor 0.5"}


def run() -> None:
    """SPILLOVER_BENCH_NETWORK names a file to use, such as the Enron e-mail network, in place of a generated one."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(os.environ.get("SPILLOVER_BENCH_NETWORK") or Path(folder, "generated.csv"))
        if not path.exists():
            core.generate("attachment", 87_273, links=4, exponent=2.3).tie_table().to_csv(path, index=False)
        command = ("-m", "core", "price", path, "--load", "0.5", "--json")
        baseline = python(*command)
        fact(f"{path.name}, {json.loads(baseline.output)['clients']:,} clients: individual {baseline.seconds:.1f} s")
        for name, options in PLANS.items():
            result = python(*command, *options.split())
            fact(f"{name}: {result.seconds / baseline.seconds:.1f} times that")
            verdict(f"{name}, seconds", result.seconds, at_most=15)
            verdict(f"{name}, MB", result.megabytes, at_most=1000)
            if "two-price" in options:
                verdict("proven gap, %", 100 * json.loads(result.output)["gap"], at_most=2)
