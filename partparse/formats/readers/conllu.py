"""Dependency trees, read as phrases: CoNLL-U, CoNLL-U Plus, CoNLL-X and CoNLL-2009."""

import logging
import re
from contextlib import suppress
from itertools import accumulate, chain
from typing import NamedTuple

from partparse.formats.annotation import (
    UPOS,
    AnnotatedTree,
    AnnotatedWord,
    Annotation,
    MultiwordToken,
)
from partparse.formats.input import limits
from partparse.formats.options import ReadOptions
from partparse.formats.punctuation import has_text
from partparse.formats.readers.base import (
    BLANKED_WORDS,
    EMPTY_NODES,
    HEADLESS_PUNCTUATION,
    LABELS_FROM_TAGS,
    NO_RELATIONS,
    OTHER_RELATIONS,
    RAISED_PHRASES,
    SPACE,
    RawRecord,
    RecordError,
    lines_with_offsets,
    quote,
    split_fields,
)
from partparse.formats.readers.column_layout import (
    CONLLU,
    Columns,
    canonical_columns,
    sample_lines,
    split_conll_row,
)
from partparse.formats.readers.columns import BlockReader
from partparse.formats.readers.dependency_labels import flat_label, universal_tag
from partparse.formats.readers.layered_projection import project_by_relations
from partparse.formats.readers.projection import DependencyWord, attach_marks, find_cycle, project
from partparse.formats.readers.relations import are_universal, universal_relation
from partparse.tree import Token, Tree

_log = logging.getLogger(__name__)
_NO_HEAD = ("_", "-", "")
_EMPTY_RELATIONS = frozenset({"_", "-", "", "dep", "root"})  # these say no more than the heads do
_HEADER = re.compile(r"# *global\.columns *=(.*)")
_TEXT = re.compile(r"^# *text *= *(.*)", re.MULTILINE)


class _ColumnIndices(NamedTuple):
    """Where each field is in a row. -1 is for one that the file lacks."""

    id: int
    word: int
    lemma: int
    upos: int
    tag: int
    head: int
    deprel: int
    misc: int


class _WordRow(NamedTuple):
    offset: int  # in the record
    form: str
    lemma: str
    upos: str
    xpos: str
    head: str
    deprel: str
    misc: str


# The row of each multiword token, by the start and end of its words.
_Ranges = dict[tuple[int, int], _WordRow]


