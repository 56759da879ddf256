"""Turning a sentence whose phrases may be discontinuous into a tree.

A phrase keeps the unbroken stretch around its head, and its other children are raised to its
parent. Nodes are numbered: 0 is the root, then come the words in order, and then the phrases.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from partparse.formats.input import limits
from partparse.formats.punctuation import has_text
from partparse.formats.readers.base import (
    EMPTY_NODES,
    LOWERED_PUNCTUATION,
    RAISED_PHRASES,
    RecordError,
)
from partparse.formats.readers.cleaning import ROOT_LABELS, CleaningReader
from partparse.formats.readers.empty_elements import is_empty_element
from partparse.formats.readers.events import HEAD, Event
from partparse.formats.readers.raising import Extents, children_of, raise_over_gaps, top_down
from partparse.tree import Token, Tree

_NO_FUNCTION = ("", "-", "--")


@dataclass(eq=False, slots=True)
class GraphNode:
    """A word, which has a `token`, or else a phrase. `offset` is where the record has it."""

    offset: int
    label: str = ""
    token: Token | None = None
    function: str = ""  # the label of the edge to its parent
    parent: "GraphNode | None" = None


class GraphReader(CleaningReader):
    """The base class for formats that give each node a parent, so that phrases may have gaps."""

    # The edge labels that mark a head, the most reliable first.
    _head_functions: tuple[str, ...] = ("HD", "hd", "H", "head")
    _separators = "="  # TüBa-D/Z adds the class of a name, as in NX=ORG

    def _build_tree(self, words: list[GraphNode], phrases: list[GraphNode]) -> Tree:
        """Build the tree over `words`, which are in the order of the sentence."""
        if len(words) > limits.MAX_TOKENS:
            raise RecordError(limits.TOO_MANY_TOKENS)
        overt_words = [
            word
            for word in words
            if word.token and not is_empty_element(word.token, historical=False)
        ]
        nodes = [GraphNode(offset=0), *overt_words, *phrases]
        parents = _parents(nodes)
        children = children_of(parents)
        order = top_down(children)
        if len(order) < len(nodes):
            unreached = nodes[max(set(range(len(nodes))) - set(order))]
            raise RecordError("the parents of this node lead round in a cycle", unreached.offset)
        # Punctuation that hangs from the root makes no gap, so positions are counted without it.
        root_punctuation = {
            n for n in children[0] if (token := nodes[n].token) and not has_text(token.word)
        }
        word_at = [n for n in range(1, len(overt_words) + 1) if n not in root_punctuation]
        positions = {number: position for position, number in enumerate(word_at)}
        head_children, marked_heads = self._choose_heads(nodes, children, order, positions)
        kept = [number for number in order if number in positions or number in head_children]
        by_position, raised = raise_over_gaps(parents, kept, positions, head_children)
        extents: Extents = {}  # of the phrases from the top down, by the numbers of their words
        for number in kept:
            if number in head_children:
                first, last = by_position[number]
                extents[number] = word_at[first], word_at[last]
        tree = self._cleaner.build(self._events(overt_words, nodes, extents, marked_heads))
        self.changes[RAISED_PHRASES] += raised
        self.changes[EMPTY_NODES] += len(words) - len(overt_words)
        self.changes[LOWERED_PUNCTUATION] += _count_inside_phrases(
            root_punctuation, extents, len(overt_words)
        )
        return tree

    def _choose_heads(
        self,
        nodes: list[GraphNode],
        children: list[list[int]],
        order: list[int],
        positions: dict[int, int],
    ) -> tuple[dict[int, int], set[int]]:
        """Return the head child of each phrase that has words, and the heads that were marked.

        Without a mark, the head is the last noun kernel (NK), as is usual for Negra, or else the
        first child. Only marked heads are recorded in the tree.
        """
        starts = dict(positions)  # the position of each node's first word
        head_children, marked_heads = {}, set()
        for number in reversed(order[1:]):
            ordered = sorted(filter(starts.__contains__, children[number]), key=starts.__getitem__)
            if ordered:
                heads = [
                    n for name in self._head_functions for n in ordered if nodes[n].function == name
                ]
                kernels = [n for n in reversed(ordered) if nodes[n].function == "NK"]
                starts[number] = starts[ordered[0]]
                head_children[number] = (heads or kernels or ordered)[0]
                marked_heads.update(heads[:1])
        return head_children, marked_heads

    def _events(
        self,
        words: list[GraphNode],
        nodes: list[GraphNode],
        extents: Extents,
        marked_heads: set[int],
    ) -> Iterator[Event]:
        opening: list[list[Tree]] = [[] for _ in range(len(words) + 1)]
        closing = [0] * len(opening)
        for number, (first, last) in extents.items():
            opened = [HEAD] * (number in marked_heads) + [Tree(self._label(nodes[number]))]
            opening[first] += opened
            closing[last] += len(opened)
        for number, word in enumerate(words, 1):
            yield from opening[number]
            yield from (HEAD, word.token, None) if number in marked_heads else (word.token,)
            yield from [None] * closing[number]

    def _label(self, phrase: GraphNode) -> str:
        options = self.options
        if options.keep_function_tags and phrase.label not in options.drop_labels:
            return phrase.label + f"-{phrase.function}" * (phrase.function not in _NO_FUNCTION)
        return phrase.label


def _parents(nodes: list[GraphNode]) -> list[int]:
    """Return the number of each node's parent. A top node such as VROOT counts as node 0."""
    numbers: dict[GraphNode | None, int] = {
        node: number
        for number, node in enumerate(nodes)
        if node.parent or node.token or node.label not in ROOT_LABELS
    }
    return [numbers.get(node.parent, 0) for node in nodes]


def _count_inside_phrases(words: set[int], extents: Extents, length: int) -> int:
    """Count those of the words that lie within one of the extents."""
    steps = [0] * (length + 1)
    for first, last in extents.values():
        steps[first] += 1
        steps[last] -= 1
    depths = list(accumulate(steps))
    return sum(depths[word] > 0 for word in words)
