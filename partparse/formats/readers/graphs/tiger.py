"""Tiger XML: each `<s>` lists its words, then its phrases with an edge to each child."""

from collections.abc import Iterator

from partparse.formats.readers.base import (
    SECONDARY,
    Lines,
    Pause,
    RawRecord,
    RecordError,
    joined,
    quote,
)
from partparse.formats.readers.graphs.graph import GraphNode, GraphReader
from partparse.formats.readers.graphs.xml_elements import XmlElement, cut_elements, parse_elements
from partparse.tree import Tree


class TigerReader(GraphReader):
    """The `root` of a graph is not needed: every node without a parent goes under `TOP`."""

    def records(self, lines: Lines, pauses_after: Pause) -> Iterator[RawRecord]:
        return cut_elements(lines, "s")

    def trees(self, record: RawRecord) -> list[Tree]:
        elements = parse_elements(record.text)
        nodes: dict[str, GraphNode] = {}
        for element in elements:
            if element.name in ("t", "nt"):
                if (name := element.field("id")) in nodes:
                    raise RecordError(f"the id {quote(name)} is used twice", element.position)
                nodes[name] = self._node(element)
        secondary = sum(element.name == "secedge" for element in elements)
        for edge in elements:
            if edge.name == "edge":
                secondary += not _attach(edge, elements[edge.parent], nodes)
        words = [node for node in nodes.values() if node.token]
        tree = self._tree(words, [node for node in nodes.values() if not node.token])
        self.changes[SECONDARY] += secondary
        return [tree]

    def _node(self, element: XmlElement) -> GraphNode:
        if element.name == "nt":
            return GraphNode(element.position, joined(element.field("cat")))
        word, tag = element.field("word", "form"), element.field("pos", "pt", "tag")
        return GraphNode(element.position, token=self._token(word, tag))


def _attach(edge: XmlElement, owner: XmlElement, nodes: dict[str, GraphNode]) -> bool:
    """Give a child its parent, unless an earlier edge did."""
    if owner.name != "nt":
        raise RecordError("this <edge> is not in an <nt>", edge.position)
    child = nodes.get(name := edge.field("idref"))
    if child is None:
        raise RecordError(f"no node of this sentence has the id {quote(name)}", edge.position)
    if child.parent:
        return False
    child.parent = nodes[owner.field("id")]
    child.function = joined(edge.attributes.get("label", ""))
    return True
