"""50 visitors to five demos, each with its own file at the hosted limits: all at once, then two at a time."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd

from core.base.limits import HOSTED
from core.output.files.csv_file import to_csv

from .demo_host import app_with_demos
from .headless_visitor import upload_and_read
from .measure import fact, verdict
from .visitors import megabytes

VISITORS = 50


def largest_file(seed: int) -> bytes:
    rng, count = np.random.default_rng(seed), HOSTED.ties - 1000
    ends = (rng.integers(HOSTED.clients, size=count), rng.permutation(count) % HOSTED.clients)
    return to_csv(pd.DataFrame({"source": ends[0] + 10**8, "target": ends[1] + 10**8}))


def run() -> None:
    files = [largest_file(seed) for seed in range(VISITORS)]
    fact(f"{HOSTED.clients:,} clients and {len(files[0]) / 2**20:.1f} MB each")
    for at_once in (VISITORS, 2):
        with app_with_demos() as (address, server):
            with ThreadPoolExecutor(at_once) as pool:
                answers = list(pool.map(upload_and_read, [address] * VISITORS, ["ties.csv"] * VISITORS, files))
            served, asked = (sum(word in answer for answer in answers) for word in ("profit", "Sorry"))
            fact(f"{at_once} at once: {served} were served, and {asked} asked to come back")
            verdict("visitors with neither", VISITORS - served - asked, at_most=0)
            verdict("peak memory, MB", megabytes(server.pid, "VmHWM"), at_most=690)
