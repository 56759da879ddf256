"""Making phrases continuous, and dependencies into phrases."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from partparse.formats.readers.cleaning import HEAD
from partparse.tree import Token, Tree

# For each node by number, the first and last place that it covers. Node 0 is the root.
Edges = dict[int, tuple[int, int]]


class DependencyWord(NamedTuple):
    """A word's tokens, the label of the phrase it heads, and its head's number (0 for none)."""

    tokens: list[Token]
    label: str
    head: int


def in_cycle(words: Sequence[DependencyWord]) -> int | None:
    """The index of a word from which the heads never lead to the root, if there is one."""
    reached = set(top_down(children_of([0] + [word.head for word in words])))
    return next((index for index in range(len(words)) if index + 1 not in reached), None)


def project(words: Sequence[DependencyWord]) -> tuple[Iterator[Tree | Token | None], int]:
    """The events of the phrases that each head forms with its dependents, and how many had gaps."""
    heads = [0] + [word.head for word in words]
    order = top_down(children_of(heads))[1:]
    edges, raised = raise_over_gaps(heads, order, {number: number for number in order}, {})
    return _events(words, order, edges), raised


def _events(
    words: Sequence[DependencyWord], order: list[int], edges: Edges
) -> Iterator[Tree | Token | None]:
    """A word that is one token and has no dependents gets no phrase."""
    opening: list[list[Tree]] = [[] for _ in range(len(words) + 1)]
    closing = [0] * len(opening)
    heads = set()
    for number in order:
        first, last = edges[number]
        if first < last or len(words[number - 1].tokens) > 1:
            opening[first].append(Tree(words[number - 1].label))
            closing[last] += 1
            heads.add(number)
    for number, word in enumerate(words, 1):
        yield from opening[number]
        # Of several morphemes, the first is the stem.
        yield from (HEAD, *word.tokens, None) if number in heads else word.tokens
        yield from [None] * closing[number]


def raise_over_gaps(
    parents: list[int], order: list[int], seeds: Mapping[int, int], anchors: Mapping[int, int]
) -> tuple[Edges, int]:
    """The edges of the nodes in `order`, which is from the top down, and how many had a gap.

    A node starts from its own place in `seeds`, or else from its child in `anchors`, and takes in
    the children that it can reach without a gap. The others are raised to its parent, which tries
    in turn, so word order never changes and brackets never cross.
    """
    edges: Edges = {}
    raised = 0
    # For each node, the phrases that wait to join it, by their first and by their last place.
    by_first: list[dict[int, int]] = [{} for _ in parents]
    by_last: list[dict[int, int]] = [{} for _ in parents]
    for number in reversed(order):
        starts, ends = by_first[number], by_last[number]
        if number in seeds:
            first = last = seeds[number]
        else:
            first, last = edges[anchors[number]]
            del starts[first], ends[last]
        while last + 1 in starts:
            last = starts.pop(last + 1)
            del ends[last]
        while first - 1 in ends:
            first = ends.pop(first - 1)
            del starts[first]
        raised += bool(starts)
        edges[number] = first, last
        starts[first], ends[last] = last, first
        for waiting in (by_first, by_last):
            smaller, larger = sorted((waiting[number], waiting[parents[number]]), key=len)
            larger.update(smaller)
            waiting[number], waiting[parents[number]] = {}, larger
    return edges, raised


def children_of(parents: list[int]) -> list[list[int]]:
    children: list[list[int]] = [[] for _ in parents]
    for number in range(1, len(parents)):
        children[parents[number]].append(number)
    return children


def top_down(children: list[list[int]]) -> list[int]:
    """The nodes that the root reaches, each after its parent."""
    order = [0]
    for number in order:
        order.extend(children[number])
    return order
