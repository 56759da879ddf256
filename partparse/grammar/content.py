"""A grammar: the rules and everything else that the parser needs."""

from dataclasses import dataclass, field
from numbers import Real
from typing import NamedTuple

from partparse.errors import PartparseError
from partparse.grammar.guide import Guide
from partparse.grammar.rules import Rule
from partparse.heads import HeadTable

FILE_MARK, FILE_VERSION = "partparse rules", 2
METHODS = ("scaffold", "classic")
GUIDES = ("small", "large", "none")
UNITS = 32  # hidden units of the verifier; the kernel is compiled for this number
MAX_BIAS, MAX_OUTPUT = 16_000, 1_000  # so that the kernel's sums cannot overflow


class VerifierWeights(NamedTuple):
    """A network with one hidden layer that gives the log odds that a bracket is right.

    Each hidden unit sums its `bias` and one weight a feature. The log odds are
    `offset + scale * sum(output * max(unit, 0))`, and `lean` times the guide's own.
    """

    weights: dict[tuple[str, str], dict[str, bytes]]  # (place, attribute) -> value -> int8 a unit
    bias: tuple[int, ...]
    output: tuple[int, ...]
    scale: float
    offset: float
    lean: float = 0.0


@dataclass(repr=False)
class Content:
    """All that a rule file holds."""

    rules: list[Rule]
    heads: HeadTable
    method: str = "scaffold"
    theta: float = 100.0
    tiers: tuple[float, ...] = ()  # the highest error rate of each tier but the last
    classes: dict[str, tuple[str, ...]] = field(default_factory=dict)  # of tags, in substrings
    tags: tuple[str, ...] = ()  # of the treebank, to notice input with another tag set
    verifier: VerifierWeights | None = None
    notes: tuple[str, ...] = field(default=(), compare=False)  # comments that head the file
    guide: Guide | None = None
    thetas: tuple[tuple[float, float], ...] = ()  # precisions, each with the θ that gives it
    version: int = field(default=0, compare=False)  # of the file, if it was read from one

    def in_cascade(self, rule: Rule) -> bool:
        """Whether a rule is a pattern. Rules added to a version 1 file stay in its index."""
        return rule.evidence is None and (self.version > 1 or bool(rule.file))


def check_percent(value: float, name: str) -> float:
    if not isinstance(value, Real) or not 0 <= value <= 100:
        raise PartparseError(f"{name} is a percentage from 0 to 100, not {value!r}")
    return float(value)
