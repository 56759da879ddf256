"""Alpino XML: nested `<node>`s, whose words give their position in the sentence as `begin`."""

from collections.abc import Iterator

from partparse.formats.readers.base import (
    EMPTY_NODES,
    NumberedLines,
    PauseTest,
    RawRecord,
    RecordError,
    quote,
    without_spaces,
)
from partparse.formats.readers.graphs.graph import GraphNode, GraphReader
from partparse.formats.readers.graphs.xml_elements import XmlElement, parse_elements, split_elements
from partparse.tree import ROOT, Tree


class AlpinoReader(GraphReader):
    """Reads Alpino. A tag is `pt`, or else `pos`. A node with only an `index` is empty."""

    # Besides `hd`: a complementiser, a relative or question word, a conjunction, a nucleus.
    _head_functions = ("hd", "cmp", "rhd", "whd", "crd", "nucl")

    def records(self, lines: NumberedLines, pauses_after: PauseTest) -> Iterator[RawRecord]:
        return split_elements(lines, "alpino_ds")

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
                raise RecordError("the <node> around this one has no cat", element.offset)
            node = GraphNode(element.offset, function=without_spaces(function), parent=parent)
            if "word" in element.attributes:
                tag = element.attribute("pt", "pos", "postag")
                node.token = self._token(element.attribute("word"), tag.partition("(")[0] or tag)
                words[_word_position(element, words)] = node
            elif "cat" in element.attributes or "index" not in element.attributes:
                label = without_spaces(element.attribute("cat"))
                node.label = ROOT if label == "top" and not parent else label
                phrases[index] = node
            else:
                empty += 1
        tree = self._build_tree(
            [words[position] for position in sorted(words)], list(phrases.values())
        )
        self.changes[EMPTY_NODES] += empty
        return [tree]


def _word_position(word: XmlElement, taken: dict[int, GraphNode]) -> int:
    begin = word.attribute("begin")
    if not begin.isdecimal() or len(begin) > 9:
        raise RecordError(f"begin must be a number, found {quote(begin)}", word.offset)
    if int(begin) in taken:
        raise RecordError(f"two words have begin={begin}", word.offset)
    return int(begin)
