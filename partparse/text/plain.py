"""Telling plain text from tables, tagged text and trees.

`detect_format` gives any text the format that fits it best. Here a file is plain text, unless it
has evidence for that format which ordinary writing does not have.
"""

import json
import re
from contextlib import suppress
from itertools import pairwise, tee
from typing import NoReturn

from partparse.errors import InputError
from partparse.formats import ReadOptions
from partparse.formats.detection import detect_format, is_settled, sample_lines
from partparse.formats.input.decoding import decode_quietly
from partparse.formats.input.paths import Stream
from partparse.formats.readers.base import mostly
from partparse.formats.readers.column_layout import commonest_width, split_conll_row, split_row
from partparse.text.records import implied_layout, sniff_binary_table
from partparse.text.records.fields import list_fields
from partparse.text.records.header import evident_header, likely_header, may_be_header
from partparse.text.records.json_array import sniff_array

_MAX_HEAD = 1 << 16  # characters
_SAMPLE_SIZE = 4_000  # characters
_NAME_FIELD = "name the one that holds the text with --field"
# Penn and Universal tags. Other tag sets need more tokens to be believed.
_USUAL_TAG = re.compile(
    r"CC|CD|DT|EX|FW|IN|JJ[RS]?|MD|NNP?S?|PDT|POS|PRP\$?|RB[RS]?|RP|TO|UH|VB[DGNPZ]?|WDT|WP\$?|WRB"
    r"|ADJ|ADP|ADV|AUX|[CS]?CONJ|DET|INTJ|NOUN|NUM|PART|PRON|PROPN|PUNCT|SYM|VERB"
)
_CHUNK_TAG = re.compile(r"[BIESLU][-_][A-Z]\S*|[A-Z]+[-_][BIE]|[BIO]")
_USUAL_LABEL = re.compile(r"(TOP|ROOT|S|SBAR|[NVPAIC]P|AD[JV]P)([-=_].*)?")


def sniff_plain_text(stream: Stream, options: ReadOptions) -> tuple[bool, Stream]:
    """Return whether a file is plain text, and a stream that reads it from its start again.

    A table or JSON of texts is an error, since the user must name the field with the text.
    """
    if options.format or options.columns:
        return False, stream
    kind, stream = sniff_binary_table(stream)
    if kind:
        from partparse.text.records.binary import binary_columns

        _ask_for_field(binary_columns(stream, kind), stream.name, can_be_raw=False)
    elements, stream = sniff_array(stream, options)
    if elements is not None:
        keys = next((list(element) for element in elements if isinstance(element, dict)), [])
        if "tokens" not in keys and not implied_layout(elements):
            _ask_for_field(keys, stream.name)
        return "tokens" not in keys, stream
    ahead, chunks = tee(stream.chunks)
    head, format = "", None
    for lines in decode_quietly(stream._replace(chunks=ahead), options):
        head += lines.removesuffix("\n") + "\n"
        format = detect_format(head)
        if (is_settled(head, format) and not may_be_header(head)) or len(head) > _MAX_HEAD:
            break
    is_plain = not _has_evidence(head, format)
    if fields := _table_columns(head, stream.name) if is_plain else _json_keys(head):
        _ask_for_field(fields, stream.name)
    return is_plain, stream._replace(chunks=chunks)


def _ask_for_field(fields: list[str], file: str, can_be_raw: bool = True) -> NoReturn:
    otherwise = ", or read it all with --raw" * can_be_raw
    raise InputError(f"{list_fields(fields)}; {_NAME_FIELD}{otherwise}", file)


def _has_evidence(head: str, format: str | None) -> bool:
    """Return whether the text shows that it is in the detected format."""
    lines = sample_lines(head)
    match format:
        case None:
            return False
        case "tagged" | "underscore" | "korean" | "ctb-tagged":
            return _is_tagged(lines)
        case "pos":
            return _is_tagged([re.sub(r"\[[A-Z]*\s|\s\]|={9,}|^\*x\*.*", " ", x) for x in lines])
        case "brackets" | "lemmas" | "icepahc" | "greynir" | "discbracket":
            return _has_nested_labels(head)
        case "sejong" | "kaist":
            return _has_nested_labels(head) or bool(re.search(r"\([A-Z]\S*\s+\S+/\w+ ?\+", head))
        case "sinica":
            return bool(re.search(r"[(|]\w+:[A-Z][^\s:]*:\S", head))
        case "columns" | "iob":
            return _has_tag_column(lines, has_blank_line="\n\n" in head.strip() + "\n")
        case "conllu" | "conllx":
            return _has_numbered_tokens(lines)
        case "conll2012":
            return bool(re.search(r"^# ?begin document|\s\([A-Z][^\s*]*\*\)*\s", head))
        case "json":
            return bool(re.match(r'\[?\s*\{\s*"[^"]*"\s*:', " ".join(lines)))
    return True  # the other formats begin with a declaration


