"""Counts that add up, and the figures that follow from them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

DEFAULT_BETA = 0.4  # as in Choi, Lim and Choi (2005): precision matters more than recall


@dataclass(frozen=True)
class Counts:
    """Brackets that match, in the gold trees and in the test trees. Figures are in percent."""

    matched: int = 0
    gold: int = 0
    test: int = 0

    @property
    def precision(self) -> float:
        return _percent(self.matched, self.test)

    @property
    def recall(self) -> float:
        return _percent(self.matched, self.gold)

    @property
    def f1(self) -> float:
        return self.f(1)

    def f(self, beta: float = DEFAULT_BETA) -> float:
        """The F-measure in which recall counts `beta` times as much as precision."""
        weight = 1 / (1 + beta * beta)
        return _percent(self.matched, self.gold + weight * (self.test - self.gold))

    def to_dict(self, beta: float = DEFAULT_BETA) -> dict[str, Any]:
        """The figures and counts as JSON data."""
        figures = {"precision": self.precision, "recall": self.recall, "f1": self.f1}
        counts = {"matched": self.matched, "gold": self.gold, "test": self.test}
        return {**figures, "f_beta": self.f(beta), **counts}


@dataclass(frozen=True)
class Score(Counts):
    """The score of any number of sentences. Scores add with `+` and `sum`.

    unlabelled_matched: test brackets that match if labels are ignored.
    crossing: test brackets that cross a gold bracket.
    words, correct_tags: scored tokens, and those among them with the gold tag.
    failed, exact, complete, uncrossed: sentences with no parse; with just the gold brackets; with
        one phrase over all scored tokens; with a parse that has no crossing bracket.
    labels: the counts for each label.
    short: the score of only the sentences within the length cut-off, if there are any.
    """

    unlabelled_matched: int = 0
    crossing: int = 0
    words: int = 0
    correct_tags: int = 0
    sentences: int = 0
    failed: int = 0
    exact: int = 0
    complete: int = 0
    uncrossed: int = 0
    labels: Mapping[str, Counts] = field(default_factory=dict, repr=False, hash=False)
    short: Score | None = field(default=None, repr=False)

    @property
    def unlabelled(self) -> Counts:
        return Counts(self.unlabelled_matched, self.gold, self.test)

    @property
    def exact_match(self) -> float:
        return _percent(self.exact, self.sentences)

    @property
    def complete_trees(self) -> float:
        return _percent(self.complete, self.sentences)

    @property
    def no_crossing(self) -> float:
        return _percent(self.uncrossed, self.sentences)

    @property
    def average_crossing(self) -> float:
        """Crossing brackets per sentence."""
        return self.crossing / self.sentences if self.sentences else 0.0

    @property
    def tag_accuracy(self) -> float:
        return _percent(self.correct_tags, self.words)

    def __add__(self, other: Score) -> Score:
        if not isinstance(other, Score):
            return NotImplemented
        totals = {name: getattr(self, name) + getattr(other, name) for name in _TOTALS}
        labels = dict(self.labels)
        for label, new in other.labels.items():
            old = labels.get(label, _NOTHING)
            labels[label] = Counts(
                old.matched + new.matched, old.gold + new.gold, old.test + new.test
            )
        short = self.short + other.short if self.short and other.short else None
        return Score(**totals, labels=labels, short=short or self.short or other.short)

    def __radd__(self, other: int) -> Score:
        return self if other == 0 else NotImplemented  # `sum` starts from 0

    def to_dict(self, beta: float = DEFAULT_BETA) -> dict[str, Any]:
        """The figures and counts as JSON data."""
        return {
            **super().to_dict(beta),
            "beta": beta,
            "unlabelled": self.unlabelled.to_dict(beta),
            **{name: getattr(self, name) for name in _REPORTED},
            "labels": {label: counts.to_dict(beta) for label, counts in self._by_frequency()},
            "short": self.short.to_dict(beta) if self.short else None,
        }

    def table(self, beta: float = DEFAULT_BETA) -> str:
        """Everything, laid out for a person."""
        labels = self._by_frequency()
        totals = [("all brackets", self), ("unlabelled", self.unlabelled)]
        if self.short and self.short.sentences < self.sentences:
            totals.append(("short sentences", self.short))
        width = max(len(name) for name, _ in [*totals, *labels])
        headings = ("precision", "recall", "F1", f"F{beta:g}", "matched", "gold", "test")
        heading = " " * width + "".join(f" {name:>9}" for name in headings)
        blocks = [[heading, *(_row(name, counts, beta, width) for name, counts in totals)]]
        blocks.append(self._sentence_lines())
        if labels:
            blocks.append([heading, *(_row(name, counts, beta, width) for name, counts in labels)])
        return "\n\n".join("\n".join(block) for block in blocks)

    def __str__(self) -> str:
        return self.table()

    def _by_frequency(self) -> list[tuple[str, Counts]]:
        return sorted(self.labels.items(), key=lambda item: (-item[1].gold, item[0]))

    def _sentence_lines(self) -> list[str]:
        return [
            f"sentences          {self.sentences} ({self.failed} without a parse)",
            f"exact match        {self.exact_match:.2f}%",
            f"complete trees     {self.complete_trees:.2f}%",
            f"crossing brackets  {self.crossing} ({self.average_crossing:.2f} a sentence; "
            f"none in {self.no_crossing:.2f}% of sentences)",
            f"tag accuracy       {self.tag_accuracy:.2f}%",
        ]


_NOTHING = Counts()
_TOTALS = tuple(entry.name for entry in fields(Score) if entry.type == "int")
_REPORTED = (
    *("sentences", "failed", "exact_match", "complete_trees"),
    *("crossing", "average_crossing", "no_crossing", "words", "tag_accuracy"),
)


def _percent(part: float, whole: float) -> float:
    return 100 * part / whole if whole else 0.0


def _row(name: str, counts: Counts, beta: float, width: int) -> str:
    figures = (counts.precision, counts.recall, counts.f1, counts.f(beta))
    cells = [*(f"{figure:.2f}" for figure in figures), counts.matched, counts.gold, counts.test]
    return name.ljust(width) + "".join(f" {cell:>9}" for cell in cells)
