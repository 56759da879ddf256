"""What the readers of records share, and how they find a field by its name."""

import json
import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple, cast

from partparse.errors import InputError, PartparseError
from partparse.formats.readers.base import quote
from partparse.phrases.model import RecordId

NO_TEXT = re.compile("[\0\ud800-\udfff]")  # NUL and lone surrogates
_MAX_LISTED = 50

# Its id, its text, and the line where it begins. A plain tuple is quicker to make for each line.
TextRecord = tuple[RecordId, str, int]


class RecordLayout(NamedTuple):
    """The names of the fields that hold a record's text and its id.

    Without `field`, each line is a record. Without `id`, records are numbered. The texts of
    `more_fields` follow that of `field`, each after a blank line. The values of the fields in
    `keep` travel with the id, as a `KeptId`.
    """

    field: str | None
    id: str | None
    more_fields: tuple[str, ...] = ()
    keep: tuple[str, ...] = ()

    def names(self) -> list[str]:
        """Return all the fields to read, in the order in which `make_record` takes their values."""
        names = self.field, *self.more_fields, self.id, *self.keep
        return [name for name in names if name is not None]


class KeptId(NamedTuple):
    """Stands in for a record's id until its rows are made, since ids may repeat."""

    id: RecordId
    values: tuple[str | float | None, ...]


class NumberedLines(NamedTuple):
    """Lines that were read together, and the line number of the first."""

    lines: list[str]
    first: int


def make_record(layout: RecordLayout, values: Sequence[Any], number: int, line: int) -> TextRecord:
    """Make the record with this number of the values of `layout.names()`."""
    texts = 1 + len(layout.more_fields)
    kept = texts + (layout.id is not None)
    for field, value in zip(layout.names(), values[:kept], strict=False):
        if isinstance(value, list | dict):
            inner = [f"{field}.{key}" for key in value] if isinstance(value, dict) else []
            hint = f"; name a key inside, such as {quote(inner[0])}" if inner else ""
            raise PartparseError(f"the field {quote(str(field))} holds no single text{hint}")
    name = number if layout.id is None else values[texts]
    name = name if type(name) is int else as_text(name)
    if layout.keep:  # nothing looks into an id on its way to the rows
        name = cast(RecordId, KeptId(name, tuple(map(_as_cell, values[kept:]))))
    return name, "\n\n".join(map(as_text, values[:texts])), line


def as_text(value: Any) -> str:
    """Write any value of a table as text. A missing one is empty."""
    if isinstance(value, str):  # a lone surrogate is half an emoji, as in a truncated post
        return value if value.isascii() and "\0" not in value else NO_TEXT.sub("\ufffd", value)
    if isinstance(value, bytes):
        return as_text(value.decode(errors="replace"))
    if isinstance(value, bool | list | dict):
        return as_text(json.dumps(value, ensure_ascii=False, default=str))
    if value is None or value != value:  # NaN is unequal to itself
        return ""
    return str(value).removesuffix(" 00:00:00")  # a spreadsheet has a date as its midnight


def _as_cell(value: Any) -> str | float | None:
    if type(value) is int or (type(value) is float and math.isfinite(value)):
        return value
    return None if value is None or value != value else as_text(value)


def column_index(name: str, names: Sequence[str], file: str, line: int | None = None) -> int:
    """Return the index of the one column with this name. `line` is that of the header."""
    matches = find_name(name, names)
    if len(matches) == 1:
        return matches[0]
    twice = f"{len(matches)} columns are named {quote(name)}; rename all but one"
    raise InputError(twice if matches else no_such_field(name, names), file, line)


def find_name(wanted: str, names: Sequence[str]) -> list[int]:
    """Return the indexes of a name's exact matches, or else those that ignore case and spacing.

    >>> find_name("review_id", ["Text", "Review Id"])
    [1]
    """
    exact = [index for index, name in enumerate(names) if name == wanted]
    return exact or [index for index, name in enumerate(names) if _fold(name) == _fold(wanted)]


def no_such_field(wanted: str, names: Sequence[str]) -> str:
    return f"there is no field {quote(wanted)}; {list_fields(names)}"


def list_fields(names: Sequence[str]) -> str:
    shown = [quote(name.strip()) for name in names if name.strip()]
    more = f" and {len(shown) - _MAX_LISTED} more" * (len(shown) > _MAX_LISTED)
    return f"the fields are {', '.join(shown[:_MAX_LISTED])}{more}" if shown else "it has none"


def _fold(name: str) -> str:
    visible = name[:1000].replace("\ufeff", "").replace("\u200b", "").replace("_", " ")
    return " ".join(unicodedata.normalize("NFKC", visible).casefold().split())
