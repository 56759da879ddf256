"""From dependencies to phrases: each head forms a phrase with its dependents."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from partparse.tree import Token, Tree


class Word(NamedTuple):
    """A word's tokens, the label of the phrase it heads, and its head's number (0 for none)."""

    tokens: list[Token]
    label: str
    head: int


def in_cycle(words: Sequence[Word]) -> int | None:
    """The index of a word from which the heads never lead to the root, if there is one."""
    reached = set(_top_down(_dependents([0] + [word.head for word in words])))
    return next((index for index in range(len(words)) if index + 1 not in reached), None)


def project(words: Sequence[Word]) -> Iterator[Tree | Token | None]:
    """The events of the phrases. A word that is one token and has no dependents gets none."""
    heads = [0] + [word.head for word in words]
    edges = _projective_edges(heads)
    opening: list[list[Tree]] = [[] for _ in heads]
    closing = [0] * len(heads)
    for number in _top_down(_dependents(heads))[1:]:
        first, last = edges[number]
        if first < last or len(words[number - 1].tokens) > 1:
            opening[first].append(Tree(words[number - 1].label))
            closing[last] += 1
    for number, word in enumerate(words, 1):
        yield from opening[number]
        yield from word.tokens
        yield from [None] * closing[number]


def _projective_edges(heads: list[int]) -> list[tuple[int, int]]:
    """The first and last word of each head's phrase.

    A phrase takes in the dependents that it can reach without a gap. The others are lifted to its
    own head, which tries in turn, so word order never changes and brackets never cross.
    """
    edges = [(number, number) for number in range(len(heads))]
    # For each head, the phrases that wait to join it, by their first and by their last word.
    by_first: list[dict[int, int]] = [{} for _ in heads]
    by_last: list[dict[int, int]] = [{} for _ in heads]
    for number in reversed(_top_down(_dependents(heads))[1:]):
        starts, ends = by_first[number], by_last[number]
        first = last = number
        while last + 1 in starts:
            last = starts.pop(last + 1)
            del ends[last]
        while first - 1 in ends:
            first = ends.pop(first - 1)
            del starts[first]
        edges[number] = first, last
        starts[first], ends[last] = last, first
        for waiting in (by_first, by_last):
            smaller, larger = sorted((waiting[number], waiting[heads[number]]), key=len)
            larger.update(smaller)
            waiting[number], waiting[heads[number]] = {}, larger
    return edges


def _dependents(heads: list[int]) -> list[list[int]]:
    dependents: list[list[int]] = [[] for _ in heads]
    for number in range(1, len(heads)):
        dependents[heads[number]].append(number)
    return dependents


def _top_down(dependents: list[list[int]]) -> list[int]:
    order = [0]
    for number in order:
        order.extend(dependents[number])
    return order
