"""A grammar as the arrays that the kernel reads."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from partparse.grammar.guide import Guide, GuideSizes
from partparse.parsing.kernel.arrays import View, copied
from partparse.parsing.kernel.layout import STEP_LINE


class Patterns(NamedTuple):
    """Users' rules, compiled for the cascade. `layout` explains the columns."""

    first_step: int  # the row of `Tables.steps` at which the steps of these rules begin
    files: list[str]  # [step - first_step] -> the file of an extra rule, or ""
    wildcards: list[str]  # such as `NN.*`, longest first; they stand in for tags without a symbol
    null_sight: list[int]  # the most neighbours that a null rule tests: [left, right]
    tested: View  # [test] -> a column of `Chart.values` that some rule tests
    rows: View  # [test, symbol] -> row of `masks`
    masks: View  # [row, word] -> the states that accept that symbol in that column
    sets: View  # [word, SET_*]
    arcs: View  # [state, ARC_*]
    states: View  # [state, STATE_*]
    rules: View  # [rule, RULE_*]
    shapes: View  # [step - first_step, TEMPLATE_*]
    ranks: View  # [row, symbol] -> rank; the child with the highest is the head


class ExtraLine(int):
    """The line number of an extra rule, which also carries the name of its `file`."""

    file: str


class Tables(NamedTuple):
    """A compiled grammar. It is read-only, so threads can share it. See `layout` for columns."""

    method: str  # by which the grammar was learned
    theta: float  # its default θ
    symbols: list[str]  # symbol n is symbols[n - 1]
    tags: dict[str, int]  # each tag and label that the grammar knows -> the symbol of its class
    longest: int  # the most elements in the substring of a learned rule
    tiers: int  # how many there are
    trie: View  # [state + symbol, TRIE_*]
    tests: View  # [cell]
    steps: View  # [step, STEP_*]
    # The verifier, if there is one. `VerifierWeights` explains the three numbers.
    features: View | None = None  # [feature, FEATURE_*]
    slots: View | None = None  # [feature, symbol] -> row of `weights`; row 0 is all zeros
    weights: View | None = None  # [row, unit]; the last two rows are the bias and output weights
    scale: float = 0.0
    offset: float = 0.0
    lean: float = 0.0
    # The guide, if there is one.
    guide: Guide | None = None
    tier_at: View | None = None  # [entry for the log odds of a match] -> its tier
    guide_tags: View | None = None  # [tag, GUIDE_TAG_*]
    thetas: Sequence[Sequence[float]] = ()  # pairs of a precision and the θ that gives it
    projection: str | None = None  # these two are as in `GrammarData`
    upos: dict[str, str] | None = None
    # What users' rules are compiled against (see `user_rules.outline`), and those rules.
    outline: dict[str, Any] | None = None
    patterns: Patterns | None = None

    def extra_lines(self) -> dict[int, ExtraLine]:
        """Map each step of an extra rule to the line of that rule."""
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
    """Serialize tables: a line of JSON, the arrays' bytes, then the guide's weights and biases."""
    fields = tables._asdict()
    if tables.patterns:  # the two share no field name, so they can share a dict
        fields |= tables.patterns._asdict() | {"patterns": True}
    views = {name: fields.pop(name) for name in list(fields) if type(fields[name]) is memoryview}
    shapes = {name: (view.format, view.nbytes, view.shape) for name, view in views.items()}
    parameters = []
    if guide := tables.guide:
        parameters = [guide.weights, guide.biases]
        sizes = {"weights": len(guide.weights), "biases": len(guide.biases)}
        fields["guide"] = list((guide._asdict() | sizes).values())
    return b"".join([json.dumps([fields, shapes]).encode(), b"\n", *views.values(), *parameters])


def unpack(data: bytes) -> Tables:
    """Restore tables from the result of `pack`."""
    start = data.index(b"\n") + 1
    fields, shapes = json.loads(data[:start])
    for name, (code, size, shape) in shapes.items():
        fields[name] = copied(memoryview(data)[start : start + size], code, *shape)
        start += size
    if fields["guide"]:
        stored = dict(zip(Guide._fields, fields["guide"], strict=True))
        end = start + stored["weights"]
        stored.update(
            sizes=GuideSizes(*stored["sizes"]), weights=data[start:end], biases=data[end:]
        )
        fields["guide"] = Guide(**stored)
    if fields["patterns"]:
        fields["patterns"] = Patterns._make(map(fields.pop, Patterns._fields))
    return Tables(**fields)
