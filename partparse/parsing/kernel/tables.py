"""A grammar as the arrays that the kernel reads."""

import json
from typing import Any, NamedTuple

from partparse.parsing.kernel.arrays import View, copied


class Tables(NamedTuple):
    """Read-only, so any number of threads can share one. `layout` names the columns."""

    method: str
    theta: float
    symbols: list[str]  # symbol n is symbols[n - 1]
    tags: dict[str, int]  # those that the grammar knows, each with the symbol of its class
    longest: int  # substring
    tiers: int
    trie: View
    tests: View
    steps: View
    # The verifier, if there is one.
    features: View | None = None  # a row a feature: place, column
    slots: View | None = None  # [feature, symbol] -> row of weights; row 0 is all zeros
    weights: View | None = None  # the last two rows are the bias and the output weights
    scale: float = 0.0
    offset: float = 0.0

    def __reduce__(self) -> tuple[Any, ...]:
        return unpack, (pack(self),)


def pack(tables: Tables) -> bytes:
    """A line of JSON, and then the arrays as they lie in memory."""
    fields = tables._asdict()
    views = {name: fields.pop(name) for name in tables._fields if type(fields[name]) is memoryview}
    shapes = {name: (view.format, view.nbytes, view.shape) for name, view in views.items()}
    return b"".join([json.dumps([fields, shapes]).encode(), b"\n", *views.values()])


def unpack(data: bytes) -> Tables:
    """The reverse of `pack`."""
    start = data.index(b"\n") + 1
    fields, shapes = json.loads(data[:start])
    for name, (code, size, shape) in shapes.items():
        fields[name] = copied(memoryview(data)[start : start + size], code, *shape)
        start += size
    return Tables(**fields)
