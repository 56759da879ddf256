"""Reading a user's own abbreviations."""

import os
import re
import reprlib
from collections.abc import Iterable

from partparse.errors import InputError, PartparseError, printable
from partparse.formats.input.decoding import read_text
from partparse.text.characters import normalize_word

Abbreviations = str | os.PathLike[str] | Iterable[str]

_is_abbreviation = re.compile(r"(?=.{1,40}$)(?=.*\w)[^\s,;]*[^\s,;.]\.?").fullmatch
_EXPECTED = "expected one abbreviation, such as `approx.` or `et al.`"


def read_abbreviations(source: Abbreviations) -> list[str]:
    """Return abbreviations without their last full stop, from a list of them or from a file.

    The file has one on each line, and `#` begins a comment.

    >>> read_abbreviations(["tbsp", "z. B.", "et al."])
    ['B', 'al', 'tbsp', 'z']
    """
    found: set[str] = set()
    if isinstance(source, str | os.PathLike):
        for number, line in enumerate(read_text(source).split("\n"), 1):
            entry = re.sub(r"(^|\s)#.*", "", line).strip()
            if entry and not _is_entry(entry):
                raise InputError(_EXPECTED, os.fspath(source), number, printable(line[:200]))
            found.update(_stems(entry))
        return sorted(found)
    for entry in source if isinstance(source, Iterable) else [source]:
        if not isinstance(entry, str) or not _is_entry(entry):
            raise PartparseError(f"{_EXPECTED}; got {reprlib.repr(entry)}")
        found.update(_stems(entry))
    return sorted(found)


def _is_entry(entry: str) -> bool:
    parts = entry.split()
    return all(map(_is_abbreviation, parts)) and (len(parts) == 1 or "." in entry)


def _stems(entry: str) -> list[str]:
    """Return the abbreviated words of an entry. One that stands alone may lack its full stop."""
    parts = [normalize_word(part) for part in entry.split()]
    return [part.removesuffix(".") for part in parts if len(parts) == 1 or part.endswith(".")]
