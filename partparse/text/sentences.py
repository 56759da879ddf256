"""Finding the sentences of raw text, a line at a time."""

import logging
import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import regex

from partparse.errors import PartparseError
from partparse.text.conventions import UNSPACED
from partparse.text.tokenizer import Tokenizer, Word

LONGEST_SENTENCE = 1_000  # tokens; text without full stops is cut here

_log = logging.getLogger(__name__)
_is_stop = re.compile(r"\.|[?!]+|[।॥؟۔։።。！？]").fullmatch
_is_item = re.compile(r"\s*(?:[-*+•‣◦]|#{1,6}|(\d\d?\.)|\d\d?\))\s+\S").match
_has_letter = regex.compile(r"\p{L}").search
_find_unspaced = regex.compile(f"{UNSPACED}{{8}}").search
_LINES = re.compile(r"[^\r\n]*(?:\r\n|\r|\n|$)")
_CLOSERS = frozenset([")", "]", "}", "”", "»", "''"])
_CONTINUERS = frozenset(",;:")
_TAIL = 8  # tokens that can cling to a full stop: quotes, brackets, the number of a note
_GIVE_TOKENS = (
    "so its tokens must be supplied: a sentence a line, with spaces between them, and "
    "--tokenized (in Python, parse_words)"
)


class Sentence(NamedTuple):
    """Words, and the file and line where they begin."""

    words: list[Word]
    file: str | None
    line: int


class Line(NamedTuple):
    """A line, the offset of its first character, and its number."""

    text: str
    offset: int
    number: int


def split_text(text: str, tokenizer: Tokenizer) -> Iterator[Sentence]:
    """The sentences of a string, with offsets into it."""
    matches = enumerate(_LINES.finditer(text), 1)
    lines = (Line(match[0], match.start(), number) for number, match in matches)
    splitter = Splitter(tokenizer, None)
    return chain(chain.from_iterable(map(splitter.take, lines)), splitter.finish())


class Splitter:
    """Gathers the words of one text until a sentence ends."""

    def __init__(self, tokenizer: Tokenizer, file: str | None) -> None:
        if not tokenizer.conventions.spaced:
            raise PartparseError(f"spaces do not show the tokens of this language, {_GIVE_TOKENS}")
        self._tokenizer, self._file = tokenizer, file
        self._words: list[Word] = []
        self._line = 0
        self._warned = False

    def take(self, line: Line) -> Iterator[Sentence]:
        """The sentences that are known to be over after this line."""
        self._check_script(line)
        text, offset, number = line
        item = _is_item(text)
        if item or not text.strip():
            yield from self.finish()
        if item and item[1]:  # the full stop of `1.` ends nothing
            self._words = [Word(item[1], offset + item.start(1), offset + item.end(1), item[1])]
            text, offset, self._line = text[item.end(1) :], offset + item.end(1), number
        begins_line = not item
        for word in self._tokenizer.scan(text, offset):
            if self._words and self._ends_before(word, begins_line):
                yield from self.finish()
            if not self._words:
                self._line = number
            self._words.append(word)
            begins_line = False
        # Without waiting for the next line, whose writer may be waiting for this answer.
        if (item and text.startswith("#")) or self._stop() is not None:
            yield from self.finish()

    def _ends_before(self, word: Word, begins_line: bool) -> bool:
        last = self._words[-1]
        if len(self._words) >= LONGEST_SENTENCE:
            return True
        if word.start == last.end or word.text in _CLOSERS or word.text in _CONTINUERS:
            return False
        if (distance := self._stop()) is not None:
            # `"Why?" he asked` and `. . .` go on.
            return not _is_stop(word.text) and not (distance and word.text.islower())
        # After an abbreviation, an ellipsis or a heading, only a word like `The` is evidence.
        if word.text not in self._tokenizer.starters:
            return False
        if last.text.endswith((".", "…")):
            return len(self._words) > 1
        return begins_line and last.text[-1].isalnum()

    def _stop(self) -> int | None:
        """How many tokens follow the mark that ends the words so far, if one does."""
        if [word.text for word in self._words[-2:]] == [".", "."]:  # a spaced ellipsis
            return None
        after = None
        for distance, word in enumerate(self._words[: -_TAIL - 1 : -1]):
            if after and word.end < after.start and after.text not in _CLOSERS:
                break
            if _is_stop(word.text):
                return distance
            if _has_letter(word.text) or (not after and word.text in _CONTINUERS):
                break
            after = word
        return None

    def finish(self) -> Iterator[Sentence]:
        """The sentence that is still open, if there is one."""
        words, self._words = self._words, []
        if words:
            yield Sentence([*words[:-1], *_free_stop(words[-1])], self._file, self._line)

    def _check_script(self, line: Line) -> None:
        if not self._warned and not line.text.isascii() and _find_unspaced(line.text):
            self._warned = True
            place = f"{self._file or 'text'}:{line.number}"
            _log.warning("%s: this script has no spaces between words, %s", place, _GIVE_TOKENS)


def _free_stop(word: Word) -> list[Word]:
    """A sentence takes its full stop back from `vitamin C.` or `a fig.`, but not from `Inc.`"""
    stem = word.text.removesuffix(".")
    if stem == word.text or not (stem.isalnum() and (len(stem) == 1 or not stem.istitle())):
        return [word]
    return [Word(stem, word.start, word.end - 1, stem), Word(".", word.end - 1, word.end, ".")]
