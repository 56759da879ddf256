"""Korean, where tokens are morphemes joined by "+": tagged text, Sejong trees, KAIST trees.

tagged  na/npp+neun/jxt
Sejong  (NP_SBJ na/NP + neun/JX)
KAIST   (NP na/npp)+neun/jxt
"""

import re
from collections.abc import Iterator

from partparse.formats.input import limits
from partparse.formats.options import ReadOptions
from partparse.formats.readers.base import Lines, Pause, RawRecord, Reader, RecordError, quote
from partparse.formats.readers.cleaning import PENN_SEPARATORS, Cleaner
from partparse.formats.readers.empty_elements import Event
from partparse.formats.readers.penn import EXTRA_BRACKET, balance
from partparse.formats.readers.tree_splitter import TreeSplitter, tree_lines
from partparse.tree import ROOT, Token, Tree

# A bracket that carries a tag, as in `(/SS`, is a morpheme.
_LITERAL = r"[()](?= ?/[A-Za-z])"
# In Sejong's quotations, a space may part a mark from its tag: `” /SS`.
_PARTED = r"(?<![\w+\s]) (?=/[A-Za-z])"
_PIECE = re.compile(rf"((?:{_LITERAL}|{_PARTED}|[^\s()]+)+)|\(\s*([^\s()]*)|\)", re.ASCII)
# And the tag of a quotation's placeholder may stand before its last mark: `Q="2/Q"`.
_TAG_END = re.compile(r"(?<=.)/([A-Za-z][A-Za-z0-9_-]*)([\"'”’]?)(?:(?=\+/[A-Za-z])|\+|$)")


def split_morphemes(text: str) -> list[Token] | None:
    """The morphemes of `a/x+b/y`, less any stray "+", or `None` if one has no tag."""
    tokens = []
    start = 0
    for end in _TAG_END.finditer(text):
        word = text[start : end.start()]
        if not word:
            return None
        tokens.append(Token((word.lstrip("+") or word) + end[2], end[1]))
        start = end.end()
    return None if text[start:].strip("+") else tokens


def _untagged(text: str) -> str:
    return f"{quote(text)} has a morpheme without a tag; expected form/TAG+form/TAG"


class KoreanReader(Reader):
    """Tagged text, one sentence a line."""

    def trees(self, record: RawRecord) -> list[Tree]:
        tokens = []
        for field in re.finditer(r"\S+", record.text, re.ASCII):
            morphemes = split_morphemes(field[0])
            if morphemes is None:
                raise RecordError(_untagged(field[0]), field.start())
            tokens += morphemes
            if len(tokens) > limits.MAX_TOKENS:
                raise RecordError(limits.TOO_MANY_TOKENS)
        return [Tree(ROOT, tokens)]


class KoreanTreeReader(Reader):
    """Sejong and KAIST trees. They differ only in where morphemes stand, so one reader does."""

    def __init__(self, options: ReadOptions, head: str) -> None:
        super().__init__(options, head)
        self._cleaner = Cleaner(options, PENN_SEPARATORS + "_")

    def records(self, lines: Lines, pauses_after: Pause) -> Iterator[RawRecord]:
        return TreeSplitter(_balance, pauses_after).split(tree_lines(lines))

    def trees(self, record: RawRecord) -> list[Tree]:
        groups: list[list[Event]] = []
        depth = 0
        for event in _events(record.text):
            if depth == 0:
                groups.append([])
            groups[-1].append(event)
            depth += isinstance(event, Tree) - (event is None)
        if not all(isinstance(events[0], Tree) for events in groups):
            # In `(VP ka/pvg)+nta/ef`, morphemes outside all brackets are part of the sentence.
            groups = [[event for events in groups for event in events]]
        return [self._cleaner.build(events) for events in groups]


def _events(text: str) -> Iterator[Event]:
    depth = 0
    is_childless = False
    for piece in _PIECE.finditer(text):
        word, label, position = piece[1], piece[2], piece.start()
        if word is not None:
            word = word.replace(" ", "")
            is_joined = text[position - 1 : position] == ")"
            morphemes = split_morphemes(word[1:] if is_joined and word[:2] == "++" else word)
            if morphemes is None:
                raise RecordError(_untagged(word), position)
            is_childless &= not morphemes
            yield from morphemes
        elif label is not None:
            depth, is_childless = depth + 1, True
            if depth > limits.MAX_DEPTH:
                raise RecordError(limits.TOO_DEEP)
            yield Tree(label)
        elif depth == 0:
            raise RecordError(EXTRA_BRACKET, position)
        elif is_childless and depth > 1:
            raise RecordError("this phrase has no morphemes", position)
        else:
            depth, is_childless = depth - 1, False
            yield None


def _balance(line: str) -> int:
    return balance(re.sub(_LITERAL, "", line))
