"""Sparing Python's garbage collector and C's allocator useless work."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

# From glibc's malloc.h.
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_MMAP_MAX, _M_ARENA_MAX = -1, -3, -4, -8


@contextmanager
def collector_paused() -> Iterator[None]:
    """Turn off garbage collection, which would rescan millions of new, lasting objects."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@contextmanager
def collector_frozen() -> Iterator[None]:
    """Hide all existing objects from the garbage collector, so that it scans only new ones."""
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()


def keep_freed_memory(in_one_heap: bool = False) -> None:
    """Make glibc keep freed memory, for a process that reallocates large blocks in each step.

    Otherwise it hands them back to the system, which clears each page anew. Threads and the
    largest blocks get memory of their own, which is still handed back unless all is `in_one_heap`.
    """
    import ctypes

    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_TRIM_THRESHOLD, 2**31 - 1)
        mallopt(_M_MMAP_THRESHOLD, 2**25)
        if in_one_heap:
            mallopt(_M_ARENA_MAX, 1)
            mallopt(_M_MMAP_MAX, 0)
