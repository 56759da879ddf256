"""The Sinica Treebank, and the output of CKIP's parser: a tree a line.

#1:1.[0] S(agent:NP(Head:Nh:word)|Head:VA4:word)#。(PERIODCATEGORY)
"""

import re
from collections.abc import Iterator

from partparse.formats.options import ReadOptions
from partparse.formats.punctuation import has_text
from partparse.formats.readers.base import SPACE, RawRecord, Reader, RecordError, joined, quote
from partparse.formats.readers.cleaning import HEAD, Cleaner
from partparse.formats.readers.penn import EXTRA_BRACKET
from partparse.tree import Token, Tree

_IDENTIFIER = re.compile(r"\s*(#\S*\s+)?")
_PIECE = re.compile(r"([^()|]*)([()|]|$)")
_MARK = re.compile(r"((?:(?!\([A-Za-z]+\))\S)*+)\s*+(?:\(([A-Za-z]+)\))?")
_FEATURES = re.compile(r"(?<=.)\[[^\]]*\]")  # as in VC2[+NEG]


class SinicaReader(Reader):
    """The role `Head` marks a head. The mark after the tree is a token under `TOP`."""

    def __init__(self, options: ReadOptions, head: str) -> None:
        super().__init__(options, head)
        self._cleaner = Cleaner(options, separators="")

    def trees(self, record: RawRecord) -> list[Tree]:
        text = record.text.rstrip(SPACE)
        identifier = _IDENTIFIER.match(text)
        return [self._cleaner.build(self._events(text, identifier.end() if identifier else 0))]

    def _events(self, text: str, start: int) -> Iterator[Tree | Token | None]:
        unclosed: list[int] = []  # for each phrase, the events that it opened
        is_after_phrase = False
        for piece in _PIECE.finditer(text, start):
            item, after = piece[1].strip(SPACE), piece[2]
            if after == "(" and item and not is_after_phrase:
                role, _, label = item.rpartition(":")
                opened = [HEAD] * _is_head(role) + [Tree(self._label(label, role))]
                unclosed.append(len(opened))
                yield from opened
                continue
            if not after and unclosed:
                raise RecordError(f"this tree is never closed: it lacks {len(unclosed)} ')'")
            if not unclosed or after == "(" or bool(item) == is_after_phrase:
                cause = "expected role:Tag:word or role:Label(...), with '|' between them"
                raise RecordError(cause, piece.start())
            if item:
                yield from self._leaf(item, piece.start())
            if is_after_phrase := after == ")":
                yield from [None] * unclosed.pop()
                if not unclosed:
                    yield from self._marks(text, piece.end())
                    return

    def _label(self, label: str, role: str) -> str:
        label = joined(_FEATURES.sub("", label))
        kept = role and self.options.keep_function_tags and label not in self.options.drop_labels
        return f"{label}-{joined(role)}" if kept else label

    def _leaf(self, item: str, position: int) -> tuple[Tree | Token | None, ...]:
        # A word may hold a colon, as in 10:30, and a few leaves have two roles.
        fields = re.fullmatch(r"((?:[A-Za-z][^:]*:)*)([A-Za-z][^:]*):(.+)", item)
        if not fields:
            raise RecordError(f"expected role:Tag:word, found {quote(item)}", position)
        token = self._token(fields[3], _FEATURES.sub("", fields[2]))
        return (HEAD, token, None) if _is_head(fields[1]) else (token,)

    def _marks(self, text: str, position: int) -> Iterator[Token]:
        rest = text[position:].strip(SPACE)
        if rest[:1] not in ("#", ""):
            cause = EXTRA_BRACKET if rest[0] == ")" else "expected '#' after the tree"
            raise RecordError(cause, position)
        # A category without its mark stands for a break that the text does not show.
        marks = _MARK.findall(rest[1:])
        if has_text("".join(word for word, tag in marks if not tag)):
            raise RecordError("expected a mark and its (CATEGORY) after '#'", position)
        return (self._token(word, tag or word) for word, tag in marks if word)


def _is_head(roles: str) -> bool:
    """`head` in small letters is the head in meaning, beside a `Head` such as 的."""
    return roles.partition(":")[0].partition("[")[0] == "Head"
