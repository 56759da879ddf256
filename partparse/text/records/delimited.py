"""Records from CSV and TSV. The row below the header is record 1, and an empty row counts."""

import csv
import logging
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from typing import Any

from partparse.errors import InputError, PartparseError, printable
from partparse.formats import ReadOptions
from partparse.formats.input.damage import DAMAGE, without_damage
from partparse.formats.input.paths import Stream
from partparse.formats.source import skip_or_raise
from partparse.text.records.fields import (
    NumberedLines,
    RecordLayout,
    TextRecord,
    column_index,
    make_record,
    no_such_field,
)
from partparse.text.records.header import MAX_HEADER_LINE, Header, find_header, likely_header

_log = logging.getLogger(__name__)
_MAX_CELL_LENGTH = 64 << 20  # characters; a quote that is never closed must not use up memory
_QUOTING_HINT = "put quotes around a cell that has %s, and double the quotes inside it"


class _RowReader:
    """Splits the lines below a header into rows of cells.

    `waiting` has the lines that are read but not yet split, and `line` is the number of the first.
    """

    def __init__(self, blocks: Iterator[NumberedLines], lines: list[str], header: Header) -> None:
        self.waiting, self.line = deque(lines[header.end :]), header.end + 1
        self._blocks, self._header, self._is_spaced = blocks, header, header.is_spaced()
        self._row_lines: list[str] = []
        self._reader = self._split(self._feed())

    def has_more(self) -> bool:
        while not self.waiting and (block := next(self._blocks, None)):
            self.waiting.extend(block.lines)
        return bool(self.waiting)

    def next_row(self) -> list[str] | None:
        """Return the cells of the next row, or `None` if it has a bad byte."""
        if '"' not in self.waiting[0] and not self._is_spaced:
            self.line, line = self.line + 1, self.waiting.popleft()
            return None if DAMAGE in line else line.split(self._header.delimiter)
        self._row_lines.clear()
        try:
            cells: list[str] = next(self._reader)
        except csv.Error:
            if DAMAGE not in "".join(self._row_lines) or not self._pass_mended():
                return self._next_row_ignoring_quotes()
            return None
        is_damaged = DAMAGE in "".join(self._row_lines)
        if not (is_damaged and len(cells) != len(self._header.cells) and self._pass_mended()):
            self.line += len(self._row_lines)
        return None if is_damaged else cells

    def _pass_mended(self) -> bool:
        """Move past the row that was just read, if its bad byte replaced a quote or delimiter."""
        for mark in ('"', self._header.delimiter):
            lines = chain(self._row_lines, self.waiting)
            reader = self._split(line.replace(DAMAGE, mark) + "\n" for line in lines)
            with suppress(csv.Error):
                if len(next(reader)) == len(self._header.cells):
                    self.waiting.extendleft(reversed(self._row_lines))
                    for _ in range(reader.line_num):
                        self.waiting.popleft()
                    self.line, self._reader = self.line + reader.line_num, self._split(self._feed())
                    return True
        return False

    def _next_row_ignoring_quotes(self) -> list[str] | None:
        """Split a line that `csv` refused, since many programs write quotes as ordinary text."""
        self.waiting.extendleft(reversed(self._row_lines[1:]))
        self.line, self._reader = self.line + 1, self._split(self._feed())
        if DAMAGE in self._row_lines[0]:
            return None
        cells = self._row_lines[0].split(self._header.delimiter)
        is_open = len(self._row_lines) > 1 and self._header.delimiter != "\t"
        if is_open or len(cells) != len(self._header.cells):
            hint = _QUOTING_HINT % "any"
            raise PartparseError(f"a quote is not closed where its cell ends; {hint}")
        return cells

    def _split(self, lines: Iterator[str]) -> Any:
        delimiter, spaced = self._header.delimiter, self._is_spaced
        return csv.reader(lines, delimiter=delimiter, skipinitialspace=spaced, strict=True)

    def _feed(self) -> Iterator[str]:
        while self.has_more():
            self._row_lines.append(self.waiting.popleft())
            yield without_damage(self._row_lines[-1]) + "\n"


def read_table_records(
    blocks: Iterator[NumberedLines], stream: Stream, layout: RecordLayout, options: ReadOptions
) -> Iterator[TextRecord | None]:
    csv.field_size_limit(max(csv.field_size_limit(), _MAX_CELL_LENGTH))
    lines, header = _read_header(blocks, str(layout.field), stream.name)
    names, header_line = header.names(), header.start + 1
    columns = [column_index(name, names, stream.name, header_line) for name in layout.names()]
    id_column = None if layout.id is None else columns[1 + len(layout.more_fields)]
    is_simple = not (layout.more_fields or layout.keep)
    rows, width, number = _RowReader(blocks, lines, header), len(header.cells), 0
    while rows.waiting or rows.has_more():
        number, line, first_line = number + 1, rows.line, rows.waiting[0]
        try:
            cells = rows.next_row()
            if cells is None:  # the decoder has reported it
                continue
            if len(cells) != width:
                cells = _pad_row(cells, header)
        except InputError:  # a fault of the file, which skipping a row does not mend
            raise
        except PartparseError as error:
            excerpt = printable(first_line[:200])
            skip_or_raise(InputError(str(error), stream.name, line, excerpt), options)
        else:
            name = number if id_column is None else cells[id_column].strip()
            if is_simple:  # the usual case is spared the time of `make_record`
                yield name, cells[columns[0]], line
            else:
                values = [name if column == id_column else cells[column] for column in columns]
                yield make_record(layout, values, number, line)
        if stream.live and not rows.waiting:
            yield None


def _read_header(
    blocks: Iterator[NumberedLines], field: str, file: str
) -> tuple[list[str], Header]:
    """Read until the header is found, and return all the lines so far with it."""
    lines: list[str] = []
    for block in blocks:
        lines += block.lines
        if header := find_header(list(map(without_damage, lines)), field):
            if any(map(str.isalnum, "".join(lines[: header.start]))):
                _log.info("%s: taking line %d as the header", file, header.start + 1)
            return lines, header
        if len(lines) > MAX_HEADER_LINE:
            break
    likely = likely_header(lines) or Header(cells=[], delimiter="", start=0, end=0)
    hint = " (for a text a line and no header, use --lines)" * (len(likely.cells) < 2)
    raise InputError(no_such_field(field, likely.cells) + hint, file, likely.start + 1)


def _pad_row(cells: list[str], header: Header) -> list[str]:
    """Pad a short row with empty cells. Refuse a long one, unless its extra cells are empty."""
    width = len(header.cells)
    if any(map(str.strip, cells[width:])):
        hint = _QUOTING_HINT % repr(header.delimiter)
        raise PartparseError(f"this row has {len(cells)} cells and the header {width}; {hint}")
    return cells + [""] * (width - len(cells))
