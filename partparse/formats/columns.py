"""One token a line, a blank line after each sentence: tagged columns and CoNLL-2000 chunks."""

import logging
import re
from collections.abc import Iterator

from partparse.formats import limits
from partparse.formats.cleaning import Cleaner
from partparse.formats.options import ReadOptions
from partparse.formats.records import (
    SPACE,
    Lines,
    Reader,
    Record,
    RecordError,
    quote,
    split_fields,
)
from partparse.tree import ROOT, Token, Tree

CHUNK_TAG = re.compile(r"O|[BIESLU]-.+")

_log = logging.getLogger(__name__)
_TITLES = re.compile(r"(?i)(id\s+)?(word|token|form)s?\s+(tag|[ux]?pos|pos_?tag)s?(\s.*)?")
_NOT_A_TOKEN = re.compile(r"-DOCSTART-\s|#+ [^\t]*[a-z][^\t]*$|#+$")


def split_row(line: str) -> list[str]:
    """The cells of a row: between tabs if it has any, else between spaces."""
    line = line.strip(SPACE)
    if "\t" not in line:
        return split_fields(line)
    return [cell for cell in (cell.strip(SPACE) for cell in line.split("\t")) if cell]


def is_row(line: str) -> bool:
    """Whether a line may hold a token: it is not blank, a comment or a document mark."""
    return bool(line.strip()) and not _NOT_A_TOKEN.match(line)


def is_numbered(rows: list[list[str]]) -> bool:
    """Whether the first column counts the tokens, so that the word comes second."""
    numbers = [row[0] for row in rows if len(row) >= 3 and not _TITLES.fullmatch(" ".join(row))]
    return numbers[:2] in (["0", "1"], ["1", "2"], ["1", "1"]) and all(map(str.isdigit, numbers))


class BlockReader(Reader):
    """A format in which a blank line ends each sentence."""

    def __init__(self, options: ReadOptions, head: str, live: bool) -> None:
        super().__init__(options, head, live)
        self._cleaner = Cleaner(options, separators="")
        self._has_joined = False

    def records(self, lines: Lines) -> Iterator[Record]:
        rows: list[str] = []
        first = size = 0
        too_large = False
        for number, line in lines:
            if not line.strip():
                if rows:
                    yield Record(first, "\n".join(rows))
                rows, size, too_large = [], 0, False
            elif not too_large:
                first = first if rows else number
                rows.append(line)
                size += len(line)
                if len(rows) > limits.MAX_RECORD_LINES or size > limits.MAX_LINE_BYTES:
                    yield Record(first, rows[0], limits.TOO_MANY_TOKENS)
                    rows, too_large = [], True
        if rows:
            yield Record(first, "\n".join(rows))

    def _rows(self, record: Record) -> Iterator[tuple[int, str]]:
        """Each line with its position in the record."""
        return ((row.start(), row[0]) for row in re.finditer("[^\n]+", record.text))

    def _token(self, word: str, tag: str) -> Token:
        """A token that other formats can hold: white space inside it becomes "_"."""
        token = Token("_".join(split_fields(word)), "_".join(split_fields(tag)))
        if token != (word, tag) and not self._has_joined:
            self._has_joined = True
            shown = quote(token.word if token.word != word else token.tag)
            _log.warning("spaces inside a token are written as '_', as in %s", shown)
        return token


class ColumnReader(BlockReader):
    """Word and tag, after the token's number if there is one. Further columns are ignored."""

    _shape: tuple[str, ...] = ("word", "TAG")

    def __init__(self, options: ReadOptions, head: str, live: bool) -> None:
        super().__init__(options, head, live)
        rows = [split_row(line) for line in head[:4000].split("\n")[:-1] if is_row(line)]
        self._numbered = is_numbered(rows)
        widths = [len(row) for row in rows]
        self._width = max(widths, key=widths.count, default=0)
        self._at_start = True

    def trees(self, record: Record) -> list[Tree]:
        tokens = [self._token(*cells[:2]) for _, cells in self._cells(record)]
        return [self._cleaner.build(tokens)] if tokens else []

    def _cells(self, record: Record) -> Iterator[tuple[int, list[str]]]:
        for position, line in self._rows(record):
            if not is_row(line):
                continue
            at_start, self._at_start = self._at_start, False
            if at_start and _TITLES.fullmatch(line.strip()) and not _is_upper_tag(line):
                _log.info("taking %s for column titles", quote(line))
                continue
            row = split_row(line)
            cells = row[self._numbered :]
            # Between spaces, a row of another width may hold a word with a space in it.
            if len(cells) < len(self._shape) or ("\t" not in line and len(row) != self._width):
                width = max(self._width, len(self._shape) + self._numbered)
                shape = " ".join(self._shape)
                raise RecordError(f"expected {width} columns ({shape}), found {len(row)}", position)
            yield position, cells


def _is_upper_tag(line: str) -> bool:
    """`word POS` is a token, where `word pos` and `WORD POS` are titles."""
    word, tag, *_ = line.split()
    return word.islower() and tag == "POS"


class IobReader(ColumnReader):
    """Word, tag and chunk tag. IOB1, IOB2 and the schemes with end tags are all read."""

    _shape = ("word", "TAG", "B-LABEL")

    def trees(self, record: Record) -> list[Tree]:
        top = Tree(ROOT)
        chunk = None
        for position, (word, tag, mark, *_) in self._cells(record):
            if not CHUNK_TAG.fullmatch(mark) or len(split_fields(mark)) > 1:
                raise RecordError(f"expected B-LABEL, I-LABEL or O, found {quote(mark)}", position)
            if mark == "O":
                chunk = None
            elif mark[0] in "BSU" or chunk is None or chunk.label != mark[2:]:
                chunk = Tree(mark[2:])
                top.children.append(chunk)
            (chunk or top).children.append(self._token(word, tag))
            if mark[0] in "ESLU":
                chunk = None
        return [self._cleaner.build(top.walk())] if top.children else []
