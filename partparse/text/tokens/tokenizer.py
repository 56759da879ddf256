"""From text to batches of tokens, by a treebank's conventions."""

import threading
import unicodedata
from array import array
from collections.abc import Container, Iterable

from partparse.parsing.kernel.arrays import View
from partparse.text.batch import Batch, Passage, Word
from partparse.text.characters import CODE, HIDDEN, normalize_word
from partparse.text.tokens.boundaries import Boundaries
from partparse.text.tokens.conventions import Conventions
from partparse.text.tokens.cues import word_cues
from partparse.text.tokens.cache import Spellings
from partparse.text.tokens.word_splitter import WordSplitter


class Tokenizer:
    """Thread-safe: each thread has its own cache. `known` is as for `WordSplitter`."""

    def __init__(self, conventions: Conventions, known: Container[str] = ()) -> None:
        self.conventions, self.cutter = conventions, WordSplitter(conventions, known)
        self._word_cues = word_cues(conventions.starters)
        self._local = threading.local()

    def knows(self, word: str) -> bool:
        return self.cutter.knows(word)

    def words(self, line: str, offset: int = 0) -> list[Word]:
        """The tokens of a line without markup that begins at `offset`."""
        batch, _ = self.split(Passage(line, offset), line, final=True)
        return [word for sentence in batch.sentences() for word in sentence.words]

    def split(self, passage: Passage, shown: str, final: bool) -> tuple[Batch, int]:
        """The sentences of a passage, which is `shown` thus once its markup is hidden.

        Unless it is `final`, the last may be left open. The number says where that one begins.
        """
        lines = f"{shown}\n".encode(errors="replace")
        spellings = self._spellings(len(lines))
        spellings.scan(lines)
        if not hasattr(self._local, "boundaries"):
            self._local.boundaries = Boundaries()
        found: Boundaries = self._local.boundaries
        with memoryview(spellings.cells) as cells, memoryview(spellings.ends) as chunk_ends:
            found.lay_out(lines, spellings.scanner.types, cells, chunk_ends)
        size = found.split(spellings.type_of("."), final)
        types, starts, ends = (_copy(row, size) for row in (found.types, found.starts, found.ends))
        rest = len(shown[: found.rest].rstrip(HIDDEN + CODE)) if found.rest >= 0 else len(shown)
        return Batch(types, spellings.forms, starts, ends, passage), rest

    def given(self, word: str, start: int) -> Word:
        """A token that the user cut."""
        if self.conventions.spaced:
            form = normalize_word(word)
        else:  # the treebanks of such scripts have wide digits and marks
            form = unicodedata.normalize("NFC", word)
        return Word(word, start, start + len(word), form)

    def gather(self, passage: Passage, sentences: Iterable[list[Word]]) -> Batch:
        """A batch of sentences that lie in a passage, and are cut already."""
        spellings, offset = self._spellings(0), passage.offset
        types, starts, ends = array("i", [0]), array("i", [0]), array("i", [0])
        for words in sentences:
            types.extend([*(spellings.type_of(word.form) for word in words), 0])
            starts.extend([*(word.start - offset for word in words), 0])
            ends.extend([*(word.end - offset for word in words), 0])
        return Batch(types, spellings.forms, starts, ends, passage)

    def _spellings(self, size: int) -> Spellings:
        """This thread's cache, or a new one if that has no room for so many bytes."""
        spellings: Spellings | None = getattr(self._local, "spellings", None)
        if spellings is None or not spellings.has_room(size):
            spellings = self._local.spellings = Spellings(self.cutter, self._word_cues, size)
        return spellings


def _copy(row: View, size: int) -> "array[int]":
    return array("i", memoryview(row)[:size].tobytes())
