"""Parsing files of raw text a piece at a time, in order and in bounded memory."""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice

from partparse.errors import InputError, printable
from partparse.formats import ReadOptions, format_tree
from partparse.formats.input import limits
from partparse.formats.input.decoding import decode_blocks
from partparse.formats.input.paths import Stream, open_streams
from partparse.formats.records import SPACE
from partparse.formats.source import skip_or_raise
from partparse.parsing.spreading import Spread, in_processes
from partparse.parsing.streaming import Render
from partparse.text.parser import TextParser, pipeline_of
from partparse.text.pipeline import Pipeline, TextParse
from partparse.text.sentences import Line, Sentence, Splitter
from partparse.text.tokenizer import Word

_PIECE_SENTENCES = 1_000
_FIELDS = re.compile(f"[^{SPACE}]+")

_Piece = list[Sentence]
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
        self._correct = correct

    def parses(self, path: str) -> Iterator[TextParse]:
        """Each sentence at or below a path, as soon as its end has arrived."""
        for piece in self._read(path):
            yield from map(self._pipeline.parse_sentence, piece)

    def output(
        self, paths: Iterable[str], render: Render | None, spread: Spread
    ) -> Iterator[bytes | None]:
        """The output in runs of whole sentences, and `None` after each path."""
        work = partial(_render, self._pipeline, render or format_tree)
        pieces = self._read_all(paths)
        return map(work, pieces) if spread == Spread() else in_processes(work, pieces, spread)

    def _read_all(self, paths: Iterable[str]) -> Iterator[_Piece | None]:
        for path in paths:
            yield from self._read(path)
            yield None

    def _read(self, path: str) -> Iterator[_Piece]:
        for stream in open_streams(path):
            read = self._read_tokenized if self._tokenized else self._read_raw
            pieces = filter(None, read(stream))
            yield from _corrected(pieces, self._correct) if self._correct else pieces

    def _read_raw(self, stream: Stream) -> Iterator[_Piece]:
        splitter = Splitter(self._pipeline.tagger.tokenizer, stream.name)
        try:
            for lines in self._arrivals(stream):
                sentences = (sentence for line in lines for sentence in splitter.take(line))
                while piece := list(islice(sentences, _PIECE_SENTENCES)):
                    yield piece
        except InputError:  # the words before a fault are not lost
            yield list(splitter.finish())
            raise
        yield list(splitter.finish())

    def _read_tokenized(self, stream: Stream) -> Iterator[_Piece]:
        for lines in self._arrivals(stream):
            piece: _Piece = []
            for text, offset, number in lines:
                fields = islice(_FIELDS.finditer(text), limits.MAX_TOKENS + 1)
                words = [Word(f[0], offset + f.start(), offset + f.end(), f[0]) for f in fields]
                if len(words) > limits.MAX_TOKENS:
                    yield piece
                    piece, excerpt = [], printable(text[:200])
                    error = InputError(limits.TOO_MANY_TOKENS, stream.name, number, excerpt)
                    skip_or_raise(error, self._options)
                elif words:
                    piece.append(Sentence(words, stream.name, number))
            yield piece

    def _arrivals(self, stream: Stream) -> Iterator[list[Line]]:
        """The lines in runs, of which the next may be slow to come."""
        offset = 0
        for data, first in decode_blocks(stream.chunks, stream.name, self._options.encoding):
            lines = []
            for number, text in enumerate(data[:-1].decode().split("\n"), first):
                lines.append(Line(text, offset, number))
                offset += len(text) + 1
            yield lines


def _corrected(pieces: Iterable[_Piece], correct: _Corrector) -> Iterator[_Piece]:
    """The corrector sees a file as one run of sentences, and answers each before the next."""
    waiting: deque[Sentence] = deque()
    corrected = correct(iter(waiting.popleft, None))
    for piece in pieces:
        waiting.extend(piece)
        yield list(islice(corrected, len(piece)))


def _render(pipeline: Pipeline, render: Render, piece: _Piece | None) -> bytes | None:
    if piece is None:
        return None
    output = "".join(map(render, pipeline.parse_sentences(piece)))
    return output.encode(errors="backslashreplace")  # a file's name may have bytes that are no text
