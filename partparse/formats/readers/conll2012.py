"""Columns in which each token has its piece of the tree, as in CoNLL-2012: `(S(NP*`, `*)`."""

import re
from collections.abc import Iterator

from partparse.formats.options import ReadOptions
from partparse.formats.readers.base import RawRecord, RecordError, lines_with_offsets, quote
from partparse.formats.readers.cleaning import PENN_SEPARATORS
from partparse.formats.readers.column_layout import PARSE_PIECE, split_row
from partparse.formats.readers.columns import BlockReader
from partparse.formats.readers.empty_elements import remove_empties_and_notes
from partparse.formats.readers.events import Event
from partparse.formats.readers.parse_columns import NO_VALUE
from partparse.formats.readers.penn import EXTRA_BRACKET_ERROR
from partparse.formats.readers.tag_functions import TagFunctionCutter
from partparse.tree import Tree

_DOCUMENT = re.compile(r"\s*# ?(begin|end) document")
_TITLES = re.compile(r"\s*WORDS?\b[^*]*\bPOS\b[^*]*(SYNT|PARSE)[^*]*", re.IGNORECASE)


class Conll2012Reader(BlockReader):
    """Reads word, tag and parse. Later columns vary in number, and are ignored."""

    _separators = PENN_SEPARATORS

    def __init__(self, options: ReadOptions, preview: str) -> None:
        super().__init__(options, preview)
        self._columns = [options.columns.index(name) for name in ("word", "tag", "parse")]
        self._parse_column = options.columns.index("parse")
        self._min_width = max(self._columns) + 1
        self._functions = TagFunctionCutter(options, "", self.changes, is_usual=False)

    def trees(self, record: RawRecord) -> list[Tree]:
        events = list(self._events(record))
        return [self._cleaner.build(remove_empties_and_notes(events))] if events else []

    def _events(self, record: RawRecord) -> Iterator[Event]:
        depth = width = start = 0
        for offset, line in lines_with_offsets(record):
            row = split_row(line)
            is_row = len(row) >= self._min_width
            is_token = is_row and "*" in row[self._parse_column]
            is_token &= row[0] != "#" or self._columns[0] == 0  # there it can only be a word
            is_comment = row[0][0] == "#" and not is_token
            if is_comment or _DOCUMENT.match(line) or _TITLES.fullmatch(line):
                continue
            if not width:
                width, start = max(len(row), self._min_width), offset
            if not is_row:
                raise RecordError(f"expected {width} columns, found {len(row)}", offset)
            word, tag, piece = (row[column] for column in self._columns)
            if piece not in NO_VALUE and not PARSE_PIECE.fullmatch(piece):
                cause = f"expected a piece of a tree, such as (NP* or *), found {quote(piece)}"
                raise RecordError(cause, offset)
            opened, _, closed = piece.partition("*")
            labels = opened.split("(")[1:]
            depth += len(labels) - len(closed)
            if depth < 0:
                raise RecordError(EXTRA_BRACKET_ERROR, offset)
            # OntoNotes has NOPARSE over a sentence that was not analysed.
            yield from (Tree("" if label == "NOPARSE" else label) for label in labels)
            yield self._token(word, self._functions.cut(tag))
            yield from [None] * len(closed)
        if depth:
            cause = f"the tree that begins here is never closed: it lacks {depth} ')'"
            raise RecordError(cause, start)
