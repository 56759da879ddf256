"""Finding the header of a table, and what parts its cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from partparse.formats.readers.base import mostly
from partparse.text.records.fields import find_name

HEAD_LINES = 100  # how far down a header may stand
_DELIMITERS = ",;\t|"
_NO_DELIMITER = "\x1f"  # in a table of one column, commas are text


class Header(NamedTuple):
    """Its cells, and its lines from `start` to before `end`, counted from 0."""

    cells: list[str]
    delimiter: str
    start: int
    end: int

    def names(self) -> list[str]:
        return [cell.strip().strip('"') for cell in self.cells]

    def filled(self) -> int:
        return sum(map(bool, map(str.strip, self.cells)))

    def is_spaced(self) -> bool:
        """Whether a space follows each delimiter, as people type it."""
        return len(self.cells) > 1 and all(cell.startswith(" ") for cell in self.cells[1:])


def find_header(lines: list[str], field: str) -> Header | None:
    """The first row that names the field, unless it is a title or a row of data."""
    lone = None
    above: set[tuple[str, int]] = set()
    for row in _rows(lines):
        shape = row.delimiter, row.filled()
        if find_name(field, row.names()):
            if row.filled() == 1:
                lone = lone or row
            elif shape in above and _is_data(row, lines, field):
                break
            elif lone is None or mostly([len(cells) > 1 for cells in _below(row, lines)]):
                return row
        above.add(shape)
    if lone is None or _is_title(lone, lines):
        return None
    return lone._replace(delimiter=_NO_DELIMITER) if len(lone.cells) == 1 else lone


def likely_header(lines: list[str]) -> Header | None:
    """For a message: the first well-filled row that has the usual number of cells."""
    rows = [row for row in _rows(lines) if row.filled()]
    shapes = Counter((row.delimiter, len(row.cells)) for row in rows if len(row.cells) > 1)
    for shape, _ in shapes.most_common(1):
        usual = [row for row in rows if (row.delimiter, len(row.cells)) == shape]
        fullest = max(row.filled() for row in usual)
        header = next(row for row in usual if 2 * row.filled() > fullest or not row.cells[0])
        if all(len(cell.split()) < 6 for cell in header.cells):  # or else these are sentences
            return header
    return next(iter(rows), None)


def _rows(lines: list[str]) -> Iterator[Header]:
    """The row that would begin at each line, cut by the delimiter that gives it most cells."""
    named = re.fullmatch(r'"?sep=(.)"?\W*', lines[0], re.IGNORECASE) if lines else None
    for start in range(bool(named), min(len(lines), HEAD_LINES)):
        readings = []
        for delimiter in named[1] if named else _DELIMITERS:
            reader = _reader(lines, start, delimiter)
            with suppress(csv.Error):
                readings.append(Header(next(reader), delimiter, start, start + reader.line_num))
        if readings:
            yield max(readings, key=lambda row: len(row.cells))


def _is_data(row: Header, lines: list[str], field: str) -> bool:
    """In `7,text,Hello`, the name is a value: it stands beside a number, or comes again."""
    again = (cells != row.cells and find_name(field, cells) for cells in _below(row, lines))
    return any(map(str.isdigit, row.names())) or any(again)


def _is_title(row: Header, lines: list[str]) -> bool:
    """Whether a table of several columns begins below it."""
    header = likely_header(lines)
    if not header or header.start <= row.start or header.filled() < 2 or header.is_spaced():
        return False
    return {len(cells) for cells in _below(header, lines)} == {len(header.cells)}


def _below(row: Header, lines: list[str]) -> list[list[str]]:
    with suppress(csv.Error):
        return list(islice(filter(None, _reader(lines, row.end, row.delimiter)), 20))
    return []


def _reader(lines: list[str], start: int, delimiter: str) -> Any:
    ahead = (f"{line}\n" for line in lines[start : start + HEAD_LINES])
    return csv.reader(ahead, delimiter=delimiter)
