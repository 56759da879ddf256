"""Korean, where tokens are morphemes joined by "+": tagged text, Sejong trees, KAIST trees.

tagged  na/npp+neun/jxt
Sejong  (NP_SBJ na/NP + neun/JX)
KAIST   (NP na/npp)+neun/jxt
"""

import re
from collections.abc import Iterator

from partparse.formats.input import limits
from partparse.formats.readers.base import (
    NumberedLines,
    PauseTest,
    RawRecord,
    Reader,
    RecordError,
    quote,
)
from partparse.formats.readers.cleaning import PENN_SEPARATORS, CleaningReader
from partparse.formats.readers.events import Event
from partparse.formats.readers.penn import EXTRA_BRACKET_ERROR, bracket_balance
from partparse.formats.readers.tree_splitter import TreeSplitter, tree_lines
from partparse.tree import ROOT, Token, Tree

# A bracket that carries a tag, as in `(/SS`, is a morpheme.
_BRACKET_MORPHEME = r"[()](?= ?/[A-Za-z])"
# In Sejong's quotations, a space may part a mark from its tag: `” /SS`.
_SPACE_BEFORE_TAG = r"(?<![\w+\s]) (?=/[A-Za-z])"
# Morphemes, an opening bracket with its label, or a closing bracket.
_PIECE = re.compile(
    rf"((?:{_BRACKET_MORPHEME}|{_SPACE_BEFORE_TAG}|[^\s()]+)+)|\(\s*([^\s()]*)|\)", re.ASCII
)
# A tag and the "+" after it. In a quotation's placeholder, `Q="2/Q"`, a quote follows the tag.
_TAG_END = re.compile(r"(?<=.)/([A-Za-z][A-Za-z0-9_-]*)([\"'”’]?)(?:(?=\+/[A-Za-z])|\+|$)")


def split_morphemes(text: str) -> list[Token] | None:
    """Split "na/npp+neun/jxt" into its tokens, or return `None` if a morpheme has no tag.

    A stray "+" is ignored.
    """
    tokens = []
    start = 0
    for end in _TAG_END.finditer(text):
        word = text[start : end.start()]
        if not word:
            return None
        tag, closing_quote = end.groups()
        tokens.append(Token((word.lstrip("+") or word) + closing_quote, tag))
        start = end.end()
    return None if text[start:].strip("+") else tokens


def _untagged_message(text: str) -> str:
    return f"{quote(text)} has a morpheme without a tag; expected form/TAG+form/TAG"


class KoreanTaggedReader(Reader):
    """Reads tagged text, one sentence a line."""

    def trees(self, record: RawRecord) -> list[Tree]:
        tokens = []
        for field in re.finditer(r"\S+", record.text, re.ASCII):
            morphemes = split_morphemes(field[0])
            if morphemes is None:
                raise RecordError(_untagged_message(field[0]), field.start())
            tokens += morphemes
            if len(tokens) > limits.MAX_TOKENS:
                raise RecordError(limits.TOO_MANY_TOKENS)
        return [Tree(ROOT, tokens)]


class KoreanTreeReader(CleaningReader):
    """Reads Sejong and KAIST trees, which differ only in where the morphemes stand."""

    _separators = PENN_SEPARATORS + "_"

    def records(self, lines: NumberedLines, pauses_after: PauseTest) -> Iterator[RawRecord]:
        return TreeSplitter(_korean_bracket_balance, pauses_after).split(tree_lines(lines))

    def trees(self, record: RawRecord) -> list[Tree]:
        groups: list[list[Event]] = []  # the events of each item at the top level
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
        word, label = piece.groups()
        offset = piece.start()
        if word is not None:
            word = word.replace(" ", "")
            is_joined = text[offset - 1 : offset] == ")"
            morphemes = split_morphemes(word[1:] if is_joined and word[:2] == "++" else word)
            if morphemes is None:
                raise RecordError(_untagged_message(word), offset)
            is_childless &= not morphemes
            yield from morphemes
        elif label is not None:
            depth, is_childless = depth + 1, True
            if depth > limits.MAX_DEPTH:
                raise RecordError(limits.TOO_DEEP)
            yield Tree(label)
        elif depth == 0:
            raise RecordError(EXTRA_BRACKET_ERROR, offset)
        elif is_childless and depth > 1:
            raise RecordError("this phrase has no morphemes", offset)
        else:
            depth, is_childless = depth - 1, False
            yield None


def _korean_bracket_balance(line: str) -> int:
    return bracket_balance(re.sub(_BRACKET_MORPHEME, "", line))
