"""Telling a file's format from its first lines."""

import re
from itertools import accumulate

from partparse.formats.readers.base import SPACE, mostly, split_fields
from partparse.formats.readers.grid import (
    CHUNK_TAG,
    format_of,
    is_preamble,
    name_columns,
    parse_columns,
    split_columns,
    split_row,
    usual_rows,
)
from partparse.formats.readers.penn import balance, word_leaves
from partparse.formats.readers.tagged import HANGUL, JOINED_MORPHEMES
from partparse.formats.readers.tree_splitter import COMMENT, UNCLOSED_HEADER, is_markup, tree_lines
from partparse.formats.registry import FORMATS

_SAMPLE_CHARACTERS = 3000
_LINE_CHARACTERS = 1000
_UPOS = "ADJ ADP ADV AUX CCONJ CONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X _"


def detect_format(head: str) -> str | None:
    """The format of the text that begins with `head`, or `None` if it has no sentence yet.

    Text that fits nothing is called `tagged`, whose reader then names the first untagged token.
    """
    start = head.lstrip()
    # Plain word/TAG has none of the signs, and `parse` would wait for them to be compiled.
    if start[:1] == "<" or not _is_tagged(split_fields(start[:_LINE_CHARACTERS])[:-1] or [""]):
        for name, format in FORMATS.items():
            if format.sign and re.match(format.sign, start):
                return name
    found = _format_of_sample(head)
    is_marked = found == "underscore" and start[0] == "<" and is_markup(start.partition("\n")[0])
    return "ctb-tagged" if is_marked else found


def _format_of_sample(head: str) -> str | None:
    lines = _sample(head)
    if not lines:
        return None
    if re.match(r'\[?\s*\{\s*("[^/_\s]|"\w+":|$)|\[$', lines[0]):
        return "json"
    if parse_columns([split_row(line) for line in lines]):
        return "conll2012"
    if mostly([_is_conllu(line) for line in lines]):
        return _dependency_format(head, [split_columns(line) for line in lines])
    opens = [_opens_tree(line) for line in lines]
    columns = _column_format(lines)
    if (opens[0] or mostly(opens)) and not columns:
        return _bracket_format("\n".join(lines))
    return columns or _line_format(split_fields(" ".join(lines)))


def is_settled(head: str, format: str | None) -> bool:
    """Whether `head` holds a whole sentence in this format, so that no more is needed to tell."""
    if format in ("columns", "iob", "conll2012", "conllx"):
        return bool(re.search(r"\S[ \t]*\n\s*\n", head))
    if format in ("brackets", "lemmas"):
        return len(head) > _LINE_CHARACTERS or 0 in accumulate(map(balance, _sample(head)))
    # The header of an XML file may be long and hold any text, and a .pos file begins with a rule.
    is_header = is_xml(head) or not head.strip(SPACE + "=")
    return format is not None and (FORMATS[format].has_trees or not is_header)


def is_xml(head: str) -> bool:
    return head.lstrip().startswith(("<?xml", "<corpus"))


def _sample(head: str) -> list[str]:
    lines: list[str] = []
    size = 0
    for _, line in tree_lines(enumerate(head.split("\n"))):
        line = line.strip(SPACE)
        if line.strip() and line != UNCLOSED_HEADER and not _is_comment(line):
            # A long line is cut between fields.
            cut = line.rfind(" ", 0, _LINE_CHARACTERS) if len(line) > _LINE_CHARACTERS else -1
            lines.append(line[:cut] if cut > 0 else line[:_LINE_CHARACTERS])
            size += len(lines[-1])
            if size > _SAMPLE_CHARACTERS or len(lines) >= 60:
                break
    return lines


def _is_comment(line: str) -> bool:
    if not COMMENT.match(line):
        return is_preamble(line)
    if is_markup(line):
        return True
    fields = split_fields(line[:_LINE_CHARACTERS])
    is_row = len(fields) == 2 and len(fields[0]) == 1 and _is_like_tag(fields[1])
    is_chunk_row = len(fields) == 3 and CHUNK_TAG.fullmatch(fields[2])
    return not (_is_tagged(fields) or is_chunk_row or (is_row and not fields[1].isdigit()))


def _is_tagged(fields: list[str]) -> bool:
    return any(all(mark in field[1:-1] for field in fields) for mark in "/_")


def _is_like_tag(text: str) -> bool:
    return text.isascii() and text == text.upper()


