"""Restoring character offsets when the JSON of parsed raw text is read back."""

from array import array
from typing import Any

from partparse.formats.input import limits
from partparse.phrases.model import SourceText
from partparse.tree import Tree


class TreeWithOffsets(Tree):
    """A tree whose phrases report offsets in the original text.

    That text is rebuilt from the tokens, with spaces for whatever lay between them.
    """

    __slots__ = ("_as_typed",)

    def __init__(self, tree: Tree, source_text: SourceText) -> None:
        super().__init__(tree.label, tree.children)
        self._as_typed = source_text

    def _source_text(self) -> SourceText:
        return self._as_typed


def with_offsets(tree: Tree, data: dict[str, Any]) -> Tree:
    """Attach the offsets in the JSON object `data`, if every token has ones that fit its word."""
    tokens, sentence_number, file, record = map(data.get, ("tokens", "sentence", "file", "record"))
    if not tokens or type(sentence_number) is not int or not isinstance(record, int | str | None):
        return tree
    sentence_start, parts = tokens[0].get("start_char"), []
    starts, ends = array("i"), array("i", [0])  # the 0 is an end before the first token
    for token in tokens:
        word, start, end = token["word"], token.get("start_char"), token.get("end_char")
        if type(start) is not int or end != start + len(word):
            return tree
        if not ends[-1] <= start - sentence_start < limits.MAX_LINE_BYTES:
            return tree
        parts.append(" " * (start - sentence_start - ends[-1]) + word)
        starts.append(start - sentence_start)
        ends.append(starts[-1] + len(word))
    places: list[Any] = [(0, len(tokens), record, sentence_number, sentence_start)]
    name = file if isinstance(file, str) else None
    return TreeWithOffsets(tree, SourceText("".join(parts), starts, ends[1:], places, name))
