"""Finding the header and the delimiter of a CSV or TSV file."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from partparse.formats.readers.base import mostly
from partparse.text.records.fields import find_name

MAX_HEADER_LINE = 100  # how far down a header may stand
_DELIMITERS = ",;\t|"
_MAX_TITLE_LINES = 5  # above the header of a table that is not known to be one
_COLUMN_NAME = re.compile(r"[^\W\d][\w#/().:-]*( [\w#/().:-]+){0,3}(?<![.:])")
_USUAL_NAMES = {"id", "text", "body", "content", "comment", "review", "description", "message"}
_NO_DELIMITER = "\x1f"  # in a table of one column, commas are text


class Header(NamedTuple):
    """A row that may be the header. It takes up `lines[start:end]` of the file."""

    cells: list[str]
    delimiter: str
    start: int
    end: int

    def names(self) -> list[str]:
        return [cell.strip().strip('"') for cell in self.cells]

    def filled(self) -> int:
        """Return the number of cells that are not blank."""
        return sum(map(bool, map(str.strip, self.cells)))

    def is_spaced(self) -> bool:
        """Return whether a space follows each delimiter, as in `id, text`."""
        return len(self.cells) > 1 and all(cell.startswith(" ") for cell in self.cells[1:])


def find_header(lines: list[str], field: str) -> Header | None:
    """Return the first row that names the field, and is neither a title nor a row of data."""
    lone = None  # a row that holds only the name: a title, or the header of one column
    shapes_above: set[tuple[str, int]] = set()
    for row in _candidates(lines):
        shape = row.delimiter, row.filled()
        if find_name(field, row.names()):
            if row.filled() == 1:
                lone = lone or row
            elif shape in shapes_above and _is_data(row, lines, field):
                break
            elif lone is None or mostly([len(cells) > 1 for cells in _rows_below(row, lines)]):
                return row
        shapes_above.add(shape)
    if lone is None or _is_title(lone, lines):
        return None
    return lone._replace(delimiter=_NO_DELIMITER) if len(lone.cells) == 1 else lone


def likely_header(lines: list[str]) -> Header | None:
    """Guess the header without a field's name: the first well-filled row of the usual width."""
    rows = [row for row in _candidates(lines) if row.filled()]
    shapes = Counter((row.delimiter, len(row.cells)) for row in rows if len(row.cells) > 1)
    for shape, _ in shapes.most_common(1):
        usual = [row for row in rows if (row.delimiter, len(row.cells)) == shape]
        fullest = max(row.filled() for row in usual)
        header = next(row for row in usual if 2 * row.filled() > fullest or not row.cells[0])
        if all(len(cell.split()) < 6 for cell in header.cells):  # or else these are sentences
            return header
    return next(iter(rows), None)


def evident_header(lines: list[str]) -> Header | None:
    """Return the header of lines that are plainly a table: names above rows of the same width.

    Prose has commas too, but with spaces after them, and seldom as many in every line.
    """
    for row in islice(_candidates(lines), _MAX_TITLE_LINES + 1):
        if not _has_names(row):
            continue
        below = _rows_below(row, lines)
        fitting = [cells for cells in below if len(cells) == len(row.cells)]
        if not fitting or 3 * len(fitting) < 2 * len(below):
            continue
        names = [name.lower() for name in row.names()]
        has_usual_name = any(name in _USUAL_NAMES or name.endswith("_id") for name in names)
        columns = zip(*fitting, strict=True)
        has_numbers = any(all(cell.strip().isdigit() for cell in column) for column in columns)
        if any(cell.startswith(" ") for cell in row.cells):
            is_table = has_usual_name and has_numbers
        else:  # a tab may follow a speaker's name, and a comma may lack its space by mistake
            is_uniform = row.delimiter != "\t" and len(fitting) * len(names) > 5
            is_uniform &= not mostly([cells[-1].startswith(" ") for cells in fitting])
            is_table = has_usual_name or has_numbers or is_uniform
        if is_table:
            return row
    return None


def may_be_header(text: str) -> bool:
    """Return whether a text is a line of names with too few below it to show if it is a table."""
    lines = text.removesuffix("\n").split("\n", 3)
    row = next(_candidates(lines), None) if len(lines) < 4 and all(lines) else None
    return row is not None and _has_names(row) and not row.is_spaced()


def _has_names(row: Header) -> bool:
    names = [name for name in row.names() if name]  # pandas leaves its index without a name
    if len(row.cells) < 2 or len(names) < 1 + bool(row.cells[0]) or len(set(names)) < len(names):
        return False
    are_names = [_COLUMN_NAME.fullmatch(name) is not None for name in names]
    return all(are_names) or (mostly(are_names) and not _USUAL_NAMES.isdisjoint(names))


def _candidates(lines: list[str]) -> Iterator[Header]:
    """Yield the row that would begin at each line, split by the delimiter that gives most cells."""
    # Excel may name the delimiter in a first line, as `sep=;`. A quote cannot be one.
    declared = re.fullmatch(r'"?sep="?([^"\r])"?\W*', lines[0], re.IGNORECASE) if lines else None
    for start in range(bool(declared), min(len(lines), MAX_HEADER_LINE)):
        splits = []
        for delimiter in declared[1] if declared else _DELIMITERS:
            reader = _reader(lines, start, delimiter)
            with suppress(csv.Error):
                splits.append(Header(next(reader), delimiter, start, start + reader.line_num))
        if splits:
            yield max(splits, key=lambda row: len(row.cells))


def _is_data(row: Header, lines: list[str], field: str) -> bool:
    """Return whether the field's name is only a value here, as `text` is in `7,text,Hello`.

    The signs are a number in the same row, or the same name in a row below.
    """
    again = (cells != row.cells and find_name(field, cells) for cells in _rows_below(row, lines))
    return any(map(str.isdigit, row.names())) or any(again)


def _is_title(row: Header, lines: list[str]) -> bool:
    """Return whether a table of several columns begins below this row."""
    header = likely_header(lines)
    if not header or header.start <= row.start or header.filled() < 2 or header.is_spaced():
        return False
    return {len(cells) for cells in _rows_below(header, lines)} == {len(header.cells)}


def _rows_below(row: Header, lines: list[str]) -> list[list[str]]:
    with suppress(csv.Error):
        return list(islice(filter(None, _reader(lines, row.end, row.delimiter)), 20))
    return []


def _reader(lines: list[str], start: int, delimiter: str) -> Any:
    ahead = (f"{line}\n" for line in lines[start : start + MAX_HEADER_LINE])
    return csv.reader(ahead, delimiter=delimiter)