class ConlluReader(BlockReader):
    """Reads CoNLL-U. Unless the options say otherwise, tags are XPOS, or else UPOS."""

    _has_warned_of_morphemes = False
    _flat_reason: str | None = None  # why the relations are of no use; "" if they are of use

    def __init__(self, options: ReadOptions, preview: str) -> None:
        super().__init__(options, preview)
        self._set_columns(options.columns or CONLLU)
        self._first_number = 0 if re.search(r"(?m)^0\s.*\n1\s", preview[:20_000]) else 1

    def trees(self, record: RawRecord) -> list[Tree]:
        rows, ranges = self._word_rows(record)
        if not rows:
            return []
        tokens = [self._tokens(row) for row in rows]
        if len(rows) > 2 and all(row.form == "_" for row in rows):
            self.changes[BLANKED_WORDS] += 1
        if all(row.head == "_" for row in rows):  # a tagger's output
            tree = self._cleaner.build(chain.from_iterable(tokens))
            return [AnnotatedTree(tree.children, _annotate(record, rows, ranges, tokens, ""))]
        words = [self._word(row, parts, len(rows)) for row, parts in zip(rows, tokens, strict=True)]
        if (index := find_cycle(words)) is not None:
            raise RecordError("the heads of this word lead round in a cycle", rows[index].offset)
        if marks := [number for number, row in enumerate(rows, 1) if row.head in _NO_HEAD]:
            attach_marks(words, marks)
            self.changes[HEADLESS_PUNCTUATION] += len(marks)
        projection = self._choose_projection(rows)
        events, raised = (project if projection == "flat" else project_by_relations)(words)
        self._count_change(RAISED_PHRASES, raised)
        if projection == "flat":
            heads = (rows[word.head - 1] for word in words if word.head)
            self.changes[LABELS_FROM_TAGS] += any(UPOS.isdisjoint((h.upos, h.xpos)) for h in heads)
        annotation = _annotate(record, rows, ranges, tokens, projection)
        return [AnnotatedTree(self._cleaner.build(events).children, annotation)]

    def _word(self, row: _WordRow, tokens: list[Token], length: int) -> DependencyWord:
        label, upos = flat_label(row.upos, row.xpos), universal_tag(row.upos, row.xpos)
        if row.head in _NO_HEAD and not has_text(row.form):
            return DependencyWord(tokens, label, 0, upos, "punct")
        # The root has the number before the first word's.
        root = self._first_number - 1
        if not re.fullmatch("[0-9]{1,9}|-1", row.head) or not 0 <= int(row.head) - root <= length:
            cause = (
                f"the head must be a number from {root} to {root + length}, found {quote(row.head)}"
            )
            raise RecordError(cause, row.offset)
        relation = universal_relation(row.deprel) or "dep"
        return DependencyWord(tokens, label, int(row.head) - root, upos, relation)

    def _choose_projection(self, rows: list[_WordRow]) -> str:
        """Choose for the whole file, by the relations at its start."""
        if self.options.projection == "flat":
            return "flat"
        if self._flat_reason is None:
            at = self._columns.deprel
            sample = map(split_conll_row, sample_lines(self.preview))
            names = [row.deprel for row in rows if row.head not in _NO_HEAD]
            names += [cells[at] for cells in sample if 0 <= at < len(cells) and cells[at] != "_"]
            if not _EMPTY_RELATIONS.issuperset(map(str.lower, names)):
                self._flat_reason = "" if are_universal(names) else OTHER_RELATIONS
            elif len(rows) > 1:
                self._flat_reason = NO_RELATIONS
        if not self._flat_reason:
            return "relations"
        self.changes[self._flat_reason] += 1
        return "flat"

    def _set_columns(self, columns: Columns, widths: range | None = None) -> None:
        """Say what each column holds, and how many cells a row may have: by default, one each."""
        at = _ColumnIndices._make(
            columns.index(name) if name in columns else -1 for name in _ColumnIndices._fields
        )
        self._columns, self._never_empty = at, (at.id, at.word, at.lemma, at.upos, at.tag)
        self._widths = range(len(columns), len(columns) + 1) if widths is None else widths

    def _count_change(self, change: str, count: int) -> None:
        """Count nothing, or else every file of Universal Dependencies would give a notice."""

    def _word_rows(self, record: RawRecord) -> tuple[list[_WordRow], _Ranges]:
        rows: list[_WordRow] = []
        ranges: _Ranges = {}
        for offset, line in lines_with_offsets(record):
            cells = split_conll_row(line)
            # If the word comes first in a row, a line that begins with "#" may be a token.
            is_row = len(cells) in self._widths and "\t" in line and self._columns.word == 0
            if line.lstrip(SPACE).startswith("#") and not is_row:
                self._read_comment(line, offset)
                continue
            if len(cells) not in self._widths:
                cause = f"expected {self._widths.start} columns, found {len(cells)}"
                raise RecordError(cause, offset)
            cells.append("_")  # at index -1, for the columns that the file lacks
            if empty := [column for column in self._never_empty if not cells[column]]:
                raise RecordError(f"column {empty[0] + 1} is empty", offset)
            number, *values = (cells[column] for column in self._columns)
            if re.fullmatch(r"\d+[-.]\d+", number):  # a multiword token or an empty node
                self._count_change(EMPTY_NODES, "." in number)
                if span := re.fullmatch(r"(\d{1,9})-(\d{1,9})", number):
                    ranges[int(span[1]) - 1, int(span[2])] = _WordRow(offset, *values)
                continue
            expected = len(rows) + self._first_number  # which may follow the sentence's: 7_1
            if number.rpartition("_")[2] != str(expected) and self._columns.id >= 0:
                cause = f"expected word number {expected}, found {quote(number)}"
                raise RecordError(cause, offset)
            rows.append(_WordRow(offset, *values))
        if len(rows) > limits.MAX_TOKENS:
            raise RecordError(limits.TOO_MANY_TOKENS)
        return rows, ranges

    def _read_comment(self, line: str, offset: int) -> None:
        """Take the names of the columns from a CoNLL-U Plus header, and ignore other comments."""
        if header := _HEADER.match(line):
            columns = canonical_columns(header[1].split())
            if "word" not in columns or not {"upos", "tag"} & set(columns):
                raise RecordError("the columns must include FORM, and UPOS or XPOS", offset)
            self._set_columns(columns)

    def _tokens(self, row: _WordRow) -> list[Token]:
        """Return the word as one token or, with `split_morphemes`, as a token for each morpheme."""
        first, second = (
            (row.upos, row.xpos) if self.options.tags == "upos" else (row.xpos, row.upos)
        )
        tag = second if first == "_" else first
        if tag == "_":
            raise RecordError(f"the word {quote(row.form)} has no UPOS or XPOS tag", row.offset)
        if self.options.split_morphemes and "+" in tag:
            # UD Korean shortens the lemma of an auxiliary and keeps the full one in MISC.
            full = re.search(r"(?:^|\|)OrigLemma=([^|]+)", row.misc)
            forms, tags = (full[1] if full else row.lemma).split("+"), tag.split("+")
            if len(forms) == len(tags) and all(map(split_fields, forms + tags)):
                return list(map(self._token, forms, tags))
            if not self._has_warned_of_morphemes:
                self._has_warned_of_morphemes = True
                cause = "words whose morphemes and tags do not pair up are kept whole, such as %s"
                _log.warning(cause, quote(row.form))
        return [self._token(row.form, tag)]


