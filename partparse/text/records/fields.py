"""What the readers of records share, and how they find a field by its name."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from partparse.formats.readers.base import quote
from partparse.phrases.model import RecordId

NO_TEXT = re.compile("[\0\ud800-\udfff]")
_MOST_LISTED = 50

TextRecord = tuple[RecordId, str, int]  # its name, its text, and the line where it begins


class RecordLayout(NamedTuple):
    """The fields that hold a record's text and its id. Without one for the text, it is a line."""

    field: str | None
    id: str | None


class Run(NamedTuple):
    """Lines that arrived together, and the number of the first."""

    lines: list[str]
    first: int


def find_name(wanted: str, names: Sequence[str]) -> list[int]:
    """Where it stands as it is, or else with other letter case and spacing."""
    exact = [index for index, name in enumerate(names) if name == wanted]
    return exact or [index for index, name in enumerate(names) if _fold(name) == _fold(wanted)]


def no_such_field(wanted: str, names: Sequence[str]) -> str:
    return f"there is no field {quote(wanted)}; {list_fields(names)}"


def list_fields(names: Sequence[str]) -> str:
    shown = [quote(name.strip()) for name in names if name.strip()]
    more = f" and {len(shown) - _MOST_LISTED} more" * (len(shown) > _MOST_LISTED)
    return f"the fields are {', '.join(shown[:_MOST_LISTED])}{more}" if shown else "it has none"


def _fold(name: str) -> str:
    visible = name[:1000].replace("\ufeff", "").replace("\u200b", "").replace("_", " ")
    return " ".join(unicodedata.normalize("NFKC", visible).casefold().split())
