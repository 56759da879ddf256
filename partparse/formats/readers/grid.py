"""Files with a token a line: their rows, and what each column holds."""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Sequence

from partparse.errors import PartparseError
from partparse.formats.readers.base import SPACE, mostly, split_fields

Columns = tuple[str, ...]

CHUNK_TAG = re.compile(r"O|[BIESLU]-.+")
PARSE_PIECE = re.compile(r"(\([^\s()*]*)*\*\)*")
CONLLU = ("id", "word", "lemma", "upos", "tag", "_", "head", "_", "_", "misc")

_log = logging.getLogger(__name__)
_CONLL2009 = ("id", "word", "lemma", "_", "tag", "_", "_", "_", "head")
_CONLL2012 = ("_", "_", "_", "word", "tag", "parse")
_NAMES = ("word", "tag", "chunk", "guess", "parse", "head", "id", "lemma", "upos", "misc", "_")
_OTHER_NAMES = {
    **dict.fromkeys(("form", "token", "words", "tokens"), "word"),
    **dict.fromkeys(("pos", "xpos", "postag", "pos_tag", "tags"), "tag"),
    **dict.fromkeys(("feats", "deprel", "deps", "morph", "ner", "-"), "_"),
}
# How a chunk tag may be written. Without a label, it is that of a base noun phrase.
_CHUNK_STYLES = (
    r"(?P<mark>[BIESLU])[-_](?P<label>\S+)",
    r"(?P<label>\S+)[-_](?P<mark>[BIESLU])",
    r"(?P<mark>[BI])(?P<label>)",
)
_TITLES = re.compile(
    r"(?i)(id\s+)?(word|token|form)s?\s+(lemma\s+)?(tag|[ux]?pos|pos_?tag)s?(\s.*)?"
)
_COMMENT = re.compile(r"#+( [^\t]*[a-z][^\t]*)?")
_SAMPLE_CHARACTERS = 8000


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


def split_columns(line: str) -> list[str]:
    """The cells of a CoNLL row, empty ones too, also where an editor has made the tabs spaces."""
    if "\t" not in line.strip(SPACE):
        return split_fields(line)
    return [cell.strip(SPACE) for cell in line.strip(SPACE).split("\t")]


def is_boundary(line: str) -> bool:
    """Whether a line ends a sentence or document, as conlleval and CoNLL-2003 mark them."""
    return line.startswith("-") and split_fields(line)[0] in ("-X-", "-DOCSTART-")


def is_preamble(line: str) -> bool:
    """Whether a line before a sentence's first token is a comment or a boundary."""
    is_comment = line.startswith("#") and _COMMENT.fullmatch(line[:200].rstrip(SPACE))
    return is_boundary(line) or (bool(is_comment) and not _is_chunk_row(split_row(line)))


def is_titles(row: list[str]) -> bool:
    is_token = _is_chunk_row(row) or (row[0].islower() and row[1:] == ["POS"])
    return bool(_TITLES.fullmatch(" ".join(row))) and not is_token


def sample_lines(head: str) -> list[str]:
    """The first lines that hold tokens."""
    lines = (line for line in head.split("\n") if line.strip() and not is_preamble(line))
    return "\n".join([*lines, ""])[:_SAMPLE_CHARACTERS].split("\n")[:-1]


def usual_rows(rows: list[list[str]]) -> tuple[int, list[list[str]]]:
    """The commonest number of columns, and the rows that have it."""
    width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
    return width, [row for row in rows if len(row) == width]


def column_names(names: Iterable[str]) -> Columns:
    """The names under which we know these columns; `_` for any other."""
    known = (_OTHER_NAMES.get(name, name) for name in map(str.lower, names))
    return tuple(name if name in _NAMES else "_" for name in known)


def check_columns(given: str | Sequence[str]) -> Columns:
    """The columns that a user named, as a sequence or with commas between them."""
    names = given.replace(",", " ").split() if isinstance(given, str) else given
    columns = column_names(names)
    for name, column in zip(names, columns, strict=True):
        if name.lower() not in (*_NAMES, *_OTHER_NAMES):
            raise PartparseError(f"unknown column {name!r}; choose from {', '.join(_NAMES)}")
        if column != "_" and columns.count(column) > 1:
            raise PartparseError(f"the column {column} is named twice; _ stands for one to ignore")
    if "upos" in columns and "tag" not in columns and "head" not in columns:
        columns = tuple("tag" if name == "upos" else name for name in columns)
    is_tagged = "tag" in columns or ("parse" not in columns and {"upos", "chunk"} & set(columns))
    if "word" not in columns or not is_tagged:
        raise PartparseError("the columns must include word and tag, as in word,lemma,tag,chunk")
    return columns


def format_of(columns: Columns) -> str:
    """The format that reads such columns."""
    formats = (("parse", "conll2012"), ("chunk", "iob"), ("head", "conllx"))
    return next((format for name, format in formats if name in columns), "columns")


