"""Sparing Python's garbage collector useless work."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """For building millions of objects that stay alive, which it would scan again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@contextmanager
def collector_spared() -> Iterator[None]:
    """For making garbage beside many objects that stay alive: it scans only the new ones."""
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()
