"""Tiger XML: each `<s>` lists its words, then its phrases with an edge to each child."""

from collections.abc import Iterator

from partparse.formats.readers.base import (
    SECONDARY_EDGES,
    NumberedLines,
    PauseTest,
    RawRecord,
    RecordError,
    quote,
    without_spaces,
)
from partparse.formats.readers.graphs.graph import GraphNode, GraphReader
from partparse.formats.readers.graphs.xml_elements import XmlElement, parse_elements, split_elements
from partparse.tree import Tree


class TigerReader(GraphReader):
    """Reads Tiger XML. `root` is ignored: every node without a parent goes under `TOP`."""

    def records(self, lines: NumberedLines, pauses_after: PauseTest) -> Iterator[RawRecord]:
        return split_elements(lines, "s")

    def trees(self, record: RawRecord) -> list[Tree]:
        elements = parse_elements(record.text)
        nodes: dict[str, GraphNode] = {}
        for element in elements:
            if element.name in ("t", "nt"):
                if (name := element.attribute("id")) in nodes:
                    raise RecordError(f"the id {quote(name)} is used twice", element.offset)
                nodes[name] = self._node(element)
        secondary = sum(element.name == "secedge" for element in elements)
        for edge in elements:
            if edge.name == "edge":
                secondary += not _attach(edge, elements[edge.parent], nodes)
        words = [node for node in nodes.values() if node.token]
        tree = self._build_tree(words, [node for node in nodes.values() if not node.token])
        self.changes[SECONDARY_EDGES] += secondary
        return [tree]

    def _node(self, element: XmlElement) -> GraphNode:
        if element.name == "nt":
            return GraphNode(element.offset, without_spaces(element.attribute("cat")))
        word, tag = element.attribute("word", "form"), element.attribute("pos", "pt", "tag")
        return GraphNode(element.offset, token=self._token(word, tag))


def _attach(edge: XmlElement, parent: XmlElement, nodes: dict[str, GraphNode]) -> bool:
    """Give the edge's child its parent. Return false if it has one, so the edge is secondary."""
    if parent.name != "nt":
        raise RecordError("this <edge> is not in an <nt>", edge.offset)
    child = nodes.get(name := edge.attribute("idref"))
    if child is None:
        raise RecordError(f"no node of this sentence has the id {quote(name)}", edge.offset)
    if child.parent:
        return False
    child.parent = nodes[parent.attribute("id")]
    child.function = without_spaces(edge.attributes.get("label", ""))
    return True
