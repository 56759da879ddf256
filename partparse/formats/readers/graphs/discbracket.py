"""Discbracket: a tree a line, whose leaves give their place in the sentence.

(S (VP (VB 0=is) (JJ 2=rich)) (NP 1=John))
(S (VP (VB 0) (JJ 2)) (NP 1))<tab>is John rich
"""

import re

from partparse.formats.readers.base import SPACE, RawRecord, RecordError, quote, split_fields
from partparse.formats.readers.cleaning import PENN_SEPARATORS
from partparse.formats.readers.graphs.graph import GraphNode, GraphReader
from partparse.formats.readers.penn import EXTRA_BRACKET
from partparse.tree import Token, Tree

# A leaf with its tag, place and word; an opening bracket with its label; anything else.
_PIECE = re.compile(r"\(([^\s()]+) +(\d{1,9})(?:=([^\s()]*))? *\)|\(([^\s()]*)|\)|[^\s()]+", re.A)
_SPELLED = {"#LRB#": "(", "#RRB#": ")"}


class DiscbracketReader(GraphReader):
    """The function tag `-HD` marks a head. Text after the tree is the words, or a comment."""

    _separators = PENN_SEPARATORS

    def trees(self, record: RawRecord) -> list[Tree]:
        text, _, rest = record.text.rstrip(SPACE).partition(")\t")
        text, sentence = text + ")" * bool(rest), split_fields(rest.partition("\t")[0])
        words: dict[int, GraphNode] = {}
        phrases: list[GraphNode] = []
        unclosed: list[GraphNode | None] = [None]
        for piece in _PIECE.finditer(text):
            tag, place, word, label = piece.groups()
            name = tag or label or ""
            function = "HD" if "HD" in name.split("-")[1:] else ""
            node = GraphNode(piece.start(), name, None, function, unclosed[-1])
            if piece[0] == ")":
                if unclosed.pop() is None:
                    raise RecordError(EXTRA_BRACKET, node.position)
            elif not name and label is None:
                cause = f"{quote(piece[0])} is in no leaf of the form (TAG 0=word)"
                raise RecordError(cause, node.position)
            elif words and node.parent is None:
                raise RecordError("expected one tree a line", node.position)
            elif label is not None:
                phrases.append(node)
                unclosed.append(node)
            elif words.setdefault(int(place), node) is not node:
                raise RecordError(f"two words have the place {place}", node.position)
            else:
                node.token = _leaf(tag, int(place), word, sentence, node.position)
        if len(unclosed) > 1:
            raise RecordError(f"this tree is never closed: it lacks {len(unclosed) - 1} ')'")
        length = max(len(words), len(sentence) if "=" not in text else 0)
        if missing := set(range(length)) - words.keys():
            raise RecordError(f"no leaf has the place {min(missing)}; places count from 0")
        return [self._tree([words[place] for place in range(length)], phrases)]

    def _label(self, phrase: GraphNode) -> str:
        return phrase.label  # it has its function tags already


def _leaf(tag: str, place: int, word: str | None, sentence: list[str], position: int) -> Token:
    if word is None and place < len(sentence):
        word = sentence[place]
    if word == "" and tag == "-NONE-":
        word = "*"
    if not word:
        raise RecordError(f"the leaf at place {place} has no word", position)
    for spelled, bracket in _SPELLED.items():
        word, tag = word.replace(spelled, bracket), tag.replace(spelled, bracket)
    return Token(word, tag.removesuffix("-HD") or tag)
