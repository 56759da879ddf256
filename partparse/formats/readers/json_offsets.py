"""A tree from the JSON of raw text, which still knows where its tokens were typed."""

from array import array
from typing import Any

from partparse.formats.input import limits
from partparse.phrases.model import SourceText
from partparse.tree import Tree


class TypedTree(Tree):
    """Its phrases have the offsets of that text. Spaces stand in for what lay between tokens."""

    __slots__ = ("_typed",)

    def __init__(self, tree: Tree, typed: SourceText) -> None:
        super().__init__(tree.label, tree.children)
        self._typed = typed

    def _wording(self) -> SourceText:
        return self._typed


def with_wording(tree: Tree, data: dict[str, Any]) -> Tree:
    """The tree as it is, unless the offsets of all tokens fit their words."""
    tokens, number, file, record = map(data.get, ("tokens", "sentence", "file", "record"))
    if not tokens or type(number) is not int or not isinstance(record, int | str | None):
        return tree
    shift, parts = tokens[0].get("start_char"), []
    starts, ends = array("i"), array("i", [0])
    for token in tokens:
        word, start, end = token["word"], token.get("start_char"), token.get("end_char")
        if type(start) is not int or end != start + len(word):
            return tree
        if not ends[-1] <= start - shift < limits.MAX_LINE_BYTES:
            return tree
        parts.append(" " * (start - shift - ends[-1]) + word)
        starts.append(start - shift)
        ends.append(starts[-1] + len(word))
    places: list[Any] = [(0, len(tokens), record, number, shift)]
    name = file if isinstance(file, str) else None
    return TypedTree(tree, SourceText("".join(parts), starts, ends[1:], places, name))
