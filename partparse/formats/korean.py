"""Korean, where tokens are morphemes joined by "+": tagged text, Sejong trees, KAIST trees.

tagged  na/npp+neun/jxt
Sejong  (NP_SBJ na/NP + neun/JX)
KAIST   (NP na/npp)+neun/jxt
"""

import re
from collections.abc import Iterator

from partparse.formats import limits
from partparse.formats.cleaning import PENN_SEPARATORS, Cleaner
from partparse.formats.layout import TreeSplitter, without_headers
from partparse.formats.nonwords import Event, Flaw
from partparse.formats.options import ReadOptions
from partparse.formats.penn import EXTRA_BRACKET
from partparse.formats.records import Lines, Reader, Record, RecordError, quote
from partparse.tree import ROOT, Token, Tree

# A bracket that carries a tag, as in `(/SS`, is a morpheme.
_LITERAL = r"[()](?=/[A-Za-z])"
_PIECE = re.compile(rf"((?:{_LITERAL}|[^\s()])+)|\(\s*((?:[^\s()])*)|\)", re.ASCII)
_TAG_END = re.compile(r"(?<=.)/([A-Za-z][A-Za-z0-9_-]*)(?:\+(?!/[A-Za-z])|$)")


def split_morphemes(text: str) -> list[Token] | None:
    """The morphemes of `a/x+b/y`, less any stray "+", or `None` if one has no tag."""
    tokens = []
    start = 0
    for end in _TAG_END.finditer(text):
        word = text[start : end.start()]
        if not word:
            return None
        # A "+" in front joins this morpheme to what came before, unless it is all there is.
        tokens.append(Token(word[1:] if start == 0 and word[0] == "+" != word else word, end[1]))
        start = end.end()
    return None if text[start:].strip("+") else tokens


def _untagged(text: str) -> str:
    return f"{quote(text)} has a morpheme without a tag; expected form/TAG+form/TAG"


class KoreanReader(Reader):
    """Tagged text, one sentence a line."""

    def trees(self, record: Record) -> list[Tree]:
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

    def __init__(self, options: ReadOptions, head: str, live: bool) -> None:
        super().__init__(options, head, live)
        self._cleaner = Cleaner(options, PENN_SEPARATORS + "_")

    def records(self, lines: Lines) -> Iterator[Record]:
        return TreeSplitter(_balance, self.live).split(without_headers(lines))

    def trees(self, record: Record) -> list[Tree]:
        groups: list[list[Event]] = [[]]
        depth = 0
        loose = False  # morphemes outside all brackets make the whole record one sentence
        for piece in _PIECE.finditer(record.text):
            events = groups[-1]
            if piece[1] is not None:
                morphemes = split_morphemes(piece[1])
                flaw = Flaw(_untagged(piece[1]), piece.start())
                events.extend([flaw] if morphemes is None else morphemes)
                loose |= depth == 0 and morphemes != []
            elif piece[2] is not None:
                if depth == 0 and events:
                    groups.append([])
                groups[-1].append(Tree(piece[2]))
                depth += 1
            elif depth == 0:
                raise RecordError(EXTRA_BRACKET, piece.start())
            elif isinstance(events[-1], Tree) and depth > 1:
                raise RecordError("this phrase has no morphemes", piece.start())
            else:
                events.append(None)
                depth -= 1
        if loose:
            groups = [[event for events in groups for event in events]]
        return [self._cleaner.build(events) for events in groups]


def _balance(line: str) -> int:
    structure = re.sub(_LITERAL, "", line)
    return structure.count("(") - structure.count(")")
