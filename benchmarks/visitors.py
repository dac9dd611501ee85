"""20 visitors at once on a hosted server, each with its own upload, over 400 uploads.

The first 200 fill the cache to its limit. Over the second 200, memory must not grow.
"""

import importlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import core
from core.pricing.wording import headline

from .headless_visitor import upload_and_read
from .measure import fact, timed, verdict

AT_ONCE, WAVES = 20, 20


def case(number: int) -> tuple[bytes, str]:
    """A file of about 1,000 clients and 10,000 ties, and its right answer."""
    ties = core.generate("communities", 1000 + number, seed=number, links=10).tie_table()
    return ties.to_csv(index=False).encode(), headline(core.price(ties), core.price(ties, "uniform"))


def megabytes(process: int, field: str) -> float:
    lines = Path(f"/proc/{process}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024


def run() -> None:
    with (
        importlib.import_module("tests.servers").hosted_app() as (address, server),
        ThreadPoolExecutor(AT_ONCE) as pool,
    ):

        def is_right(visitor: tuple[bytes, str]) -> bool:
            return upload_and_read(address, "ties.csv", visitor[0]).replace("\\", "") == visitor[1]

        right, resident = 0, []
        is_right(case(1000))
        alone, _ = timed(lambda: is_right(case(1001)))
        for wave in range(WAVES):
            visitors = [case(wave * AT_ONCE + number) for number in range(AT_ONCE)]
            seconds, results = timed(lambda: list(pool.map(is_right, visitors)))  # noqa: B023
            right += sum(results)
            resident.append(megabytes(server.pid, "VmRSS"))
        fact(f"one visitor {alone:.1f} s; {AT_ONCE} at once {seconds / alone:.1f} times that")
        fact(f"MB after each {AT_ONCE} uploads: {', '.join(f'{size:.0f}' for size in resident)}")
        verdict("visitors with their own right answer", right, at_least=AT_ONCE * WAVES)
        verdict("peak memory, MB", megabytes(server.pid, "VmHWM"), at_most=1000)
        growth = sum(resident[-3:]) / sum(resident[WAVES // 2 - 1 : WAVES // 2 + 2]) - 1  # three waves even out noise
        verdict("growth over the second 200 uploads, %", 100 * growth, at_most=5)
