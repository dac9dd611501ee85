"""Process-wide tuning for Spillover's own programs. Importing core as a library changes none of this."""

from functools import cache

import pyarrow as pa
from threadpoolctl import threadpool_limits


@cache
def tune() -> None:
    # The work is sparse products and short vectors, where BLAS threads only spin and fight with other visitors.
    threadpool_limits(1, user_api="blas")
    # Arrow's own allocator reserves a gigabyte up front and is slow to give memory back.
    pa.set_memory_pool(pa.system_memory_pool())
