"""Finding the sentences of a text that arrives a few lines at a time."""

import logging
import re
from bisect import bisect
from collections.abc import Iterator
from itertools import accumulate, chain, pairwise

from partparse.errors import PartparseError
from partparse.text.batch import Batch, Origin, Passage, Sentence
from partparse.text.markup.blocks import MarkupMasker
from partparse.text.records import TextRecord
from partparse.text.tokens.conventions import UNSPACED
from partparse.text.tokens.tokenizer import Tokenizer

_log = logging.getLogger(__name__)
WINDOW = 1 << 15  # characters that are split at a time, and the most that an open sentence holds
_MAX_WAITING = 1 << 17  # characters
# Markup and hyphenated words seldom cross the end of a line that is blank or ends a sentence.
_is_safe_end = re.compile(r"(?:^|[.?!।॥؟۔։።。！？][^\w\s]{0,8}(?:\d{1,3}\]?)?)\Z").search
_ASCII = bytes(range(128))
_TOKENIZED_HINT = (
    "so its tokens must be supplied: a sentence a line, with spaces between them, and "
    "--tokenized (in Python, parse_words)"
)


class SentenceSplitter:
    """Turns one text into batches of sentences, in bounded memory.

    `start` is an empty passage with the file, line and offset at which the text begins. With
    `keep_markup`, inline markup, tables and code become tokens instead of being hidden, and
    contractions stay whole.
    """

    def __init__(self, tokenizer: Tokenizer, start: Passage, keep_markup: bool = False) -> None:
        if not (tokenizer.conventions.spaced or tokenizer.conventions.segmenter):
            cause = "spaces do not show the tokens of this language"
            raise PartparseError(f"{cause}, {_TOKENIZED_HINT}")
        self._tokenizer, self._keep_markup = tokenizer, keep_markup
        self._masker = self._new_masker()
        self._open, self._masked = start, ""  # the open sentence, as typed and without markup
        self._waiting: list[str] = []  # lines whose markup is not hidden yet
        self._waiting_size = 0
        self._warned = not tokenizer.conventions.spaced  # of a script without spaces

    def feed(self, lines: str) -> Iterator[Batch]:
        """Read more whole lines, and yield the sentences that are known to be complete."""
        safe = _safe_length(lines)
        if not safe and self._waiting_size > _MAX_WAITING:
            safe = len(lines)
        if safe:
            yield from self._read(self._pop_waiting() + lines[:safe])
        self._waiting.append(lines[safe:])
        self._waiting_size += len(lines) - safe

    def finish(self, lines: str = "") -> Iterator[Batch]:
        """Read the last lines of the text, and yield all the sentences that are left."""
        yield from self._read(self._pop_waiting() + lines + "\n\n")
        _warn_of_open_fence(self._masker, self._open.file or "text")

    def split_records(self, records: list[TextRecord]) -> Batch:
        """Return one batch for many short records, each split as if it were alone."""
        names, texts, lines = zip(*records, strict=True)
        starts = list(accumulate((len(text) + 2 for text in texts), initial=0))
        text = "\n\n".join([*texts, ""])
        masked = self._new_masker().mask(text)
        if masked != text:  # markup may have reached from one record into the next
            parts = [text[start:end] for start, end in pairwise(starts)]
            for index, part in enumerate(parts):
                if not masked.startswith(part, starts[index]):
                    masker = self._new_masker()
                    parts[index] = masker.mask(part)
                    _warn_of_open_fence(masker, f"{self._open.file or 'text'}:{lines[index]}")
            masked = "".join(parts)
        if (offset := self._find_unspaced(masked)) >= 0:
            self._warn_of_script(lines[bisect(starts, offset) - 1])
        batch, _ = self._tokenizer.split(Passage(text, file=self._open.file), masked, final=True)
        batch.origin = Origin(names, starts, lines)
        return batch

    def _new_masker(self) -> MarkupMasker:
        return MarkupMasker(self._tokenizer.knows, self._tokenizer.lists, self._keep_markup)

    def _pop_waiting(self) -> str:
        lines = "".join(self._waiting)
        self._waiting, self._waiting_size = [], 0
        return lines

    def _read(self, lines: str) -> Iterator[Batch]:
        """Mask these lines, and split them a window at a time."""
        masked, start = self._masker.mask(lines), 0
        while start < len(lines):
            end = start + WINDOW
            if end < len(lines):
                end = masked.rfind(" ", start, end) + 1 or masked.rfind("\n", start, end) + 1 or end
            self._open = self._open._replace(text=self._open.text + lines[start:end])
            self._masked += masked[start:end]
            if (offset := self._find_unspaced(self._masked)) >= 0:
                self._warn_of_script(self._open.part(offset).line)
            yield from self._split(final=False)
            if len(self._masked) > WINDOW:
                yield from self._split(final=True)
            start = end

    def _split(self, final: bool) -> Iterator[Batch]:
        batch, open_start = self._tokenizer.split(
            self._open, self._masked, final, split_contractions=not self._keep_markup
        )
        self._open, self._masked = self._open.part(open_start), self._masked[open_start:]
        if batch.positions > 1:
            yield batch

    def _find_unspaced(self, masked: str) -> int:
        """Return where a run of a script without spaces begins, or -1 if no warning is due."""
        if self._warned or masked.isascii():
            return -1
        # The search is slow, so it is first tried on the few characters that are not ASCII.
        run, rest = f"{UNSPACED}{UNSPACED}{{7}}", masked.encode(errors="replace")
        offset = re.search(run, rest.translate(None, _ASCII).decode()) and re.search(run, masked)
        return offset.start() if offset else -1

    def _warn_of_script(self, line: int) -> None:
        self._warned, place = True, f"{self._open.file or 'text'}:{line}"
        _log.warning("%s: this script has no spaces between words, %s", place, _TOKENIZED_HINT)


def _warn_of_open_fence(masker: MarkupMasker, place: str) -> None:
    if fence := masker.open_fence:
        _log.warning("%s: no %s closes a block of code, so the rest is left out", place, fence)


def _safe_length(lines: str) -> int:
    """Return the length of the leading lines that can be masked without seeing what follows."""
    end = len(lines)
    while end:
        start = lines.rfind("\n", 0, end - 1) + 1
        line = lines[start:end].strip()
        if not line[-1:].isalpha() and _is_safe_end(line[-16:]):
            break
        end = start
    return end


def split_text(text: str, tokenizer: Tokenizer) -> Iterator[Sentence]:
    """Yield the sentences of a text that is to be rewritten, so with its markup as tokens."""
    batches = SentenceSplitter(tokenizer, Passage(""), keep_markup=True).finish(text)
    return chain.from_iterable(map(Batch.sentences, batches))
