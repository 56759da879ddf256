"""What all formats share: a reader cuts lines into records, and turns a record into trees."""

import logging
import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from partparse.errors import PartparseError
from partparse.formats.options import ReadOptions
from partparse.tree import Token, Tree

_log = logging.getLogger(__name__)

# Only ASCII white space separates: words in real corpora hold thin and no-break spaces.
SPACE = " \t\n\r\f\v"
split_fields = re.compile(f"[^{SPACE}]+").findall
_FIELD = re.compile(f"[^{SPACE}\0\ud800-\udfff]+")

# The changes that a reader counts, as a notice names them.
RAISED = "discontinuous phrases made continuous"
LOWERED = "punctuation marks moved from the root into a phrase"
SECONDARY = "secondary edges left out"
EMPTY = "empty nodes left out"

Lines = Iterable[tuple[int, str]]
# Given a line's number, whether the next line may be slow to come.
Pause = Callable[[int], bool]


class RawRecord(NamedTuple):
    """The text of a sentence and the number of its first line. `fault` says why it is no use."""

    line: int
    text: str
    fault: str = ""


class RecordError(PartparseError):
    """A fault at character `position` of a record. The source adds file, line and excerpt."""

    def __init__(self, cause: str, position: int = 0) -> None:
        super().__init__(cause)
        self.position = position


class Reader(ABC):
    """Reads one file. `head` is its beginning, and `changes` counts what a tree could not hold."""

    def __init__(self, options: ReadOptions, head: str) -> None:
        self.options, self.head = options, head
        self.changes: Counter[str] = Counter()
        self._has_joined = False

    def records(self, lines: Lines, pauses_after: Pause) -> Iterator[RawRecord]:
        """Cut numbered lines into records: unless overridden, one a line."""
        return (RawRecord(number, line) for number, line in lines if line.strip())

    @abstractmethod
    def trees(self, record: RawRecord) -> list[Tree]:
        """The record's trees under `TOP`, nearly always one. Tagged text gives a flat tree."""

    def _token(self, word: str, tag: str) -> Token:
        """A token that other formats can hold: white space inside it becomes "_"."""
        token = Token(joined(word), joined(tag))
        if token != (word, tag) and not self._has_joined:
            self._has_joined = True
            shown = quote(token.word if token.word != word else token.tag)
            _log.warning("spaces inside a token are written as '_', as in %s", shown)
        return token


def rows_of(record: RawRecord) -> Iterator[tuple[int, str]]:
    """Each line with its position in the record."""
    return ((row.start(), row[0]) for row in re.finditer("[^\n]+", record.text))


def joined(text: str) -> str:
    return "_".join(split_fields(text))


def mostly(votes: list[bool]) -> bool:
    return 2 * sum(votes) > len(votes)


def quote(text: str) -> str:
    """Show a piece of input in a message: short, and with invisible characters spelt out."""
    return repr(text if len(text) <= 40 else text[:40] + "...")


def is_field(value: object) -> bool:
    """Whether a value can be a word, tag or label: text that every format can hold in one piece."""
    return isinstance(value, str) and bool(_FIELD.fullmatch(value))
