"""Alpino XML: nested `<node>`s, whose words give their place in the sentence as `begin`."""

from collections.abc import Iterator

from partparse.formats.readers.base import (
    EMPTY,
    Lines,
    Pause,
    RawRecord,
    RecordError,
    joined,
    quote,
)
from partparse.formats.readers.graphs.graph import GraphNode, GraphReader
from partparse.formats.readers.graphs.xml_elements import XmlElement, cut_elements, parse_elements
from partparse.tree import ROOT, Tree


class AlpinoReader(GraphReader):
    """Tags are `pt` where it is given, else `pos`. A node that only has an `index` is empty."""

    # Besides `hd`: a complementiser, a relative or question word, a conjunction, a nucleus.
    _heads = ("hd", "cmp", "rhd", "whd", "crd", "nucl")

    def records(self, lines: Lines, pauses_after: Pause) -> Iterator[RawRecord]:
        return cut_elements(lines, "alpino_ds")

    def trees(self, record: RawRecord) -> list[Tree]:
        words: dict[int, GraphNode] = {}
        phrases: dict[int, GraphNode] = {}
        empty = 0
        elements = parse_elements(record.text)
        for index, element in enumerate(elements):
            if element.name != "node":
                continue
            parent, function = phrases.get(element.parent), element.attributes.get("rel", "")
            if parent is None and elements[element.parent].name == "node":
                raise RecordError("the <node> around this one has no cat", element.position)
            node = GraphNode(element.position, function=joined(function), parent=parent)
            if "word" in element.attributes:
                tag = element.field("pt", "pos", "postag")
                node.token = self._token(element.field("word"), tag.partition("(")[0] or tag)
                words[_place(element, words)] = node
            elif "cat" in element.attributes or "index" not in element.attributes:
                label = joined(element.field("cat"))
                node.label, phrases[index] = ROOT if label == "top" and not parent else label, node
            else:
                empty += 1
        tree = self._tree([words[place] for place in sorted(words)], list(phrases.values()))
        self.changes[EMPTY] += empty
        return [tree]


def _place(word: XmlElement, taken: dict[int, GraphNode]) -> int:
    begin = word.field("begin")
    if not begin.isdecimal() or len(begin) > 9:
        raise RecordError(f"begin must be a number, found {quote(begin)}", word.position)
    if int(begin) in taken:
        raise RecordError(f"two words have begin={begin}", word.position)
    return int(begin)