class ConllxReader(ConlluReader):
    """Reads any columns that a header or `options.columns` names. UPOS may be any coarse tag."""

    def __init__(self, options: ReadOptions, preview: str) -> None:
        super().__init__(options, preview)
        # A space in a word would shift the cells, unless the first row shows their number.
        first_width = len(split_conll_row("".join(sample_lines(preview)[:1])))
        min_width = max(len(options.columns or CONLLU), min(first_width, len(CONLLU)))
        # CoNLL-2009 adds a column for each predicate, so its rows have no fixed width.
        max_width = min_width if first_width <= len(CONLLU) else limits.MAX_LINE_BYTES
        self._set_columns(options.columns or CONLLU, range(min_width, max_width + 1))
        # The header shares its record with the first sentence, which may have to be skipped.
        with suppress(RecordError):
            self._read_comment(preview.lstrip().partition("\n")[0], 0)

    def _count_change(self, change: str, count: int) -> None:
        self.changes[change] += count


def _annotate(
    record: RawRecord,
    rows: list[_WordRow],
    ranges: _Ranges,
    tokens: list[list[Token]],
    projection: str,
) -> Annotation:
    """Gather what the tree leaves out. A word that is split into morphemes is a multiword token."""
    starts = list(accumulate(map(len, tokens), initial=0))
    spaces = ["SpaceAfter=No" not in row.misc for row in rows]
    multiword, covered = [], 0
    for (start, end), row in ranges.items():
        if covered <= start < end <= len(rows):
            spaces[start:end] = [False] * (end - start - 1) + ["SpaceAfter=No" not in row.misc]
            multiword.append(MultiwordToken(row.form, starts[start], starts[end]))
            covered = end
    words: list[AnnotatedWord] = []
    for row, parts, space in zip(rows, tokens, spaces, strict=True):
        lemma, upos, xpos = (
            "" if cell == "_" else cell for cell in (row.lemma, row.upos, row.xpos)
        )
        if len(parts) == 1:
            words.append(AnnotatedWord(row.form, lemma, upos, xpos, space))
            continue
        multiword.append(MultiwordToken(row.form, len(words), len(words) + len(parts)))
        words += [AnnotatedWord(form, form, upos, tag, False) for form, tag in parts]
        words[-1] = words[-1]._replace(space_after=space)
    multiword.sort(key=lambda token: token.start)
    text = _TEXT.search(record.text)
    return Annotation(text[1].rstrip() if text else "", tuple(words), tuple(multiword), projection)
