"""Rows as TSV, CSV or JSON Lines. The `csv` and `json` modules would slow parsing by half."""

import re
from collections.abc import Sequence
from json.encoder import encode_basestring

from partparse.phrases.model import Row

_FORMULA_STARTS = "=+-@＝＋－＠\t\r\n"
_WIDE_BREAKS = "\x85\u2028\u2029"  # some programs end a line at these
_BREAKS = "\t\n\r\v\f\x1c\x1d\x1e" + _WIDE_BREAKS
_AS_SPACES = dict.fromkeys(map(ord, _BREAKS), " ")
_AS_ESCAPES = {ord(mark): f"\\u{ord(mark):04x}" for mark in _WIDE_BREAKS}
# What a text must not hold to be copied as it is. Where a spreadsheet expects semicolons between
# cells, a formula could begin after one.
_SPECIALS = {
    "tsv": '"' + _BREAKS,
    "csv": '",;' + _BREAKS,
    "json": '"\\' + _WIDE_BREAKS + "".join(map(chr, range(32))),
}
_SIGNED = re.compile(r"[-+][0-9]*\.?[0-9]+([eE][-+]?[0-9]+)?")
_MOST_REMEMBERED = 1 << 14
_decimals: dict[float, bytes] = {}  # confidences come again and again, and `repr` is slow


class _Numeral:
    """A number that was read as text, and is written as it was typed."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __repr__(self) -> str:
        return self.text


def format_rows(format: str, columns: Sequence[str], rows: list[Row], kept: int = 0) -> bytes:
    """A line for each row, whose values are text, numbers or `None`.

    The last `kept` columns come from a user's table, where "-3" is a number and no formula.
    """
    if kept and format != "json":
        own = len(columns) - kept
        rows = [row[:own] + tuple(map(_mark_numeral, row[own:])) for row in rows]
    return _Writer(format, columns).lines(rows)


def _mark_numeral(value: object) -> object:
    if isinstance(value, str) and value.startswith(("-", "+")) and _SIGNED.fullmatch(value):
        return _Numeral(value)
    return value


def format_header(format: str, columns: Sequence[str]) -> bytes:
    return b"" if format == "json" else format_rows(format, columns, [tuple(columns)])


class _Writer:
    """Appends cells to `out`. `prefixes` has what comes before each column's value."""

    def __init__(self, format: str, columns: Sequence[str]) -> None:
        self.is_json, self.is_csv = format == "json", format == "csv"
        if self.is_json:
            self.prefixes = [_encoded(f", {encode_basestring(name)}: ") for name in columns]
            self.prefixes[0] = b"{" + self.prefixes[0][2:]
        else:
            self.prefixes = [b"", *[b"," if self.is_csv else b"\t"] * (len(columns) - 1)]
        self.may_need_quotes = memoryview(bytearray(256))  # by a character's last byte
        for special in _SPECIALS[format]:
            encoded = special.encode()
            self.may_need_quotes[encoded[len(encoded) - 1]] = 1
        self.out, self.size = memoryview(bytearray(1)), 0

    def lines(self, rows: list[Row]) -> bytes:
        self._grow(100 * len(rows) + 1)
        for row in rows:
            for column in range(len(row)):
                self._put(self.prefixes[column])
                value = row[column]
                if isinstance(value, str):
                    self._put_text(value)
                elif value is True or value is False:
                    self._put(b"true" if value else b"false")
                elif isinstance(value, int):
                    self._put_number(value)
                elif value is not None:
                    self._put(_decimal(value))
                elif self.is_json:
                    self._put(b"null")
            self._put(b"}\n" if self.is_json else b"\n")
        return bytes(self.out[: self.size])

    def _put_text(self, text: str) -> None:
        """Copy a text, and write it again with quotes in the rare case that it needs them."""
        start = self.size
        if self.is_json:
            self._put(b'"')
        may_need_quotes = self._put(_encoded(text))
        if self.is_json:
            self._put(b'"')
        if may_need_quotes or (len(text) and text[0] in _FORMULA_STARTS):
            self.size = start
            self._put(_encoded(self._quoted(text)))

    def _quoted(self, text: str) -> str:
        if self.is_json:
            quoted = encode_basestring(text)
            return quoted if quoted.isascii() else quoted.translate(_AS_ESCAPES)
        if text[0] in _FORMULA_STARTS:
            text = "'" + text
        if not self.is_csv and not text.isprintable():
            text = text.translate(_AS_SPACES)
        for special in _SPECIALS["csv"] if self.is_csv else '"':
            if special in text:
                return '"' + text.replace('"', '""') + '"'
        return text

    def _put_number(self, value: int) -> None:
        try:
            number = value
        except OverflowError:  # compiled, `number` is a C integer
            number = -1
        if number < 0:
            self._put(str(value).encode())
            return
        digits, rest = 1, number // 10
        while rest:
            digits, rest = digits + 1, rest // 10
        if self.size + digits > len(self.out):
            self._grow(digits)
        self.size += digits
        for back in range(digits):
            self.out[self.size - 1 - back] = ord("0") + number % 10
            number //= 10

    def _put(self, data: bytes) -> int:
        """Append bytes, and return whether any of them may be part of a special character."""
        length = len(data)
        if self.size + length > len(self.out):
            self._grow(length)
        self.size += length
        return _copy(data, length, self.out, self.size - length, self.may_need_quotes)

    def _grow(self, more: int) -> None:
        larger = bytearray(2 * self.size + more)
        larger[: self.size] = bytes(self.out[: self.size])
        self.out = memoryview(larger)


def _copy(data: bytes, length: int, out: memoryview, place: int, marked_bytes: memoryview) -> int:
    found = 0
    for index in range(length):
        found |= marked_bytes[data[index]]
        out[place + index] = data[index]
    return found


def _encoded(text: str) -> bytes:
    try:
        return text.encode("utf-8")
    except UnicodeEncodeError:  # a file's name may have bytes that are no text
        return text.encode("utf-8", "replace")


def _decimal(value: float) -> bytes:
    found = _decimals.get(value)
    if found is None:
        if len(_decimals) > _MOST_REMEMBERED:
            _decimals.clear()
        found = _decimals[value] = repr(value).encode()
    return found
