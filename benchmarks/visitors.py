"""20 visitors at once on a server with five demos, each with its own upload: against one alone, and over 400 uploads.

The first 200 fill the cache to its limit. Over the second 200, memory must not grow.
"""

import statistics
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import core
from core.pricing.summaries.wording import headline

from .demo_host import app_with_demos
from .headless_visitor import upload_and_read
from .measure import fact, timed, verdict

AT_ONCE = 20
WAVES = 20


def case(number: int) -> tuple[bytes, str]:
    """A file of about 1,000 clients and 10,000 ties, and its right answer."""
    ties = core.generate("communities", 1000 + number, seed=number, links=10).tie_table()
    return ties.to_csv(index=False).encode(), headline(core.price(ties), core.price(ties, "uniform"))


def megabytes(process: int, field: str) -> float:
    lines = Path(f"/proc/{process}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024


def wave(address: str, cases: list[tuple[bytes, str]]) -> tuple[float, int]:
    """The mean wait for an answer, and how many answers are right."""

    def visit(own: tuple[bytes, str]) -> tuple[float, bool]:
        seconds, answer = timed(lambda: upload_and_read(address, "ties.csv", own[0]))
        return seconds, answer.replace("\\", "") == own[1]

    with ThreadPoolExecutor(len(cases)) as pool:
        waits, right = zip(*pool.map(visit, cases), strict=True)
    return statistics.mean(waits), sum(right)


def run() -> None:
    with app_with_demos() as (address, server):
        wave(address, [case(1000)])
        alone, _ = wave(address, [case(1001)])
        right = 0
        resident = []
        waits = []
        for number in range(WAVES):
            cases = [case(number * AT_ONCE + each) for each in range(AT_ONCE)]
            wait, count = wave(address, cases)
            right += count
            resident.append(megabytes(server.pid, "VmRSS"))
            waits.append(wait)
        together = statistics.median(waits)
        fact(f"An answer takes {together:.1f} s with {AT_ONCE} at once: {together / alone:.1f} times one alone's")
        fact(f"MB after each {AT_ONCE} uploads: {', '.join(f'{size:.0f}' for size in resident)}")
        verdict("visitors with their own right answer", right, at_least=AT_ONCE * WAVES)
        verdict("peak memory, MB", megabytes(server.pid, "VmHWM"), at_most=690)
        growth = sum(resident[-3:]) / sum(resident[WAVES // 2 - 1 : WAVES // 2 + 2]) - 1  # three waves even out noise
        verdict("growth over the second 200 uploads, %", 100 * growth, at_most=5)
