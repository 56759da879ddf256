"""One input file, decoded and with its format known."""

import logging
from collections.abc import Callable, Iterator
from itertools import chain

from partparse.errors import InputError, PartparseError, printable
from partparse.formats.columns import ColumnReader, IobReader
from partparse.formats.conllu import ConlluReader
from partparse.formats.detection import detect_format, is_settled
from partparse.formats.input.decoding import Block, decode_blocks
from partparse.formats.input.paths import Stream
from partparse.formats.jsonl import JsonReader
from partparse.formats.korean import KoreanReader, KoreanTreeReader
from partparse.formats.options import FORMATS, TREE_FORMATS, ReadOptions
from partparse.formats.penn import IcepahcReader, LemmaReader, PennReader
from partparse.formats.records import Lines, Reader, Record, RecordError
from partparse.formats.tagged import SPLITTERS, TaggedReader, UnderscoreReader
from partparse.tree import Token, Tree

_log = logging.getLogger(__name__)
_HEAD_CHARACTERS = 1 << 18  # how far to look for a first sentence
_READERS: dict[str, type[Reader]] = {
    "brackets": PennReader,
    "lemmas": LemmaReader,
    "icepahc": IcepahcReader,
    "sejong": KoreanTreeReader,
    "kaist": KoreanTreeReader,
    "iob": IobReader,
    "conllu": ConlluReader,
    "json": JsonReader,
    "tagged": TaggedReader,
    "underscore": UnderscoreReader,
    "korean": KoreanReader,
    "columns": ColumnReader,
}


class Source:
    """A file that can be read once, in one of several ways, before the next source is taken.

    `split_token` is set for the formats in which a line is a sentence and each field a token.
    `live` is true for a pipe or terminal, whose user may be waiting for each answer.
    """

    def __init__(self, stream: Stream, options: ReadOptions) -> None:
        if options.format not in (None, *FORMATS):
            choices = ", ".join(FORMATS)
            raise PartparseError(f"unknown format {options.format!r}; choose from {choices}")
        self.name, self.live, self._options = stream.name, stream.live, options
        self._blocks = decode_blocks(stream.chunks, self.name, options.encoding)
        self._last_line = 0
        self._head, detected = self._read_head()
        self.format: str = detected or ("brackets" if self._head else "tagged")
        self.split_token: Callable[[str], Token] | None = SPLITTERS.get(self.format)

    def blocks(self) -> Iterator[Block]:
        """The text, in runs of whole lines."""
        return self._blocks

    def sentences(self) -> Iterator[list[Token]]:
        """The tokens of each sentence, whatever the format."""
        return (tree.tokens() for _, tree in self.numbered_trees(flat=True))

    def trees(self) -> Iterator[Tree]:
        """The clean trees, each under `TOP`."""
        return (tree for _, tree in self.numbered_trees())

    def numbered_trees(self, flat: bool = False) -> Iterator[tuple[int, Tree]]:
        """Each tree after the number of its first line. With `flat`, tagged text is read too."""
        reader = _READERS[self.format](self._options, self._head)
        wordless = first_wordless = 0
        for record in reader.records(self._lines(), self._pauses_after):
            if not flat and self.format not in TREE_FORMATS:
                self.refuse(self._no_treebank(record))
                return
            for tree in self._read(reader, record):
                if tree.children or self._options.keep_empty:
                    yield record.line, tree
                else:
                    wordless, first_wordless = wordless + 1, first_wordless or record.line
        if wordless:
            report_wordless(f"{self.name}:{first_wordless}", wordless)

    def refuse(self, error: InputError) -> None:
        """Raise the error about a sentence or, if bad sentences are to be skipped, report it."""
        skip_or_raise(error, self._options)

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

    def _read(self, reader: Reader, record: Record) -> list[Tree]:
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

    def _no_treebank(self, record: Record) -> InputError:
        cause = (
            "expected a treebank (brackets, IOB chunks, CoNLL-U or JSON), but this file looks "
            "like text without trees; --from names the format"
        )
        return InputError(cause, self.name, record.line, printable(record.text[:200]))


def skip_or_raise(error: PartparseError, options: ReadOptions) -> None:
    if not options.skip_bad:
        raise error from None
    _log.warning("skipping %s", error)


def report_wordless(place: str, count: int) -> None:
    more = f", and {count - 1} more after it" if count > 1 else ""
    _log.warning("%s: passing over a tree without words%s", place, more)
