"""Records from JSON objects. In JSON Lines, a record's number is that of its line."""

import json
import logging
from collections.abc import Iterable, Iterator
from typing import Any

from partparse.errors import InputError, PartparseError, printable
from partparse.formats import ReadOptions
from partparse.formats.input.damage import DAMAGE
from partparse.formats.input.paths import Stream
from partparse.formats.readers.base import quote
from partparse.formats.source import skip_or_raise
from partparse.text.records.fields import (
    NumberedLines,
    RecordLayout,
    TextRecord,
    as_text,
    find_name,
    make_record,
    no_such_field,
)
from partparse.text.records.json_array import DAMAGED, ArrayReader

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
        return value

    def check(self, at_end: bool) -> bool:
        """Return whether any object has had this field, and fail if its name seems to be wrong."""
        if self._missing and not self._was_seen and (at_end or self._missing >= _MAX_MISSING):
            raise InputError(no_such_field(self._name, list(self._other_keys)), self._file)
        if self._missing and at_end:
            place, name = f"{self._file}:{self._first_missing_line}", quote(self._name)
            _log.warning("%s: no field %s; it is empty in %d records", place, name, self._missing)
        return self._was_seen


class _RecordQueue:
    """Makes records of objects, and holds them back until the names are known to be right."""

    def __init__(self, layout: RecordLayout, file: str) -> None:
        self._layout, self._fields = layout, [_JsonField(name, file) for name in layout.names()]
        self._records: list[TextRecord] = []
        self._is_simple = not (layout.more_fields or layout.keep)

    def add(self, data: dict[str, Any], number: int, line: int) -> None:
        values = [field.value(data, line) for field in self._fields]
        text, name = values[0], number if self._layout.id is None else values[-1]
        if self._is_simple and type(text) is str and type(name) in (int, str):
            self._records.append(
                (as_text(name) if type(name) is str else name, as_text(text), line)
            )
        else:  # more general, and slower
            self._records.append(make_record(self._layout, values, number, line))

    def ready(self, at_end: bool = False) -> list[TextRecord]:
        """Take the records if each field has been seen, and fail if one seems never to come."""
        seen = [field.check(at_end) for field in self._fields]
        return self.take() if all(seen) else []

    def take(self) -> list[TextRecord]:
        records, self._records = self._records, []
        return records


def read_json_records(
    blocks: Iterable[NumberedLines], stream: Stream, layout: RecordLayout, options: ReadOptions
) -> Iterator[TextRecord | None]:
    queue = _RecordQueue(layout, stream.name)
    for lines, first in blocks:
        for number, line in enumerate(lines, first):
            try:
                if line.strip() and DAMAGE not in line:
                    queue.add(_object(line), number, number)
            except PartparseError as error:
                yield from queue.take()
                excerpt = printable(line[:200])
                skip_or_raise(InputError(str(error), stream.name, number, excerpt), options)
        yield from queue.ready()
        if stream.live:
            yield None
    yield from queue.ready(at_end=True)


def read_array_records(
    stream: Stream, layout: RecordLayout, options: ReadOptions
) -> Iterator[TextRecord]:
    """Read an array of objects or, if the layout names no field, one of strings."""
    queue = _RecordQueue(layout, stream.name)
    for number, (value, line) in enumerate(ArrayReader(stream, options).elements(), 1):
        if value is DAMAGED:
            continue
        try:
            if layout.field is None and not isinstance(value, list | dict):
                yield number, as_text(value), line
            elif layout.field is not None and isinstance(value, dict):
                queue.add(value, number, line)
            elif value is not None:
                expected = (
                    "an object; for strings, leave out --field" if layout.field else "a string"
                )
                raise PartparseError(f"element {number} of the array is not {expected}")
        except PartparseError as error:
            yield from queue.take()
            skip_or_raise(InputError(str(error), stream.name, line), options)
        yield from queue.ready()
    yield from queue.ready(at_end=True)


def _object(line: str) -> dict[str, Any]:
    try:
        data = _decode(line)
    except (ValueError, RecursionError) as error:
        cause = getattr(error, "msg", "too large")
        raise PartparseError(f"expected one JSON object a line ({cause})") from None
    if not isinstance(data, dict):
        raise PartparseError("expected one JSON object a line")
    return data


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
