"""The Penn Treebank's `.pos` files: `word/TAG` over many lines, with noun phrases in `[ ]`."""

import re
from collections.abc import Iterator

from partparse.errors import PartparseError
from partparse.formats.input import limits
from partparse.formats.readers.base import (
    NumberedLines,
    PauseTest,
    RawRecord,
    RecordError,
    split_fields,
)
from partparse.formats.readers.cleaning import CleaningReader
from partparse.formats.readers.events import Event
from partparse.formats.readers.tagged import split_slash
from partparse.tree import Token, Tree

_DIVIDER = re.compile(r"\s*(={9,}\s*$|\*x\*)")
_OPENER = re.compile(r"\[([A-Z]*)")
_CLOSING_TAGS = ("/''", "/)", "/-RRB-", "/.")


class PosReader(CleaningReader):
    """Finds sentences by their final punctuation, since blank lines lie between any two phrases."""

    _separators = ""

    def records(self, lines: NumberedLines, pauses_after: PauseTest) -> Iterator[RawRecord]:
        parts: list[str] = []
        first_line = last_line = size = 0
        stop = ""  # a token such as "?/.", if only closing quotes and brackets have followed it
        in_phrase = is_skipping = False
        for number, line in lines:
            fields = [""] if _DIVIDER.match(line) else split_fields(line)  # "" ends a sentence
            for index, field in enumerate(fields):
                if not field or (
                    stop and not in_phrase and _begins_sentence(stop, fields[index : index + 2])
                ):
                    if parts:
                        yield RawRecord(first_line, "".join(parts))
                    parts, size, stop = [], 0, ""
                    in_phrase = is_skipping = False
                if field == "]" or _OPENER.fullmatch(field):
                    in_phrase = field != "]"
                elif field.endswith("/.") or not field.endswith(_CLOSING_TAGS):
                    stop = field if field.endswith("/.") else ""
                if field and not is_skipping:
                    if not parts:
                        first_line = last_line = number
                    parts.append(
                        "\n" * min(number - last_line, limits.MAX_RECORD_LINES) + field + " "
                    )
                    last_line, size = number, size + len(parts[-1])
                    if size > limits.MAX_LINE_BYTES or len(parts) > 3 * limits.MAX_TOKENS:
                        yield RawRecord(first_line, parts[0], limits.TOO_MANY_TOKENS)
                        parts, is_skipping = [], True
        if parts:
            yield RawRecord(first_line, "".join(parts))

    def trees(self, record: RawRecord) -> list[Tree]:
        return [self._cleaner.build(_events(record.text))]


def _begins_sentence(stop: str, following: list[str]) -> bool:
    """Tell whether the two fields after a stop begin a sentence, unlike in `"Why?" he asked`."""
    if following[0].endswith(_CLOSING_TAGS):
        return False
    word = following[-1] if _OPENER.fullmatch(following[0]) else following[0]
    return not (word[0] in ",;" or (stop[0] in "?!" and word[0].islower()))


def _events(text: str) -> Iterator[Event]:
    open_offset = None
    for field in re.finditer(r"\S+", text, re.ASCII):
        if opener := _OPENER.fullmatch(field[0]):
            if open_offset is not None:
                break
            open_offset = field.start()
            yield Tree(opener[1] or "NP")
        elif field[0] == "]":
            if open_offset is None:
                raise RecordError("this ']' closes nothing", field.start())
            open_offset = None
            yield None
        else:
            try:
                word, tag = split_slash(field[0])
            except PartparseError as error:
                raise RecordError(str(error), field.start()) from None
            yield Token(word, tag.partition("|")[0] or tag)  # JJ|VBN: either would do
    if open_offset is not None:
        raise RecordError("this '[' is never closed", open_offset)
