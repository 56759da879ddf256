"""One input file, decoded and with its format known."""

import logging
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from partparse.errors import InputError, PartparseError, printable
from partparse.formats.detection import (
    detect_format,
    guess_columns,
    is_settled,
    is_xml,
    sound_preview,
)
from partparse.formats.input.damage import DAMAGE, without_damage
from partparse.formats.input.decoding import Block, decode_blocks
from partparse.formats.input.paths import Stream
from partparse.formats.options import ReadOptions
from partparse.formats.readers.base import (
    BLANKED_WORDS,
    WORDLESS,
    NumberedLines,
    RawRecord,
    Reader,
    RecordError,
)
from partparse.formats.readers.column_layout import (
    check_columns,
    columns_to_score,
    format_of,
)
from partparse.formats.readers.tagged import SPLITTERS
from partparse.formats.registry import FORMATS
from partparse.tree import ROOT, Token, Tree

_log = logging.getLogger(__name__)
_PREVIEW_CHARACTERS = 1 << 18  # how far to look for a first sentence
_FORMATS_WITH_GUESSED_COLUMNS = ("columns", "iob", "conll2012", "conllx")
_COLUMN_FORMATS = (*_FORMATS_WITH_GUESSED_COLUMNS, "conllu", "conllup")
# `--columns` does not apply to these formats, nor to a file with a Penn leaf, so that `eval` can
# compare a file of columns with one of them.
_NEVER_COLUMNS = ("json", "tiger", "alpino", "export")
_PENN_LEAF = r"\([^\s()*]+ [^\s()]+\)"
_MAY_BE_FLAT = ("conllu", "conllup", "conllx", "json")  # taggers write these

_NumberedTrees = Iterator[tuple[int, Tree]]


