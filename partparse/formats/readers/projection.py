"""Projecting a dependency tree to phrases: each head forms one flat phrase with its dependents."""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from partparse.formats.readers.events import HEAD, Event
from partparse.formats.readers.raising import Extents, children_of, raise_over_gaps, top_down
from partparse.tree import Token, Tree


class DependencyWord(NamedTuple):
    """A word's tokens, the label of its flat phrase, and its head's number: from 1, or 0 for none.

    Only the projection by relations reads `upos` and `relation`, a key of `relations.LAYERS`.
    """

    tokens: list[Token]
    label: str
    head: int
    upos: str = ""
    relation: str = "dep"


def find_cycle(words: Sequence[DependencyWord]) -> int | None:
    """Return the index of a word whose heads never lead to the root, if there is one."""
    reached = set(top_down(children_of([0] + [word.head for word in words])))
    return next((index for index in range(len(words)) if index + 1 not in reached), None)


def attach_marks(words: list[DependencyWord], marks: Collection[int]) -> None:
    """Give each of these punctuation marks, by number, the lowest head over both its neighbours.

    Left under the root, a mark would cut the phrase around it in two. There must be no cycle.
    """
    heads = [0] + [word.head for word in words]
    depths = [0] * len(heads)
    for number in top_down(children_of(heads))[1:]:
        depths[number] = depths[heads[number]] + 1
    loose = set(marks).difference(heads)
    for before, after in pairwise(n for n in range(1, len(heads)) if n not in loose):
        left, right = before, after
        while left != right and after > before + 1:
            is_deeper = depths[left] > depths[right]
            left, right = (heads[left], right) if is_deeper else (left, heads[right])
        for index in range(before, after - 1):
            words[index] = words[index]._replace(head=left)


def project(words: Sequence[DependencyWord]) -> tuple[Iterator[Event], int]:
    """Return the events of the sentence's phrases, and the number of phrases that had a gap.

    "the cat sat", with the heads 2, 3 and 0, gives (VP (NP the cat) sat). A word that is one token
    and has no dependents gets no phrase.
    """
    heads = [0] + [word.head for word in words]
    order = top_down(children_of(heads))[1:]
    extents, raised = raise_over_gaps(
        heads, order, positions={number: number for number in order}, head_children={}
    )
    return _events(words, order, extents), raised


def _events(words: Sequence[DependencyWord], order: list[int], extents: Extents) -> Iterator[Event]:
    opening: list[list[Tree]] = [[] for _ in range(len(words) + 1)]
    closing = [0] * len(opening)
    heads = set()
    for number in order:
        first, last = extents[number]
        if first < last or len(words[number - 1].tokens) > 1:
            opening[first].append(Tree(words[number - 1].label))
            closing[last] += 1
            heads.add(number)
    for number, word in enumerate(words, 1):
        yield from opening[number]
        # Of several morphemes, the first is the stem.
        yield from (HEAD, *word.tokens, None) if number in heads else word.tokens
        yield from [None] * closing[number]
