"""What a network learns from: sentences, with the labels of their spans, as compact arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from partparse.learning.corpus import Array, Corpus, CorpusPart
from partparse.learning.gold_steps import GOLD_STEP_END, GOLD_STEP_START
from partparse.parsing.kernel import layout

MAX_LABELS, _MIN_LABEL_COUNT = 128, 5


class SpanExamples(NamedTuple):
    """Sentences, and their spans that are steps or phrases, ordered by where they start."""

    types: Array  # [position], as in `CorpusPart`
    counts: Array  # [position] how many spans start there
    lengths: Array  # [span]
    outputs: Array  # [span] 2n for a step toward label n, and 2n + 1 for a whole phrase

    def sentences(self) -> tuple[Array, Array]:
        """Return the positions where the sentences start, and those where they end."""
        edges = np.flatnonzero(self.types == 0)
        return edges[:-1] + 1, edges[1:]


def choose_labels(corpus: Corpus, parts: Sequence[CorpusPart]) -> list[str]:
    """List the labels that occur often enough to be learned, the commonest first."""
    counts = np.bincount(np.concatenate([part.gold[1:, layout.GOLD_LABEL] for part in parts]))
    common = np.argsort(-counts, kind="stable")[:MAX_LABELS]
    min_count = min(_MIN_LABEL_COUNT, counts.max())
    return [corpus.names[label] for label in common if counts[label] >= min_count]


def number_labels(corpus: Corpus, labels: Sequence[str]) -> Array:
    """Return an array that maps each symbol to its index in `labels`, or to -1."""
    numbers = np.full(len(corpus.names), -1)
    numbers[[corpus.symbols[label] for label in labels]] = range(len(labels))
    return numbers


def make_span_examples(part: CorpusPart, steps: Array, label_numbers: Array) -> SpanExamples:
    """Collect the spans of a part's phrases and of its gold `steps`, of which there may be none."""
    phrases = part.gold[1:, [layout.GOLD_START, layout.GOLD_END, layout.GOLD_LABEL]]
    columns = [GOLD_STEP_START, GOLD_STEP_END, layout.STEP_LABEL]
    step_spans = steps[:, columns] if len(steps) else phrases[:0]
    starts, ends, labels = np.concatenate([step_spans, phrases]).T
    outputs = 2 * label_numbers[labels] + (np.arange(len(labels)) >= len(step_spans))
    rows = np.flatnonzero(outputs >= 0)
    rows = rows[np.argsort(starts[rows], kind="stable")]
    counts = np.bincount(starts[rows], minlength=len(part.types))
    lengths = (ends - starts)[rows]
    return SpanExamples(
        part.types, *(array.astype(np.int32) for array in (counts, lengths, outputs[rows]))
    )


def concatenate_examples(lessons: Sequence[SpanExamples]) -> SpanExamples:
    return SpanExamples(*map(np.concatenate, zip(*lessons, strict=True)))


def ranges(starts: Array, sizes: Array) -> Array:
    """Concatenate ranges: the starts [10, 20] and sizes [2, 3] give [10, 11, 20, 21, 22]."""
    numbers: Array = np.arange(sizes.sum()) + np.repeat(starts - np.cumsum(sizes) + sizes, sizes)
    return numbers
