"""Scores over θ, from one parse that kept every guess."""

from __future__ import annotations

import os
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate, groupby
from typing import Any, NamedTuple

from partparse.formats import check_trees
from partparse.parsing.parser import Parser
from partparse.scoring.brackets import Gold, match, to_brackets
from partparse.scoring.params import DEFAULT_PARAMS, Params, read_params
from partparse.scoring.score import Counts
from partparse.scoring.tagsets import fit_to_trees
from partparse.tree import Parse, Tree

_Path = str | os.PathLike[str]
_BINS = 10


class Point(NamedTuple):
    """The figures at one θ, in percent."""

    theta: float
    precision: float
    recall: float
    f_beta: float  # β = 0.4
    f1: float
    complete_trees: float


class Bin(NamedTuple):
    """Brackets of like confidence: their mean confidence, the share that is right, their number."""

    confidence: float
    accuracy: float
    brackets: int


def error_percent(confidence: float) -> float:
    """The lowest θ that keeps a bracket."""
    return round(100 - 100 * confidence, 2)


class Sweep:
    """What a grammar scores at every θ."""

    def __init__(
        self, pairs: Iterable[tuple[Tree, Parse]], params: Params = DEFAULT_PARAMS
    ) -> None:
        verdicts: list[tuple[float, bool]] = []
        self._completions: list[float] = []  # for each sentence, the θ that makes it one tree
        self._gold = 0
        pairs = list(pairs)
        params = fit_to_trees(params, (tree for tree, _ in pairs))
        for tree, parse in pairs:
            gold = Gold(tree, params)
            # The surest first, so that of two equal brackets the one that is kept longer matches.
            spans = sorted(
                [*parse.spans(), *parse.dissolved], key=lambda span: -(span.confidence or 0)
            )
            brackets = to_brackets(spans, gold.scored, params)
            errors = [error_percent(span.confidence or 0) for span in spans]
            rights = match(brackets, gold.brackets)
            verdicts += [
                (e, right) for e, right in zip(errors, rights, strict=True) if right is not None
            ]
            words = sum(gold.scored)
            whole = (e for e, b in zip(errors, brackets, strict=True) if b and b[2] - b[1] == words)
            self._completions.append(next(whole, float("inf")))
            self._gold += len(gold.brackets)
        self._verdicts = sorted(verdicts)
        self._errors = [error for error, _ in self._verdicts]
        self._matched = list(accumulate((right for _, right in self._verdicts), initial=0))
        self._completions.sort()

    def at(self, theta: float) -> Point:
        kept = bisect_right(self._errors, theta)
        counts = Counts(self._matched[kept], self._gold, kept)
        complete = 100 * bisect_right(self._completions, theta) / len(self._completions)
        return Point(theta, counts.precision, counts.recall, counts.f(), counts.f1, complete)

    def points(self) -> Iterator[Point]:
        """A point for each θ at which a bracket comes in."""
        return map(self.at, dict.fromkeys(self._errors))

    def at_precision(self, precision: float = 95) -> Point | None:
        """The point with the most recall that has this precision, if any has."""
        precise = (point for point in self.points() if point.precision >= precision)
        return max(precise, key=lambda point: point.recall, default=None)

    def best_f1(self) -> Point:
        return max(self.points(), key=lambda point: point.f1, default=self.at(100))

    def calibration(self) -> list[Bin]:
        """Ten bins of equal width, without the empty ones."""
        bins = []
        for _, group in groupby(self._verdicts, lambda v: min(int(v[0] * _BINS / 100), _BINS - 1)):
            errors, rights = zip(*group, strict=True)
            bins.append(
                Bin(1 - sum(errors) / len(errors) / 100, sum(rights) / len(rights), len(rights))
            )
        return bins[::-1]

    def calibration_error(self) -> float:
        """The mean gap between confidence and accuracy over all brackets, from 0 to 1."""
        gaps = (abs(b.confidence - b.accuracy) * b.brackets for b in self.calibration())
        return sum(gaps) / max(len(self._verdicts), 1)


def sweep(
    gold: _Path | Iterable[Any], parser: Parser, params: Params | _Path = DEFAULT_PARAMS
) -> Sweep:
    """Parse the words and tags of gold trees once, and score the result at every θ.

    `gold` and `params` are as in `evaluate`. The parser's own θ does not matter.
    """
    trees = list(check_trees(gold))
    parses = parser.parse_many(tree.tokens() for tree in trees)
    settings = read_params(params)
    return Sweep(zip(trees, parses, strict=True), settings)
