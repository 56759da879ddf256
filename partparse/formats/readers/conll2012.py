"""Columns in which each token has its piece of the tree, as in CoNLL-2012: `(S(NP*`, `*)`."""

import re
from collections.abc import Iterator

from partparse.formats.options import ReadOptions
from partparse.formats.readers.base import RawRecord, RecordError, quote, rows_of
from partparse.formats.readers.cleaning import Cleaner
from partparse.formats.readers.columns import BlockReader
from partparse.formats.readers.empty_elements import remove_nonwords
from partparse.formats.readers.grid import PARSE_PIECE, split_row
from partparse.formats.readers.penn import EXTRA_BRACKET
from partparse.tree import Token, Tree

_DOCUMENT = re.compile(r"\s*# ?(begin|end) document")
_NO_PARSE = ("-", "_")


class ParseColumnReader(BlockReader):
    """The columns after the parse are ignored; their number differs from sentence to sentence."""

    def __init__(self, options: ReadOptions, head: str) -> None:
        super().__init__(options, head)
        self._cleaner = Cleaner(options)
        self._places = [options.columns.index(name) for name in ("word", "tag", "parse")]

    def trees(self, record: RawRecord) -> list[Tree]:
        events = list(self._events(record))
        return [self._cleaner.build(remove_nonwords(events))] if events else []

    def _events(self, record: RawRecord) -> Iterator[Tree | Token | None]:
        depth = width = start = 0
        for position, line in rows_of(record):
            row = split_row(line)
            is_row = len(row) > max(self._places)
            is_comment = row[0][0] == "#" and not (is_row and "*" in row[self._places[-1]])
            if is_comment or _DOCUMENT.match(line):
                continue
            if not width:
                width, start = max(len(row), max(self._places) + 1), position
            if not is_row:
                raise RecordError(f"expected {width} columns, found {len(row)}", position)
            word, tag, piece = (row[place] for place in self._places)
            if piece not in _NO_PARSE and not PARSE_PIECE.fullmatch(piece):
                cause = f"expected a piece of a tree, such as (NP* or *), found {quote(piece)}"
                raise RecordError(cause, position)
            opened, _, closed = piece.partition("*")
            labels = opened.split("(")[1:]
            depth += len(labels) - len(closed)
            if depth < 0:
                raise RecordError(EXTRA_BRACKET, position)
            # OntoNotes has NOPARSE over a sentence that was not analysed.
            yield from (Tree("" if label == "NOPARSE" else label) for label in labels)
            yield self._token(word, tag)
            yield from [None] * len(closed)
        if depth:
            cause = f"the tree that begins here is never closed: it lacks {depth} ')'"
            raise RecordError(cause, start)
