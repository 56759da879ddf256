"""The layout of files with a token a line: splitting rows, and telling what each column holds."""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Sequence

from partparse.errors import PartparseError
from partparse.formats.readers.base import SPACE, mostly, split_fields

# What each column holds, such as ("word", "_", "tag"), where "_" is a column to ignore. "guess" is
# a chunker's output beside the gold "chunk", and "parse" a piece of a tree, as in CoNLL-2012.
Columns = tuple[str, ...]

CHUNK_TAG = re.compile(r"O|[BIESLU]-.+")
PARSE_PIECE = re.compile(r"(\([^\s()*]*)*\*\)*")
CONLLU = ("id", "word", "lemma", "upos", "tag", "_", "head", "deprel", "_", "misc")
CONLLX = ("id", "word", "lemma", "upos", "tag", "_", "head", "deprel")

_CONLL2009_WIDTH = 12  # at the least
# The columns of CoNLL-2009 that have a predicted twin after them.
_CONLL2009 = {"lemma": 2, "tag": 4, "head": 8, "deprel": 10}
_HEAD = re.compile(r"\d+|-1")

_log = logging.getLogger(__name__)
_NAMES = (
    "word",
    "tag",
    "chunk",
    "guess",
    "parse",
    "head",
    "deprel",
    "id",
    "lemma",
    "upos",
    "misc",
    "_",
)
_SYNONYMS = {
    **dict.fromkeys(("form", "token", "words", "tokens"), "word"),
    **dict.fromkeys(("pos", "xpos", "postag", "pos_tag", "tags"), "tag"),
    **dict.fromkeys(("feats", "deps", "morph", "ner", "-"), "_"),
}
# How a chunk tag may be written. Without a label, it is that of a base noun phrase.
_CHUNK_STYLES = (
    r"(?P<prefix>[BIESLU])[-_](?P<label>\S+)",
    r"(?P<label>\S+)[-_](?P<prefix>[BIESLU])",
    r"(?P<prefix>[BI])(?P<label>)",
)
_TITLES = re.compile(
    r"(?i)(id\s+)?(word|token|form)s?\s+(lemma\s+)?(tag|[ux]?pos|pos_?tag)s?(\s.*)?"
)
_COMMENT = re.compile(r"#+( [^\t]*[a-z][^\t]*)?")
_SAMPLE_CHARACTERS = 8000


def split_row(line: str) -> list[str]:
    """Split a row at tabs if it has any, or else at spaces. Empty cells are left out."""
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


def split_conll_row(line: str) -> list[str]:
    """Split a row at tabs, keeping empty cells, or at spaces if an editor has replaced the tabs."""
    if "\t" not in line.strip(SPACE):
        return split_fields(line)
    return [cell.strip(SPACE) for cell in line.strip(SPACE).split("\t")]


def is_boundary(line: str) -> bool:
    """Tell whether a line ends a sentence or document, as conlleval and CoNLL-2003 mark them."""
    return line.startswith("-") and split_fields(line)[0] in ("-X-", "-DOCSTART-")


def is_preamble(line: str) -> bool:
    """Tell whether a line before a sentence's first token is a comment or a boundary."""
    is_comment = line.startswith("#") and _COMMENT.fullmatch(line[:200].rstrip(SPACE))
    return is_boundary(line) or (bool(is_comment) and not is_chunk_row(split_row(line)))


def is_title_row(row: list[str]) -> bool:
    """Tell whether a row names the columns, as ["word", "lemma", "pos"] does."""
    is_token = is_chunk_row(row) or (row[0].islower() and row[1:] == ["POS"])
    return bool(_TITLES.fullmatch(" ".join(row))) and not is_token


def sample_lines(preview: str) -> list[str]:
    """Return the first lines that hold tokens."""
    lines = (line for line in preview.split("\n") if line.strip() and not is_preamble(line))
    return "\n".join([*lines, ""])[:_SAMPLE_CHARACTERS].split("\n")[:-1]


def commonest_width(rows: list[list[str]]) -> tuple[int, list[list[str]]]:
    """Return the commonest number of cells in a row, and the rows that have it."""
    width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
    return width, [row for row in rows if len(row) == width]


def canonical_columns(names: Iterable[str]) -> Columns:
    """Translate names of columns into ours: FORM, XPOS, FEATS give ("word", "tag", "_")."""
    known = (_SYNONYMS.get(name, name) for name in map(str.lower, names))
    return tuple(name if name in _NAMES else "_" for name in known)


def check_columns(named: str | Sequence[str]) -> Columns:
    """Validate the columns that a user named, as a sequence or a string such as "word,_,tag"."""
    names = named.replace(",", " ").split() if isinstance(named, str) else named
    columns = canonical_columns(names)
    for name, column in zip(names, columns, strict=True):
        if name.lower() not in (*_NAMES, *_SYNONYMS):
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
    """Return the name of the format that reads such columns."""
    formats = (("parse", "conll2012"), ("chunk", "iob"), ("head", "conllx"))
    return next((format for name, format in formats if name in columns), "columns")


def chunk_style(chunk_tags: Sequence[str]) -> re.Pattern[str]:
    """Return the pattern that fits most of the chunk tags. Its groups are `prefix` and `label`."""
    # `S-B` fits two patterns, so only the prefixes B and I count.
    return max(
        map(re.compile, _CHUNK_STYLES),
        key=lambda style: sum(m["prefix"] in "BI" for m in map(style.fullmatch, chunk_tags) if m),
    )


