"""Parsing files of raw text a piece at a time, in order and in bounded memory."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice

from partparse.errors import InputError, printable
from partparse.formats import ReadOptions
from partparse.formats.input import limits
from partparse.formats.input.damage import DAMAGE
from partparse.formats.input.decoding import decode_blocks
from partparse.formats.input.paths import Stream, open_streams
from partparse.formats.readers.base import SPACE
from partparse.formats.source import skip_or_raise
from partparse.parallel.maps import Parallelism, parallel_map
from partparse.parsing.streaming import Render
from partparse.phrases.model import RecordId
from partparse.text.batch import Batch, Passage, Sentence, Word
from partparse.text.damaged import DamagedSentences
from partparse.text.language import LanguageCheck
from partparse.text.pipeline import Pipeline, TextParse
from partparse.text.records import RecordLayout, TextRecord, read_implied_records, read_records
from partparse.text.tokens.grouping import group_records, number_sentences, record_batches
from partparse.text.tokens.sentences import SentenceSplitter
from partparse.text.tokens.tokenizer import Tokenizer
from partparse.tree import escape

_FIELDS = re.compile(f"[^{SPACE}]+")

_Corrector = Callable[[Iterator[Sentence]], Iterator[Sentence]]


class RawFiles:
    """Splits files of raw text into sentences and tokens.

    With `tokenized`, each line is a sentence with white space between its tokens. `correct` mends
    spelling, and `layout` says where the records of a table are.
    """

    def __init__(
        self,
        tokenizer: Tokenizer,
        options: ReadOptions,
        tokenized: bool = False,
        correct: _Corrector | None = None,
        layout: RecordLayout | None = None,
    ) -> None:
        self._tokenizer, self._options, self._tokenized = tokenizer, options, tokenized
        self._correct, self.layout = correct, layout

    def batches(self, stream: Stream) -> Iterator[Batch]:
        records: Iterator[TextRecord | None] | None = None
        if self.layout:
            records = read_records(stream, self.layout, self._options)
        elif not self._tokenized:
            records, stream = read_implied_records(stream, self._options)
        if records is not None:
            batches = self._split_records(records, stream.name)
        elif self._tokenized:
            batches = number_sentences(
                chain.from_iterable(map(self._pretokenized, self._passages(stream)))
            )
        else:
            batches = number_sentences(self._read_raw(stream))
        return self._corrected(batches, self._correct) if self._correct else batches

    def _read_raw(self, stream: Stream) -> Iterator[Batch]:
        splitter = SentenceSplitter(self._tokenizer, Passage("", file=stream.name))
        damaged = DamagedSentences()
        try:
            for passage in self._passages(stream):
                damaged.find_in(passage)
                yield from damaged.drop_from(splitter.feed(passage.text))
        except InputError:  # the words before a fault are not lost
            yield from damaged.drop_from(splitter.finish())
            raise
        yield from damaged.drop_from(splitter.finish())

    def _split_records(self, records: Iterator[TextRecord | None], file: str) -> Iterator[Batch]:
        if self._tokenized:
            for name, text, line in filter(None, records):
                yield from number_sentences(
                    self._pretokenized(Passage(text, 0, file, line)), name, line
                )
            return
        splitter = SentenceSplitter(self._tokenizer, Passage("", file=file))
        for group in group_records(records):
            yield from record_batches(group, splitter, self._tokenizer, file)

    def _pretokenized(self, passage: Passage) -> Iterator[Batch]:
        """Each line is a sentence, with white space between its tokens."""
        make_word, make_batch = self._tokenizer.make_word, self._tokenizer.make_batch
        sentences: list[list[Word]] = []
        offset = passage.offset
        for number, line in enumerate(passage.text.split("\n"), passage.line):
            fields = islice(_FIELDS.finditer(line), limits.MAX_TOKENS + 1)
            words = [make_word(field[0], offset + field.start()) for field in fields]
            offset += len(line) + 1
            if len(words) > limits.MAX_TOKENS:
                if sentences:
                    yield make_batch(passage, sentences)
                sentences, excerpt = [], printable(line[:200])
                error = InputError(limits.TOO_MANY_TOKENS, str(passage.file), number, excerpt)
                skip_or_raise(error, self._options)
            elif words and DAMAGE not in line:
                sentences.append(words)
        if sentences:
            yield make_batch(passage, sentences)

    def _passages(self, stream: Stream) -> Iterator[Passage]:
        """Yield the file in runs of whole lines, each as soon as it has been read."""
        offset = 0
        for data, line in decode_blocks(stream, self._options):
            text = data.decode()
            yield Passage(text, offset, stream.name, line)
            offset += len(text)

    def _corrected(self, batches: Iterable[Batch], correct: _Corrector) -> Iterator[Batch]:
        """Correct the forms. The corrector reads a file as one stream, and never reads ahead."""
        waiting: deque[Sentence] = deque()
        corrected = correct(iter(waiting.popleft, None))
        for batch in batches:
            sentences = []
            for sentence in batch.sentences():
                waiting.append(_as_if_plain(sentence))
                sentences.append([Word("", 0, 0, word.form) for word in next(corrected).words])
            yield batch.respelt(self._tokenizer.make_batch(Passage(""), sentences))


class RawInput(RawFiles):
    """Splits files of raw text, and parses them."""

    def __init__(
        self,
        pipeline: Pipeline,
        options: ReadOptions,
        tokenized: bool = False,
        correct: _Corrector | None = None,
        layout: RecordLayout | None = None,
    ) -> None:
        self.pipeline = pipeline
        super().__init__(self.pipeline.tagger.tokenizer, options, tokenized, correct, layout)
        self._language = LanguageCheck(pipeline.tagger)

    def batches(self, stream: Stream) -> Iterator[Batch]:
        return self._language.checked(super().batches(stream), stream.name)

    def parses(self, path: str) -> Iterator[TextParse]:
        """Each sentence at or below a path, as soon as its end has arrived."""
        for batch in chain.from_iterable(map(self.batches, open_streams(path))):
            yield from self.pipeline.parse_batch(batch)

    def output(
        self, inputs: Iterable[Iterable[Stream]], render: Render | None, parallelism: Parallelism
    ) -> Iterator[bytes | None]:
        """Yield the output in pieces of whole sentences, and `None` after each input."""
        with_ids = bool(self.layout and self.layout.id)
        work = partial(_render, self.pipeline, render, with_ids)
        return parallel_map(work, self._read_all(inputs), parallelism, releases_gil=not render)

    def _read_all(self, inputs: Iterable[Iterable[Stream]]) -> Iterator[Batch | None]:
        for streams in inputs:
            yield from chain.from_iterable(map(self.batches, streams))
            yield None


def _as_if_plain(sentence: Sentence) -> Sentence:
    """The sentence as if its forms had been typed, since a ligature is no misspelling."""
    words, shift = [], 0
    for text, start, _, form in sentence.words:
        words.append(Word(form, start + shift, start + shift + len(form), form))
        shift += len(form) - len(text)
    return sentence._replace(words=words)


def _render(
    pipeline: Pipeline, render: Render | None, with_ids: bool, batch: Batch | None
) -> bytes | None:
    if batch is None:
        return None
    if render:
        output = "".join(map(render, pipeline.parse_batch(batch)))
        return output.encode(errors="backslashreplace")  # a file's name may be no text
    lines = pipeline.brackets(batch)
    if not with_ids:
        return lines
    ids = (record for _, _, record, _, _ in batch.places())
    pairs = zip(ids, lines.splitlines(keepends=True), strict=True)
    return b"".join(f"{id_mark(record)}\t".encode() + line for record, line in pairs)


def id_mark(name: RecordId) -> str:
    """An id as one word that can stand before a tree."""
    return escape("_".join(printable(str(name)).split())) or "_"
