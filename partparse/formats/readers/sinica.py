"""The Sinica Treebank, and the output of CKIP's parser: a tree a line.

#1:1.[0] S(agent:NP(Head:Nh:word)|Head:VA4:word)#。(PERIODCATEGORY)
"""

import re
from collections.abc import Iterator

from partparse.formats.punctuation import has_text
from partparse.formats.readers.base import (
    SPACE,
    RawRecord,
    RecordError,
    quote,
    without_spaces,
)
from partparse.formats.readers.cleaning import CleaningReader
from partparse.formats.readers.events import HEAD, Event
from partparse.formats.readers.penn import EXTRA_BRACKET_ERROR
from partparse.tree import Token, Tree

_IDENTIFIER = re.compile(r"\s*(#\S*\s+)?")
_PIECE = re.compile(r"([^()|]*)([()|]|$)")
_PUNCTUATION = re.compile(r"((?:(?!\([A-Za-z]+\))\S)*+)\s*+(?:\(([A-Za-z]+)\))?")
_FEATURES = re.compile(r"(?<=.)\[[^\]]*\]")  # as in VC2[+NEG]


class SinicaReader(CleaningReader):
    """Reads Sinica trees. The role `Head` marks a head. Final punctuation goes under `TOP`."""

    _separators = ""

    def trees(self, record: RawRecord) -> list[Tree]:
        text = record.text.rstrip(SPACE)
        identifier = _IDENTIFIER.match(text)
        return [self._cleaner.build(self._events(text, identifier.end() if identifier else 0))]

    def _events(self, text: str, start: int) -> Iterator[Event]:
        unclosed: list[int] = []  # for each open phrase, the events to close: 2 if it is a head
        is_after_phrase = False
        for piece in _PIECE.finditer(text, start):
            item, delimiter = piece[1].strip(SPACE), piece[2]
            if delimiter == "(" and item and not is_after_phrase:
                role, _, label = item.rpartition(":")
                opened = [HEAD] * _is_head(role) + [Tree(self._label(label, role))]
                unclosed.append(len(opened))
                yield from opened
                continue
            if not delimiter and unclosed:
                raise RecordError(f"this tree is never closed: it lacks {len(unclosed)} ')'")
            if not unclosed or delimiter == "(" or bool(item) == is_after_phrase:
                cause = "expected role:Tag:word or role:Label(...), with '|' between them"
                raise RecordError(cause, piece.start())
            if item:
                yield from self._leaf(item, piece.start())
            if is_after_phrase := delimiter == ")":
                yield from [None] * unclosed.pop()
                if not unclosed:
                    yield from self._final_punctuation(text, piece.end())
                    return

    def _label(self, label: str, role: str) -> str:
        label = without_spaces(_FEATURES.sub("", label))
        keeps_role = (
            role and self.options.keep_function_tags and label not in self.options.drop_labels
        )
        return f"{label}-{without_spaces(role)}" if keeps_role else label

    def _leaf(self, item: str, offset: int) -> tuple[Event, ...]:
        # A word may hold a colon, as in 10:30, and a few leaves have two roles.
        fields = re.fullmatch(r"((?:[A-Za-z][^:]*:)*)([A-Za-z][^:]*):(.+)", item)
        if not fields:
            raise RecordError(f"expected role:Tag:word, found {quote(item)}", offset)
        roles, tag, word = fields.groups()
        token = self._token(word, _FEATURES.sub("", tag))
        return (HEAD, token, None) if _is_head(roles) else (token,)

    def _final_punctuation(self, text: str, offset: int) -> Iterator[Token]:
        rest = text[offset:].strip(SPACE)
        if rest[:1] not in ("#", ""):
            cause = EXTRA_BRACKET_ERROR if rest[0] == ")" else "expected '#' after the tree"
            raise RecordError(cause, offset)
        # A category without its mark stands for a break that the text does not show.
        marks = _PUNCTUATION.findall(rest[1:])
        if has_text("".join(word for word, tag in marks if not tag)):
            raise RecordError("expected a mark and its (CATEGORY) after '#'", offset)
        return (self._token(word, tag or word) for word, tag in marks if word)


def _is_head(roles: str) -> bool:
    """Tell whether the first role is `Head`. In small letters, `head` is only the semantic head."""
    return roles.partition(":")[0].partition("[")[0] == "Head"
