"""Records from JSON Lines. A record's number is that of its line."""

import json
import logging
from collections.abc import Iterable, Iterator
from typing import Any

from partparse.errors import InputError, PartparseError, printable
from partparse.formats import ReadOptions
from partparse.formats.input.paths import Stream
from partparse.formats.readers.base import quote
from partparse.formats.source import skip_or_raise
from partparse.text.records.fields import (
    NO_TEXT,
    RecordLayout,
    Run,
    TextRecord,
    find_name,
    no_such_field,
)

_log = logging.getLogger(__name__)
_PATIENCE = 1_000  # objects without a field, after which its name is taken to be wrong
_ABSENT = object()
_decode = json.JSONDecoder(strict=False).decode  # a tab may stand in a string as it is


class _Field:
    """A key, or a path such as `review.text`. Some objects may lack it."""

    def __init__(self, name: str, file: str) -> None:
        self._name, self._file = name, file
        self._is_found, self._missing, self._first_line = False, 0, 0
        self._others: dict[str, None] = {}

    def value(self, data: dict[str, Any], line: int) -> Any:
        """A string, a number or `None`."""
        value = data[self._name] if self._name in data else _look_up(data, self._name)
        if value is _ABSENT:
            self._missing, self._first_line = self._missing + 1, self._first_line or line
            if not self._is_found:
                self._others.update(dict.fromkeys(_paths(data)))
            return None
        self._is_found = True
        if isinstance(value, list | dict):
            inner = [f"{self._name}.{key}" for key in value] if isinstance(value, dict) else []
            hint = f"; name a key inside, such as {quote(inner[0])}" if inner else ""
            raise PartparseError(f"the field {quote(self._name)} holds no single text{hint}")
        return value

    def check(self, at_end: bool) -> bool:
        """Whether any object has had it."""
        if self._missing and not self._is_found and (at_end or self._missing >= _PATIENCE):
            raise InputError(no_such_field(self._name, list(self._others)), self._file)
        if self._missing and at_end:
            place, name = f"{self._file}:{self._first_line}", quote(self._name)
            _log.warning("%s: no field %s; it is empty in %d records", place, name, self._missing)
        return self._is_found


def read_objects(
    runs: Iterable[Run], stream: Stream, layout: RecordLayout, options: ReadOptions
) -> Iterator[TextRecord | None]:
    fields = [_Field(name, stream.name) for name in layout if name is not None]
    records: list[TextRecord] = []  # held back until the names are known to be right
    for lines, first in runs:
        for number, line in enumerate(lines, first):
            try:
                if line.strip():
                    records.append(_record(line, number, fields))
            except PartparseError as error:
                yield from records
                records = []
                excerpt = printable(line[:200])
                skip_or_raise(InputError(str(error), stream.name, number, excerpt), options)
        if all(field.check(at_end=False) for field in fields):
            yield from records
            records = []
        if stream.live:
            yield None
    for field in fields:
        field.check(at_end=True)


def _record(line: str, number: int, fields: list[_Field]) -> TextRecord:
    try:
        data = _decode(line)
    except (ValueError, RecursionError) as error:
        cause = getattr(error, "msg", "too large")
        raise PartparseError(f"expected one JSON object a line ({cause})") from None
    if not isinstance(data, dict):
        raise PartparseError("expected one JSON object a line")
    text = _as_text(fields[0].value(data, number), line)
    name = fields[1].value(data, number) if len(fields) > 1 else number
    return name if type(name) is int else _as_text(name, line), text, number


def _as_text(value: Any, line: str) -> str:
    if isinstance(value, str):  # half an emoji, as when a post was cut short, keeps its place
        return NO_TEXT.sub("\ufffd", value) if "\\u" in line else value
    return "" if value is None or value != value else json.dumps(value)


def _look_up(data: Any, name: str) -> Any:
    if not isinstance(data, dict):
        return _ABSENT
    keys = list(data)
    if found := find_name(name, keys):
        return data[keys[found[0]]]
    outer, dot, inner = name.partition(".")
    return _look_up(_look_up(data, outer), inner) if dot else _ABSENT


def _paths(data: dict[str, Any]) -> Iterator[str]:
    for key, value in data.items():
        inner = value if isinstance(value, dict) else ()
        yield from [f"{key}.{name}" for name in inner] or [key]
