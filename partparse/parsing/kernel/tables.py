"""A grammar as the arrays that the kernel reads."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from partparse.grammar.guide import Guide, Sizes
from partparse.parsing.kernel.arrays import View, copied
from partparse.parsing.kernel.layout import STEP_LINE


class Patterns(NamedTuple):
    """People's rules, for the cascade. `layout` names the columns."""

    first_step: int
    files: list[str]  # for each step from that one on: the file of an extra rule, or ""
    wildcards: list[str]  # longest first: the symbols for tags that have none of their own
    null_sight: list[int]  # the most neighbours that a null rule looks at, left and right
    tested: View  # the columns of a node that some rule looks at
    rows: View  # [index in `tested`, symbol] -> row of `masks`
    masks: View  # the states that a value allows
    sets: View
    arcs: View
    states: View
    rules: View
    shapes: View
    ranks: View  # [row, symbol] -> its claim to be the head


class ExtraLine(int):
    """The line of an extra rule, which also knows its `file`."""

    file: str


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
    lean: float = 0.0
    # The guide, if there is one.
    guide: Guide | None = None
    tier_at: View | None = None  # for each step of log odds
    guide_tags: View | None = None  # the symbol of each, and of its class
    thetas: Sequence[Sequence[float]] = ()  # precisions, each with the θ that gives it
    outline: dict[str, Any] | None = None  # what people's rules must know of it; see `added`
    patterns: Patterns | None = None

    def extra_lines(self) -> dict[int, ExtraLine]:
        """By the steps of the extra rules."""
        lines = {}
        if self.patterns:
            for step, file in enumerate(self.patterns.files, self.patterns.first_step):
                if file:
                    lines[step] = ExtraLine(self.steps[step, STEP_LINE])
                    lines[step].file = file
        return lines

    def __reduce__(self) -> tuple[Any, ...]:
        return unpack, (pack(self),)


def pack(tables: Tables) -> bytes:
    """A line of JSON, and then the arrays as they lie in memory."""
    fields = tables._asdict()
    if tables.patterns:  # its names differ from those of the tables
        fields |= tables.patterns._asdict() | {"patterns": True}
    views = {name: fields.pop(name) for name in list(fields) if type(fields[name]) is memoryview}
    shapes = {name: (view.format, view.nbytes, view.shape) for name, view in views.items()}
    numbers = tables.guide[-2:] if tables.guide else ()
    fields["guide"] = tables.guide and [*tables.guide[:-2], *map(len, numbers)]
    return b"".join([json.dumps([fields, shapes]).encode(), b"\n", *views.values(), *numbers])


def unpack(data: bytes) -> Tables:
    """The reverse of `pack`."""
    start = data.index(b"\n") + 1
    fields, shapes = json.loads(data[:start])
    for name, (code, size, shape) in shapes.items():
        fields[name] = copied(memoryview(data)[start : start + size], code, *shape)
        start += size
    if fields["guide"]:
        sizes, *head, weights, _ = fields["guide"]
        numbers = data[start : start + weights], data[start + weights :]
        fields["guide"] = Guide._make([Sizes(*sizes), *head, *numbers])
    if fields["patterns"]:
        fields["patterns"] = Patterns._make(map(fields.pop, Patterns._fields))
    return Tables(**fields)