def _is_tagged(lines: list[str]) -> bool:
    """Return whether the words are `word/TAG` or `word_TAG`.

    Unusual tags look like `and/or`, `TCP/IP` or `user_name`, so nearly every word must have one.
    """
    words = " ".join(lines).split()
    matches = (
        re.fullmatch(r"(?!\w+://|[/~#@]\w)(.+)[/_]((?:[^\W\d]|[^\w/])\S*)", word[-200:])
        for word in words
    )
    pairs = [(match[1], match[2]) for match in matches if match]
    if 2 * len(pairs) <= len(words):
        return False
    tags = [(word, tag) for word, tag in pairs if any(map(str.isalpha, tag))]
    if mostly([_USUAL_TAG.fullmatch(tag) is not None for _, tag in tags]):
        return True
    if mostly([tag.isascii() and not re.search("[A-Za-zÀ-ɏ]", word[:1]) for word, tag in tags]):
        return True  # a Latin tag on a word in another script
    if mostly([tag.isupper() and word != word.upper() for word, tag in tags]):
        return len(set(pairs)) > 1
    has_tagged_mark = any(not any(map(str.isalnum, word)) for word, _ in pairs)
    repeats_tags = len({tag for _, tag in pairs}) < len(set(pairs))
    is_dense = len(pairs) > 0.8 * len(words) and len(words) > 2 * len(lines)
    has_lower_case = any(word != word.upper() for word in words)
    are_short = mostly([len(tag) <= 3 for _, tag in tags])
    return is_dense and (has_tagged_mark or (has_lower_case and (repeats_tags or are_short)))


def _has_nested_labels(head: str) -> bool:
    """Return whether brackets nest and are many, and have usual labels or hold every word."""
    sample = head[head.find("(") :][:_SAMPLE_SIZE]  # after a header
    is_nested = re.search(r"\([^\s()]*\s*\([^\s()]+\s", sample)
    if not is_nested or 4 * sample.count("(") < len(sample.partition(")\t")[0].split()):
        return False
    labels = re.findall(r"\(\s*([^\s()]+)[\s(]", sample)
    if mostly([bool(_USUAL_LABEL.fullmatch(x) or _USUAL_TAG.fullmatch(x)) for x in labels]):
        return True
    loose_words = len(re.findall(r"\) +\w", sample))
    closes_twice = re.search(r"\)\s*\)", sample) or len(labels) > 50
    return bool(closes_twice) and len(labels) > 2 and 5 * loose_words < len(labels)


def _has_tag_column(lines: list[str], has_blank_line: bool) -> bool:
    """Return whether the lines are rows of one width, with a column of tags."""
    if len(lines) < 2 or mostly(["\t" in line and " " in line for line in lines]):
        return False
    width, rows = commonest_width([split_row(line) for line in lines])
    if 3 * len(rows) < 2 * len(lines):
        return False
    has_tabs = mostly(["\t" in line for line in lines])
    # The words follow any numbers, or the bullets of a list.
    word_column = int(mostly([not any(map(str.isalpha, row[0])) for row in rows]) and width > 1)
    words = [row[word_column] for row in rows]
    has_mark = any(word in ".,?!。" for word in words)  # the text was cut into tokens
    is_token_list = has_tabs or has_mark or not mostly([word.isupper() for word in words])
    for column in range(word_column + 1, width):
        tags = [row[column] for row in rows if any(map(str.isalpha, row[column]))]
        if 2 * len(tags) < len(rows):
            continue
        are_chunks = mostly([_CHUNK_TAG.fullmatch(tag) is not None for tag in tags])
        has_labels = any(len(tag) > 2 and _CHUNK_TAG.fullmatch(tag) for tag in tags)
        if are_chunks and (has_labels or (len(tags) > 2 and "O" in tags and is_token_list)):
            return True
        if column > 3:
            continue
        if is_token_list and mostly([_USUAL_TAG.fullmatch(tag) is not None for tag in tags]):
            return True
        in_capitals = mostly([tag.isascii() and tag.isupper() for tag in tags])
        in_capitals &= not mostly([word.isupper() for word in words])
        is_closed_set = len(tags) >= 10 and 2 * len(set(tags)) <= len(tags)
        # Few distinct values are no evidence if whole lines repeat.
        is_closed_set &= len(set(tags)) < len({tuple(row[:column]) for row in rows})
        if in_capitals and (has_tabs or has_mark or (is_closed_set and has_blank_line)):
            return True
        if is_closed_set and (has_tabs or has_mark):
            return True
    return False


def _has_numbered_tokens(lines: list[str]) -> bool:
    """Return whether the rows are CoNLL's. A line of a recipe also begins with a number."""
    rows = [split_conll_row(line) for line in lines]
    if mostly([line.count("\t") > 5 or "_" in row for line, row in zip(lines, rows, strict=True)]):
        return True
    numbers = [int(row[0]) for row in rows if row[0].isdecimal()]
    counts_up = mostly([after in (1, before + 1) for before, after in pairwise(numbers)])
    return counts_up and len(set(numbers)) > 2 and len(set(map(len, rows))) == 1


def _json_keys(head: str) -> list[str]:
    """Return the keys of the first object, unless it is a sentence of tagged tokens."""
    with suppress(ValueError, RecursionError):
        data = json.loads(head.lstrip().partition("\n")[0])
        if isinstance(data, dict) and "tokens" not in data:
            return list(data)
    return []


def _table_columns(head: str, name: str) -> list[str]:
    """Return the cells of the header, if the file is named as CSV or TSV, or is plainly such."""
    is_named = name.lower().removesuffix(".gz").endswith((".csv", ".tsv"))
    header = (likely_header if is_named else evident_header)(head.split("\n"))
    return header.cells if header else []
