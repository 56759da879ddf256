"""CoNLL-U, and CoNLL-X before it: dependency trees, read as phrases."""

import logging
import re
from typing import NamedTuple

from partparse.formats.columns import BlockReader
from partparse.formats.input import limits
from partparse.formats.projection import Word, in_cycle, project
from partparse.formats.records import SPACE, Record, RecordError, quote, split_fields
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


class _Row(NamedTuple):
    position: int
    form: str
    lemma: str
    upos: str
    xpos: str
    head: str
    misc: str


def split_columns(line: str) -> list[str]:
    """The columns of a line, also where an editor has turned the tabs into spaces."""
    if "\t" not in line.strip(SPACE):
        return split_fields(line)
    return [cell.strip(SPACE) for cell in line.strip(SPACE).split("\t")]


class ConlluReader(BlockReader):
    """Tags are XPOS where it is given, else UPOS. Phrase labels come from the head's UPOS."""

    _has_kept_whole = False

    def trees(self, record: Record) -> list[Tree]:
        rows = self._word_rows(record)
        if not rows:
            return []
        if all(row.head == "_" for row in rows):  # a tagger's output
            return [self._cleaner.build(token for row in rows for token in self._tokens(row))]
        words = [Word(self._tokens(row), _label(row), _head(row, len(rows))) for row in rows]
        if (index := in_cycle(words)) is not None:
            raise RecordError("the heads of this word lead round in a cycle", rows[index].position)
        return [self._cleaner.build(project(words))]

    def _word_rows(self, record: Record) -> list[_Row]:
        rows: list[_Row] = []
        for position, line in self._rows(record):
            if line.lstrip(SPACE).startswith("#"):
                continue
            cells = split_columns(line)
            if len(cells) != 10:
                raise RecordError(f"expected 10 columns, found {len(cells)}", position)
            if "" in cells[:5]:
                raise RecordError(f"column {cells.index('') + 1} is empty", position)
            if re.fullmatch(r"\d+[-.]\d+", cells[0]):  # a multiword token or an empty node
                continue
            if cells[0] != str(len(rows) + 1):
                cause = f"expected word number {len(rows) + 1}, found {quote(cells[0])}"
                raise RecordError(cause, position)
            _, form, lemma, upos, xpos, _, head, _, _, misc = cells
            rows.append(_Row(position, form, lemma, upos, xpos, head, misc))
        if len(rows) > limits.MAX_TOKENS:
            raise RecordError(limits.TOO_MANY_TOKENS)
        return rows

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


def _label(row: _Row) -> str:
    return _PHRASES.get(row.upos) or "_".join(split_fields(row.upos)) + "P"


def _head(row: _Row, length: int) -> int:
    if not re.fullmatch("[0-9]{1,9}", row.head) or int(row.head) > length:
        cause = f"the head must be a number from 0 to {length}, found {quote(row.head)}"
        raise RecordError(cause, row.position)
    return int(row.head)