def _is_conllu(line: str) -> bool:
    cells = split_columns(line)
    if len(cells) < 8 or not re.fullmatch(r"\d+([-.]\d+)?", cells[0]):
        return False
    return cells[6] == "_" or cells[6].isdigit() or (len(cells) > 11 and cells[8].isdigit())


def _dependency_format(head: str, rows: list[list[str]]) -> str:
    width, rows = usual_rows(rows)
    is_universal = head.lstrip()[0] == "#" or mostly(
        ["".join(row[3:4]) in _UPOS.split() for row in rows]
    )
    return "conllu" if width == 10 and is_universal else "conllx"


def _opens_tree(line: str) -> bool:
    if not line.startswith("("):
        return False
    fields = split_fields(line)
    return not _is_tagged(fields) or bool(re.fullmatch(r"\([A-Z]+_[A-Z]+", fields[0]))


def _bracket_format(text: str) -> str:
    leaves = [split_fields(leaf) for leaf in re.findall(r"\(([^()]*)\)", text)]
    leaves = [leaf for leaf in leaves if len(leaf) > 1]
    # In Penn style, `(CC and/or)` and `(NN mg/ml)` end like morphemes, so most leaves must.
    tagged = [bool(re.search(r"./[A-Za-z]+\+?$|(^| )\+$", " ".join(leaf[1:]))) for leaf in leaves]
    fits_penn = all(len(leaf) == 2 for leaf in leaves) and not re.search(r"\)\s*[^\s()]", text)
    is_korean = not text.startswith("(TOP (") and (len(leaves) > 2 or re.search(HANGUL, text))
    if mostly(tagged) and (is_korean or not fits_penn):
        return "kaist" if re.search(r"\)\s*\+[^/]|/[a-z]+\)", text) else "sejong"
    words = word_leaves(text)
    return "lemmas" if len(words) > 1 and all(len(leaf) > 1 for leaf in words) else "brackets"


def _column_format(lines: list[str]) -> str | None:
    width, rows = usual_rows([split_row(line) for line in lines])
    if width < 2 or 2 * len(rows) < len(lines):
        return None
    names = name_columns(rows)
    tags = [row[names.index("tag" if "tag" in names else "chunk")] for row in rows]
    rows = [row[names.index("word") :] for row in rows]
    if mostly([_is_tagged(row[:2]) or _has_structure(row) for row in rows]):
        return None
    if format_of(names) == "iob":
        return "iob"
    if mostly([bool(re.search(r"[^/]/[A-Z]", row[0] + " " + row[1])) for row in rows]):
        return None  # word/TAG with a tag missing
    # Two words of raw text are two columns as well, but tags are capitals or few, or follow a tab.
    tabbed = mostly(["\t" in line for line in lines])
    few = len(tags) >= 10 and 2 * len(set(tags)) <= len(tags)
    capitals = mostly([_is_like_tag(tag) for tag in tags]) and (
        width <= 4 or len(rows) > 2 or "lemma" in names
    )
    return "columns" if tabbed or few or capitals else None


def _has_structure(row: list[str]) -> bool:
    """Whether a row is a piece of a tree, unlike `( -LRB-` or `( (`."""
    word, tag = row[:2]
    return word.startswith("(") and (
        (len(tag) > 1 and tag != "$(" and (tag[0] == "(" or tag[-1] == ")"))
        or (word != "(" and row[-1].endswith(")"))
        or (word[1:].isalpha() and not CHUNK_TAG.fullmatch(row[-1]))
    )


def _line_format(fields: list[str]) -> str:
    slashes = sum("/" in field[1:] for field in fields)
    underscores = sum("_" in field[1:] for field in fields)
    # Where every token has both, the tag follows the later one, unless that is inside a tag.
    later = mostly([bool(re.search(r"/[^A-Z_]*_[^/]*$", field)) for field in fields])
    if (underscores > slashes and 2 * underscores >= len(fields)) or (
        underscores == slashes and later
    ):
        return "underscore"
    joined = [field for field in fields if "+" in field and JOINED_MORPHEMES.search(field[:200])]
    text = " ".join(fields)
    # A first short line of Korean may happen to have no "+".
    is_korean = re.search(HANGUL, text) and (joined or "+" in fields or _may_join(fields))
    return "korean" if is_korean or 5 * len(joined) >= len(fields) else "tagged"


def _may_join(fields: list[str]) -> bool:
    return len(fields) < 10 and all(re.search(r"./[A-Za-z]+$", field) for field in fields)
