"""Arrays as memory views. Importing NumPy would take longer than a short parse."""

import math
import mmap
from array import array
from collections.abc import Iterable
from itertools import chain
from typing import Any, TypeAlias

View: TypeAlias = memoryview  # of one or two dimensions

_LARGE = 1 << 16  # bytes


def zeros(code: str, rows: int, *columns: int) -> View:
    """Return an array of zeros with an `array` type code, and with at least one row.

    A large one is mapped, so that its unused pages cost no memory.
    """
    shape = (max(rows, 1), *columns)
    size = array(code).itemsize * math.prod(shape)
    memory = bytearray(size) if size < _LARGE else mmap.mmap(-1, size, access=mmap.ACCESS_COPY)
    return shaped(memory, code, *shape)


def shaped(memory: Any, code: str, *shape: int) -> View:
    """Return a view of the same memory with another type code and shape."""
    cells: Any = memoryview(memory).cast("B")  # the stubs accept only literal codes
    view: View = cells.cast(code, shape)
    return view


def table(code: str, rows: Iterable[Iterable[int]], columns: int) -> View:
    """Return an array of `rows`, or of one row of zeros if there are none."""
    cells = array(code, chain.from_iterable(rows))
    return copied(cells, code, len(cells) // columns, columns)


def copied(memory: Any, code: str, *shape: int) -> View:
    """Return a copy, padded with zeros to `shape`.

    A large one starts at a page, so that its rows do not straddle cache lines.
    """
    view, source = zeros(code, *shape), memoryview(memory).cast("B")
    view.cast("B")[: len(source)] = source
    return view


def bit_numbers() -> View:
    """Return a table in which `table[(1 << n) % 67]` is n, for each n below 64.

    So `table[(bits & ~(bits - 1)) % 67]` is the lowest set bit, in C and in Python alike.
    """
    numbers = zeros("i", 67)
    for bit in range(64):
        numbers[(1 << bit) % 67] = bit
    return numbers