def is_lemma_of(lemma: str, word: str) -> bool:
    """Guess whether `lemma` belongs to `word`: it begins alike, and is not all in capitals."""
    return lemma.isalpha() and not lemma.isupper() and lemma[:3].lower() == word[:3].lower()


def is_dependency_row(cells: list[str]) -> bool:
    """Tell whether a row is one of CoNLL-U, CoNLL-X or CoNLL-2009."""
    if len(cells) < len(CONLLX) or not re.fullmatch(r"\d+([-._]\d+)?", cells[0]):
        return False
    head = cells[CONLLX.index("head")]
    return _is_2009(cells) or head == "_" or bool(_HEAD.fullmatch(head))


def guess_dependency_columns(rows: list[list[str]]) -> Columns:
    """Name the columns of CoNLL-X or CoNLL-2009. A blank one gives way to its predicted twin."""

    def is_filled(index: int) -> bool:
        return any(row[index] not in ("_", "-1") for row in rows if len(row) > index)

    if not mostly(list(map(_is_2009, rows))):
        head = CONLLX.index("head")
        is_predicted = not is_filled(head) and mostly(
            [len(row) == len(CONLLU) and row[-2].isdecimal() for row in rows]
        )
        return (*CONLLX[:head], "_", "_", *CONLLX[head:]) if is_predicted else CONLLX
    names = {at + (is_filled(at + 1) > is_filled(at)): name for name, at in _CONLL2009.items()}
    return ("id", "word", *(names.get(index, "_") for index in range(2, max(names) + 1)))


def _is_2009(row: list[str]) -> bool:
    heads = row[_CONLL2009["head"] :][:2]
    return len(row) >= _CONLL2009_WIDTH and any(map(_HEAD.fullmatch, heads))


def guess_tagged_columns(rows: list[list[str]]) -> Columns:
    """Name the columns of tagged or chunked rows, up to the last that is of use.

    [["1", "cats", "cat", "NNS", "B-NP"]] gives ("id", "word", "lemma", "tag", "chunk").
    """
    names = ["id", "word"] if _is_numbered(rows) else ["word"]
    columns = list(zip(*rows, strict=True))
    words, rest = columns[names.index("word")], columns[len(names) :]
    if len(rest) > 1 and are_lemmas(rest[0], words) and not are_chunks(rest[1]):
        names.append("lemma")
        rest = rest[1:]
    if len(rest) > 1:
        # As conlleval reads a file, the last two columns are the gold chunks and the guesses.
        *before, gold, guesses = rest
        is_conlleval_layout = len(before) == 1 and "lemma" not in names  # word tag gold guess
        if _are_gold_and_guess(gold, guesses, allow_all_outside=is_conlleval_layout):
            tag_columns = ["tag"] + ["_"] * (len(before) - 1) if before else []
            return (*names, *tag_columns, "chunk", "guess")
    for ignored, column in enumerate(rest[1:]):
        if are_chunks(column):
            return (*names, "tag", *["_"] * ignored, "chunk")
    return (*names, "tag")


def columns_to_score(columns: Columns, preview: str, name: str) -> Columns:
    """Return the columns for a chunker's output: its guesses, if any, are read as the chunks."""
    if "guess" in columns:
        _log.info("%s: scoring the guesses in column %d", name, columns.index("guess") + 1)
        return tuple({"chunk": "_", "guess": "chunk"}.get(column, column) for column in columns)
    width, rows = commonest_width([split_row(line) for line in sample_lines(preview)])
    if "chunk" in columns and width > len(columns) and are_chunks([row[-1] for row in rows]):
        cause = "%s: scoring column %d, not the last; if that has the guesses, use --columns %s"
        flag = ",".join([*columns, *["_"] * (width - len(columns) - 1), "guess"])
        _log.warning(cause, name, columns.index("chunk") + 1, flag)
    return columns


def _is_numbered(rows: list[list[str]]) -> bool:
    """Tell whether the first column counts the tokens, so that the word comes second."""
    rows = [row for row in rows if len(row) > 2 and not is_chunk_row(row) and not is_title_row(row)]
    numbers = [row[0] for row in rows]
    return numbers[:1] in (["0"], ["1"]) and all(map(str.isdigit, numbers))


def is_chunk_row(row: list[str]) -> bool:
    return len(row) == 3 and bool(CHUNK_TAG.fullmatch(row[2]))


def are_lemmas(cells: Sequence[str], words: Sequence[str]) -> bool:
    pairs = [(cell, word) for cell, word in zip(cells, words, strict=True) if word.isalpha()]
    alike = sum(is_lemma_of(cell, word) for cell, word in pairs)
    return (alike > 0 and 3 * alike >= len(pairs)) or set(cells) == {"_"}


def are_chunks(cells: Sequence[str]) -> bool:
    style = chunk_style(cells)
    return mostly([cell == "O" or bool(style.fullmatch(cell)) for cell in cells])


def _are_gold_and_guess(
    gold: Sequence[str], guesses: Sequence[str], allow_all_outside: bool
) -> bool:
    """Tell whether two columns of chunk tags share labels, as CoNLL-2003's chunks and names do not.

    Guesses that are all `O` have no label to compare, and pass only with `allow_all_outside`.
    """
    style = chunk_style(gold)
    gold_labels, guessed_labels = (
        {match["label"] for match in map(style.fullmatch, column) if match}
        for column in (gold, guesses)
    )
    is_alike = bool(gold_labels & guessed_labels) or (allow_all_outside and not guessed_labels)
    return is_alike and are_chunks(gold) and are_chunks(guesses)
