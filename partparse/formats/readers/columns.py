"""One token a line, a blank line after each sentence: tagged columns and CoNLL-2000 chunks."""

import logging
from collections.abc import Iterator
from itertools import dropwhile

from partparse.formats.input import limits
from partparse.formats.options import ReadOptions
from partparse.formats.readers.base import (
    Lines,
    Pause,
    RawRecord,
    Reader,
    RecordError,
    mostly,
    quote,
    rows_of,
)
from partparse.formats.readers.cleaning import Cleaner
from partparse.formats.readers.grid import (
    chunk_style,
    is_boundary,
    is_preamble,
    is_titles,
    sample_lines,
    split_row,
    usual_rows,
)
from partparse.tree import ROOT, Token, Tree

_log = logging.getLogger(__name__)


class BlockReader(Reader):
    """A format in which a blank line ends each sentence."""

    def __init__(self, options: ReadOptions, head: str) -> None:
        super().__init__(options, head)
        self._cleaner = Cleaner(options, separators="")

    def records(self, lines: Lines, pauses_after: Pause) -> Iterator[RawRecord]:
        rows: list[str] = []
        first = size = 0
        too_large = False
        for number, line in lines:
            if not line.strip() or is_boundary(line):
                if rows:
                    yield RawRecord(first, "\n".join(rows))
                rows, size, too_large = [], 0, False
            elif not too_large:
                first = first if rows else number
                rows.append(line)
                size += len(line)
                if len(rows) > limits.MAX_RECORD_LINES or size > limits.MAX_LINE_BYTES:
                    yield RawRecord(first, rows[0], limits.TOO_MANY_TOKENS)
                    rows, too_large = [], True
        if rows:
            yield RawRecord(first, "\n".join(rows))


class ColumnReader(BlockReader):
    """Word and tag, where `options.columns` has them. Further columns are ignored."""

    def __init__(self, options: ReadOptions, head: str) -> None:
        super().__init__(options, head)
        lines, names = sample_lines(head), options.columns
        width, self._sample = usual_rows([split_row(line) for line in lines])
        self._width = max(width, len(names))
        self._word, self._tag = names.index("word"), names.index("tag") if "tag" in names else None
        self._at_start = True
        self._tabbed = mostly(["\t" in line for line in lines])

    def trees(self, record: RawRecord) -> list[Tree]:
        tokens = [self._row_token(row) for _, row in self._rows(record)]
        return [self._cleaner.build(tokens)] if tokens else []

    def _row_token(self, row: list[str]) -> Token:
        return self._token(row[self._word], "_" if self._tag is None else row[self._tag])

    def _rows(self, record: RawRecord) -> Iterator[tuple[int, list[str]]]:
        for position, line in dropwhile(lambda row: is_preamble(row[1]), rows_of(record)):
            row = split_row(line)
            at_start, self._at_start = self._at_start, False
            if at_start and is_titles(row):
                _log.info("taking %s for column titles", quote(line))
            elif at_start and self._tabbed and "\t" not in line and row[-1] != row[-1].upper():
                raise RecordError("expected columns between tabs; is this a title?", position)
            elif len(row) == self._width:
                yield position, row
            else:  # a cell is missing, or a word has a space in it
                shape = ",".join(self.options.columns)
                cause = f"expected {self._width} columns ({shape}), found {len(row)}"
                raise RecordError(cause, position)


class IobReader(ColumnReader):
    """Word, tag and chunk tag. IOB1, IOB2 and the schemes with end tags are all read."""

    def __init__(self, options: ReadOptions, head: str) -> None:
        super().__init__(options, head)
        self._chunk = options.columns.index("chunk")
        self._style = chunk_style([row[self._chunk] for row in self._sample if row[self._chunk :]])

    def trees(self, record: RawRecord) -> list[Tree]:
        top = Tree(ROOT)
        chunk = None
        for position, row in self._rows(record):
            mark, label = self._split(row[self._chunk], position)
            if mark == "O":
                chunk = None
            elif mark in "BSU" or chunk is None or chunk.label != label:
                chunk = Tree(label)
                top.children.append(chunk)
            (chunk or top).children.append(self._row_token(row))
            if mark in "ESLU":
                chunk = None
        return [self._cleaner.build(top.walk())] if top.children else []

    def _split(self, cell: str, position: int) -> tuple[str, str]:
        if cell == "O":
            return cell, ""
        if found := self._style.fullmatch(cell):
            return found["mark"], found["label"] or "NP"
        raise RecordError(f"expected B-LABEL, I-LABEL or O, found {quote(cell)}", position)
