"""A phrase as a row, and the filters that choose phrases."""

import reprlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from partparse.errors import PartparseError

# The default θ of chunks and of clauses: the highest chance of being wrong, in percent.
DEFAULT_THETA = 90.0

RecordId = int | str | None  # a record's number, or the value of its id column
Labels = str | Iterable[str] | None
# These two are plain tuples, since making named ones would slow `phrases` down.
# (label, start, end, confidence, position of the head). Lists of them are in the order of opening.
Bracket = tuple[str, int, int, float | None, int]
# (first position, position after the last, record, number in the record, shift) of a sentence.
# Adding the shift to an index into `SourceText.text` gives an offset in the record.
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


class Clause(NamedTuple):
    """A main verb with its arguments as typed. What a clause lacks is `None`.

    `file`, `record` and `sentence` are as in `Phrase`. `verb` is the whole verb group, and `lemma`
    that of its main verb. `complement` follows "be" and its like. The last three are the offsets of
    the head words in the verb's own clause: for a relative clause that of "who" or "which", and
    none for a subject that is only understood, such as that of an earlier verb.
    """

    file: str | None
    record: int | str | None
    sentence: int | None
    subject: str | None
    verb: str
    lemma: str
    object: str | None
    complement: str | None
    negated: bool | None
    passive: bool | None
    confidence: float | None
    subject_head_char: int | None
    verb_head_char: int | None
    object_head_char: int | None


class SourceText(NamedTuple):
    """Sentences as typed: the token at position p is `text[starts[p] : ends[p]]`."""

    text: str
    starts: Sequence[int]
    ends: Sequence[int]
    places: list[SentencePlace]
    file: str | None = None


class PhraseFilter(NamedTuple):
    """Which phrases are wanted; `Tree.phrases` explains the fields. No `labels` means any."""

    labels: frozenset[str] = frozenset()
    base: bool = False
    outermost: bool = False
    match: str | None = None
    aliases: Mapping[str, str] = {}  # the labels that count as one of `labels`, and as which

    def counting(self, counts_as: Mapping[str, str]) -> "PhraseFilter":
        """Also want the labels that count as a wanted one, as `MONEY=NP` does for NP."""
        aliases = {label: other for label, other in counts_as.items() if other in self.labels}
        return self._replace(labels=self.labels.union(aliases), aliases=aliases)


def read_labels(labels: Labels) -> frozenset[str]:
    """The labels in one string or several: "NP,VP" and ["NP", "VP"] both give {"NP", "VP"}.

    A label in small letters also stands for its capitals.
    """
    if labels is None:
        return frozenset()
    items = labels if isinstance(labels, Iterable) and not isinstance(labels, str) else [labels]
    names: set[str] = set()
    for item in items:
        if not isinstance(item, str):
            raise PartparseError(f"expected labels such as 'NP', got {reprlib.repr(item)}")
        names.update(item.replace(",", " ").split())
    return frozenset(names | {name.upper() for name in names if name.islower() or name.istitle()})
