"""Dependency trees, read as phrases: CoNLL-U, CoNLL-U Plus, CoNLL-X and CoNLL-2009."""

import logging
import re
from typing import NamedTuple

from partparse.formats.input import limits
from partparse.formats.options import ReadOptions
from partparse.formats.readers.base import (
    EMPTY,
    RAISED,
    SPACE,
    RawRecord,
    RecordError,
    joined,
    quote,
    rows_of,
    split_fields,
)
from partparse.formats.readers.columns import BlockReader
from partparse.formats.readers.grid import (
    CONLLU,
    Columns,
    column_names,
    sample_lines,
    split_columns,
)
from partparse.formats.readers.projection import DependencyWord, in_cycle, project
from partparse.tree import Token, Tree

_log = logging.getLogger(__name__)
_PHRASES = {
    **dict.fromkeys(("NOUN", "PROPN", "PRON"), "NP"),
    **dict.fromkeys(("VERB", "AUX"), "VP"),
    **dict.fromkeys(("CCONJ", "SCONJ"), "CONJP"),
    **dict.fromkeys(("PUNCT", "SYM", "X", "_"), "XP"),
    "ADP": "PP",
    "NUM": "QP",
}
# Older files have no UPOS, but often Penn's tags. These are their first two letters.
_PENN_PHRASES = {"NN": "NP", "VB": "VP", "MD": "VP", "JJ": "ADJP", "RB": "ADVP", "IN": "PP"}
_PENN_PHRASES |= {"TO": "PP", "CD": "QP"}
_HEADER = re.compile(r"# *global\.columns *=(.*)")


class _Row(NamedTuple):
    position: int
    form: str
    lemma: str
    upos: str
    xpos: str
    head: str
    misc: str


class ConlluReader(BlockReader):
    """Tags are XPOS where it is given, else UPOS. Phrase labels come from the head's UPOS."""

    _has_kept_whole = False

    def __init__(self, options: ReadOptions, head: str) -> None:
        super().__init__(options, head)
        columns = options.columns or CONLLU
        self._use(columns, range(len(columns), len(columns) + 1))

    def trees(self, record: RawRecord) -> list[Tree]:
        rows = self._word_rows(record)
        if not rows:
            return []
        if all(row.head == "_" for row in rows):  # a tagger's output
            return [self._cleaner.build(token for row in rows for token in self._tokens(row))]
        words = [
            DependencyWord(self._tokens(row), self._label(row), _head(row, len(rows)))
            for row in rows
        ]
        if (index := in_cycle(words)) is not None:
            raise RecordError("the heads of this word lead round in a cycle", rows[index].position)
        events, raised = project(words)
        self._count(RAISED, raised)
        return [self._cleaner.build(events)]

    def _use(self, columns: Columns, widths: range) -> None:
        """A column that the file lacks is read from a last cell of `_`."""
        names = ("id", "word", "lemma", "upos", "tag", "head", "misc")
        self._places = [columns.index(name) if name in columns else -1 for name in names]
        self._widths = widths

    def _count(self, change: str, count: int) -> None:
        """Every file of Universal Dependencies would give a notice, so this gives none."""

    def _label(self, row: _Row) -> str:
        return _PHRASES.get(row.upos) or joined(row.upos) + "P"

    def _word_rows(self, record: RawRecord) -> list[_Row]:
        rows: list[_Row] = []
        for position, line in rows_of(record):
            cells = split_columns(line)
            is_row = len(cells) in self._widths and "\t" in line and self._places[1] == 0
            if line.lstrip(SPACE).startswith("#") and not is_row:
                self._read_comment(line, position)
                continue
            if len(cells) not in self._widths:
                cause = f"expected {self._widths.start} columns, found {len(cells)}"
                raise RecordError(cause, position)
            cells.append("_")
            if empty := [place for place in self._places[:5] if not cells[place]]:
                raise RecordError(f"column {empty[0] + 1} is empty", position)
            number, *values = (cells[place] for place in self._places)
            if re.fullmatch(r"\d+[-.]\d+", number):  # a multiword token or an empty node
                self._count(EMPTY, "." in number)
                continue
            if number != str(len(rows) + 1) and self._places[0] >= 0:
                cause = f"expected word number {len(rows) + 1}, found {quote(number)}"
                raise RecordError(cause, position)
            rows.append(_Row(position, *values))
        if len(rows) > limits.MAX_TOKENS:
            raise RecordError(limits.TOO_MANY_TOKENS)
        return rows

    def _read_comment(self, line: str, position: int) -> None:
        if header := _HEADER.match(line):
            columns = column_names(header[1].split())
            if "word" not in columns or not {"upos", "tag"} & set(columns):
                raise RecordError("the columns must include FORM, and UPOS or XPOS", position)
            self._use(columns, range(len(columns), len(columns) + 1))

    def _tokens(self, row: _Row) -> list[Token]:
        tag = row.upos if row.xpos == "_" else row.xpos
        if tag == "_":
            raise RecordError(f"the word {quote(row.form)} has no UPOS or XPOS tag", row.position)
        if self.options.split_morphemes and "+" in tag:
            # UD Korean shortens the lemma of an auxiliary and keeps the full one in MISC.
            full = re.search(r"(?:^|\|)OrigLemma=([^|]+)", row.misc)
            forms, tags = (full[1] if full else row.lemma).split("+"), tag.split("+")
            if len(forms) == len(tags) and all(map(split_fields, forms + tags)):
                return list(map(self._token, forms, tags))
            if not self._has_kept_whole:
                self._has_kept_whole = True
                cause = "words whose morphemes and tags do not pair up are kept whole, such as %s"
                _log.warning(cause, quote(row.form))
        return [self._token(row.form, tag)]


class ConllxReader(ConlluReader):
    """Any columns, named by a header or by `options.columns`. UPOS may be any coarse tag."""

    def __init__(self, options: ReadOptions, head: str) -> None:
        super().__init__(options, head)
        # A space in a word would shift the cells, unless the first row shows their number.
        first = len(split_columns("".join(sample_lines(head)[:1])))
        least = max(len(options.columns or CONLLU), min(first, len(CONLLU)))
        most = least if first <= len(CONLLU) else limits.MAX_LINE_BYTES  # one for each predicate
        self._use(options.columns or CONLLU, range(least, most + 1))

    def _count(self, change: str, count: int) -> None:
        self.changes[change] += count

    def _label(self, row: _Row) -> str:
        tag = row.xpos if row.upos == "_" else row.upos
        penn = re.fullmatch(r"(NN|VB|JJ|RB)[A-Z]{0,2}|MD|IN|TO|CD", tag) and _PENN_PHRASES[tag[:2]]
        return penn or super()._label(row._replace(upos=tag))


def _head(row: _Row, length: int) -> int:
    if not re.fullmatch("[0-9]{1,9}", row.head) or int(row.head) > length:
        cause = f"the head must be a number from 0 to {length}, found {quote(row.head)}"
        raise RecordError(cause, row.position)
    return int(row.head)
