"""Telling a file's format from its first lines."""

import re
from itertools import accumulate

from partparse.formats.input.damage import DAMAGE, without_damage
from partparse.formats.readers import column_layout
from partparse.formats.readers.base import SPACE, mostly, split_fields
from partparse.formats.readers.column_layout import (
    CHUNK_TAG,
    CONLLU,
    Columns,
    commonest_width,
    format_of,
    guess_dependency_columns,
    guess_tagged_columns,
    is_chunk_row,
    is_dependency_row,
    is_preamble,
    is_title_row,
    split_conll_row,
    split_row,
)
from partparse.formats.readers.parse_columns import CONLL2012, guess_parse_columns
from partparse.formats.readers.penn import bracket_balance, split_leaves, word_leaves
from partparse.formats.readers.tagged import HANGUL, JOINED_MORPHEMES
from partparse.formats.readers.tree_splitter import COMMENT, UNCLOSED_HEADER, is_markup, tree_lines
from partparse.formats.registry import FORMATS

_SAMPLE_CHARACTERS = 3000
_SAMPLE_LINES = 60
_LINE_CHARACTERS = 1000
_UPOS_COLUMN = CONLLU.index("upos")
_UPOS = "ADJ ADP ADV AUX CCONJ CONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X _"


def detect_format(preview: str) -> str | None:
    """Name the format of the text that begins with `preview`, or `None` if it has no sentence yet.

    Text that fits nothing is called `tagged`, whose reader then names the first untagged token.
    """
    start = preview.lstrip()
    # Plain word/TAG matches no signature, so it is spared the time to compile them.
    first_fields = split_fields(start[:_LINE_CHARACTERS])[:-1]  # the last may be cut short
    if start[:1] == "<" or not _is_tagged(first_fields or [""]):
        for name, format in FORMATS.items():
            if format.signature and re.match(format.signature, start):
                return name
    guess = _format_of_sample(preview)
    has_markup = guess == "underscore" and start[0] == "<" and is_markup(start.partition("\n")[0])
    return "ctb-tagged" if has_markup else guess


def sound_preview(preview: str) -> str:
    """Return the start of a text without its bad bytes, and if possible without their lines.

    Such a line may have lost a tab or bracket, but it may also be the one that shows the format.
    """
    if DAMAGE not in preview:
        return preview
    mended, without_lines = without_damage(preview), re.sub(f"(?m)^.*{DAMAGE}.*\n", "", preview)
    format, other = detect_format(mended), detect_format(without_lines)
    is_needed = other is None or (format and format != other and FORMATS[format].signature)
    return mended if is_needed else without_lines


def _format_of_sample(preview: str) -> str | None:
    lines = sample_lines(preview)
    if not lines:
        return None
    if re.match(r'\[?\s*\{\s*("[^/_\s]|"\w+":|$)|\[$', lines[0]):
        return "json"
    if guess_parse_columns([split_row(line) for line in lines]):
        return "conll2012"
    if mostly([is_dependency_row(split_conll_row(line)) for line in lines]):
        return _dependency_format(preview, [split_conll_row(line) for line in lines])
    opens = [_opens_tree(line) for line in lines]
    columns = _column_format(lines)
    if (opens[0] or mostly(opens)) and not columns:
        return _bracket_format("\n".join(lines))
    return columns or _line_format(split_fields(" ".join(lines)))


def guess_columns(preview: str, format: str) -> Columns:
    """Guess what the columns of a file hold, from its first rows."""
    rows = [split_row(line) for line in column_layout.sample_lines(preview)]
    if format == "conllx":
        return guess_dependency_columns(rows)
    if format == "conll2012":
        return guess_parse_columns(rows) or CONLL2012
    _, rows = commonest_width([row for row in rows if not is_title_row(row)])
    columns = guess_tagged_columns(rows) if rows and len(rows[0]) > 1 else ("word", "tag")
    return (*columns, "chunk") if format == "iob" and "chunk" not in columns else columns


def is_settled(preview: str, format: str | None) -> bool:
    """Tell whether `preview` holds a whole sentence in this format, which is enough to go by."""
    if format in ("columns", "iob", "conll2012", "conllx"):
        return bool(re.search(r"\S[ \t]*\n\s*\n", preview))
    if format in ("brackets", "lemmas", "greynir"):
        return len(preview) > _LINE_CHARACTERS or 0 in accumulate(
            map(bracket_balance, sample_lines(preview))
        )
    # The header of an XML file may be long and hold any text, and a .pos file begins with "====".
    is_header = is_xml(preview) or not preview.strip(SPACE + "=")
    return format is not None and (FORMATS[format].has_trees or not is_header)


def is_xml(preview: str) -> bool:
    return preview.lstrip().startswith(("<?xml", "<corpus"))


def sample_lines(preview: str) -> list[str]:
    """Return the first lines that are not blank, comments or headers, cut to a bounded length."""
    lines: list[str] = []
    size = 0
    for _, line in tree_lines(enumerate(preview.split("\n"))):
        line = line.strip(SPACE)
        if line.strip() and line != UNCLOSED_HEADER and not _is_comment(line):
            # A long line is cut between fields.
            cut = line.rfind(" ", 0, _LINE_CHARACTERS) if len(line) > _LINE_CHARACTERS else -1
            lines.append(line[:cut] if cut > 0 else line[:_LINE_CHARACTERS])
            size += len(lines[-1])
            if size > _SAMPLE_CHARACTERS or len(lines) >= _SAMPLE_LINES:
                break
    return lines


