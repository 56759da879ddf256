"""Matches the brackets of one sentence against those of its gold tree."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any, Final

from partparse.scoring.params import DEFAULT_PARAMS, Params
from partparse.tree import Token, Tree

# (label, start, end), where positions count scored tokens only. It is a plain tuple for speed.
Bracket = tuple[str, int, int]
# Each item begins with (label, start, end), as a `Span` does. Positions count all tokens.
Spans = Iterable[Sequence[Any]]
# The fields of both.
_LABEL: Final = 0
_START: Final = 1
_END: Final = 2


class GoldBrackets:
    """The brackets of a gold tree under `TOP`, ready to be compared with any number of parses.

    scored: for each of `tokens`, whether it is scored.
    brackets: the scored brackets, in the order in which they open.
    """

    def __init__(self, tree: Tree, params: Params = DEFAULT_PARAMS) -> None:
        self.params = params
        self.tokens = tree.tokens()
        self.scored = scored_tokens(self.tokens, params)
        self.brackets = list(filter(None, to_brackets(tree.spans(), self.scored, params)))

    def judge(self, spans: Spans) -> list[bool | None]:
        """Return for each span whether it is a gold bracket, or `None` if it is not scored."""
        return match(to_brackets(spans, self.scored, self.params), self.brackets)


def scored_tokens(tokens: list[Token], params: Params) -> list[bool]:
    """Return for each token whether it is scored, as punctuation is not."""
    return list(map(params.scores, tokens))


def to_brackets(spans: Spans, scored: list[bool], params: Params) -> list[Bracket | None]:
    """Convert each span to a bracket, or to `None` if it has a deleted label or no scored token.

    Over "Well , go", `scored` is [True, False, True], so ("VP", 2, 3) becomes ("VP", 1, 2).
    """
    positions = list(accumulate(scored, initial=0))
    brackets: list[Bracket | None] = []
    for span in spans:
        label, start, end = span[_LABEL], positions[span[_START]], positions[span[_END]]
        if start == end or params.deletes(label):
            brackets.append(None)
        else:
            brackets.append((params.label(label) if params.labelled else "", start, end))
    return brackets


def match(
    brackets: Iterable[Bracket | None], others: Iterable[Bracket | None]
) -> list[bool | None]:
    """Return for each bracket whether it is among `others`, each of which can be matched once.

    Matching [a, a, None, b] against [a] gives [True, False, None, False].
    """
    unmatched: dict[Bracket | None, int] = {}
    for other in others:
        unmatched[other] = unmatched.get(other, 0) + 1
    verdicts: list[bool | None] = []
    for bracket in brackets:
        remaining = unmatched.get(bracket, 0)
        unmatched[bracket] = remaining - 1
        verdicts.append(None if bracket is None else remaining > 0)
    return verdicts


def count_crossing(test: list[Bracket], gold: list[Bracket], words: int) -> int:
    """Count the test brackets that overlap a gold one while neither contains the other.

    `gold` is in the order in which brackets open, and `words` is the number of scored tokens.
    """
    # Gold brackets nest, so if any is crossed, the innermost around the start or the end is.
    innermost: list[Bracket] = []  # for each position, of the gold brackets strictly around it
    open_brackets = [("", -1, words + 1)]  # a stack, over a sentinel that nothing can cross
    unopened = gold[::-1]
    for position in range(words + 1):
        while open_brackets[-1][_END] <= position:
            open_brackets.pop()
        innermost.append(open_brackets[-1])
        while unopened and unopened[-1][_START] == position:
            open_brackets.append(unopened.pop())
    return sum(
        innermost[start][_END] < end or innermost[end][_START] > start for _, start, end in test
    )
