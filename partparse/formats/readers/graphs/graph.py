"""From a sentence whose phrases may have gaps to a tree, by raising.

A phrase keeps the unbroken stretch around its head, and its other children go to its parent.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from partparse.formats.input import limits
from partparse.formats.options import ReadOptions
from partparse.formats.punctuation import has_text
from partparse.formats.readers.base import EMPTY, LOWERED, RAISED, Reader, RecordError
from partparse.formats.readers.cleaning import HEAD, WRAPPERS, Cleaner
from partparse.formats.readers.empty_elements import is_empty
from partparse.formats.readers.projection import Edges, children_of, raise_over_gaps, top_down
from partparse.tree import Token, Tree

_NO_FUNCTION = ("", "-", "--")


@dataclass(eq=False, slots=True)
class GraphNode:
    """A word, which has a `token`, or a phrase. `position` is its place in the record."""

    position: int
    label: str = ""
    token: Token | None = None
    function: str = ""  # the label of the edge to its parent
    parent: "GraphNode | None" = None


class GraphReader(Reader):
    """`_heads` are the functions that mark a head, the surest first."""

    _heads: tuple[str, ...] = ("HD", "hd", "H", "head")
    _separators = "="  # TüBa-D/Z adds the class of a name, as in NX=ORG

    def __init__(self, options: ReadOptions, head: str) -> None:
        super().__init__(options, head)
        self._cleaner = Cleaner(options, self._separators)

    def _tree(self, words: list[GraphNode], phrases: list[GraphNode]) -> Tree:
        """`words` are in the order of the sentence."""
        if len(words) > limits.MAX_TOKENS:
            raise RecordError(limits.TOO_MANY_TOKENS)
        spoken = [word for word in words if word.token and not is_empty(word.token, False)]
        nodes = [GraphNode(0), *spoken, *phrases]  # so a word's number is its place, from 1
        parents = _parents(nodes)
        children = children_of(parents)
        order = top_down(children)
        if len(order) < len(nodes):
            lost = nodes[max(set(range(len(nodes))) - set(order))]
            raise RecordError("the parents of this node lead round in a cycle", lost.position)
        # Punctuation that hangs from the root is no gap, so places are counted without it.
        loose = {n for n in children[0] if (token := nodes[n].token) and not has_text(token.word)}
        places = [n for n in range(1, len(spoken) + 1) if n not in loose]
        seeds = {number: place for place, number in enumerate(places)}
        anchors, marked = self._choose_heads(nodes, children, order, seeds)
        kept = [number for number in order if number in seeds or number in anchors]
        tight, raised = raise_over_gaps(parents, kept, seeds, anchors)
        edges = {n: (places[tight[n][0]], places[tight[n][1]]) for n in kept if n in anchors}
        tree = self._cleaner.build(self._events(nodes[: len(spoken) + 1], nodes, edges, marked))
        self.changes[RAISED] += raised
        self.changes[EMPTY] += len(words) - len(spoken)
        self.changes[LOWERED] += _count_inside(loose, edges, len(spoken))
        return tree

    def _choose_heads(
        self,
        nodes: list[GraphNode],
        children: list[list[int]],
        order: list[int],
        seeds: dict[int, int],
    ) -> tuple[dict[int, int], set[int]]:
        """The child that each phrase with words stays with, and those among them marked as heads.

        Without a mark it is the last noun kernel (NK), as is usual for Negra, or the first child.
        """
        starts, anchors, marked = dict(seeds), {}, set()
        for number in reversed(order[1:]):
            own = sorted(filter(starts.__contains__, children[number]), key=starts.__getitem__)
            if own:
                heads = [n for name in self._heads for n in own if nodes[n].function == name]
                kernels = [n for n in reversed(own) if nodes[n].function == "NK"]
                starts[number], anchors[number] = starts[own[0]], (heads or kernels or own)[0]
                marked.update(heads[:1])
        return anchors, marked

    def _events(
        self, words: list[GraphNode], nodes: list[GraphNode], edges: Edges, marked: set[int]
    ) -> Iterator[Tree | Token | None]:
        opening: list[list[Tree]] = [[] for _ in words]
        closing = [0] * len(words)
        for number, (first, last) in edges.items():
            opened = [HEAD] * (number in marked) + [Tree(self._label(nodes[number]))]
            opening[first] += opened
            closing[last] += len(opened)
        for number, word in enumerate(words[1:], 1):
            yield from opening[number]
            yield from (HEAD, word.token, None) if number in marked else (word.token,)
            yield from [None] * closing[number]

    def _label(self, phrase: GraphNode) -> str:
        options = self.options
        if options.keep_function_tags and phrase.label not in options.drop_labels:
            return phrase.label + f"-{phrase.function}" * (phrase.function not in _NO_FUNCTION)
        return phrase.label


def _parents(nodes: list[GraphNode]) -> list[int]:
    """Each node's parent by number. A wrapper such as VROOT counts as node 0, the root."""
    numbers: dict[GraphNode | None, int] = {
        node: number
        for number, node in enumerate(nodes)
        if node.parent or node.token or node.label not in WRAPPERS
    }
    return [numbers.get(node.parent, 0) for node in nodes]


def _count_inside(words: set[int], edges: Edges, length: int) -> int:
    steps = [0] * (length + 1)
    for first, last in edges.values():
        steps[first] += 1
        steps[last] -= 1
    depths = list(accumulate(steps))
    return sum(depths[word] > 0 for word in words)
