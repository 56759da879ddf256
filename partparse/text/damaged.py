"""Dropping the sentences of running text that have a bad byte."""

import re
from array import array
from bisect import bisect_left
from collections.abc import Iterable, Iterator

from partparse.formats.input.damage import DAMAGE
from partparse.text.batch import Batch, Passage


class DamagedSentences:
    """Remembers where one text is damaged, until its sentences are known."""

    def __init__(self) -> None:
        self._offsets: list[int] = []

    def find_in(self, passage: Passage) -> None:
        if DAMAGE in passage.text:
            self._offsets += [passage.offset + m.start() for m in re.finditer(DAMAGE, passage.text)]

    def drop_from(self, batches: Iterable[Batch]) -> Iterator[Batch]:
        for batch in batches:
            sound = self._sound_part(batch) if self._offsets else batch
            if sound.has_tokens or sound is batch:
                yield sound

    def _sound_part(self, batch: Batch) -> Batch:
        text, offset, _, _ = batch.passage
        del self._offsets[: bisect_left(self._offsets, offset - 1)]
        kept = [0]  # positions in the batch
        for first, last in batch.spans():
            # The tokeniser takes the mark for a space, but next to a word it was likely a letter.
            start, end = batch.starts[first] - 1, batch.ends[last - 1]
            end += text[end - 1].isalnum()
            marks_before = (bisect_left(self._offsets, offset + at) for at in (start, end))
            if len(set(marks_before)) == 1:
                kept += range(first, last + 1)
        types, starts, ends = (
            array("i", [row[position] for position in kept])
            for row in (batch.types, batch.starts, batch.ends)
        )
        return Batch(types, batch.forms, starts, ends, batch.passage)
