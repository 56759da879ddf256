"""One sentence a line, as `word/TAG` or `word_TAG`."""

import re
from collections.abc import Callable, Iterator

from partparse.errors import PartparseError
from partparse.formats.input import limits
from partparse.formats.options import ReadOptions
from partparse.formats.readers.base import (
    NumberedLines,
    PauseTest,
    RawRecord,
    Reader,
    RecordError,
    quote,
    split_fields,
)
from partparse.formats.readers.tree_splitter import is_markup, tree_lines
from partparse.support.memo import Memo
from partparse.tree import ROOT, Token, Tree

HANGUL = "[\u1100-\u11ff\u3130-\u318f\uac00-\ud7a3]"
JOINED_MORPHEMES = re.compile(r"./[A-Za-z]+\+.+/[A-Za-z]")


def split_slash(text: str) -> Token:
    """Split `word/TAG` at the last slash."""
    token = _split(text, "/")
    if "+" in text and re.search(HANGUL, text) and JOINED_MORPHEMES.search(text[:200]):
        raise PartparseError(f"the token {quote(text)} joins morphemes; use --from korean")
    return token


def split_underscore(text: str) -> Token:
    """Split `word_TAG` at the last underscore."""
    return _split(text, "_")


SPLITTERS: dict[str, Callable[[str], Token]] = {
    "tagged": split_slash,
    "underscore": split_underscore,
}


def _split(text: str, separator: str) -> Token:
    # Searching from the last character but one lets the separator be a tag, as in `///`.
    cut = text.rfind(separator, 0, -1)
    word, tag = text[:cut], text[cut + 1 :]
    if cut < 0 or (tag.endswith(separator) and tag != separator):
        raise PartparseError(
            f"the token {quote(text)} has no tag; expected word{separator}TAG "
            "(for raw text, use --raw)"
        )
    if not word:
        raise PartparseError(f"the token {quote(text)} has no word; expected word{separator}TAG")
    if not text.isprintable() and (
        not tag.isprintable() or re.search(rf".{separator}[A-Z.,:$]+[\s\u200b]", word)
    ):
        raise PartparseError(
            f"the token {quote(text)} has an invisible character in or after a tag; "
            "only spaces and tabs separate tokens"
        )
    return Token(word, tag)


class TaggedReader(Reader):
    """Reads tokens as `word/TAG`."""

    _format = "tagged"

    def __init__(self, options: ReadOptions, preview: str) -> None:
        super().__init__(options, preview)
        self._tokens = Memo(SPLITTERS[self._format])

    def trees(self, record: RawRecord) -> list[Tree]:
        fields = split_fields(record.text)
        if len(fields) > limits.MAX_TOKENS:
            raise RecordError(limits.TOO_MANY_TOKENS)
        try:
            return [Tree(ROOT, map(self._tokens.__getitem__, fields))]
        except PartparseError as error:
            raise RecordError(str(error)) from None


class UnderscoreReader(TaggedReader):
    """Reads tokens as `word_TAG`."""

    _format = "underscore"


class CtbTaggedReader(UnderscoreReader):
    """Reads the Chinese Treebank's tagged files: `word_TAG` between lines of markup."""

    def records(self, lines: NumberedLines, pauses_after: PauseTest) -> Iterator[RawRecord]:
        records = super().records(tree_lines(lines), pauses_after)
        return (record for record in records if not is_markup(record.text))
