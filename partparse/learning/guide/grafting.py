"""New sentences from old ones: some phrases give way to similar phrases from elsewhere."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from partparse.learning.corpus import Array
from partparse.learning.guide.lessons import Lesson, ranges


class _Runs(NamedTuple):
    """Of positions in a lesson."""

    starts: Array
    ends: Array

    @property
    def lengths(self) -> Array:
        lengths: Array = self.ends - self.starts
        return lengths

    def select(self, rows: Array) -> "_Runs":
        return _Runs(self.starts[rows], self.ends[rows])


def graft(lesson: Lesson, kinds: Array, share: float, random: Generator) -> Lesson:
    """Replace about this share of the phrases. Types with the same `kinds` count as alike.

    Similar phrases have the same labels, about the same length, and like tokens at each end.
    """
    starts = np.repeat(np.arange(len(lesson.types)), lesson.counts)
    spans = _Runs(starts, starts + lesson.lengths)
    phrases, labels = _inner_phrases(lesson, spans, random)
    ends = kinds[lesson.types[phrases.starts]], kinds[lesson.types[phrases.ends - 1]]
    begins_sentence = lesson.types[phrases.starts - 1] == 0  # and so may have a capital
    donors = _peers([labels, np.log2(phrases.lengths).astype(int), *ends, begins_sentence], random)
    chosen = np.flatnonzero(random.random(len(labels)) < share)
    chosen = chosen[_is_outermost(phrases.select(chosen))]
    return _replace(lesson, spans, phrases.select(chosen), phrases.select(donors[chosen]))


def _inner_phrases(lesson: Lesson, spans: _Runs, random: Generator) -> tuple[_Runs, Array]:
    """Those that are no whole sentence, in the order they open, and a hash of their labels."""
    inner = (lesson.types[spans.starts - 1] > 0) | (lesson.types[spans.ends] > 0)
    rows = np.flatnonzero(inner & (lesson.outputs % 2 == 1))
    opening = spans.starts[rows] * len(lesson.types) - spans.ends[rows]
    _, firsts, phrase = np.unique(opening, return_index=True, return_inverse=True)
    hashes = random.integers(2**32, size=lesson.outputs.max(initial=0) + 1)
    return spans.select(rows[firsts]), np.bincount(phrase, hashes[lesson.outputs[rows]])


def _peers(columns: list[Array], random: Generator) -> Array:
    """For each row, a random one with the same values. No row is given twice."""
    peers = np.empty(len(columns[0]), int)
    peers[np.lexsort(columns)] = np.lexsort([random.random(len(peers)), *columns])
    return peers


def _is_outermost(runs: _Runs) -> Array:
    outermost: Array = runs.starts >= np.maximum.accumulate(np.append(0, runs.ends))[:-1]
    return outermost


def _replace(lesson: Lesson, spans: _Runs, old: _Runs, new: _Runs) -> Lesson:
    """The spans around each `old` run stretch to fit, and those inside it are the `new` run's."""
    # Each position gives so many to the result, from its source on.
    sources, sizes = np.arange(len(lesson.types)), np.ones(len(lesson.types), int)
    sizes[ranges(old.starts, old.lengths)] = 0
    sources[old.starts], sizes[old.starts] = new.starts, new.lengths
    moved = np.cumsum(sizes) - sizes
    kept = np.flatnonzero((sizes[spans.starts] > 0) & (sizes[spans.ends] > 0))
    brought, runs = _inside(spans, new)
    shifts = (moved[old.starts] - new.starts)[runs]
    starts, ends = (np.concatenate([moved[own[kept]], own[brought] + shifts]) for own in spans)
    order = np.argsort(starts, kind="stable")
    types = lesson.types[ranges(sources, sizes)]
    outputs = lesson.outputs[np.concatenate([kept, brought])]
    counts = np.bincount(starts, minlength=len(types))
    return Lesson(types, counts, (ends - starts)[order], outputs[order])


def _inside(spans: _Runs, runs: _Runs) -> tuple[Array, Array]:
    """The spans that lie in a run and are shorter, each with the number of that run."""
    firsts, limits = (np.searchsorted(spans.starts, own) for own in runs)
    rows = ranges(firsts, limits - firsts)
    numbers = np.repeat(np.arange(len(firsts)), limits - firsts)
    within = spans.ends[rows] <= runs.ends[numbers]
    within &= spans.lengths[rows] < runs.lengths[numbers]
    return rows[within], numbers[within]
