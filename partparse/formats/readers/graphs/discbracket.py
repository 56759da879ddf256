"""Discbracket: a tree a line, whose leaves give their position in the sentence.

(S (VP (VB 0=is) (JJ 2=rich)) (NP 1=John))
(S (VP (VB 0) (JJ 2)) (NP 1))<tab>is John rich
"""

import re
from collections.abc import Iterator

from partparse.formats.options import ReadOptions
from partparse.formats.readers.base import (
    SPACE,
    NumberedLines,
    PauseTest,
    RawRecord,
    RecordError,
    quote,
    split_fields,
)
from partparse.formats.readers.cleaning import PENN_SEPARATORS
from partparse.formats.readers.graphs.graph import GraphNode, GraphReader
from partparse.formats.readers.penn import EXTRA_BRACKET_ERROR
from partparse.formats.readers.tag_functions import TagFunctionCutter
from partparse.formats.readers.tree_splitter import COMMENT, IDENTIFIER
from partparse.support.memo import Memo
from partparse.tree import Token, Tree

# A leaf with its tag, position and word; an opening bracket with its label; anything else.
_PIECE = re.compile(r"\(([^\s()]+) +(\d{1,9})(?:=([^\s()]*))? *\)|\(([^\s()]*)|\)|[^\s()]+", re.A)
_BRACKET_ESCAPES = {"#LRB#": "(", "#RRB#": ")"}


class DiscbracketReader(GraphReader):
    """Reads discbracket. `-HD` marks a head. Text after the tree is its words, or a comment."""

    _separators = PENN_SEPARATORS

    def __init__(self, options: ReadOptions, preview: str) -> None:
        super().__init__(options, preview)
        self._tags = Memo(TagFunctionCutter(options, preview, self.changes, is_usual=True).cut)
        self._first_place = 0 if re.search(r"\([^\s()]+ +0[=)]", preview) else 1

    def records(self, lines: NumberedLines, pauses_after: PauseTest) -> Iterator[RawRecord]:
        for record in super().records(lines, pauses_after):
            if not COMMENT.match(record.text):
                yield record._replace(text=re.sub(f"^{IDENTIFIER}", "", record.text))

    def trees(self, record: RawRecord) -> list[Tree]:
        text, _, rest = record.text.rstrip(SPACE).partition(")\t")
        text, sentence = text + ")" * bool(rest), split_fields(rest.partition("\t")[0])
        words: dict[int, GraphNode] = {}
        phrases: list[GraphNode] = []
        unclosed: list[GraphNode | None] = [None]
        for piece in _PIECE.finditer(text):
            tag, position, word, label = piece.groups()
            name = tag or label or ""
            function = "HD" if "HD" in name.split("-")[1:] else ""
            node = GraphNode(piece.start(), label=name, function=function, parent=unclosed[-1])
            if piece[0] == ")":
                if unclosed.pop() is None:
                    raise RecordError(EXTRA_BRACKET_ERROR, node.offset)
            elif not name and label is None:
                cause = f"{quote(piece[0])} is in no leaf of the form (TAG 0=word)"
                raise RecordError(cause, node.offset)
            elif words and node.parent is None:
                raise RecordError("expected one tree a line", node.offset)
            elif label is not None:
                phrases.append(node)
                unclosed.append(node)
            elif words.setdefault(place := int(position) - self._first_place, node) is not node:
                raise RecordError(f"two words have the place {position}", node.offset)
            else:
                word = sentence[place] if word is None and 0 <= place < len(sentence) else word
                node.token = _leaf(self._tags[tag], position, word, node.offset)
        if len(unclosed) > 1:
            raise RecordError(f"this tree is never closed: it lacks {len(unclosed) - 1} ')'")
        length = max(len(words), len(sentence) if "=" not in text else 0)
        if missing := set(range(length)) - words.keys():
            first = self._first_place
            raise RecordError(
                f"no leaf has the place {min(missing) + first}; places count from {first}"
            )
        return [self._build_tree([words[position] for position in range(length)], phrases)]

    def _label(self, phrase: GraphNode) -> str:
        return phrase.label  # it has its function tags already


def _leaf(tag: str, position: str, word: str | None, offset: int) -> Token:
    if word == "" and tag == "-NONE-":
        word = "*"
    if not word:
        raise RecordError(f"the leaf at place {position} has no word", offset)
    for escape, bracket in _BRACKET_ESCAPES.items():
        word, tag = word.replace(escape, bracket), tag.replace(escape, bracket)
    return Token(word, tag)
