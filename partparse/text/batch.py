"""Sentences of raw text: many as arrays for the kernel, or one as objects."""

from array import array
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple


class Word(NamedTuple):
    """A token of raw text, as typed from `start` to `end`, and as tagger and grammar see it."""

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


class Excerpt(NamedTuple):
    """A sentence without an object for each token. Its passage begins at `starts[0]`."""

    forms: list[str]
    starts: Sequence[int]
    ends: Sequence[int]
    passage: Passage

    def offsets(self) -> list[tuple[int, int]]:
        """Of each token, in the whole text."""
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
    """Sentences as a row of `positions`: a 0, then the types of each one's tokens and a 0.

    Type n is `forms[n - 1]`. The batches that one thread makes share that list, which only grows,
    until the cache is forgotten and a new list takes its place. The token at position p was typed
    as `passage.text[starts[p] : ends[p]]`.
    """

    def __init__(
        self,
        types: "array[int]",
        forms: list[str],
        starts: "array[int]",
        ends: "array[int]",
        passage: Passage,
    ) -> None:
        self._types, self.types, self.positions = types, memoryview(types), len(types)
        self.forms, self.starts, self.ends, self.passage = forms, starts, ends, passage

    def spans(self) -> Iterator[tuple[int, int]]:
        """The first position of each sentence, and that of the 0 after it."""
        first = 1
        while first < self.positions:
            last = self._types.index(0, first)
            yield first, last
            first = last + 1

    def excerpts(self) -> Iterator[Excerpt]:
        text, offset, file, line = self.passage
        done, forms = 0, self.forms
        for first, last in self.spans():
            start, end = (self.starts[first], self.ends[last - 1]) if last > first else (done, done)
            line, done = line + _line_ends(text, done, start), start
            yield Excerpt(
                [forms[kind - 1] for kind in self._types[first:last]],
                self.starts[first:last],
                self.ends[first:last],
                Passage(text[start:end], offset + start, file, line),
            )

    def sentences(self) -> Iterator[Sentence]:
        return map(Excerpt.sentence, self.excerpts())

    def __reduce__(self) -> tuple[Any, ...]:
        """Only the forms that are used travel."""
        numbers = {kind: number for number, kind in enumerate(dict.fromkeys(self._types))}
        forms = [self.forms[kind - 1] for kind in numbers if kind]
        types = array("i", map(numbers.__getitem__, self._types))
        return Batch, (types, forms, self.starts, self.ends, self.passage)


def _line_ends(text: str, start: int, end: int) -> int:
    returns = text.count("\r", start, end)
    return text.count("\n", start, end) + (returns and returns - text.count("\r\n", start, end + 1))
