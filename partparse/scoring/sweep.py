"""Scores at every θ, from a single parse of each sentence.

A parse lists its dissolved brackets as well as those it kept, and a bracket is kept at θ if its
error is at most θ percent. So sorting all brackets by their error gives the whole curve.
"""

from __future__ import annotations

import math
import os
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate, groupby
from typing import Any, NamedTuple

from partparse.formats import check_trees
from partparse.parsing.parser import Parser
from partparse.scoring.brackets import GoldBrackets, match, to_brackets
from partparse.scoring.params import DEFAULT_PARAMS, Params, read_params
from partparse.scoring.score import Counts
from partparse.scoring.tagsets import fit_punctuation_to_trees
from partparse.tree import Parse, Tree

_Path = str | os.PathLike[str]
_CALIBRATION_BINS = 10


class SweepPoint(NamedTuple):
    """The figures at one θ, in percent. They are those of `Score`."""

    theta: float
    precision: float
    recall: float
    f_beta: float  # β = 0.4
    f1: float
    complete_trees: float


class CalibrationBin(NamedTuple):
    """The brackets in one range of confidence, for a reliability diagram."""

    confidence: float  # their mean, from 0 to 1
    accuracy: float  # the share of them that is right, from 0 to 1
    brackets: int


def error_percent(confidence: float) -> float:
    """Return the lowest θ that keeps a bracket: a confidence of 0.89 gives 11."""
    return round(100 - 100 * confidence, 2)


class Sweep:
    """The scores of a grammar at every θ. `pairs` holds each gold tree with its parse."""

    def __init__(
        self, pairs: Iterable[tuple[Tree, Parse]], params: Params = DEFAULT_PARAMS
    ) -> None:
        pairs = list(pairs)
        params = fit_punctuation_to_trees(params, (tree for tree, _ in pairs))
        # The error in percent of each scored bracket, and whether it is right.
        self._verdicts: list[tuple[float, bool]] = []
        # For each sentence, the lowest θ at which one phrase covers it.
        self._completion_thetas: list[float] = []
        self._gold_count = 0
        for tree, parse in pairs:
            self._add_sentence(GoldBrackets(tree, params), parse)
        self._verdicts.sort()
        self._completion_thetas.sort()
        self._errors = [error for error, _ in self._verdicts]
        # Item n is the number of right brackets among the n with the lowest errors.
        self._matched = list(accumulate((right for _, right in self._verdicts), initial=0))

    def _add_sentence(self, gold: GoldBrackets, parse: Parse) -> None:
        # Most confident first, so that of two equal brackets the one that is kept longer matches.
        spans = sorted([*parse.spans(), *parse.dissolved], key=lambda span: -(span.confidence or 0))
        brackets = to_brackets(spans, gold.scored, gold.params)
        words = sum(gold.scored)
        completion_theta = math.inf
        for span, bracket, right in zip(
            spans, brackets, match(brackets, gold.brackets), strict=True
        ):
            if bracket:
                error = error_percent(span.confidence or 0)
                self._verdicts.append((error, right is True))
                _, start, end = bracket
                if end - start == words:
                    completion_theta = min(completion_theta, error)
        self._completion_thetas.append(completion_theta)
        self._gold_count += len(gold.brackets)

    def at(self, theta: float) -> SweepPoint:
        """Return the figures for the brackets whose error is at most `theta` percent."""
        kept = bisect_right(self._errors, theta)
        counts = Counts(matched=self._matched[kept], gold=self._gold_count, test=kept)
        complete = bisect_right(self._completion_thetas, theta)
        return SweepPoint(
            theta=theta,
            precision=counts.precision,
            recall=counts.recall,
            f_beta=counts.f(),
            f1=counts.f1,
            complete_trees=100 * complete / len(self._completion_thetas),
        )

    def points(self) -> Iterator[SweepPoint]:
        """Yield a point for each θ that adds a bracket, from the lowest θ up."""
        return map(self.at, dict.fromkeys(self._errors))

    def at_precision(self, precision: float = 95) -> SweepPoint | None:
        """Return the point with the most recall at `precision` percent or more, if there is one."""
        precise = (point for point in self.points() if point.precision >= precision)
        return max(precise, key=lambda point: point.recall, default=None)

    def best_f1(self) -> SweepPoint:
        """Return the point with the highest F1."""
        return max(self.points(), key=lambda point: point.f1, default=self.at(100))

    def calibration(self) -> list[CalibrationBin]:
        """Return ten bins of equal width by rising confidence, but leave out the empty ones."""
        bins = []
        for _, verdicts in groupby(self._verdicts, _bin_index):
            errors, rights = zip(*verdicts, strict=True)
            confidence = 1 - sum(errors) / len(errors) / 100
            bins.append(
                CalibrationBin(confidence, accuracy=sum(rights) / len(rights), brackets=len(rights))
            )
        return bins[::-1]

    def calibration_error(self) -> float:
        """Return the expected calibration error, from 0 to 1.

        That is the gap between confidence and accuracy in a bin, averaged over all brackets.
        """
        gaps = (abs(bin.confidence - bin.accuracy) * bin.brackets for bin in self.calibration())
        return sum(gaps) / max(len(self._verdicts), 1)


def _bin_index(verdict: tuple[float, bool]) -> int:
    error, _ = verdict
    return min(int(error * _CALIBRATION_BINS / 100), _CALIBRATION_BINS - 1)


def sweep(
    gold: _Path | Iterable[Any], parser: Parser, params: Params | _Path = DEFAULT_PARAMS
) -> Sweep:
    """Parse the words and tags of gold trees once, and score the result at every θ.

    gold: the correct trees, as a path, a list of paths, or an iterable of `Tree` or `nltk.Tree`.
        Files of dependencies are read with the grammar's own projection and tags.
    parser: the `Parser` to score. Its θ does not matter.
    params: the path of an evalb parameter file, or a `Params`. By default, punctuation is ignored
        and ADVP equals PRT.
    """
    trees = list(check_trees(gold, parser.read_options))
    parses = parser.parse_many(tree.tokens() for tree in trees)
    return Sweep(zip(trees, parses, strict=True), read_params(params))
