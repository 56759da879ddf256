"""Sentences side by side in batches of one shape, so that the network is compiled only once."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from partparse.learning.corpus import Array
from partparse.learning.guide.lessons import Lesson, ranges

_TEMPTING = 3.0  # how much likelier a span is drawn for each edge that it shares with a phrase


class Spans(NamedTuple):
    """A sample of a batch's spans. Its weights make it count as all of them."""

    starts: Array
    lengths: Array
    weights: Array
    truth: Array  # [span, output]


def row_length(lesson: Lesson) -> int:
    """Long enough for nearly every sentence. The others are learned from in pieces."""
    starts, ends = lesson.sentences()
    usual = np.percentile(np.repeat(ends - starts, ends - starts), 97)
    return int(np.clip(16 * (usual // 16 + 1), 32, 128))


def pack(
    lesson: Lesson, length: int, rows: int, random: Generator, sizes: Array | None = None
) -> Array:
    """[batch, place] -> position. A batch is so many rows, and a 0 comes before each sentence.

    With `sizes`, one for each position, the sentences of a row add up to about the same.
    """
    pieces = [
        range(start, min(start + length - 1, end))
        for first, end in zip(*(edges.tolist() for edges in lesson.sentences()), strict=True)
        for start in range(first, end, length - 1)
    ]
    packed: list[list[range]] = []
    with_room: list[list[list[range]]] = [[] for _ in range(length + 1)]
    order = random.permutation(len(pieces)).tolist()
    if sizes is not None:
        order.sort(key=lambda index: sizes[pieces[index]].sum())
    for index in order:
        needed = len(pieces[index]) + 1
        room = next((room for room in range(needed, length) if with_room[room]), length)
        if room == length:
            packed.append(row := [])
        else:
            row = with_room[room].pop()
        row.append(pieces[index])
        with_room[room - needed].append(row)
    positions = np.zeros((-(-len(packed) // rows) * rows, length), np.int32)
    for number, row in zip(random.permutation(len(positions)), packed, strict=False):
        cells = [position for piece in row for position in (0, *piece)]
        positions[number, : len(cells)] = cells
    return positions.reshape(-1, rows * length)


def sample_spans(
    lesson: Lesson, batches: Array, outputs: int, random: Generator, per_token: int = 6
) -> Iterator[Spans]:
    """For each batch, all its true spans, and above all the false ones that come close."""
    firsts = np.cumsum(lesson.counts) - lesson.counts
    sentence = np.cumsum(lesson.types == 0)
    has_tree = np.bincount(sentence, lesson.counts)[sentence] > 0
    for positions in batches:
        places = np.arange(len(positions))
        edges = np.flatnonzero(np.append(positions, 0) == 0)
        room = (edges[np.searchsorted(edges, places)] - places) * has_tree[positions]
        counts = lesson.counts[positions]
        true = ranges(firsts[positions], counts)
        found = np.array([np.repeat(places, counts), lesson.lengths[true], lesson.outputs[true]])
        found = found[:, found[1] <= room[found[0]]]
        yield _sample(room, found, outputs, per_token * len(room), random)


def _sample(room: Array, true: Array, outputs: int, size: int, random: Generator) -> Spans:
    """Priority sampling. `room` is the longest span at each place; `true` has three rows."""
    starts, lengths = np.repeat(np.arange(len(room)), room), ranges(np.ones_like(room), room)
    opens, closes = np.ones((2, len(room) + 1))
    phrases = true[:, true[2] % 2 == 1]
    opens[phrases[0]] = closes[phrases[0] + phrases[1]] = _TEMPTING
    appeal = opens[starts] * closes[starts + lengths] / (lengths + 2)
    numbers = (np.cumsum(room) - room)[true[0]] + true[1] - 1
    appeal[numbers] = 1e9
    chosen, weights = np.arange(len(starts)), np.ones(len(starts))
    if len(starts) > size:
        priority = appeal / (1 - random.random(len(appeal)))
        order = np.argpartition(-priority, size)
        chosen = np.sort(order[:size])
        weights = np.maximum(priority[order[size]] / appeal[chosen], 1)
    slots = np.full(len(starts), size)
    slots[chosen] = np.arange(len(chosen))
    truth = np.zeros((size + 1, outputs), bool)
    truth[slots[numbers], true[2]] = True
    spare = (0, size - len(chosen))
    return Spans(
        np.pad(starts[chosen], spare).astype(np.int32),
        np.pad(lengths[chosen], spare).astype(np.int32),
        np.pad(weights, spare).astype(np.float32),
        truth[:size],
    )
