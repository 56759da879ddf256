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

WORDLESS = "a tree without words"
# The keys of `Reader.changes`, in the words of the notice that reports them.
RAISED_PHRASES = "discontinuous phrases made continuous"
LOWERED_PUNCTUATION = "punctuation marks moved from the root into a phrase"
SECONDARY_EDGES = "secondary edges left out"
EMPTY_NODES = "empty nodes left out"
OTHER_RELATIONS = "sentences with flat phrases, as their relations are not Universal Dependencies'"
BLANKED_WORDS = "sentences whose words are blanked out with '_'"
NO_RELATIONS = "sentences with flat phrases, as they have heads but no relations"
LABELS_FROM_TAGS = "sentences with labels made up from their heads' tags, as these have no UPOS"
HEADLESS_PUNCTUATION = "punctuation marks without a head, put into the phrase around them"
TAG_FUNCTIONS = "files with grammatical functions cut from their tags, as from NN-SB"

NumberedLines = Iterable[tuple[int, str]]
# Takes a line's number, and tells whether the next line may be slow to come, as from a terminal.
PauseTest = Callable[[int], bool]


class RawRecord(NamedTuple):
    """The unparsed text of a sentence, and the number of its first line.

    `error` is set if the text is already known to be unreadable, such as a tree that never closes.
    """

    line: int
    text: str
    error: str = ""


class RecordError(PartparseError):
    """An error at character `offset` of a record. `Source` adds the file, line and excerpt."""

    def __init__(self, cause: str, offset: int = 0) -> None:
        super().__init__(cause)
        self.offset = offset


class Reader(ABC):
    """The base class of the readers. An instance reads one file.

    `preview` is the start of the file's text. `changes` counts what had to be altered or left out
    to make trees, such as discontinuous phrases.
    """

    def __init__(self, options: ReadOptions, preview: str) -> None:
        self.options, self.preview = options, preview
        self.changes: Counter[str] = Counter()
        self._has_warned_of_spaces = False

    def records(self, lines: NumberedLines, pauses_after: PauseTest) -> Iterator[RawRecord]:
        """Split the lines into records. By default, each line that is not blank is one."""
        return (RawRecord(number, line) for number, line in lines if line.strip())

    @abstractmethod
    def trees(self, record: RawRecord) -> list[Tree]:
        """Return the record's trees under `TOP`, usually one. Tagged text gives a flat tree."""

    def describe_empty(self, record: RawRecord) -> str:
        """Say, for a notice, what the record holds if it gave a tree without tokens."""
        return WORDLESS

    def _token(self, word: str, tag: str) -> Token:
        """Make a token that every format can hold: white space inside it becomes "_"."""
        token = Token(without_spaces(word), without_spaces(tag))
        if token != (word, tag) and not self._has_warned_of_spaces:
            self._has_warned_of_spaces = True
            shown = quote(token.word if token.word != word else token.tag)
            _log.warning("spaces inside a token are written as '_', as in %s", shown)
        return token


def lines_with_offsets(record: RawRecord) -> Iterator[tuple[int, str]]:
    """Yield the offset in the record and the text of each line that is not empty."""
    return ((row.start(), row[0]) for row in re.finditer("[^\n]+", record.text))


def without_spaces(text: str) -> str:
    """Join the parts of a text with underscores: "New York" gives "New_York"."""
    return "_".join(split_fields(text))


def mostly(votes: list[bool]) -> bool:
    """Tell whether more than half of the votes are true."""
    return 2 * sum(votes) > len(votes)


def quote(text: str) -> str:
    """Show a piece of input in a message: short, and with invisible characters spelt out."""
    return repr(text if len(text) <= 40 else text[:40] + "...")


def is_field(value: object) -> bool:
    """Tell whether a value can be a word, tag or label: text that is not empty, without spaces."""
    return isinstance(value, str) and bool(_FIELD.fullmatch(value))
