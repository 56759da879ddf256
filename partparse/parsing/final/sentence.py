"""One sentence of a chart, as nodes that final rules can test and rearrange."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from partparse.grammar.features import EDGE, LENGTHS
from partparse.parsing.final.rows import children_by_parent
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.chart import Chart

_LENGTH_NAMES, _FEWEST_TOKENS = list(LENGTHS), list(LENGTHS.values())


@dataclass(eq=False, slots=True)
class FinishedNode:
    """A token or bracket. `start`, `end` and `head` are places in its sentence."""

    number: int  # of its node in the chart
    label: str | None  # None for a tag that no rule names
    name: str | None  # the class of a tag, or else the label
    start: int
    end: int
    head: int
    confidence: int = layout.CERTAIN
    is_phrase: bool = False
    # Of brackets over the same words, the one with the lower depth is the outer one.
    depth: tuple[int, int] = (0, 0)


class FinishedSentence:
    """The tokens from position `origin` up to `end`, with the chart's brackets `numbers` over them.

    `symbols[n]` is the text of symbol n.
    """

    def __init__(
        self,
        chart: Chart,
        symbols: Sequence[str | None],
        origin: int,
        end: int,
        numbers: Sequence[int],
    ) -> None:
        links, values = memoryview(chart.links), memoryview(chart.values)
        heads, confidence = memoryview(chart.heads), memoryview(chart.confidence)
        self.origin, self._symbols, self._values = origin, symbols, values
        self.tokens = [
            FinishedNode(
                n,
                symbols[values[n, layout.LABEL]],
                symbols[values[n, layout.CLASS]],
                at,
                at + 1,
                at,
            )
            for at, n in enumerate(range(origin, end))
        ]
        self.brackets = [
            FinishedNode(
                n,
                label := symbols[values[n, layout.LABEL]],
                label,
                links[n, layout.START] - origin,
                links[n, layout.END] - origin,
                heads[n] - origin,
                confidence[n],
                is_phrase=True,
                depth=(index, 0),
            )
            for index, n in enumerate(numbers)
        ]
        self.children: dict[FinishedNode | None, list[FinishedNode]] = {}  # set by `arrange`

    def arrange(self, min_confidence: int) -> None:
        """Set `children` to the tree of the brackets that have at least `min_confidence`."""
        kept = (node for node in self.brackets if node.confidence >= min_confidence)
        self.children = children_by_parent(self.tokens, kept)

    def with_parts(self, row: list[FinishedNode], min_confidence: int) -> list[FinishedNode]:
        """Return a row in which each bracket below `min_confidence` is followed by its parts."""
        nodes, pending = [], row[::-1]
        while pending:
            nodes.append(node := pending.pop())
            if node.confidence < min_confidence:
                pending += reversed(self.children[node])
        return nodes

    def update(self, built: Iterable[FinishedNode], removed: Iterable[FinishedNode]) -> None:
        """Add and remove brackets. Those that are left must not cross."""
        left = {*self.brackets, *built}.difference(removed)
        self.brackets = sorted(left, key=lambda node: (node.start, -node.end, node.depth))
        for index, node in enumerate(self.brackets):
            node.depth = index, 0

    def value(self, node: FinishedNode | None, attribute: str) -> str | None:
        """Return an attribute of a node in the arranged tree. None is the sentence edge."""
        if node is None:
            return EDGE
        place = node.head
        match attribute:
            case "class":
                return node.name
            case "label":
                return node.label
            case "length":
                return _LENGTH_NAMES[bisect_right(_FEWEST_TOKENS, node.end - node.start) - 1]
            case "first_child" | "last_child":
                return self.children.get(node, [node])[-(attribute == "last_child")].label
            case "last_child_word":
                place = self.children.get(node, [node])[-1].head
            case "first_tag" | "first_word":
                place = node.start
            case "last_tag" | "last_word":
                place = node.end - 1
        return self._symbols[self._values[self.origin + place, layout.COLUMN[attribute]]]
