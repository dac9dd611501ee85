"""Process-wide tuning for Spillover's own programs. Importing core as a library changes none of this."""

import ctypes
import os
import sys
from functools import cache
from importlib.util import LazyLoader, find_spec, module_from_spec

_THREADS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


@cache
def use_one_thread() -> None:
    """Limit BLAS to one thread.

    The work is sparse products and short vectors, where more threads only spin and fight with other visitors.
    """
    os.environ |= dict.fromkeys(_THREADS, "1")  # for the libraries that are not loaded yet
    if "numpy" in sys.modules:
        from threadpoolctl import threadpool_limits

        threadpool_limits(1, user_api="blas")


@cache
def glibc() -> ctypes.CDLL | None:
    """Return the C library, if it is the one whose allocator can be tuned."""
    if sys.platform != "linux":
        return None
    libc = ctypes.CDLL(None)
    return libc if hasattr(libc, "gnu_get_libc_version") else None


def reuse_memory() -> None:
    """Make the allocator keep freed memory, which suits a short run.

    Each large array would otherwise come from the system anew, a page fault at a time.
    """
    if libc := glibc():
        # The numbers of two of mallopt's parameters, from malloc.h.
        trim_threshold = -1
        mmap_max = -4
        libc.mallopt(trim_threshold, 2**31 - 1)
        libc.mallopt(mmap_max, 0)


def defer_numpy_tools() -> None:
    """Have numpy's Fortran compiler and its test helpers load only if they are used.

    scipy copies every name in numpy, which would load both, and take a tenth of a small run.
    """
    import numpy

    for name in ("f2py", "testing"):
        spec = None if f"numpy.{name}" in sys.modules else find_spec(f"numpy.{name}")
        if spec and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            module = sys.modules[spec.name] = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name, module)


@cache
def tune_process() -> None:
    """Limit BLAS to one thread, and make Arrow use the system's allocator."""
    import pyarrow as pa

    use_one_thread()
    # Arrow's own allocator reserves a gigabyte up front and is slow to give memory back.
    pa.set_memory_pool(pa.system_memory_pool())
