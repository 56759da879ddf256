"""What a network learns from: sentences, with the labels of their spans, as compact arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from partparse.learning.corpus import Array, Part
from partparse.parsing.kernel import layout


class Lesson(NamedTuple):
    """Positions as in a `Part`, and the spans that are steps or phrases, ordered by their start."""

    types: Array
    counts: Array  # for each position, how many of those spans start there
    lengths: Array
    outputs: Array  # of the guide

    def sentences(self) -> tuple[Array, Array]:
        """Where each starts and ends."""
        edges = np.flatnonzero(self.types == 0)
        return edges[:-1] + 1, edges[1:]


def make_lesson(part: Part, steps: Array, label_numbers: Array) -> Lesson:
    """`label_numbers` has the guide's number for each symbol, or -1 if it is not to learn that."""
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
