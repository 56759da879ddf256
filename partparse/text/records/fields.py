"""What the readers of records share, and how they find a field by its name."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from partparse.formats.readers.base import quote
from partparse.phrases.model import RecordId

NO_TEXT = re.compile("[\0\ud800-\udfff]")  # NUL and lone surrogates
_MAX_LISTED = 50

# Its id, its text, and the line where it begins. A plain tuple is quicker to make for each line.
TextRecord = tuple[RecordId, str, int]


class RecordLayout(NamedTuple):
    """The names of the fields that hold a record's text and its id.

    Without `field`, each line is a record. Without `id`, records are numbered.
    """

    field: str | None
    id: str | None


class NumberedLines(NamedTuple):
    """Lines that were read together, and the line number of the first."""

    lines: list[str]
    first: int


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
