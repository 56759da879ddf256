"""Rows as TSV, CSV or JSON Lines. The `csv` and `json` modules would slow parsing by half."""

from collections.abc import Sequence
from json.encoder import encode_basestring
from typing import Any

from partparse.phrases.model import Row

_FORMULA_STARTS = "=+-@＝＋－＠\t\r\n"
_WIDE_BREAKS = "\x85\u2028\u2029"  # some programs end a line at these
_AS_SPACES = dict.fromkeys(map(ord, "\t\n\r\v\f\x1c\x1d\x1e" + _WIDE_BREAKS), " ")
_AS_ESCAPES = {ord(mark): f"\\u{ord(mark):04x}" for mark in _WIDE_BREAKS}
_MOST_REMEMBERED = 1 << 14
# What a text holds that some format cannot take as it is.
CONTROL, QUOTE, SEPARATOR = 1, 2, 4


class Table:
    """Writes rows that have these columns. A value is text, a number or `None`."""

    def __init__(self, format: str, columns: Sequence[str]) -> None:
        self._format, self._columns = format, tuple(columns)
        self._is_json, self._is_csv = format == "json", format == "csv"
        if self._is_json:
            self._leads = [f', "{name}": ' for name in columns]
            self._leads[0] = "{" + self._leads[0][2:]
        else:
            self._leads = ["", *["," if self._is_csv else "\t"] * (len(columns) - 1)]
        # The cells of each column's numbers, which come again and again.
        self._numbers: list[dict[float, str]] = [{} for _ in columns]

    def __reduce__(self) -> tuple[Any, ...]:
        return Table, (self._format, self._columns)

    def header(self) -> bytes:
        return b"" if self._is_json else self.lines([self._columns])

    def lines(self, rows: list[Row]) -> bytes:
        parts, ending = [], "}\n" if self._is_json else "\n"
        values: list[object] = [self] * len(self._columns)
        cells = [""] * len(self._columns)
        for row in rows:
            for column in range(len(row)):
                if row[column] is not values[column]:  # most rows share a file and a record
                    values[column], cells[column] = row[column], self._cell(column, row[column])
                parts.append(cells[column])
            parts.append(ending)
        return "".join(parts).encode(errors="backslashreplace")  # a file's name may be no text

    def _cell(self, column: int, value: Any) -> str:
        lead = self._leads[column]
        if isinstance(value, str):
            return lead + self._quoted(value)
        if value is None:
            return lead + "null" if self._is_json else lead
        numbers = self._numbers[column]
        cell = numbers.get(value)
        if cell is None:
            if len(numbers) > _MOST_REMEMBERED:
                numbers.clear()
            cell = numbers[value] = lead + repr(value)
        return cell

    def _quoted(self, text: str) -> str:
        found = _specials(text)
        if self._is_json:
            quoted = encode_basestring(text)
            return quoted.translate(_AS_ESCAPES) if found & CONTROL else quoted
        if text and text[0] in _FORMULA_STARTS:
            text = "'" + text
        if found & CONTROL and not self._is_csv:
            text = text.translate(_AS_SPACES)
        if found & QUOTE or (found and self._is_csv):
            return '"' + text.replace('"', '""') + '"'
        return text


def _specials(text: str) -> int:
    found = 0
    for character in text:
        if character < " " or character in "\x85\u2028\u2029":
            found |= CONTROL
        elif character == '"':
            found |= QUOTE
        elif character in ",;":  # where semicolons part the cells, one could begin a formula
            found |= SEPARATOR
    return found