def _is_comment(line: str) -> bool:
    """Tell a comment from a line of data whose first word is such as "#" or ";"."""
    if not COMMENT.match(line):
        return is_preamble(line)
    if is_markup(line):
        return True
    fields = split_fields(line[:_LINE_CHARACTERS])
    is_row = len(fields) == 2 and len(fields[0]) == 1 and _looks_like_tag(fields[1])
    return not (_is_tagged(fields) or is_chunk_row(fields) or (is_row and not fields[1].isdigit()))


def _is_tagged(fields: list[str]) -> bool:
    """Tell whether all fields are like word/TAG, or all like word_TAG."""
    return any(all(separator in field[1:-1] for field in fields) for separator in "/_")


def _looks_like_tag(text: str) -> bool:
    return text.isascii() and text == text.upper()


def _dependency_format(preview: str, rows: list[list[str]]) -> str:
    width, rows = commonest_width(rows)
    if "head" not in guess_dependency_columns(rows)[: CONLLU.index("deprel")]:
        return "conllx"
    is_universal = preview.lstrip()[0] == "#" or mostly(
        [width > _UPOS_COLUMN and row[_UPOS_COLUMN] in _UPOS.split() for row in rows]
    )
    return "conllu" if width == len(CONLLU) and is_universal else "conllx"


def _opens_tree(line: str) -> bool:
    if not line.startswith("("):
        return False
    fields = split_fields(line)
    return not _is_tagged(fields) or bool(re.fullmatch(r"\([A-Z]+_[A-Z]+", fields[0]))


def _bracket_format(text: str) -> str:
    """Choose among the formats of bracketed trees, by what their leaves hold."""
    if re.search(r"\([^\s()]+ [^\s()][^()]*\s\(lemma ", text):
        return "greynir"
    leaves = split_leaves(text)
    # In Penn style, `(CC and/or)` and `(NN mg/ml)` end like morphemes, so most leaves must.
    are_morphemes = [
        bool(re.search(r"./[A-Za-z]+\+?$|(^| )\+$", " ".join(leaf[1:]))) for leaf in leaves
    ]
    fits_penn = all(len(leaf) == 2 for leaf in leaves) and not re.search(r"\)\s*[^\s()]", text)
    is_korean = not text.startswith("(TOP (") and (len(leaves) > 2 or re.search(HANGUL, text))
    if mostly(are_morphemes) and (is_korean or not fits_penn):
        return "kaist" if re.search(r"\)\s*\+[^/]|/[a-z]+\)", text) else "sejong"
    words = word_leaves(text)
    return "lemmas" if len(words) > 1 and all(len(leaf) > 1 for leaf in words) else "brackets"


def _column_format(lines: list[str]) -> str | None:
    """Return "columns" or "iob" if the lines have a token each, and otherwise `None`."""
    width, rows = commonest_width([split_row(line) for line in lines])
    if width < 2 or 2 * len(rows) < len(lines):
        return None
    names = guess_tagged_columns(rows)
    tags = [row[names.index("tag" if "tag" in names else "chunk")] for row in rows]
    rows = [row[names.index("word") :] for row in rows]
    if mostly([_is_tagged(row[:2]) or _is_tree_fragment(row) for row in rows]):
        return None
    if format_of(names) == "iob":
        return "iob"
    if mostly([bool(re.search(r"[^/]/[A-Z]", row[0] + " " + row[1])) for row in rows]):
        return None  # word/TAG with a tag missing
    # Two words of raw text are two columns as well, but tags are capitals or few, or follow a tab.
    has_tabs = mostly(["\t" in line for line in lines])
    has_few_tags = len(tags) >= 10 and 2 * len(set(tags)) <= len(tags)
    has_capital_tags = mostly([_looks_like_tag(tag) for tag in tags]) and (
        width <= 4 or len(rows) > 2 or "lemma" in names
    )
    return "columns" if has_tabs or has_few_tags or has_capital_tags else None


def _is_tree_fragment(row: list[str]) -> bool:
    """Tell whether a row is a line of a bracketed tree, and not a token such as `( -LRB-`."""
    word, tag = row[:2]
    return word.startswith("(") and (
        (len(tag) > 1 and tag != "$(" and (tag[0] == "(" or tag[-1] == ")"))
        or (word != "(" and row[-1].endswith(")"))
        or (word[1:].isalpha() and not CHUNK_TAG.fullmatch(row[-1]))
    )


def _line_format(fields: list[str]) -> str:
    """Choose among the formats with a sentence a line, by the separators in its tokens."""
    slashes = sum("/" in field[1:] for field in fields)
    underscores = sum("_" in field[1:] for field in fields)
    # Where every token has both, the tag follows the later one, unless that is inside a tag.
    underscore_is_last = mostly([bool(re.search(r"/[^A-Z_]*_[^/]*$", field)) for field in fields])
    if (underscores > slashes and 2 * underscores >= len(fields)) or (
        underscores == slashes and underscore_is_last
    ):
        return "underscore"
    with_morphemes = [
        field for field in fields if "+" in field and JOINED_MORPHEMES.search(field[:200])
    ]
    text = " ".join(fields)
    # A first short line of Korean may happen to have no "+".
    is_korean = re.search(HANGUL, text) and (
        with_morphemes or "+" in fields or _is_short_tagged_line(fields)
    )
    return "korean" if is_korean or 5 * len(with_morphemes) >= len(fields) else "tagged"


def _is_short_tagged_line(fields: list[str]) -> bool:
    return len(fields) < 10 and all(re.search(r"./[A-Za-z]+$", field) for field in fields)
