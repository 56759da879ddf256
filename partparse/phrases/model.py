"""A phrase as a row, and the filters that choose phrases."""

import reprlib
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from partparse.errors import PartparseError

RecordId = int | str | None  # of a record: its number or its id
Labels = str | Iterable[str] | None
# A label, start, end, confidence, and the position of the head. Trees and charts both give these,
# in the order in which they open.
Bracket = tuple[str, int, int, float | None, int]
# A sentence's first position, the one after its last, its record, its number, and what to add to an
# index into the text of its `SourceText` to get an offset in the record.
SentencePlace = tuple[int, int, RecordId, int | None, int | None]
Row = tuple[Any, ...]  # the values of a `Phrase`


class Phrase(NamedTuple):
    """A phrase over `tokens[start:end]` of its sentence, and the way back to where it came from.

    `record` is the number of its text among many, or that text's id. `sentence` counts from 1, and
    `start_char` from 0, within that text. `text` and `head`, the head word, are as typed. What the
    input does not tell is `None`.
    """

    file: str | None
    record: int | str | None
    sentence: int | None
    label: str
    text: str
    head: str
    confidence: float | None
    start: int
    end: int
    start_char: int | None
    end_char: int | None


class SourceText(NamedTuple):
    """Sentences as typed: the token at position p is `text[starts[p] : ends[p]]`."""

    text: str
    starts: Sequence[int]
    ends: Sequence[int]
    places: list[SentencePlace]
    file: str | None = None


class PhraseFilter(NamedTuple):
    """As the arguments of `Tree.phrases`. Without `labels`, any label will do."""

    labels: frozenset[str] = frozenset()
    base: bool = False
    outermost: bool = False
    match: str | None = None


def read_labels(labels: Labels) -> frozenset[str]:
    """From one string or several, each of which may have commas."""
    if labels is None:
        return frozenset()
    items = labels if isinstance(labels, Iterable) and not isinstance(labels, str) else [labels]
    names: set[str] = set()
    for item in items:
        if not isinstance(item, str):
            raise PartparseError(f"expected labels such as 'NP', got {reprlib.repr(item)}")
        names.update(item.replace(",", " ").split())
    return frozenset(names)
