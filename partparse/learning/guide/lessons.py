"""What a network learns from: sentences, with the labels of their spans, as compact arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from partparse.learning.corpus import Array, Corpus, Part
from partparse.parsing.kernel import layout

MAX_LABELS, _MIN_LABEL_COUNT = 128, 5


class Lesson(NamedTuple):
    """Positions as in a `Part`, and the spans that are steps or phrases, ordered by their start."""

    types: Array
    counts: Array  # for each position, how many of those spans start there
    lengths: Array
    outputs: Array

    def sentences(self) -> tuple[Array, Array]:
        """Where each starts and ends."""
        edges = np.flatnonzero(self.types == 0)
        return edges[:-1] + 1, edges[1:]


def choose_labels(corpus: Corpus, parts: Sequence[Part]) -> list[str]:
    """Those that occur often enough to be learned, the commonest first."""
    counts = np.bincount(np.concatenate([part.gold[1:, layout.GOLD_LABEL] for part in parts]))
    common = np.argsort(-counts, kind="stable")[:MAX_LABELS]
    least = min(_MIN_LABEL_COUNT, counts.max())
    return [corpus.names[label] for label in common if counts[label] >= least]


def number_labels(corpus: Corpus, labels: Sequence[str]) -> Array:
    """For each symbol, its place among the labels, or -1."""
    numbers = np.full(len(corpus.names), -1)
    numbers[[corpus.symbols[label] for label in labels]] = range(len(labels))
    return numbers


def make_lesson(part: Part, steps: Array, label_numbers: Array) -> Lesson:
    """Label n has the output 2n for a step toward it, and 2n + 1 for a whole phrase."""
    phrases = part.gold[1:, [layout.GOLD_START, layout.GOLD_END, layout.GOLD_LABEL]]
    toward = steps[:, [layout.STEP_OFFSET, layout.STEP_MORE, layout.STEP_LABEL]]
    starts, ends, labels = np.concatenate([toward, phrases]).T
    outputs = 2 * label_numbers[labels] + (np.arange(len(labels)) >= len(toward))
    rows = np.flatnonzero(outputs >= 0)
    rows = rows[np.argsort(starts[rows], kind="stable")]
    counts = np.bincount(starts[rows], minlength=len(part.types))
    lengths = (ends - starts)[rows]
    return Lesson(part.types, *(own.astype(np.int32) for own in (counts, lengths, outputs[rows])))


def join(lessons: Sequence[Lesson]) -> Lesson:
    return Lesson(*map(np.concatenate, zip(*lessons, strict=True)))


def ranges(starts: Array, sizes: Array) -> Array:
    """The numbers of each range, one range after the other."""
    numbers: Array = np.arange(sizes.sum()) + np.repeat(starts - np.cumsum(sizes) + sizes, sizes)
    return numbers