class Source:
    """One input file. Read it once, by any one method, before opening the next source.

    `split_token` turns a field such as "cat/NN" into a token, in the formats that have a sentence a
    line, and is `None` in the others. `live` is true for a pipe or terminal, whose user may be
    waiting for each answer. `changes` counts what the reader has altered or left out so far.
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
        self._blocks = decode_blocks(stream, options)
        self._last_line = 0
        self._preview, detected = self._read_preview()
        self.format: str = detected or ("brackets" if self._preview else "tagged")
        is_penn = (
            options.columns and detected == "brackets" and re.search(_PENN_LEAF, self._preview)
        )
        if options.columns and detected not in _NEVER_COLUMNS and not is_penn:
            self.format = format_of(options.columns)
        self.split_token: Callable[[str], Token] | None = SPLITTERS.get(self.format)
        self.changes: Counter[str] = Counter()

    def blocks(self) -> Iterator[Block]:
        """Yield the text, in runs of whole lines. A line with a bad byte is left blank."""
        for data, line in self._blocks:
            yield Block(re.sub(rb"(?m)^.*\0.*", b"", data) if b"\0" in data else data, line)

    def check_tokens(self, sample: Iterable[tuple[int, list[Token]]]) -> None:
        """Warn if the first sentences, each with its line, look misread. `blocks` does not."""
        trees = [(line, Tree(ROOT, tokens)) for line, tokens in sample if tokens]
        self._report_anomaly(trees, tokens_only=True)

    def sentences(self) -> Iterator[list[Token]]:
        """Yield the tokens of each sentence, whatever the format."""
        self._options = self._options._replace(projection="flat")  # the phrases are not needed
        numbered = self._check_first_trees(self._read_trees(flat=True), tokens_only=True)
        return (tree.tokens() for _, tree in numbered)

    def trees(self) -> Iterator[Tree]:
        """Yield the clean trees, each under `TOP`."""
        return (tree for _, tree in self.numbered_trees())

    def numbered_trees(self, flat: bool = False, guesses: bool = False) -> _NumberedTrees:
        """Yield (number of its first line, tree) for each tree.

        With `flat`, tagged text is accepted too, as trees without phrases. With `guesses`, a file
        with both gold and predicted chunk tags gives the predicted ones.
        """
        return self._check_first_trees(self._read_trees(flat=flat, guesses=guesses))

    def refuse(self, error: InputError) -> None:
        """Raise the error about a sentence or, if bad sentences are to be skipped, report it."""
        skip_or_raise(error, self._options)

    def _read_trees(self, flat: bool, guesses: bool = False) -> _NumberedTrees:
        is_text = self.format in ("tagged", "columns") and not self._options.format
        if is_text and is_xml(self._preview):
            self.refuse(InputError("this is XML, but neither Tiger's nor Alpino's", self.name, 1))
            return
        reader = self._make_reader(guesses)
        self.changes = reader.changes
        empty: Counter[str] = Counter()  # by what the trees hold instead of words
        first_lines: dict[str, int] = {}
        record = None
        for record in reader.records(self._lines(), self._pauses_after):
            if not flat and not FORMATS[self.format].has_trees:
                self.refuse(self._no_treebank_error(record))
                return
            for tree in self._read_record(reader, record):
                if tree.children or self._options.keep_empty:
                    yield record.line, tree
                else:
                    empty[kind := reader.describe_empty(record)] += 1
                    first_lines.setdefault(kind, record.line)
        for kind, line in first_lines.items():
            report_wordless(f"{self.name}:{line}", empty[kind], kind)
        if record is None and is_xml(self._preview):
            _log.warning("passing over %s: it has no sentence in Tiger or Alpino XML", self.name)

    def _make_reader(self, guesses: bool) -> Reader:
        columns = self._options.columns
        if not columns and self.format in _FORMATS_WITH_GUESSED_COLUMNS:
            columns = guess_columns(self._preview, self.format)
            is_usual = columns[-3:] == ("word", "tag", "parse") or self.format == "conllx"
            if {"lemma", "_"} & set(columns) and not is_usual:
                _log.info("reading the columns as %s (see --columns)", ",".join(columns))
        if guesses and self.format == "iob":
            columns = columns_to_score(
                columns, "" if self._options.columns else self._preview, self.name
            )
        return FORMATS[self.format].load()(self._options._replace(columns=columns), self._preview)

    def _check_first_trees(
        self, numbered: _NumberedTrees, tokens_only: bool = False
    ) -> _NumberedTrees:
        """Pass the trees on, holding the first back until they are seen to be plausible.

        A live source holds nothing back, since its user may be waiting.
        """
        from partparse.formats.plausibility import SAMPLE_TOKENS

        sample: list[tuple[int, Tree]] = []
        size, read_error = 0, None
        try:
            for line, tree in numbered:
                sample.append((line, tree))
                if self.live:
                    yield line, tree
                size += 1 + len(tree.tokens())
                if size > SAMPLE_TOKENS:
                    break
        except InputError as error:
            read_error = error
        self._report_anomaly([(line, tree) for line, tree in sample if tree.children], tokens_only)
        yield from () if self.live else sample
        if read_error:
            raise read_error
        yield from numbered

    def _report_anomaly(self, sample: list[tuple[int, Tree]], tokens_only: bool) -> None:
        """Warn if the sample looks misread. Refuse it if that is severe and the format a guess."""
        from partparse.formats.plausibility import BLANK_WORDS, find_anomaly

        has_phrases = FORMATS[self.format].has_trees and self.format not in _MAY_BE_FLAT
        anomaly = find_anomaly([tree for _, tree in sample], has_phrases and not tokens_only)
        if anomaly is None or (anomaly is BLANK_WORDS and self.changes[BLANKED_WORDS]):
            return
        is_named = self._options.format or self._options.columns
        is_refused = anomaly.is_severe and not is_named and not tokens_only
        remedy = "name another format with --from"
        if self.split_token:
            remedy = f"give each word one tag and nothing else, or {remedy}"
        if self.format in _COLUMN_FORMATS:
            remedy = "name the columns, as in --columns word,lemma,tag,chunk"
        insist = f", or insist with --from {self.format}" * is_refused
        cause = f"read as {self.format}, {anomaly.cause}; {remedy}{insist}. It begins:"
        line, first_tree = sample[0]
        error = InputError(cause, self.name, line, printable(str(first_tree)[:200]))
        if is_refused:
            raise error
        _log.warning("%s", error)

    def _read_preview(self) -> tuple[str, str | None]:
        """Return the start of the text and its format.

        This reads up to the first sentence and no further, since more may be slow to come.
        """
        blocks: list[Block] = []
        text, preview, detected = "", "", None
        for block in self._blocks:
            blocks.append(block)
            text += block.data.decode()
            preview = sound_preview(text)
            detected = self._options.format or detect_format(preview)
            if is_settled(preview, detected) or len(text) > _PREVIEW_CHARACTERS:
                break
        self._blocks = chain(blocks, self._blocks)
        return preview if preview.strip() else "", detected

    def _lines(self) -> NumberedLines:
        for data, first in self._blocks:
            lines = data[:-1].decode().split("\n")
            if b"\0" in data:  # a blank line still ends a sentence
                lines = [line if without_damage(line).strip() else "" for line in lines]
            self._last_line = first + len(lines) - 1
            yield from enumerate(lines, first)

    def _pauses_after(self, line: int) -> bool:
        return self.live and line == self._last_line

    def _read_record(self, reader: Reader, record: RawRecord) -> list[Tree]:
        """Return the record's trees. An error in it is given its file, line and excerpt."""
        if DAMAGE in record.text:  # the decoder has reported it
            return []
        try:
            if record.error:
                raise RecordError(record.error)
            return reader.trees(record)
        except RecordError as error:
            text, offset = record.text, error.offset
            line_start = text.rfind("\n", 0, offset) + 1
            start = max(line_start, offset - 30)
            excerpt = "..." * (start > line_start) + text[start : start + 200].partition("\n")[0]
            line = record.line + text.count("\n", 0, offset)
            self.refuse(InputError(str(error), self.name, line, printable(excerpt)))
            return []

    def _no_treebank_error(self, record: RawRecord) -> InputError:
        cause = (
            "expected a treebank, but this file looks like text without trees; --from names the "
            "format, and --columns the columns"
        )
        return InputError(cause, self.name, record.line, printable(record.text[:200]))


def skip_or_raise(error: PartparseError, options: ReadOptions) -> None:
    """Raise the error about a sentence or, with `options.skip_bad`, log it as a warning."""
    if not options.skip_bad:
        raise error from None
    _log.warning("skipping %s", error)


def report_wordless(place: str, count: int, kind: str = WORDLESS) -> None:
    """Warn that `count` trees without words were passed over, the first of them at `place`."""
    more = f", and {count - 1} more after it" if count > 1 else ""
    _log.warning("%s: passing over %s%s", place, kind, more)
