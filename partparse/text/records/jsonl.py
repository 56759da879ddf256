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
    NumberedLines,
    RecordLayout,
    TextRecord,
    find_name,
    no_such_field,
)

_log = logging.getLogger(__name__)
_MAX_MISSING = 1_000  # objects without a field, after which its name is taken to be wrong
_ABSENT = object()
_decode = json.JSONDecoder(strict=False).decode  # a tab may stand in a string as it is


class _JsonField:
    """A key, or a path such as `review.text`, with a count of the objects that lack it."""

    def __init__(self, name: str, file: str) -> None:
        self._name, self._file = name, file
        self._was_seen, self._missing, self._first_missing_line = False, 0, 0
        self._other_keys: dict[str, None] = {}  # an ordered set, for the error message

    def value(self, data: dict[str, Any], line: int) -> Any:
        """Return this field of the object at `line`, or `None` if it is absent."""
        value = data[self._name] if self._name in data else _look_up(data, self._name)
        if value is _ABSENT:
            self._missing += 1
            self._first_missing_line = self._first_missing_line or line
            if not self._was_seen:
                self._other_keys.update(dict.fromkeys(_paths(data)))
            return None
        self._was_seen = True
        if isinstance(value, list | dict):
            inner = [f"{self._name}.{key}" for key in value] if isinstance(value, dict) else []
            hint = f"; name a key inside, such as {quote(inner[0])}" if inner else ""
            raise PartparseError(f"the field {quote(self._name)} holds no single text{hint}")
        return value

    def check(self, at_end: bool) -> bool:
        """Return whether any object has had this field, and fail if its name seems to be wrong."""
        if self._missing and not self._was_seen and (at_end or self._missing >= _MAX_MISSING):
            raise InputError(no_such_field(self._name, list(self._other_keys)), self._file)
        if self._missing and at_end:
            place, name = f"{self._file}:{self._first_missing_line}", quote(self._name)
            _log.warning("%s: no field %s; it is empty in %d records", place, name, self._missing)
        return self._was_seen


def read_json_records(
    blocks: Iterable[NumberedLines], stream: Stream, layout: RecordLayout, options: ReadOptions
) -> Iterator[TextRecord | None]:
    text_field = _JsonField(str(layout.field), stream.name)
    id_field = None if layout.id is None else _JsonField(layout.id, stream.name)
    fields = [text_field, id_field] if id_field else [text_field]
    records: list[TextRecord] = []  # held back until the names are known to be right
    for lines, first in blocks:
        for number, line in enumerate(lines, first):
            try:
                if line.strip():
                    records.append(_record(line, number, text_field, id_field))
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


def _record(
    line: str, number: int, text_field: _JsonField, id_field: _JsonField | None
) -> TextRecord:
    try:
        data = _decode(line)
    except (ValueError, RecursionError) as error:
        cause = getattr(error, "msg", "too large")
        raise PartparseError(f"expected one JSON object a line ({cause})") from None
    if not isinstance(data, dict):
        raise PartparseError("expected one JSON object a line")
    text = _as_text(text_field.value(data, number), line)
    name = id_field.value(data, number) if id_field else number
    return name if type(name) is int else _as_text(name, line), text, number


def _as_text(value: Any, line: str) -> str:
    if isinstance(value, str):  # a lone surrogate is half an emoji, as in a truncated post
        return NO_TEXT.sub("\ufffd", value) if "\\u" in line else value
    return "" if value is None or value != value else json.dumps(value)  # NaN is unequal to itself


def _look_up(data: Any, name: str) -> Any:
    """Return the value at a dotted path, whose keys match as for `find_name`, or `_ABSENT`."""
    if not isinstance(data, dict):
        return _ABSENT
    keys = list(data)
    if matches := find_name(name, keys):
        return data[keys[matches[0]]]
    outer, dot, inner = name.partition(".")
    return _look_up(_look_up(data, outer), inner) if dot else _ABSENT


def _paths(data: dict[str, Any]) -> Iterator[str]:
    """Yield an object's keys, with those of an inner object as `outer.inner`."""
    for key, value in data.items():
        inner = value if isinstance(value, dict) else ()
        yield from [f"{key}.{name}" for name in inner] or [key]
