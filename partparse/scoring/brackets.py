"""Matching the brackets of one sentence."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any

from partparse.scoring.params import DEFAULT_PARAMS, Params
from partparse.tree import Span, Token, Tree

# A label and two positions, which count scored tokens only.
Bracket = tuple[str, int, int]
# Anything that begins with a label, a start and an end, such as a `Span`.
Spans = Iterable[Sequence[Any]]


class Gold:
    """A gold tree under `TOP`, prepared so that any number of parses can be held against it."""

    def __init__(self, tree: Tree, params: Params = DEFAULT_PARAMS) -> None:
        self.params = params
        self.tokens = tree.tokens()
        self.scored = scored_tokens(self.tokens, params)
        self._spans = tree.spans()
        self._slots = to_brackets(self._spans, self.scored, params)
        self.brackets = [bracket for bracket in self._slots if bracket]

    def judge(self, spans: Spans) -> list[bool | None]:
        """For each span over the gold tokens, whether it is right, or `None` if not scored."""
        return match(to_brackets(spans, self.scored, self.params), self.brackets)

    def missed(self, spans: Spans) -> list[Span]:
        """The scored gold phrases that none of the spans matches."""
        found = match(self._slots, to_brackets(spans, self.scored, self.params))
        return [span for span, hit in zip(self._spans, found, strict=True) if hit is False]


def judge(
    gold: Tree, spans: Spans, params: Params = DEFAULT_PARAMS
) -> tuple[list[bool | None], int]:
    """The verdicts of `Gold.judge`, and the number of gold brackets."""
    prepared = Gold(gold, params)
    return prepared.judge(spans), len(prepared.brackets)


def scored_tokens(tokens: list[Token], params: Params) -> list[bool]:
    """For each token, whether it counts."""
    return list(map(params.scores, tokens))


def to_brackets(spans: Spans, scored: list[bool], params: Params) -> list[Bracket | None]:
    """Each span as it is compared; `None` for a deleted label or only punctuation."""
    positions = list(accumulate(scored, initial=0))
    brackets: list[Bracket | None] = []
    for span in spans:
        label, start, end = span[0], positions[span[1]], positions[span[2]]
        if start == end or params.deletes(label):
            brackets.append(None)
        else:
            brackets.append((params.label(label) if params.labelled else "", start, end))
    return brackets


def match(
    brackets: Iterable[Bracket | None], others: Iterable[Bracket | None]
) -> list[bool | None]:
    """Whether each bracket is among the others, of which each serves once, for the first taker."""
    unused: dict[Bracket | None, int] = {}
    for other in others:
        unused[other] = unused.get(other, 0) + 1
    verdicts: list[bool | None] = []
    for bracket in brackets:
        left = unused.get(bracket, 0)
        unused[bracket] = left - 1
        verdicts.append(None if bracket is None else left > 0)
    return verdicts


def count_crossing(test: list[Bracket], gold: list[Bracket], words: int) -> int:
    """How many test brackets cross a gold one. `gold` is in the order in which brackets open."""
    # Gold brackets nest, so of those around a position the innermost is the first to be crossed.
    innermost: list[Bracket] = []
    around = [("", -1, words + 1)]
    waiting = gold[::-1]
    for position in range(words + 1):
        while around[-1][2] <= position:
            around.pop()
        innermost.append(around[-1])
        while waiting and waiting[-1][1] == position:
            around.append(waiting.pop())
    return sum(innermost[start][2] < end or innermost[end][1] > start for _, start, end in test)
