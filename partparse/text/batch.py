"""Tokenised raw text: many sentences as arrays for the kernel, or one as objects."""

from array import array
from bisect import bisect
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from partparse.phrases.model import RecordId, SentencePlace, SourceText


class Word(NamedTuple):
    """A token of raw text: its `text` as typed from `start` to `end`, and its normalised `form`.

    Tagger and grammar see the form: for the text "ﬁnd", with a ligature, it is "find".
    """

    text: str
    start: int
    end: int
    form: str


class Sentence(NamedTuple):
    """Words, and the file and line where they begin."""

    words: list[Word]
    file: str | None
    line: int


class Passage(NamedTuple):
    """Text as typed, and the offset, file and line of its first character."""

    text: str
    offset: int = 0
    file: str | None = None
    line: int = 1

    def part(self, start: int, end: int | None = None) -> "Passage":
        text, line = self.text, self.line + _line_ends(self.text, 0, start)
        return Passage(text[start:end], self.offset + start, self.file, line)


class Origin(NamedTuple):
    """Which records a passage holds: their ids, their starts in its text, and their lines.

    If the first began in an earlier passage, `before` counts its sentences there. Text that is not
    divided into records is one record with the id `None`, and has no `lines`.
    """

    names: Sequence[RecordId]
    starts: Sequence[int]
    lines: Sequence[int] = ()
    before: int = 0


class Excerpt(NamedTuple):
    """One sentence of a batch, with the `number` that it has in its `record`.

    `starts` and `ends` count in the batch's text, in which `passage` begins at `starts[0]`.
    """

    forms: list[str]
    starts: Sequence[int]
    ends: Sequence[int]
    passage: Passage
    record: RecordId
    number: int

    def source_text(self) -> SourceText:
        text, offset, file, _ = self.passage
        starts, ends = (
            array("i", [at - self.starts[0] for at in row]) for row in (self.starts, self.ends)
        )
        return SourceText(
            text, starts, ends, [(0, len(ends), self.record, self.number, offset)], file
        )

    def offsets(self) -> list[tuple[int, int]]:
        """The start and end of each token in the whole text or record."""
        shift = self.passage.offset - self.starts[0] if self.forms else 0
        return [(s + shift, e + shift) for s, e in zip(self.starts, self.ends, strict=True)]

    def sentence(self) -> Sentence:
        text, offset, file, line = self.passage
        words = [
            Word(text[start - offset : end - offset], start, end, form)
            for (start, end), form in zip(self.offsets(), self.forms, strict=True)
        ]
        return Sentence(words, file, line)


class Batch:
    """Sentences as arrays of shape (positions,), with a position for each token and sentence edge.

    `types` numbers the distinct forms from 1, and is 0 at an edge: "a b a" and "b" are
    [0, 1, 2, 1, 0, 2, 0], with the `forms` ["a", "b"]. The batches of one thread share that list,
    which only grows, until the tokeniser empties its cache and begins a new one. The token at
    position p was typed as `passage.text[starts[p] : ends[p]]`.
    """

    def __init__(
        self,
        types: "array[int]",
        forms: list[str],
        starts: "array[int]",
        ends: "array[int]",
        passage: Passage,
        origin: Origin | None = None,
    ) -> None:
        self._types, self.types, self.positions = types, memoryview(types), len(types)
        self.forms, self.starts, self.ends, self.passage = forms, starts, ends, passage
        self.origin = origin or Origin([None], [-passage.offset])

    def __len__(self) -> int:
        """The number of sentences."""
        return self._types.count(0) - 1

    @property
    def has_tokens(self) -> bool:
        return self.positions > 2  # the two edges of one empty sentence

    def respelt(self, other: "Batch") -> "Batch":
        """This batch with the forms of another, which has the same sentences."""
        return Batch(other._types, other.forms, self.starts, self.ends, self.passage, self.origin)

    def spans(self) -> Iterator[tuple[int, int]]:
        """The first position of each sentence, and that of the 0 after it."""
        first = 1
        while first < self.positions:
            last = self._types.index(0, first)
            yield first, last
            first = last + 1

    def places(self) -> list[SentencePlace]:
        """Where each sentence stands, in the batch and in its record."""
        names, starts, _, number = self.origin
        places: list[SentencePlace] = []
        current = 0
        for first, last in self.spans():
            record = bisect(starts, self.starts[first], 1) - 1
            number, current = number + 1 if record == current else 1, record
            places.append((first, last, names[record], number, -starts[record]))
        return places

    def source_text(self) -> SourceText:
        return SourceText(
            self.passage.text, self.starts, self.ends, self.places(), self.passage.file
        )

    def excerpts(self) -> Iterator[Excerpt]:
        text, _, file, line = self.passage
        done, forms, origin = 0, self.forms, self.origin
        for first, last, record, number, shift in self.places():
            start, end = (self.starts[first], self.ends[last - 1]) if last > first else (done, done)
            if origin.lines:
                line = origin.lines[bisect(origin.starts, start, 1) - 1]
            else:
                line, done = line + _line_ends(text, done, start), start
            yield Excerpt(
                [forms[type - 1] for type in self._types[first:last]],
                self.starts[first:last],
                self.ends[first:last],
                Passage(text[start:end], start + (shift or 0), file, line),
                record,
                number or 1,
            )

    def sentences(self) -> Iterator[Sentence]:
        return map(Excerpt.sentence, self.excerpts())

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle only the forms that this batch uses."""
        numbers = {type: number for number, type in enumerate(dict.fromkeys(self._types))}
        forms = [self.forms[type - 1] for type in numbers if type]
        types = array("i", map(numbers.__getitem__, self._types))
        return Batch, (types, forms, self.starts, self.ends, self.passage, self.origin)


def _line_ends(text: str, start: int, end: int) -> int:
    returns = text.count("\r", start, end)
    return text.count("\n", start, end) + (returns and returns - text.count("\r\n", start, end + 1))
