"""Parsing files of raw text a piece at a time, in order and in bounded memory."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice

from partparse.errors import InputError, printable
from partparse.formats import ReadOptions
from partparse.formats.input import limits
from partparse.formats.input.decoding import decode_blocks
from partparse.formats.input.paths import Stream, open_streams
from partparse.formats.records import SPACE
from partparse.formats.source import skip_or_raise
from partparse.parsing.spreading import Spread, in_processes, in_threads
from partparse.parsing.streaming import Render
from partparse.text.batch import Batch, Passage, Sentence, Word
from partparse.text.parser import TextParser, pipeline_of
from partparse.text.pipeline import Pipeline, TextParse
from partparse.text.sentences import Reader

_FIELDS = re.compile(f"[^{SPACE}]+")

_Corrector = Callable[[Iterator[Sentence]], Iterator[Sentence]]


class RawInput:
    """How files of raw text are read and parsed."""

    def __init__(
        self,
        parser: TextParser,
        options: ReadOptions,
        tokenized: bool = False,
        correct: _Corrector | None = None,
    ) -> None:
        self._pipeline, self._options, self._tokenized = pipeline_of(parser), options, tokenized
        self._tokenizer, self._correct = self._pipeline.tagger.tokenizer, correct

    def parses(self, path: str) -> Iterator[TextParse]:
        """Each sentence at or below a path, as soon as its end has arrived."""
        for batch in self._read(path):
            yield from self._pipeline.parse_batch(batch)

    def output(
        self, paths: Iterable[str], render: Render | None, spread: Spread
    ) -> Iterator[bytes | None]:
        """The output in runs of whole sentences, and `None` after each path."""
        work, batches = partial(_render, self._pipeline, render), self._read_all(paths)
        if spread == Spread():
            return map(work, batches)
        if not render and not spread.scheduler:
            return in_threads(work, batches, spread.jobs)
        return in_processes(work, batches, spread)  # Python writes these, and holds the GIL

    def _read_all(self, paths: Iterable[str]) -> Iterator[Batch | None]:
        for path in paths:
            yield from self._read(path)
            yield None

    def _read(self, path: str) -> Iterator[Batch]:
        for stream in open_streams(path):
            batches = self._read_tokenized(stream) if self._tokenized else self._read_raw(stream)
            yield from self._corrected(batches, self._correct) if self._correct else batches

    def _read_raw(self, stream: Stream) -> Iterator[Batch]:
        reader = Reader(self._tokenizer, Passage("", file=stream.name))
        try:
            for passage in self._arrivals(stream):
                yield from reader.take(passage.text)
        except InputError:  # the words before a fault are not lost
            yield from reader.finish()
            raise
        yield from reader.finish()

    def _read_tokenized(self, stream: Stream) -> Iterator[Batch]:
        given, gather = self._tokenizer.given, self._tokenizer.gather
        for passage in self._arrivals(stream):
            sentences: list[list[Word]] = []
            offset = passage.offset
            for number, line in enumerate(passage.text.split("\n"), passage.line):
                fields = islice(_FIELDS.finditer(line), limits.MAX_TOKENS + 1)
                words = [given(field[0], offset + field.start()) for field in fields]
                offset += len(line) + 1
                if len(words) > limits.MAX_TOKENS:
                    if sentences:
                        yield gather(passage, sentences)
                    sentences, excerpt = [], printable(line[:200])
                    error = InputError(limits.TOO_MANY_TOKENS, stream.name, number, excerpt)
                    skip_or_raise(error, self._options)
                elif words:
                    sentences.append(words)
            if sentences:
                yield gather(passage, sentences)

    def _arrivals(self, stream: Stream) -> Iterator[Passage]:
        """The lines in runs, of which the next may be slow to come."""
        offset = 0
        for data, line in decode_blocks(stream.chunks, stream.name, self._options.encoding):
            text = data.decode()
            yield Passage(text, offset, stream.name, line)
            offset += len(text)

    def _corrected(self, batches: Iterable[Batch], correct: _Corrector) -> Iterator[Batch]:
        """The corrector sees a file as one run of sentences, and answers each before the next."""
        waiting: deque[Sentence] = deque()
        corrected = correct(iter(waiting.popleft, None))
        for batch in batches:
            sentences = []
            for sentence in batch.sentences():
                waiting.append(_as_if_plain(sentence))
                pairs = zip(sentence.words, next(corrected).words, strict=True)
                sentences.append([typed._replace(form=right.form) for typed, right in pairs])
            yield self._tokenizer.gather(batch.passage, sentences)


def _as_if_plain(sentence: Sentence) -> Sentence:
    """As if the forms had been typed: a ligature or a wrapped word is no misspelling."""
    words, shift = [], 0
    for text, start, _, form in sentence.words:
        words.append(Word(form, start + shift, start + shift + len(form), form))
        shift += len(form) - len(text)
    return sentence._replace(words=words)


def _render(pipeline: Pipeline, render: Render | None, batch: Batch | None) -> bytes | None:
    if batch is None:
        return None
    if not render:
        return pipeline.brackets(batch)
    output = "".join(map(render, pipeline.parse_batch(batch)))
    return output.encode(errors="backslashreplace")  # a file's name may have bytes that are no text
