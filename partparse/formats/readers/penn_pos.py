"""The Penn Treebank's `.pos` files: `word/TAG` over many lines, with noun phrases in `[ ]`."""

import re
from collections.abc import Iterator

from partparse.errors import PartparseError
from partparse.formats.input import limits
from partparse.formats.input.damage import without_damage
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

_DIVIDER = re.compile(r"\s*(={9,}\s*$|\*x\*|#+ )")
_OPENER = re.compile(r"\[([A-Z]*)")
_CLOSING_TAGS = ("/''", "/)", "/-RRB-", "/.")
_TITLE = re.compile(r"(Messrs|Mrs?|Ms|Dr|Prof|St|Mt|Gen|Gov|Sen|Rep|Rev|[A-Z])/NNPS?")
_ABBREVIATION = re.compile(r"([A-Z][A-Za-z]{0,4}/NNPS?|(\w+\.)+\w+/\S+|(etc|vs|v|al|cf)/\S+)")


class PosReader(CleaningReader):
    """Finds sentences by their final punctuation, since blank lines lie between any two phrases."""

    _separators = ""

    def records(self, lines: NumberedLines, pauses_after: PauseTest) -> Iterator[RawRecord]:
        parts: list[str] = []
        first_line = last_line = size = 0
        # A word, a token such as "?/." after it, and any closing quotes and brackets since then.
        ending: list[str] = []
        previous = ""
        in_phrase = is_skipping = False
        for number, line in lines:
            fields = [""] if _DIVIDER.match(line) else split_fields(line)  # "" ends a sentence
            for index, field in enumerate(fields):
                if not field or (
                    ending and not in_phrase and _begins_sentence(ending, fields[index : index + 2])
                ):
                    if parts:
                        yield RawRecord(first_line, "".join(parts))
                    parts, size, ending, previous = [], 0, [], ""
                    in_phrase = is_skipping = False
                sound = without_damage(field)
                if sound == "]" or _OPENER.fullmatch(sound):
                    in_phrase = sound != "]"
                elif sound.endswith("/."):
                    ending, previous = [previous, sound], sound
                else:
                    is_closing = ending and sound.endswith(_CLOSING_TAGS)
                    ending, previous = [*ending[:2], sound] if is_closing else [], sound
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


def _begins_sentence(ending: list[str], following: list[str]) -> bool:
    """Tell whether the two fields after a stop begin a sentence, unlike in `"Why?" he asked`.

    The stop may also be that of an abbreviation, which these files split off: `Co/NNP ./.`.
    """
    if following[0].endswith(_CLOSING_TAGS):
        return False
    before, stop, *closers = ending
    token = following[-1] if _OPENER.fullmatch(following[0]) else following[0]
    if token[0] in ",;" or token.endswith("/POS"):
        return False
    if token[0].islower():
        is_small = token.rpartition("/")[0].islower()  # unlike eBay or mRNA
        return stop[0] not in "?!" and not (
            is_small and (closers or _ABBREVIATION.fullmatch(before))
        )
    is_name = stop[0] == "." and not closers and token.endswith(("/NNP", "/NNPS"))
    return not (is_name and _TITLE.fullmatch(before))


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
