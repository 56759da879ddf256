"""Packing sentences into batches, and sampling the spans that a batch is trained on.

All batches have one shape, so that the network is compiled only once. A position is an index into
`SpanExamples.types`, and a slot is an index into a batch whose rows are laid end to end.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from partparse.learning.corpus import Array
from partparse.learning.guide.span_examples import SpanExamples, ranges

_EDGE_BOOST = 3.0  # how much likelier a span is drawn for each edge that it shares with a phrase
_ALWAYS_DRAWN = 1e9  # the importance of a positive span


class SpanSample(NamedTuple):
    """A sample of a batch's spans, padded to a fixed size with spans of weight 0."""

    starts: Array  # [span] -> the slot of its first token
    lengths: Array  # [span]
    weights: Array  # [span] -> how many spans it stands for, so that the loss is unbiased
    truth: Array  # [span, output] -> whether it is a positive example of that output


class _Positives(NamedTuple):
    """The spans of a batch that are steps or phrases. Each array is [span]."""

    starts: Array
    lengths: Array
    outputs: Array


def row_length(lesson: SpanExamples) -> int:
    """Choose a length of row, from 32 to 128, that fits the sentences of 97% of the tokens."""
    starts, ends = lesson.sentences()
    usual = np.percentile(np.repeat(ends - starts, ends - starts), 97)
    return int(np.clip(16 * (usual // 16 + 1), 32, 128))


def pack_sentences(
    lesson: SpanExamples, length: int, rows: int, random: Generator, sizes: Array | None = None
) -> Array:
    """Pack the shuffled sentences into batches of `rows` by `length`: [batch, slot] -> position.

    Position 0 is padding, and comes before each sentence. So a row of length 8 with sentences of
    two and three tokens may be [0, 1, 2, 0, 4, 5, 6, 0]. A sentence too long for a row is cut up.
    With `sizes`, [position] -> its number of subwords, a row gets sentences of similar size.
    """
    segments = [
        range(start, min(start + length - 1, end))
        for first, end in zip(*(edges.tolist() for edges in lesson.sentences()), strict=True)
        for start in range(first, end, length - 1)
    ]
    order = random.permutation(len(segments)).tolist()
    if sizes is not None:
        order.sort(key=lambda index: sizes[segments[index]].sum())
    # Best fit: each segment goes into the fullest row that has room for it.
    packed: list[list[range]] = []
    rows_by_room: list[list[list[range]]] = [[] for _ in range(length + 1)]
    for index in order:
        needed = len(segments[index]) + 1
        room = next((room for room in range(needed, length) if rows_by_room[room]), length)
        if room == length:
            packed.append(row := [])
        else:
            row = rows_by_room[room].pop()
        row.append(segments[index])
        rows_by_room[room - needed].append(row)
    batch_count = -(-len(packed) // rows)
    positions = np.zeros((batch_count * rows, length), np.int32)
    for number, row in zip(random.permutation(len(positions)), packed, strict=False):
        filled = [position for segment in row for position in (0, *segment)]
        positions[number, : len(filled)] = filled
    return positions.reshape(-1, rows * length)


def sample_spans(
    lesson: SpanExamples, batches: Array, outputs: int, random: Generator, per_token: int = 6
) -> Iterator[SpanSample]:
    """Sample each of the `batches` from `pack_sentences`: `per_token` spans a slot.

    It has all the positive spans, and favours negative ones that are short or share an edge with a
    phrase. A sentence without a tree gives none. `outputs` is the number of outputs of the network.
    """
    first_span = np.cumsum(lesson.counts) - lesson.counts
    sentence = np.cumsum(lesson.types == 0)
    has_tree = np.bincount(sentence, lesson.counts)[sentence] > 0
    for positions in batches:
        slots = np.arange(len(positions))
        paddings = np.flatnonzero(np.append(positions, 0) == 0)
        longest = (paddings[np.searchsorted(paddings, slots)] - slots) * has_tree[positions]
        counts = lesson.counts[positions]
        starts, spans = np.repeat(slots, counts), ranges(first_span[positions], counts)
        uncut = lesson.lengths[spans] <= longest[starts]
        starts, spans = starts[uncut], spans[uncut]
        positives = _Positives(starts, lesson.lengths[spans], lesson.outputs[spans])
        yield _priority_sample(longest, positives, outputs, per_token * len(slots), random)


def _priority_sample(
    longest: Array, positives: _Positives, outputs: int, size: int, random: Generator
) -> SpanSample:
    """Draw `size` spans by priority sampling. `longest` is [slot] -> the longest span from it."""
    starts = np.repeat(np.arange(len(longest)), longest)
    lengths = ranges(np.ones_like(longest), longest)
    is_phrase = positives.outputs % 2 == 1
    start_boost, end_boost = np.ones((2, len(longest) + 1))
    start_boost[positives.starts[is_phrase]] = _EDGE_BOOST
    end_boost[(positives.starts + positives.lengths)[is_phrase]] = _EDGE_BOOST
    importance = start_boost[starts] * end_boost[starts + lengths] / (lengths + 2)
    positive_spans = (np.cumsum(longest) - longest)[positives.starts] + positives.lengths - 1
    importance[positive_spans] = _ALWAYS_DRAWN

    chosen, weights = np.arange(len(starts)), np.ones(len(starts))
    if len(starts) > size:
        priority = importance / (1 - random.random(len(importance)))
        order = np.argpartition(-priority, size)
        chosen, threshold = np.sort(order[:size]), priority[order[size]]
        weights = np.maximum(threshold / importance[chosen], 1)

    index_in_sample = np.full(len(starts), size)  # an extra row takes those that are not chosen
    index_in_sample[chosen] = np.arange(len(chosen))
    truth = np.zeros((size + 1, outputs), bool)
    truth[index_in_sample[positive_spans], positives.outputs] = True
    padding = (0, size - len(chosen))
    return SpanSample(
        starts=np.pad(starts[chosen], padding).astype(np.int32),
        lengths=np.pad(lengths[chosen], padding).astype(np.int32),
        weights=np.pad(weights, padding).astype(np.float32),
        truth=truth[:size],
    )
