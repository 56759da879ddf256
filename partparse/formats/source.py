"""One input file, decoded and with its format known."""

import logging
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain

from partparse.errors import InputError, PartparseError, printable
from partparse.formats.detection import detect_format, is_settled, is_xml
from partparse.formats.input.decoding import Block, decode_blocks
from partparse.formats.input.paths import Stream
from partparse.formats.options import ReadOptions
from partparse.formats.readers.base import Lines, RawRecord, Reader, RecordError
from partparse.formats.readers.grid import check_columns, for_guesses, format_of, guess_columns
from partparse.formats.readers.tagged import SPLITTERS
from partparse.formats.registry import FORMATS
from partparse.tree import Token, Tree

_log = logging.getLogger(__name__)
_HEAD_CHARACTERS = 1 << 18  # how far to look for a first sentence
_GUESSED_COLUMNS = ("columns", "iob", "conll2012", "conllx")
_COLUMN_FORMATS = (*_GUESSED_COLUMNS, "conllu", "conllup")
# `--columns` leaves these alone, so that `eval` can hold a column file against one of them.
_NEVER_COLUMNS = ("json", "tiger", "alpino", "export")
_LEAF = r"\([^\s()*]+ [^\s()]+\)"  # and likewise a file of Penn trees
_MAY_BE_FLAT = ("conllu", "conllup", "conllx", "json")  # taggers write these

_Numbered = Iterator[tuple[int, Tree]]


