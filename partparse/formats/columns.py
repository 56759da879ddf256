"""One token a line, a blank line after each sentence: tagged columns and CoNLL-2000 chunks."""

import logging
import re
from collections import Counter
from collections.abc import Iterator
from itertools import dropwhile

from partparse.formats.cleaning import Cleaner
from partparse.formats.input import limits
from partparse.formats.options import ReadOptions
from partparse.formats.records import (
    SPACE,
    Lines,
    Pause,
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
_COMMENT = re.compile(r"#+( [^\t]*[a-z][^\t]*)?")


def split_row(line: str) -> list[str]:
    """The cells of a row: between tabs if it has any, else between spaces."""
    line = line.strip(SPACE)
    if "\t" not in line:
        return split_fields(line)
    cells = [cell for cell in (cell.strip(SPACE) for cell in line.split("\t")) if cell]
    if '"' not in line:
        return cells
    # A spreadsheet quotes every cell, or only those that hold a quotation mark or a comma.
    quoted = [len(cell) > 2 and cell[0] == '"' == cell[-1] for cell in cells]
    return [
        cell[1:-1].replace('""', '"') if all(quoted) or cell in ('""""', '","') else cell
        for cell in cells
    ]


def is_preamble(line: str) -> bool:
    """Whether a line before a sentence's first token is a comment or a document mark."""
    if line.startswith("-DOCSTART-"):
        return True
    is_comment = line.startswith("#") and _COMMENT.fullmatch(line[:200].rstrip(SPACE))
    return bool(is_comment) and not _is_chunk_row(split_row(line))


def usual_rows(rows: list[list[str]]) -> tuple[int, list[list[str]]]:
    """The commonest number of columns, and the rows that have it."""
    width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
    return width, [row for row in rows if len(row) == width]


def is_numbered(rows: list[list[str]]) -> bool:
    """Whether the first column counts the tokens, so that the word comes second."""
    rows = [row for row in rows if len(row) > 2 and not _is_chunk_row(row) and not _is_titles(row)]
    numbers = [row[0] for row in rows]
    return numbers[:1] in (["0"], ["1"]) and all(map(str.isdigit, numbers))


def _is_chunk_row(row: list[str]) -> bool:
    return len(row) == 3 and bool(CHUNK_TAG.fullmatch(row[2]))


def _is_titles(row: list[str]) -> bool:
    is_token = _is_chunk_row(row) or (row[0].islower() and row[1:] == ["POS"])
    return bool(_TITLES.fullmatch(" ".join(row))) and not is_token


class BlockReader(Reader):
    """A format in which a blank line ends each sentence."""

    def __init__(self, options: ReadOptions, head: str) -> None:
        super().__init__(options, head)
        self._cleaner = Cleaner(options, separators="")
        self._has_joined = False

    def records(self, lines: Lines, pauses_after: Pause) -> Iterator[Record]:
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

    def __init__(self, options: ReadOptions, head: str) -> None:
        super().__init__(options, head)
        lines = [line for line in head[:4000].split("\n")[:-1] if line.strip()]
        rows = [split_row(line) for line in lines if not is_preamble(line)]
        width, rows = usual_rows(rows)
        self._skipped = int(is_numbered(rows))
        self._width = max(width, len(self._shape) + self._skipped)
        self._at_start = True
        self._tabbed = 2 * sum("\t" in line for line in lines) > len(lines)
        _mention_swap([row[self._skipped :] for row in rows if len(row) == self._width])

    def trees(self, record: Record) -> list[Tree]:
        tokens = [self._token(*cells[:2]) for _, cells in self._cells(record)]
        return [self._cleaner.build(tokens)] if tokens else []

    def _cells(self, record: Record) -> Iterator[tuple[int, list[str]]]:
        for position, line in dropwhile(lambda row: is_preamble(row[1]), self._rows(record)):
            row = split_row(line)
            at_start, self._at_start = self._at_start, False
            if at_start and _is_titles(row):
                _log.info("taking %s for column titles", quote(line))
            elif at_start and self._tabbed and "\t" not in line and row[-1] != row[-1].upper():
                raise RecordError("expected columns between tabs; is this a title?", position)
            elif len(row) == self._width:
                yield position, row[self._skipped :]
            else:  # a cell is missing, or a word has a space in it
                shape = " ".join(self._shape)
                cause = f"expected {self._width} columns ({shape}), found {len(row)}"
                raise RecordError(cause, position)


def _mention_swap(rows: list[list[str]]) -> None:
    words, tags = {row[0] for row in rows}, {row[1] for row in rows}
    if 3 <= len(words) < len(tags) and all(word == word.upper() for word in words):
        _log.warning("the first column looks like tags, but is read as words")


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
