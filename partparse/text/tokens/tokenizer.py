"""Turning text into batches of tokens, by a treebank's conventions."""

import threading
import unicodedata
from array import array
from collections.abc import Container, Iterable, Sequence

from partparse.parsing.kernel.arrays import View
from partparse.text.batch import Batch, Passage, Word
from partparse.text.characters import CODE, HIDDEN, normalize_word
from partparse.text.tokens.boundaries import BoundaryFinder
from partparse.text.tokens.cache import TokenCache
from partparse.text.tokens.conventions import Conventions
from partparse.text.tokens.cues import word_cues
from partparse.text.tokens.word_splitter import WordSplitter


class Tokenizer:
    """Splits text into tokens and sentences. It is thread-safe: each thread has its own cache.

    `known` has the `lexicon_key` of each word of the treebank, as it stands or in lower case.
    `abbreviations` are the user's, from `read_abbreviations`.
    """

    def __init__(
        self,
        conventions: Conventions,
        known: Container[str] = (),
        abbreviations: Sequence[str] = (),
    ) -> None:
        self.conventions, self.known, self.lists = conventions, known, conventions.lists()
        usual_tags = conventions.usual_tags()
        segment = self._word_finder = None
        # These are imported late, so that English starts no slower for them.
        if conventions.segmenter:
            from partparse.text.tokens.segmenter import Segmenter

            segment = Segmenter(conventions.segmenter, usual_tags).split
        if conventions.contractions or conventions.spaced_words or conventions.sentence_ends:
            from partparse.text.tokens.words import WordFinder

            self._word_finder = WordFinder(conventions, usual_tags)
        self.word_splitter = WordSplitter(conventions, known, abbreviations, segment)
        self._word_cues = word_cues(conventions.starters, self.lists, conventions.spaced)
        self._local = threading.local()

    def knows(self, word: str) -> bool:
        return self.word_splitter.knows(word)

    def words(self, line: str, offset: int = 0) -> list[Word]:
        """Return the tokens of a line that has no markup and begins at `offset`."""
        batch, _ = self.split(Passage(line, offset), line, final=True)
        return [word for sentence in batch.sentences() for word in sentence.words]

    def split(
        self, passage: Passage, masked: str, final: bool, split_contractions: bool = True
    ) -> tuple[Batch, int]:
        """Return the finished sentences of a passage, and the index at which the rest begins.

        `masked` is the passage's text with its markup hidden. Unless the passage is `final`, its
        last sentence may be left open.
        """
        lines = f"{masked}\n".encode(errors="replace")
        cache = self._cache(len(lines))
        cache.scan(lines)
        if not hasattr(self._local, "finder"):
            self._local.finder = BoundaryFinder()
        finder: BoundaryFinder = self._local.finder
        with memoryview(cache.cells) as cells, memoryview(cache.segment_ends) as segment_ends:
            finder.load(lines, cache.scanner.types, cells, segment_ends)
        size = finder.split(cache.type_of("."), final)
        types, starts, ends = (
            _copy(row, size) for row in (finder.types, finder.starts, finder.ends)
        )
        open_start = len(masked)
        if finder.open_start >= 0:  # the markup just before an open sentence stays with it
            open_start = len(masked[: finder.open_start].rstrip(HIDDEN + CODE))
        batch = Batch(types, cache.forms, starts, ends, passage)
        if self._word_finder:
            batch = self._word_finder.revise(batch, cache, split_contractions)
        return batch, open_start

    def make_word(self, word: str, start: int) -> Word:
        """Make a `Word` of a token from tokenised input, which begins at offset `start`."""
        if self.conventions.spaced:
            form = normalize_word(word)
        else:  # the treebanks of such scripts have wide digits and marks
            form = unicodedata.normalize("NFC", word)
        return Word(word, start, start + len(word), form)

    def make_batch(self, passage: Passage, sentences: Iterable[list[Word]]) -> Batch:
        """Make a batch of sentences that are tokenised already, and lie in `passage`."""
        cache, offset = self._cache(0), passage.offset
        types, starts, ends = array("i", [0]), array("i", [0]), array("i", [0])
        for words in sentences:
            types.extend([*(cache.type_of(word.form) for word in words), 0])
            starts.extend([*(word.start - offset for word in words), 0])
            ends.extend([*(word.end - offset for word in words), 0])
        return Batch(types, cache.forms, starts, ends, passage)

    def _cache(self, size: int) -> TokenCache:
        """Return this thread's cache, or a new one if that has no room for `size` bytes."""
        cache: TokenCache | None = getattr(self._local, "cache", None)
        if cache is None or not cache.has_room(size):
            cache = self._local.cache = TokenCache(
                self.word_splitter, self._word_cues, self.conventions.spaced, size
            )
        return cache


def _copy(row: View, size: int) -> "array[int]":
    return array("i", memoryview(row)[:size].tobytes())