class Source:
    """A file that can be read once, in one of several ways, before the next source is taken.

    `split_token` is set for the formats in which a line is a sentence and each field a token.
    `live` is true for a pipe or terminal, whose user may be waiting for each answer.
    `changes` counts what the trees read so far could not hold.
    """

    def __init__(self, stream: Stream, options: ReadOptions) -> None:
        if options.format not in (None, *FORMATS):
            choices = ", ".join(FORMATS)
            raise PartparseError(f"unknown format {options.format!r}; choose from {choices}")
        if options.columns:
            options = options._replace(columns=check_columns(options.columns))
            if options.format not in (None, *_COLUMN_FORMATS):
                raise PartparseError(f"the format {options.format} has no columns to name")
        self.name, self.live, self._options = stream.name, stream.live, options
        self._blocks = decode_blocks(stream.chunks, self.name, options.encoding)
        self._last_line = 0
        self._head, detected = self._read_head()
        self.format: str = detected or ("brackets" if self._head else "tagged")
        is_penn = options.columns and detected == "brackets" and re.search(_LEAF, self._head)
        if options.columns and detected not in _NEVER_COLUMNS and not is_penn:
            self.format = format_of(options.columns)
        self.split_token: Callable[[str], Token] | None = SPLITTERS.get(self.format)
        self.changes: Counter[str] = Counter()

    def blocks(self) -> Iterator[Block]:
        """The text, in runs of whole lines."""
        return self._blocks

    def sentences(self) -> Iterator[list[Token]]:
        """The tokens of each sentence, whatever the format."""
        numbered = self._checked(self._numbered(flat=True), tokens_only=True)
        return (tree.tokens() for _, tree in numbered)

    def trees(self) -> Iterator[Tree]:
        """The clean trees, each under `TOP`."""
        return (tree for _, tree in self.numbered_trees())

    def numbered_trees(self, flat: bool = False, guesses: bool = False) -> _Numbered:
        """Each tree after the number of its first line. With `flat`, tagged text is read too.

        With `guesses`, a file that has gold chunks and a chunker's side by side gives the latter.
        """
        return self._checked(self._numbered(flat, guesses))

    def refuse(self, error: InputError) -> None:
        """Raise the error about a sentence or, if bad sentences are to be skipped, report it."""
        skip_or_raise(error, self._options)

    def _numbered(self, flat: bool, guesses: bool = False) -> _Numbered:
        is_text = self.format in ("tagged", "columns") and not self._options.format
        if is_text and is_xml(self._head):
            self.refuse(InputError("this is XML, but neither Tiger's nor Alpino's", self.name, 1))
            return
        reader = self._reader(guesses)
        self.changes = reader.changes
        wordless = first_wordless = 0
        record = None
        for record in reader.records(self._lines(), self._pauses_after):
            if not flat and not FORMATS[self.format].has_trees:
                self.refuse(self._no_treebank(record))
                return
            for tree in self._read(reader, record):
                if tree.children or self._options.keep_empty:
                    yield record.line, tree
                else:
                    wordless, first_wordless = wordless + 1, first_wordless or record.line
        if wordless:
            report_wordless(f"{self.name}:{first_wordless}", wordless)
        if record is None and is_xml(self._head):
            _log.warning("passing over %s: it has no sentence in Tiger or Alpino XML", self.name)

    def _reader(self, guesses: bool) -> Reader:
        columns = self._options.columns
        if not columns and self.format in _GUESSED_COLUMNS:
            columns = guess_columns(self._head, self.format)
            if self.format in ("columns", "iob") and {"lemma", "_"} & set(columns):
                _log.info("reading the columns as %s (see --columns)", ",".join(columns))
        if guesses and self.format == "iob":
            columns = for_guesses(columns, "" if self._options.columns else self._head, self.name)
        return FORMATS[self.format].load()(self._options._replace(columns=columns), self._head)

    def _checked(self, numbered: _Numbered, tokens_only: bool = False) -> _Numbered:
        """Hold the first trees back until they are seen to look like language, unless one waits."""
        from partparse.formats.plausibility import SAMPLE_TOKENS

        sample: list[tuple[int, Tree]] = []
        size, fault = 0, None
        try:
            for item in numbered:
                sample.append(item)
                if self.live:
                    yield item
                if (size := size + 1 + len(item[1].tokens())) > SAMPLE_TOKENS:
                    break
        except InputError as error:
            fault = error
        self._judge([item for item in sample if item[1].children], tokens_only)
        yield from () if self.live else sample
        if fault:
            raise fault
        yield from numbered

    def _judge(self, sample: list[tuple[int, Tree]], tokens_only: bool) -> None:
        """Only a guess is refused: a user who names the format or the columns gets a warning."""
        from partparse.formats.plausibility import find_doubt

        has_phrases = FORMATS[self.format].has_trees and self.format not in _MAY_BE_FLAT
        doubt = find_doubt([tree for _, tree in sample], has_phrases and not tokens_only)
        if doubt is None:
            return
        is_named = self._options.format or self._options.columns
        is_refused = doubt.grave and not is_named and not tokens_only
        mend = "another format with --from"
        if self.format in _COLUMN_FORMATS:
            mend = "the columns, as in --columns word,lemma,tag,chunk"
        insist = f", or insist with --from {self.format}" * is_refused
        cause = f"read as {self.format}, {doubt.cause}; name {mend}{insist}. It begins:"
        error = InputError(cause, self.name, sample[0][0], printable(str(sample[0][1])[:200]))
        if is_refused:
            raise error
        _log.warning("%s", error)

    def _read_head(self) -> tuple[str, str | None]:
        """Read up to the first sentence and no further, since more may be slow to come."""
        blocks: list[Block] = []
        head, detected = "", None
        for block in self._blocks:
            blocks.append(block)
            head += block.data.decode()
            detected = self._options.format or detect_format(head)
            if is_settled(head, detected) or len(head) > _HEAD_CHARACTERS:
                break
        self._blocks = chain(blocks, self._blocks)
        return head if head.strip() else "", detected

    def _lines(self) -> Lines:
        for data, first in self._blocks:
            lines = data[:-1].decode().split("\n")
            self._last_line = first + len(lines) - 1
            yield from enumerate(lines, first)

    def _pauses_after(self, line: int) -> bool:
        return self.live and line == self._last_line

    def _read(self, reader: Reader, record: RawRecord) -> list[Tree]:
        try:
            if record.fault:
                raise RecordError(record.fault)
            return reader.trees(record)
        except RecordError as error:
            text, position = record.text, error.position
            line_start = text.rfind("\n", 0, position) + 1
            start = max(line_start, position - 30)
            excerpt = "..." * (start > line_start) + text[start : start + 200].partition("\n")[0]
            line = record.line + text.count("\n", 0, position)
            self.refuse(InputError(str(error), self.name, line, printable(excerpt)))
            return []

    def _no_treebank(self, record: RawRecord) -> InputError:
        cause = (
            "expected a treebank, but this file looks like text without trees; --from names the "
            "format, and --columns the columns"
        )
        return InputError(cause, self.name, record.line, printable(record.text[:200]))


def skip_or_raise(error: PartparseError, options: ReadOptions) -> None:
    if not options.skip_bad:
        raise error from None
    _log.warning("skipping %s", error)


def report_wordless(place: str, count: int) -> None:
    more = f", and {count - 1} more after it" if count > 1 else ""
    _log.warning("%s: passing over a tree without words%s", place, more)
