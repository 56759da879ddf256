"""Turning the tokens of finished sentences into the words of a Universal Dependencies treebank.

These steps look beyond one segment, so they cannot be cached with it.
"""

from array import array
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from partparse.text.batch import Batch
from partparse.text.characters import normalize
from partparse.text.tokens.cache import TokenCache
from partparse.text.tokens.contractions import ContractionSplitter, fold_case
from partparse.text.tokens.conventions import Conventions
from partparse.text.tokens.keys import convention_key
from partparse.text.tokens.weights import score

_cached_key = lru_cache(1 << 16)(convention_key)


class _Replacement(NamedTuple):
    """New rows of type, start and end for the positions of a batch from `first` up to `last`."""

    first: int
    last: int
    rows: list[tuple[int, int, int]]


class WordFinder:
    """Joins words that hold a space, ends sentences without a stop, and splits contractions."""

    def __init__(self, conventions: Conventions, usual_tags: Mapping[str, str]) -> None:
        self._tags, self._end_weights = usual_tags, conventions.sentence_ends
        self._spaced_words = frozenset(conventions.spaced_words or ())
        self._beginnings = {
            " ".join(parts[:size])
            for parts in map(str.split, self._spaced_words)
            for size in range(1, len(parts))
        }
        model = conventions.contractions
        self._contractions = ContractionSplitter(model, usual_tags) if model else None

    def revise(self, batch: Batch, cache: TokenCache, split_contractions: bool) -> Batch:
        """Return the batch in the treebank's words. `cache` numbers its forms."""
        if self._spaced_words:
            batch = _replaced(batch, list(self._joined_words(batch, cache)))
        if self._end_weights:
            batch = _replaced(batch, list(self._sentence_ends(batch, self._end_weights)))
        if self._contractions and split_contractions:
            batch = _replaced(batch, list(_split(batch, cache, self._contractions)))
        return batch

    def _joined_words(self, batch: Batch, cache: TokenCache) -> Iterator[_Replacement]:
        """Join the longest runs such as `10 000`, whose tokens have one space between them."""
        types, forms, starts, ends = batch.types, batch.forms, batch.starts, batch.ends
        beginnings = {n for n in set(types) if n and _cached_key(forms[n - 1]) in self._beginnings}
        done = 0
        for first in [position for position, n in enumerate(types) if n in beginnings]:
            if first < done:
                continue
            key, last = _cached_key(forms[types[first] - 1]), first + 1
            while key in self._beginnings and types[last] and starts[last] == ends[last - 1] + 1:
                key, last = f"{key} {_cached_key(forms[types[last] - 1])}", last + 1
                done = last if key in self._spaced_words else done
            if done > first:
                form = "_".join(forms[n - 1] for n in types[first:done])  # as the readers spell it
                row = cache.type_of(form), starts[first], ends[done - 1]
                yield _Replacement(first, done, [row])

    def _sentence_ends(self, batch: Batch, weights: Mapping[str, int]) -> Iterator[_Replacement]:
        """End a sentence at each line break, and at the spaces that the classifier picks."""
        for position in range(2, batch.positions - 1):
            gap = batch.passage.text[batch.ends[position - 1] : batch.starts[position]]
            if batch.types[position - 1] and batch.types[position] and gap.isspace():
                features = gap_features(_window(batch, position)[:4], self._tags)
                if "\n" in gap or score(weights, features) > 0:
                    yield _Replacement(position, position, [(0, 0, 0)])


def gap_features(window: Sequence[str], usual_tags: Mapping[str, str]) -> list[str]:
    """Describe the space in the middle of four tokens, where a sentence might end."""
    words = list(map(fold_case, window))
    far_left, left, right, far_right = map(_cached_key, words)
    tags = [usual_tags.get(word, "?") for word in words]
    return [
        f"<<w {far_left}",
        f"<w {left}",
        f">w {right}",
        f">>w {far_right}",
        f"<t {tags[1]}",
        f">t {tags[2]}",
        f"<<t {tags[0]} {tags[1]}",
        f"<>t {tags[1]} {tags[2]}",
        f">>t {tags[2]} {tags[3]}",
        f"title {window[2].istitle()}",
    ]


def word_offsets(token: str, words: Sequence[str]) -> list[tuple[int, int]]:
    """Return the place of each word in a contraction: its own letters if it can, else all of them.

    >>> word_offsets("ao", ["a", "o"]), word_offsets("des", ["de", "les"])
    ([(0, 1), (1, 2)], [(0, 2), (0, 3)])
    """
    offsets, done = [], 0
    for word in words:
        if not token.startswith(word, done):
            break
        offsets.append((done, done := done + len(word)))
    return offsets + [(0, len(token))] * (len(words) - len(offsets))


def _split(
    batch: Batch, cache: TokenCache, contractions: ContractionSplitter
) -> Iterator[_Replacement]:
    types, forms, text = batch.types, batch.forms, batch.passage.text
    plans = {}  # for each type: its words' types and offsets, and whether the context decides
    for n in sorted(set(types) - {0}):
        if words := contractions.words(form := forms[n - 1]):
            parts = list(zip(map(cache.type_of, words), word_offsets(form, words), strict=True))
            plans[n] = parts, contractions.is_ambiguous(form)
    for position in [position for position, n in enumerate(types) if n in plans]:
        parts, is_ambiguous = plans[types[position]]
        if is_ambiguous and not contractions.splits(_window(batch, position)):
            continue
        start, end = batch.starts[position], batch.ends[position]
        size = len(forms[types[position] - 1])
        if end - start == size:
            rows = [(n, start + left, start + right) for n, (left, right) in parts]
        elif len((normalized := normalize(text[start:end]))[0]) == size:  # as with a ligature
            _, starts, ends = normalized
            rows = [(n, start + starts[a], start + ends[b - 1]) for n, (a, b) in parts]
        else:  # markup or a line break lies within it
            rows = [(n, start, end) for n, _ in parts]
        yield _Replacement(position, position + 1, rows)


def _window(batch: Batch, position: int) -> list[str]:
    """Return the forms of a token and of two on each side, with "" beyond its sentence."""
    types = batch.types
    left, right = types[position - 1], types[position + 1]
    row = left and types[position - 2], left, types[position], right, right and types[position + 2]
    return [batch.forms[n - 1] if n else "" for n in row]


def _replaced(batch: Batch, replacements: list[_Replacement]) -> Batch:
    """Apply replacements, which are in order and do not overlap."""
    if not replacements:
        return batch
    columns = []
    for index, old in enumerate((array("i", batch.types.tobytes()), batch.starts, batch.ends)):
        new, done = array("i"), 0
        for first, last, rows in replacements:
            new += old[done:first]
            for row in rows:
                new.append(row[index])
            done = last
        columns.append(new + old[done:])
    types, starts, ends = columns
    return Batch(types, batch.forms, starts, ends, batch.passage)
