"""Finding the word, the tag and the tree among columns of which some hold pieces of brackets.

CoNLL-2005 and CoNLL-2012 write names, chunks, clauses and semantic roles just as they write trees:

    Rome  (LOC*)  NNP  (NP*)  *  (NP*))  -  -  (A1*)
"""

import re
from collections.abc import Sequence
from itertools import accumulate

from partparse.formats.readers.base import mostly
from partparse.formats.readers.column_layout import PARSE_PIECE, Columns, are_chunks, are_lemmas

CONLL2012 = ("_", "_", "_", "word", "tag", "parse")
NO_VALUE = ("-", "_")

_Column = Sequence[str]
_MAX_COLUMNS = 40


def guess_parse_columns(rows: list[list[str]]) -> Columns:
    """Name the columns up to the one with the tree, or return () if none holds pieces of one."""
    rows = [row for row in rows if row[0][0] != "#"]
    if not mostly([any("*" in cell for cell in row[1:]) for row in rows]):
        return ()
    # A sentence has a column for each of its predicates, so rows differ in length.
    width = min(sorted(map(len, rows))[len(rows) // 4], _MAX_COLUMNS)
    columns = list(zip(*(row[:width] for row in rows if len(row) >= width), strict=True))
    if (parse := _tree_column(columns)) is None:
        return ()
    if parse > 3 and all(map(_are_numbers, columns[1:3])) and _is_blank(columns[4]):
        return CONLL2012  # without tags
    word, tag = _word_and_tag(columns[:parse])
    names = {word: "word", tag: "tag", parse: "parse"}
    return tuple(names.get(index, "_") for index in range(parse + 1))


def _tree_column(columns: Sequence[_Column]) -> int | None:
    """Choose the fullest column whose brackets nest, or else the first after the word and tag."""
    candidates: list[int] = []
    texts, has_brackets = 0, False
    for index, column in enumerate(columns):
        if _are_pieces(column):
            candidates += [index] * (index > 1 and (texts > 1 or not _are_pieces(columns[1])))
            has_brackets = bool(candidates)
        elif not _is_blank(column):
            texts += not _are_numbers(column)
        elif has_brackets:
            break  # predicates, names and roles follow
        elif texts > 1:
            candidates.append(index)  # a sentence that was not analysed
    if nested := [index for index in candidates if _has_tree(columns[index])]:
        return max(nested, key=lambda index: "".join(columns[index]).count("("))
    is_chunked = any(are_chunks(column) for column in columns[2:] if set(column) != {"O"})
    is_bracketed = any(_are_pieces(column) and "(" in "".join(column) for column in columns[2:])
    return candidates[0] if candidates and is_bracketed and not is_chunked else None


def _word_and_tag(columns: Sequence[_Column]) -> tuple[int, int]:
    """Take the last two columns of text, past lemmas and a second tagger's tags."""
    found: list[int] = []
    for index, column in enumerate(columns):
        if index and (_are_pieces(column) or (index > 1 and are_chunks(column))):
            continue
        earlier = [columns[at] for at in found[-2:]]
        is_copy = bool(found) and mostly(list(map(str.__eq__, column, earlier[-1])))
        is_extra = _is_blank(column) or _are_numbers(column)
        if not (is_copy or is_extra or any(are_lemmas(column, words) for words in earlier)):
            found.append(index)
    return (found[-2], found[-1]) if len(found) > 1 else (len(columns) - 2, len(columns) - 1)


def _are_pieces(column: _Column) -> bool:
    # Before 2005, a closing bracket had a label too: `*S)`.
    return mostly([bool(PARSE_PIECE.fullmatch(re.sub(r"[\w-]+\)", ")", cell))) for cell in column])


def _are_numbers(column: _Column) -> bool:
    return all(map(str.isdecimal, column))


def _is_blank(column: _Column) -> bool:
    return mostly([cell in NO_VALUE for cell in column])


def _has_tree(column: _Column) -> bool:
    """Tell a tree from flat chunks or names, and from clauses, which nest but are all S."""
    depths = accumulate((cell.count("(") - cell.count(")") for cell in column), initial=0)
    nests = any(depth + cell.count("(") > 1 for depth, cell in zip(depths, column, strict=False))
    return nests and bool(re.search(r"\((?!S[(*])", "".join(column)))
