"""One token a line, a blank line after each sentence: tagged columns and CoNLL-2000 chunks."""

import logging
from collections.abc import Iterator
from itertools import dropwhile

from partparse.formats.input import limits
from partparse.formats.options import ReadOptions
from partparse.formats.readers.base import (
    NumberedLines,
    PauseTest,
    RawRecord,
    RecordError,
    lines_with_offsets,
    mostly,
    quote,
)
from partparse.formats.readers.cleaning import CleaningReader
from partparse.formats.readers.column_layout import (
    chunk_style,
    commonest_width,
    is_boundary,
    is_preamble,
    is_title_row,
    sample_lines,
    split_row,
)
from partparse.tree import ROOT, Token, Tree

_log = logging.getLogger(__name__)


class BlockReader(CleaningReader):
    """The base class for formats in which a blank line ends each sentence."""

    _separators = ""

    def records(self, lines: NumberedLines, pauses_after: PauseTest) -> Iterator[RawRecord]:
        rows: list[str] = []
        first_line = size = 0
        too_large = False
        for number, line in lines:
            if not line.strip() or is_boundary(line):
                if rows:
                    yield RawRecord(first_line, "\n".join(rows))
                rows, size, too_large = [], 0, False
            elif not too_large:
                first_line = first_line if rows else number
                rows.append(line)
                size += len(line)
                if len(rows) > limits.MAX_RECORD_LINES or size > limits.MAX_LINE_BYTES:
                    yield RawRecord(first_line, rows[0], limits.TOO_MANY_TOKENS)
                    rows, too_large = [], True
        if rows:
            yield RawRecord(first_line, "\n".join(rows))


class ColumnReader(BlockReader):
    """Reads a word and a tag from the columns that `options.columns` names, and ignores others."""

    def __init__(self, options: ReadOptions, preview: str) -> None:
        super().__init__(options, preview)
        lines, names = sample_lines(preview), options.columns
        width, self._sample = commonest_width([split_row(line) for line in lines])
        self._width = max(width, len(names))
        self._word_column = names.index("word")
        self._tag_column = names.index("tag") if "tag" in names else None
        self._at_start = True
        self._has_tabs = mostly(["\t" in line for line in lines])

    def trees(self, record: RawRecord) -> list[Tree]:
        tokens = [self._row_token(row) for _, row in self._rows(record)]
        return [self._cleaner.build(tokens)] if tokens else []

    def _row_token(self, row: list[str]) -> Token:
        return self._token(
            row[self._word_column], "_" if self._tag_column is None else row[self._tag_column]
        )

    def _rows(self, record: RawRecord) -> Iterator[tuple[int, list[str]]]:
        """Yield the offset and the cells of each token's row, past comments and column titles."""
        for offset, line in dropwhile(lambda row: is_preamble(row[1]), lines_with_offsets(record)):
            row = split_row(line)
            at_start, self._at_start = self._at_start, False
            if at_start and is_title_row(row):
                _log.info("taking %s for column titles", quote(line))
            elif at_start and self._has_tabs and "\t" not in line and row[-1] != row[-1].upper():
                raise RecordError("expected columns between tabs; is this a title?", offset)
            elif len(row) == self._width:
                yield offset, row
            else:  # a cell is missing, or a word has a space in it
                shape = ",".join(self.options.columns)
                cause = f"expected {self._width} columns ({shape}), found {len(row)}"
                raise RecordError(cause, offset)


class IobReader(ColumnReader):
    """Reads word, tag and chunk tag, in IOB1, IOB2, IOBES or BILOU."""

    def __init__(self, options: ReadOptions, preview: str) -> None:
        super().__init__(options, preview)
        self._chunk_column = options.columns.index("chunk")
        cells = [row[self._chunk_column] for row in self._sample if len(row) > self._chunk_column]
        self._chunk_pattern = chunk_style(cells)

    def trees(self, record: RawRecord) -> list[Tree]:
        top = Tree(ROOT)
        chunk = None
        for offset, row in self._rows(record):
            prefix, label = self._split_chunk_tag(row[self._chunk_column], offset)
            if prefix == "O":
                chunk = None
            elif prefix in "BSU" or chunk is None or chunk.label != label:
                chunk = Tree(label)
                top.children.append(chunk)
            (chunk or top).children.append(self._row_token(row))
            if prefix in "ESLU":
                chunk = None
        return [self._cleaner.build(top.walk())] if top.children else []

    def _split_chunk_tag(self, cell: str, offset: int) -> tuple[str, str]:
        """Split "B-NP" into ("B", "NP"), and "O" into ("O", "")."""
        if cell == "O":
            return cell, ""
        if match := self._chunk_pattern.fullmatch(cell):
            return match["prefix"], match["label"] or "NP"
        raise RecordError(f"expected B-LABEL, I-LABEL or O, found {quote(cell)}", offset)
