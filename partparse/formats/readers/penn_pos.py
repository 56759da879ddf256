"""The Penn Treebank's `.pos` files: `word/TAG` over many lines, with noun phrases in `[ ]`."""

import re
from collections.abc import Iterator

from partparse.errors import PartparseError
from partparse.formats.input import limits
from partparse.formats.options import ReadOptions
from partparse.formats.readers.base import (
    Lines,
    Pause,
    RawRecord,
    Reader,
    RecordError,
    split_fields,
)
from partparse.formats.readers.cleaning import Cleaner
from partparse.formats.readers.tagged import split_slash
from partparse.tree import Token, Tree

_RULE = re.compile(r"\s*(={9,}\s*$|\*x\*)")
_OPENER = re.compile(r"\[([A-Z]*)")
_CLOSERS = ("/''", "/)", "/-RRB-", "/.")


class PosReader(Reader):
    """A blank line ends no sentence, since these files have one between any two phrases."""

    def __init__(self, options: ReadOptions, head: str) -> None:
        super().__init__(options, head)
        self._cleaner = Cleaner(options, separators="")

    def records(self, lines: Lines, pauses_after: Pause) -> Iterator[RawRecord]:
        parts: list[str] = []
        first = last = size = 0
        stop, is_inside, is_lost = "", False, False
        for number, line in lines:
            fields = [""] if _RULE.match(line) else split_fields(line)
            for index, field in enumerate(fields):
                if not field or (stop and not is_inside and _begins(stop, fields[index:][:2])):
                    if parts:
                        yield RawRecord(first, "".join(parts))
                    parts, size, stop, is_inside, is_lost = [], 0, "", False, False
                if field == "]" or _OPENER.fullmatch(field):
                    is_inside = field != "]"
                elif field.endswith("/.") or not field.endswith(_CLOSERS):
                    stop = field if field.endswith("/.") else ""
                if field and not is_lost:
                    first, last = (first, last) if parts else (number, number)
                    parts.append("\n" * min(number - last, limits.MAX_RECORD_LINES) + field + " ")
                    last, size = number, size + len(parts[-1])
                    if size > limits.MAX_LINE_BYTES or len(parts) > 3 * limits.MAX_TOKENS:
                        yield RawRecord(first, parts[0], limits.TOO_MANY_TOKENS)
                        parts, is_lost = [], True
        if parts:
            yield RawRecord(first, "".join(parts))

    def trees(self, record: RawRecord) -> list[Tree]:
        return [self._cleaner.build(_events(record.text))]


def _begins(stop: str, following: list[str]) -> bool:
    """Whether a sentence begins after a stop. One goes on in `"Why?" he asked`."""
    if following[0].endswith(_CLOSERS):
        return False
    word = following[-1] if _OPENER.fullmatch(following[0]) else following[0]
    return not (word[0] in ",;" or (stop[0] in "?!" and word[0].islower()))


def _events(text: str) -> Iterator[Tree | Token | None]:
    opened = None
    for field in re.finditer(r"\S+", text, re.ASCII):
        if opener := _OPENER.fullmatch(field[0]):
            if opened is not None:
                break
            opened = field.start()
            yield Tree(opener[1] or "NP")
        elif field[0] == "]":
            if opened is None:
                raise RecordError("this ']' closes nothing", field.start())
            opened = None
            yield None
        else:
            try:
                word, tag = split_slash(field[0])
            except PartparseError as error:
                raise RecordError(str(error), field.start()) from None
            yield Token(word, tag.partition("|")[0] or tag)  # JJ|VBN: either would do
    if opened is not None:
        raise RecordError("this '[' is never closed", opened)
