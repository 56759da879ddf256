"""Records from one JSON array of objects or of strings. Its first element is record 1."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import tee
from string import ascii_lowercase
from typing import Any

from partparse.errors import InputError, printable
from partparse.formats import ReadOptions
from partparse.formats.input.damage import DAMAGE
from partparse.formats.input.decoding import decode_pieces, decode_quietly
from partparse.formats.input.paths import Stream, peek

DAMAGED = object()  # stands for an element with a bad byte

# What a bad byte may have replaced, as far as the end of its element depends on that.
_LOST_MARKS = ("", *'",:{}[]\\0')
_is_element_end = re.compile(r"\s*[,\]]").match
_MAX_ELEMENT = 64 << 20  # characters; a string that is never closed must not use up memory
_SAMPLE_SIZE = 1 << 16  # characters
_decode_at = json.JSONDecoder(strict=False).raw_decode  # a tab may stand in a string as it is
_find_mark = re.compile(r"\S").search
_MAY_OPEN_ARRAY = re.compile(rb"[\s\0]*+[\x80-\xff]{0,4}[\s\0]*+(\[|\Z)")  # after a byte-order mark


class ArrayReader:
    """Decodes an array an element at a time, so that it need not fit in memory."""

    def __init__(self, stream: Stream, options: ReadOptions) -> None:
        self._pieces, self._file = decode_pieces(stream, options), stream.name
        self._text, self._at, self._line = "", 0, 1

    def elements(self) -> Iterator[tuple[Any, int]]:
        """Yield each element, with the line where it begins."""
        self._pass("[")
        is_open = self._next_mark() != "]" or not self._pass("]")
        while is_open:
            self._next_mark()
            line = self._line
            yield self._value(), line
            is_open = self._pass(",]") == ","
        while (mark := self._next_mark()) == DAMAGE:
            self._move(self._at + 1)
        if mark:
            raise self._error("more follows the end of the array")

    def _next_mark(self) -> str:
        """Move to the next character that is not white space. Return it, or "" at the end."""
        while not (found := _find_mark(self._text, self._at)):
            self._move(len(self._text))
            if not self._read_more():
                return ""
        self._move(found.start())
        return found[0]

    def _pass(self, marks: str) -> str:
        mark = self._next_mark()
        while mark == DAMAGE:
            self._move(self._at + 1)
            mark = self._next_mark()
            if not mark or mark not in marks + DAMAGE:  # the bad byte has replaced the mark
                return marks[0] if mark else marks[-1]
        if not mark or mark not in marks:
            expected = " or ".join(map(repr, marks))
            raise self._error(f"expected {expected}" if mark else "the file is cut short")
        self._move(self._at + 1)
        return mark

    def _value(self) -> Any:
        while True:
            try:
                value, end = _decode_at(self._text, self._at)
            except json.JSONDecodeError as error:
                is_cut = error.msg.startswith("Unterm") or error.pos + len(r"\u0000") >= len(
                    self._text
                )
                if is_cut and len(self._text) < _MAX_ELEMENT and self._read_more():
                    continue
                if self._pass_damaged(error.pos + len(r"\u0000")):
                    return DAMAGED
                self._move(error.pos)
                raise self._error(error.msg.removesuffix(" starting at")) from None
            except (ValueError, RecursionError):
                raise self._error("a value is too large") from None
            if self._pass_damaged(end):
                return DAMAGED
            self._move(end)
            return value

    def _pass_damaged(self, end: int) -> bool:
        """Move past the element if it has a bad byte before `end`, and its own end can be told."""
        if self._text.find(DAMAGE, self._at, end) < 0:
            return False
        if len(self._text) - self._at < _SAMPLE_SIZE:  # a wrong mending may end an element early
            self._read_more()
        while True:
            rest = self._text[self._at :]
            for mended in _mendings(rest):
                with suppress(ValueError, RecursionError):
                    _, length = _decode_at(mended, len(mended) - len(mended.lstrip()))
                    if _is_element_end(mended, length):
                        self._move(self._at + length + len(rest) - len(mended))
                        return True
            if len(rest) > _MAX_ELEMENT or not self._read_more():
                return False

    def _move(self, to: int) -> None:
        self._line += self._text.count("\n", self._at, to)
        self._at = to

    def _read_more(self) -> bool:
        """Double the text that waits, so that a long element is decoded only a few times."""
        rest, more = self._text[self._at :], ""
        while len(more) <= len(rest) and (piece := next(self._pieces, "")):
            more += piece
        if more:
            self._text, self._at = rest + more, 0
        return bool(more)

    def _error(self, cause: str) -> InputError:
        excerpt = printable(self._text[self._at : self._at + 200].partition("\n")[0])
        return InputError(f"this JSON array is broken ({cause})", self._file, self._line, excerpt)


def _mendings(text: str) -> Iterator[str]:
    """Yield what the text may have been before its first bad byte came in."""
    before, _, after = text.partition(DAMAGE)
    after = after.replace(DAMAGE, " ")
    yield from (before + mark + after for mark in _LOST_MARKS)
    yield before.rstrip(ascii_lowercase) + "0" + after.lstrip(ascii_lowercase)  # true, false, null


def sniff_array(stream: Stream, options: ReadOptions) -> tuple[list[Any] | None, Stream]:
    """Return the first elements if the file is a JSON array of records, and the whole stream.

    Prose may begin with a bracket and a quotation, so the start of the file must be valid JSON.
    """
    start, chunks = peek(stream.chunks)
    if not _MAY_OPEN_ARRAY.match(start):
        return None, stream._replace(chunks=chunks)
    ahead, chunks = tee(chunks)
    head = ""
    for piece in decode_quietly(stream._replace(chunks=ahead), options, cut_at=b","):
        head += piece
        if len(head) > _SAMPLE_SIZE or not re.match(r'\s*(\[\s*(["{\]]|null|\Z)|\Z)', head):
            break
    return _first_elements(head), stream._replace(chunks=chunks)


def _first_elements(head: str) -> list[Any] | None:
    if not re.match(r'\s*\[\s*(["{\]]|null)', head):
        return None
    elements: list[Any] = []
    with suppress(InputError):
        for value, _ in ArrayReader(
            Stream("", iter([head.encode()])), ReadOptions(encoding="utf-8")
        ).elements():
            elements.append(value)
        return elements
    # The array is broken, or longer than the head.
    if re.match(r'\s*\[\s*\{\s*"[^"\n]*"\s*:', head):
        return elements or [{}]
    return elements if len(elements) > 1 and not re.match(r'\s*\[.*"\]\s*[^\s"]', head) else None
