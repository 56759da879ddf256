"""Records from CSV and TSV. The row below the header is record 1, and an empty row counts."""

import csv
import logging
from collections import deque
from collections.abc import Iterator

from partparse.errors import InputError, PartparseError, printable
from partparse.formats import ReadOptions
from partparse.formats.input.paths import Stream
from partparse.formats.readers.base import quote
from partparse.formats.source import skip_or_raise
from partparse.text.records.fields import RecordLayout, Run, TextRecord, find_name, no_such_field
from partparse.text.records.header import HEAD_LINES, Header, find_header, likely_header

_log = logging.getLogger(__name__)
_LONGEST_CELL = 64 << 20  # characters; a quote that is never closed must not use up memory
_QUOTE_IT = "put quotes around a cell that has %s, and double the quotes inside it"


class _Rows:
    """Cuts lines into cells. A line whose quotes make no sense is tried again without them."""

    def __init__(self, runs: Iterator[Run], lines: list[str], header: Header) -> None:
        self.waiting, self.line = deque(lines[header.end :]), header.end + 1
        self._runs, self._header, self._is_spaced = runs, header, header.is_spaced()
        self._taken: list[str] = []  # the lines of the row so far
        self._reader = self._new_reader()

    def has_more(self) -> bool:
        while not self.waiting and (run := next(self._runs, None)):
            self.waiting.extend(run.lines)
        return bool(self.waiting)

    def take(self) -> list[str]:
        if '"' not in self.waiting[0] and not self._is_spaced:
            self.line += 1
            return self.waiting.popleft().split(self._header.delimiter)
        self._taken.clear()
        try:
            cells: list[str] = next(self._reader)
        except csv.Error:
            return self._take_literally()
        self.line += len(self._taken)
        return cells

    def _take_literally(self) -> list[str]:
        """Many programs write TSV, and some CSV, with quotes as ordinary characters."""
        self.waiting.extendleft(reversed(self._taken[1:]))
        self.line, self._reader = self.line + 1, self._new_reader()
        cells = self._taken[0].split(self._header.delimiter)
        is_open = len(self._taken) > 1 and self._header.delimiter != "\t"
        if is_open or len(cells) != len(self._header.cells):
            raise PartparseError(f"a quote is not closed where its cell ends; {_QUOTE_IT % 'any'}")
        return cells

    def _new_reader(self) -> Iterator[list[str]]:
        delimiter, spaced = self._header.delimiter, self._is_spaced
        return csv.reader(self._feed(), delimiter=delimiter, skipinitialspace=spaced, strict=True)

    def _feed(self) -> Iterator[str]:
        while self.has_more():
            self._taken.append(self.waiting.popleft())
            yield self._taken[-1] + "\n"


def read_sheet(
    runs: Iterator[Run], stream: Stream, layout: RecordLayout, options: ReadOptions
) -> Iterator[TextRecord | None]:
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    lines, header = _read_header(runs, str(layout.field), stream.name)
    text, *id = (_column(name, header, stream.name) for name in layout if name is not None)
    rows, width, number = _Rows(runs, lines, header), len(header.cells), 0
    while rows.waiting or rows.has_more():
        number, line, typed = number + 1, rows.line, rows.waiting[0]
        try:
            cells = rows.take()
            if len(cells) != width:
                cells = _fitted(cells, header)
        except InputError:  # the file cannot be read on
            raise
        except PartparseError as error:
            excerpt = printable(typed[:200])
            skip_or_raise(InputError(str(error), stream.name, line, excerpt), options)
        else:
            yield cells[id[0]].strip() if id else number, cells[text], line
        if stream.live and not rows.waiting:
            yield None


def _read_header(runs: Iterator[Run], field: str, file: str) -> tuple[list[str], Header]:
    """The lines that had to be read, and the header among them."""
    lines: list[str] = []
    for run in runs:
        lines += run.lines
        if header := find_header(lines, field):
            if any(map(str.isalnum, "".join(lines[: header.start]))):
                _log.info("%s: taking line %d as the header", file, header.start + 1)
            return lines, header
        if len(lines) > HEAD_LINES:
            break
    likely = likely_header(lines) or Header([], "", 0, 0)
    hint = " (for a text a line and no header, use --lines)" * (len(likely.cells) < 2)
    raise InputError(no_such_field(field, likely.cells) + hint, file, likely.start + 1)


def _column(name: str, header: Header, file: str) -> int:
    names = header.names()
    found = find_name(name, names)
    if len(found) == 1:
        return found[0]
    twice = f"{len(found)} columns are named {quote(name)}; rename all but one"
    raise InputError(twice if found else no_such_field(name, names), file, header.start + 1)


def _fitted(cells: list[str], header: Header) -> list[str]:
    """Empty cells at the end of a row may be left out, or added."""
    width = len(header.cells)
    if any(map(str.strip, cells[width:])):
        mend = _QUOTE_IT % repr(header.delimiter)
        raise PartparseError(f"this row has {len(cells)} cells and the header {width}; {mend}")
    return cells + [""] * (width - len(cells))