def chunk_style(marks: Sequence[str]) -> re.Pattern[str]:
    """The pattern that fits most of these chunk tags. Its groups are `mark` and `label`."""
    # `S-B` fits two, so only the marks B and I count.
    return max(
        map(re.compile, _CHUNK_STYLES),
        key=lambda style: sum(m["mark"] in "BI" for m in map(style.fullmatch, marks) if m),
    )


def is_lemma_of(lemma: str, word: str) -> bool:
    """Whether a cell is the word again, or begins like it. A tag in capitals is neither."""
    return lemma.isalpha() and not lemma.isupper() and lemma[:3].lower() == word[:3].lower()


def guess_columns(head: str, format: str) -> Columns:
    """What the columns of a file hold, to judge by its first rows."""
    rows = [split_row(line) for line in sample_lines(head)]
    if format == "conllx":
        is_2009 = mostly([len(row) > 11 and row[8].isdecimal() for row in rows])
        return _CONLL2009 if is_2009 else CONLLU[:8]
    if format == "conll2012":
        return parse_columns(rows) or _CONLL2012
    _, rows = usual_rows([row for row in rows if not is_titles(row)])
    columns = name_columns(rows) if rows and len(rows[0]) > 1 else ("word", "tag")
    return (*columns, "chunk") if format == "iob" and "chunk" not in columns else columns


def parse_columns(rows: list[list[str]]) -> Columns:
    """The columns up to the first that holds pieces of trees, if there is one."""
    rows = [row for row in rows if row[0][0] != "#"]
    for index, cell in enumerate(rows[0] if rows else ()):
        if index > 1 and cell[0] == "(" and "*" in cell:
            cells = ["".join(row[index : index + 1]) for row in rows]
            if mostly([bool(PARSE_PIECE.fullmatch(cell)) for cell in cells]):
                return (*["_"] * (index - 2), "word", "tag", "parse")
    return ()


def name_columns(rows: list[list[str]]) -> Columns:
    """The names of the columns of tagged or chunked rows, up to the last that is of use."""
    names = ["id", "word"] if _is_numbered(rows) else ["word"]
    cells = list(zip(*rows, strict=True))
    words, rest = cells[len(names) - 1], cells[len(names) :]
    if len(rest) > 1 and _are_lemmas(rest[0], words) and not _are_chunks(rest[1]):
        names.append("lemma")
        rest = rest[1:]
    # As conlleval reads a file, the last two columns are the gold chunks and the guesses.
    if len(rest) > 1 and _are_rivals(rest[-2], rest[-1], sure=len(rest) != 3 or "lemma" in names):
        return (*names, *["tag", *["_"] * len(rest)][: len(rest) - 2], "chunk", "guess")
    chunks = next((index for index in range(1, len(rest)) if _are_chunks(rest[index])), 0)
    return (*names, "tag", *["_"] * (chunks - 1), *["chunk"] * bool(chunks))


def for_guesses(columns: Columns, head: str, name: str) -> Columns:
    """The columns of a file that is being scored."""
    if "guess" in columns:
        _log.info("%s: scoring the guesses in column %d", name, columns.index("guess") + 1)
        return tuple({"chunk": "_", "guess": "chunk"}.get(column, column) for column in columns)
    width, rows = usual_rows([split_row(line) for line in sample_lines(head)])
    if "chunk" in columns and width > len(columns) and _are_chunks([row[-1] for row in rows]):
        cause = "%s: scoring column %d, not the last; if that has the guesses, use --columns %s"
        flag = ",".join([*columns, *["_"] * (width - len(columns) - 1), "guess"])
        _log.warning(cause, name, columns.index("chunk") + 1, flag)
    return columns


def _is_numbered(rows: list[list[str]]) -> bool:
    """Whether the first column counts the tokens, so that the word comes second."""
    rows = [row for row in rows if len(row) > 2 and not _is_chunk_row(row) and not is_titles(row)]
    numbers = [row[0] for row in rows]
    return numbers[:1] in (["0"], ["1"]) and all(map(str.isdigit, numbers))


def _is_chunk_row(row: list[str]) -> bool:
    return len(row) == 3 and bool(CHUNK_TAG.fullmatch(row[2]))


def _are_lemmas(cells: Sequence[str], words: Sequence[str]) -> bool:
    pairs = [(cell, word) for cell, word in zip(cells, words, strict=True) if word.isalpha()]
    alike = sum(is_lemma_of(cell, word) for cell, word in pairs)
    return (alike > 0 and 3 * alike >= len(pairs)) or set(cells) == {"_"}


def _are_chunks(cells: Sequence[str]) -> bool:
    style = chunk_style(cells)
    return mostly([cell == "O" or bool(style.fullmatch(cell)) for cell in cells])


def _are_rivals(gold: Sequence[str], guesses: Sequence[str], sure: bool) -> bool:
    """Whether two columns are the same kind of chunk, unlike phrases and names in CoNLL-2003.

    A column of only `O` could be either, and counts unless one has to be `sure`.
    """
    style = chunk_style(gold)
    ours, theirs = ({m["label"] for m in map(style.fullmatch, c) if m} for c in (gold, guesses))
    is_alike = bool(ours & theirs) or not (theirs or sure)
    return is_alike and _are_chunks(gold) and _are_chunks(guesses)
