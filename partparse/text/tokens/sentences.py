"""Finding the sentences of a text that arrives in runs of lines."""

import logging
import re
from bisect import bisect
from collections.abc import Iterator
from itertools import accumulate, chain, pairwise

from partparse.errors import PartparseError
from partparse.text.batch import Batch, Origin, Passage, Sentence
from partparse.text.markup.blocks import Markup
from partparse.text.records import TextRecord
from partparse.text.tokens.conventions import UNSPACED
from partparse.text.tokens.tokenizer import Tokenizer

_log = logging.getLogger(__name__)
WINDOW = 1 << 15  # characters that are split at a time, and the most that an open sentence holds
_MOST_WAITING = 1 << 17  # characters
# A line that is blank, or ends with a stop. Markup and hyphens seldom reach across its end.
_is_settled = re.compile(r"(?:^|[.?!।॥؟۔։።。！？][^\w\s]{0,8}(?:\d{1,3}\]?)?)\Z").search
_GIVE_TOKENS = (
    "so its tokens must be supplied: a sentence a line, with spaces between them, and "
    "--tokenized (in Python, parse_words)"
)


class SentenceSplitter:
    """Turns one text into batches of bounded size. `start` says where it begins."""

    def __init__(self, tokenizer: Tokenizer, start: Passage, keep_markup: bool = False) -> None:
        if not tokenizer.conventions.spaced:
            raise PartparseError(f"spaces do not show the tokens of this language, {_GIVE_TOKENS}")
        self._tokenizer, self._markup = tokenizer, Markup(tokenizer.cutter, keep_markup)
        self._open, self._shown = start, ""  # the open sentence, as typed and without markup
        self._waiting: list[str] = []  # lines whose markup is not hidden yet
        self._waiting_size = 0
        self._warned = False

    def take(self, lines: str) -> Iterator[Batch]:
        """The sentences that are known to be over after these whole lines."""
        settled = _settled(lines)
        if not settled and self._waiting_size > _MOST_WAITING:
            settled = len(lines)
        if settled:
            ready = "".join([*self._waiting, lines[:settled]])
            self._waiting, self._waiting_size = [], 0
            yield from self._read(ready)
        self._waiting.append(lines[settled:])
        self._waiting_size += len(lines) - settled

    def finish(self, lines: str = "") -> Iterator[Batch]:
        """All that is left, with these last lines."""
        ready = "".join([*self._waiting, lines])
        self._waiting, self._waiting_size = [], 0
        yield from self._read(ready + "\n\n")
        _check_fence(self._markup, self._open.file or "text")

    def together(self, records: list[TextRecord]) -> Batch:
        """One batch of short records, each read as if it were alone."""
        names, texts, lines = zip(*records, strict=True)
        starts = list(accumulate((len(text) + 2 for text in texts), initial=0))
        text = "\n\n".join([*texts, ""])
        shown = Markup(self._tokenizer.cutter).hide(text)
        if shown != text:  # markup may have reached from one record into the next
            parts = [text[start:end] for start, end in pairwise(starts)]
            for index, part in enumerate(parts):
                if not shown.startswith(part, starts[index]):
                    markup = Markup(self._tokenizer.cutter)
                    parts[index] = markup.hide(part)
                    _check_fence(markup, f"{self._open.file or 'text'}:{lines[index]}")
            shown = "".join(parts)
        if (found := self._find_unspaced(shown)) >= 0:
            self._warn_of_script(lines[bisect(starts, found) - 1])
        batch, _ = self._tokenizer.split(Passage(text, 0, self._open.file), shown, final=True)
        batch.origin = Origin(names, starts, lines)
        return batch

    def _read(self, lines: str) -> Iterator[Batch]:
        shown, start = self._markup.hide(lines), 0
        while start < len(lines):
            end = start + WINDOW
            if end < len(lines):
                end = shown.rfind(" ", start, end) + 1 or shown.rfind("\n", start, end) + 1 or end
            self._open = self._open._replace(text=self._open.text + lines[start:end])
            self._shown += shown[start:end]
            if (found := self._find_unspaced(self._shown)) >= 0:
                self._warn_of_script(self._open.part(found).line)
            yield from self._split(final=False)
            if len(self._shown) > WINDOW:
                yield from self._split(final=True)
            start = end

    def _split(self, final: bool) -> Iterator[Batch]:
        batch, rest = self._tokenizer.split(self._open, self._shown, final)
        self._open, self._shown = self._open.part(rest), self._shown[rest:]
        if batch.positions > 1:
            yield batch

    def _find_unspaced(self, shown: str) -> int:
        if self._warned or shown.isascii():
            return -1
        found = re.search(f"{UNSPACED}{UNSPACED}{{7}}", shown)
        return found.start() if found else -1

    def _warn_of_script(self, line: int) -> None:
        self._warned, place = True, f"{self._open.file or 'text'}:{line}"
        _log.warning("%s: this script has no spaces between words, %s", place, _GIVE_TOKENS)


def _check_fence(markup: Markup, place: str) -> None:
    if fence := markup.fence:
        _log.warning("%s: no %s closes a block of code, so the rest is left out", place, fence)


def _settled(lines: str) -> int:
    """Where the last line ends after which the text can be cut."""
    end = len(lines)
    while end:
        start = lines.rfind("\n", 0, end - 1) + 1
        line = lines[start:end].strip()
        if not (line[-1:].isalpha()) and _is_settled(line[-16:]):
            break
        end = start
    return end


def split_text(text: str, tokenizer: Tokenizer) -> Iterator[Sentence]:
    """Sentences as objects, for those who rewrite a text: they get its markup as tokens."""
    batches = SentenceSplitter(tokenizer, Passage(""), keep_markup=True).finish(text)
    return chain.from_iterable(map(Batch.sentences, batches))
