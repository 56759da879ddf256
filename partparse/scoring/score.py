"""Counts of brackets and sentences, and the figures that are computed from them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

DEFAULT_BETA = 0.4  # as in Choi, Lim and Choi (2005): precision matters more than recall


@dataclass(frozen=True)
class Counts:
    """Three counts of brackets, and their precision, recall and F-measures in percent.

    matched: test brackets that match a gold bracket.
    gold, test: brackets in the gold trees, and in the test trees.
    """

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
        """Return the F-measure in which recall counts `beta` times as much as precision."""
        # This is (1 + β²)PR / (β²P + R), written in counts so that it is defined if P or R is 0.
        weight = 1 / (1 + beta * beta)
        return _percent(self.matched, self.gold + weight * (self.test - self.gold))

    def to_dict(self, beta: float = DEFAULT_BETA) -> dict[str, Any]:
        """Return the figures and counts as JSON data. `beta` is as in `f`, for the key f_beta."""
        figures = {"precision": self.precision, "recall": self.recall, "f1": self.f1}
        counts = {"matched": self.matched, "gold": self.gold, "test": self.test}
        return {**figures, "f_beta": self.f(beta), **counts}


@dataclass(frozen=True)
class Score(Counts):
    """The score of any number of sentences. Scores add with `+` and `sum`.

    The fields are counts. Properties such as `precision`, `recall` and `f1` are in percent, and
    are 0 if there is nothing to divide by.

    matched: test brackets that match a gold bracket.
    gold, test: brackets in the gold trees, and in the test trees.
    unlabelled_matched: test brackets that match if labels are ignored.
    crossing: test brackets that cross a gold bracket.
    words, correct_tags: scored tokens, and those among them with the gold tag.
    sentences: sentences scored, with or without a parse.
    failed: sentences with no parse.
    exact: sentences whose brackets are exactly the gold ones.
    complete: sentences with one phrase over all their scored tokens.
    uncrossed: sentences with a parse in which no bracket crosses a gold one.
    labels: the `Counts` of each label, such as `score.labels["NP"].recall`.
    short: the score of the sentences up to the cut-off length (40 by default), if there are any.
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
        """The counts when labels are ignored, with their precision, recall and F-measures."""
        return Counts(self.unlabelled_matched, self.gold, self.test)

    @property
    def exact_match(self) -> float:
        """The percentage of sentences whose brackets are exactly the gold ones."""
        return _percent(self.exact, self.sentences)

    @property
    def complete_trees(self) -> float:
        """The percentage of sentences with one phrase over all their scored tokens."""
        return _percent(self.complete, self.sentences)

    @property
    def no_crossing(self) -> float:
        """The percentage of sentences that have a parse without a crossing bracket."""
        return _percent(self.uncrossed, self.sentences)

    @property
    def average_crossing(self) -> float:
        """The mean number of crossing brackets in a sentence, which is not a percentage."""
        return self.crossing / self.sentences if self.sentences else 0.0

    @property
    def tag_accuracy(self) -> float:
        """The percentage of scored tokens that have the gold tag."""
        return _percent(self.correct_tags, self.words)

    def __add__(self, other: Score) -> Score:
        if not isinstance(other, Score):
            return NotImplemented
        totals = {name: getattr(self, name) + getattr(other, name) for name in _SUMMED_FIELDS}
        labels = dict(self.labels)
        for label, new in other.labels.items():
            old = labels.get(label, _ZERO_COUNTS)
            labels[label] = Counts(
                old.matched + new.matched, old.gold + new.gold, old.test + new.test
            )
        short = self.short + other.short if self.short and other.short else None
        return Score(**totals, labels=labels, short=short or self.short or other.short)

    def __radd__(self, other: int) -> Score:
        return self if other == 0 else NotImplemented  # `sum` starts from 0

    def to_dict(self, beta: float = DEFAULT_BETA) -> dict[str, Any]:
        """Return the figures and counts as JSON data. `beta` is as in `f`, for the key f_beta."""
        return {
            **super().to_dict(beta),
            "beta": beta,
            "unlabelled": self.unlabelled.to_dict(beta),
            **{name: getattr(self, name) for name in _JSON_ATTRIBUTES},
            "labels": {
                label: counts.to_dict(beta) for label, counts in self._labels_by_frequency()
            },
            "short": self.short.to_dict(beta) if self.short else None,
        }

    def table(self, beta: float = DEFAULT_BETA) -> str:
        """Format the figures as `partparse eval` prints them. `beta` is as in `f`."""
        labels = self._labels_by_frequency()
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

    def _labels_by_frequency(self) -> list[tuple[str, Counts]]:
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


_ZERO_COUNTS = Counts()
_SUMMED_FIELDS = tuple(entry.name for entry in fields(Score) if entry.type == "int")
_JSON_ATTRIBUTES = (
    "sentences",
    "failed",
    "exact_match",
    "complete_trees",
    "crossing",
    "average_crossing",
    "no_crossing",
    "words",
    "tag_accuracy",
)


def _percent(part: float, whole: float) -> float:
    return 100 * part / whole if whole else 0.0


def _row(name: str, counts: Counts, beta: float, width: int) -> str:
    figures = (counts.precision, counts.recall, counts.f1, counts.f(beta))
    cells = [*(f"{figure:.2f}" for figure in figures), counts.matched, counts.gold, counts.test]
    return name.ljust(width) + "".join(f" {cell:>9}" for cell in cells)
