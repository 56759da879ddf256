"""Data augmentation by substructure substitution: phrases are replaced by similar ones.

From "the cat sleeps" and "a big dog barks" it may make "a big dog sleeps", with all its spans.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from partparse.learning.corpus import Array
from partparse.learning.guide.span_examples import SpanExamples, ranges


class _Intervals(NamedTuple):
    """Half-open intervals of positions in a lesson. Each array is [interval]."""

    starts: Array
    ends: Array

    @property
    def lengths(self) -> Array:
        lengths: Array = self.ends - self.starts
        return lengths

    def select(self, indices: Array) -> "_Intervals":
        return _Intervals(self.starts[indices], self.ends[indices])


def graft(
    lesson: SpanExamples, token_classes: Array, share: float, random: Generator
) -> SpanExamples:
    """Return a lesson in which about this `share` of the phrases are replaced by similar ones.

    Similar phrases have the same labels, about the same length, and tokens of the same class at
    each end. `token_classes` is [type] -> a number for its class.
    """
    starts = np.repeat(np.arange(len(lesson.types)), lesson.counts)
    spans = _Intervals(starts, starts + lesson.lengths)
    phrases, label_hashes = _inner_phrases(lesson, spans, random)
    signature = [
        label_hashes,
        np.log2(phrases.lengths).astype(int),
        token_classes[lesson.types[phrases.starts]],
        token_classes[lesson.types[phrases.ends - 1]],
        lesson.types[phrases.starts - 1] == 0,  # it begins a sentence, and so may have a capital
    ]
    donors = _shuffle_among_equals(signature, random)
    chosen = np.flatnonzero(random.random(len(donors)) < share)
    chosen = chosen[_is_outermost(phrases.select(chosen))]
    return _substitute(lesson, spans, phrases.select(chosen), phrases.select(donors[chosen]))


def _inner_phrases(
    lesson: SpanExamples, spans: _Intervals, random: Generator
) -> tuple[_Intervals, Array]:
    """Return the phrases that are not whole sentences, in preorder, and a hash of their labels.

    A unary chain, such as S over VP, counts as one phrase with several labels.
    """
    is_inner = (lesson.types[spans.starts - 1] > 0) | (lesson.types[spans.ends] > 0)
    indices = np.flatnonzero(is_inner & (lesson.outputs % 2 == 1))
    preorder_key = spans.starts[indices] * len(lesson.types) - spans.ends[indices]
    _, firsts, phrase_of = np.unique(preorder_key, return_index=True, return_inverse=True)
    hashes = random.integers(2**32, size=lesson.outputs.max(initial=0) + 1)
    return spans.select(indices[firsts]), np.bincount(phrase_of, hashes[lesson.outputs[indices]])


def _shuffle_among_equals(columns: list[Array], random: Generator) -> Array:
    """Return a random permutation that takes each row to one with the same value in all columns."""
    permutation = np.empty(len(columns[0]), int)
    permutation[np.lexsort(columns)] = np.lexsort([random.random(len(permutation)), *columns])
    return permutation


def _is_outermost(phrases: _Intervals) -> Array:
    """Tell which of the phrases, which are in preorder, lie inside none of the others."""
    outermost: Array = phrases.starts >= np.maximum.accumulate(np.append(0, phrases.ends))[:-1]
    return outermost


def _substitute(
    lesson: SpanExamples, spans: _Intervals, old: _Intervals, new: _Intervals
) -> SpanExamples:
    """Put the tokens and inner spans of each `new` phrase in the place of the `old` one's.

    The spans over an old phrase stay, and stretch or shrink to fit.
    """
    # Position p is replaced by sizes[p] tokens, which are copied from sources[p] onward.
    sources, sizes = np.arange(len(lesson.types)), np.ones(len(lesson.types), int)
    sizes[ranges(old.starts, old.lengths)] = 0
    sources[old.starts], sizes[old.starts] = new.starts, new.lengths
    moved_to = np.cumsum(sizes) - sizes
    kept = np.flatnonzero((sizes[spans.starts] > 0) & (sizes[spans.ends] > 0))
    copied, donor_of = _spans_inside(spans, new)
    shifts = (moved_to[old.starts] - new.starts)[donor_of]
    starts = np.concatenate([moved_to[spans.starts[kept]], spans.starts[copied] + shifts])
    ends = np.concatenate([moved_to[spans.ends[kept]], spans.ends[copied] + shifts])
    order = np.argsort(starts, kind="stable")
    types = lesson.types[ranges(sources, sizes)]
    outputs = lesson.outputs[np.concatenate([kept, copied])]
    counts = np.bincount(starts, minlength=len(types))
    return SpanExamples(types, counts, (ends - starts)[order], outputs[order])


def _spans_inside(spans: _Intervals, phrases: _Intervals) -> tuple[Array, Array]:
    """Return the indices of the spans that lie properly inside a phrase, and of that phrase."""
    firsts = np.searchsorted(spans.starts, phrases.starts)
    counts = np.searchsorted(spans.starts, phrases.ends) - firsts
    indices, phrase_of = ranges(firsts, counts), np.repeat(np.arange(len(firsts)), counts)
    inside = spans.ends[indices] <= phrases.ends[phrase_of]
    inside &= spans.lengths[indices] < phrases.lengths[phrase_of]
    return indices[inside], phrase_of[inside]
