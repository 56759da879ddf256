"""The data of a grammar: its rules and everything else that the parser needs."""

from dataclasses import dataclass, field
from typing import NamedTuple

from partparse.grammar.guide import Guide
from partparse.grammar.rules import Rule
from partparse.heads import HeadTable

FILE_MARK, FILE_VERSION = "partparse rules", 3
METHODS = ("scaffold", "classic")
GUIDES = ("small", "large", "none")
VERIFIER_UNITS = 32  # hidden units of the verifier; the kernel is compiled for this number
MAX_BIAS, MAX_OUTPUT = 16_000, 1_000  # so that the kernel's sums cannot overflow


class VerifierWeights(NamedTuple):
    """A network with one hidden layer that gives the log odds that a bracket is right.

    Each hidden unit sums its `bias` and one weight for each feature. The log odds are `offset +
    scale * sum(output * max(unit, 0)) + lean * guide_log_odds`.
    """

    weights: dict[tuple[str, str], dict[str, bytes]]  # (place, attribute) -> value -> int8 [units]
    bias: tuple[int, ...]  # [units]
    output: tuple[int, ...]  # [units]
    scale: float
    offset: float
    lean: float = 0.0  # the weight of the guide's log odds that the bracket is a phrase


@dataclass(repr=False)
class GrammarData:
    """Everything that a rule file holds.

    `Grammar` adds `save`. It is a class apart because it imports the writer, which imports this.
    """

    rules: list[Rule]
    heads: HeadTable
    method: str = "scaffold"
    theta: float = 100.0  # a bracket is dissolved if its chance of error, in percent, is higher
    tiers: tuple[float, ...] = ()  # the highest error rate of each tier but the last
    classes: dict[str, tuple[str, ...]] = field(default_factory=dict)  # "NN+" -> ("NN", "NNS")
    tags: tuple[str, ...] = ()  # the treebank's tag set, to notice input that has another
    verifier: VerifierWeights | None = None
    notes: tuple[str, ...] = field(default=(), compare=False)  # comments that head the file
    guide: Guide | None = None
    thetas: tuple[tuple[float, float], ...] = ()  # pairs of a precision and the θ that gives it
    projection: str | None = None  # how dependencies became its phrases, if they did
    upos: dict[str, str] = field(default_factory=dict)  # each tag's universal part of speech
    version: int = field(default=0, compare=False)  # the file's format version; 0 if not read

    def is_user_pattern(self, rule: Rule) -> bool:
        """Return whether a rule is a user's pattern, which an automaton matches and not the trie.

        Rules that a user adds to a version 1 file go into the trie, like learned ones.
        """
        return rule.evidence is None and (self.version > 1 or bool(rule.file))
