"""Telling plain text from tagged text and trees."""

import json
import re
from contextlib import suppress
from itertools import tee

from partparse.errors import InputError
from partparse.formats import ReadOptions
from partparse.formats.detection import detect_format, is_settled
from partparse.formats.input.decoding import decode_blocks
from partparse.formats.input.paths import Stream
from partparse.formats.readers.base import mostly
from partparse.text.records.fields import list_fields
from partparse.text.records.header import likely_header

_MAX_HEAD = 1 << 16  # characters
_SAMPLE_SIZE = 4_000  # characters
_NAME_FIELD = "name the one that holds the text with --field, or read it all with --raw"


def sniff_plain_text(stream: Stream, options: ReadOptions) -> tuple[bool, Stream]:
    """Return whether a file is plain text, and a stream that reads it from its start again.

    A table or JSON of texts is an error, since the user must name the field with the text.
    """
    if options.format or options.columns:
        return False, stream
    ahead, chunks = tee(stream.chunks)
    head, format = "", None
    for block in decode_blocks(ahead, stream.name, options.encoding):
        head += block.data.decode()
        format = detect_format(head)
        if is_settled(head, format) or len(head) > _MAX_HEAD:
            break
    is_plain = _is_plain(head, format)
    if format == "json":
        fields = _json_keys(head)
    else:
        fields = _table_columns(head, stream.name) if is_plain else []
    if fields:
        raise InputError(f"{list_fields(fields)}; {_NAME_FIELD}", stream.name)
    return is_plain, stream._replace(chunks=chunks)


def _is_plain(head: str, format: str | None) -> bool:
    """Return whether the evidence for the detected format is too weak. Any text gets a format."""
    sample = head[:_SAMPLE_SIZE]
    if format in ("tagged", "underscore", "korean"):
        return not _is_tagged(sample)
    if format in ("brackets", "lemmas"):
        sample = head[head.find("(") :][:_SAMPLE_SIZE]  # after a header
        is_nested = re.search(r"\([^\s()]*\s*\([^\s()]+\s", sample)
        return not is_nested or 4 * sample.count("(") < len(sample.split())
    if format == "columns":
        return not _has_tag_column(sample)
    if format == "json":
        return "{" not in sample
    return format is None


def _is_tagged(sample: str) -> bool:
    """Return whether the words are `word/TAG` or `word_TAG`.

    Lower-case tags look like `and/or` or `user_name`, so nearly every word must have one.
    """
    words = sample.split()
    matches = (
        re.fullmatch(r"(?!\w+://).+[/_]((?:[^\W\d]|[^\w/])\S*)", word[-200:]) for word in words
    )
    tags = [match[1] for match in matches if match]
    if mostly([tag == tag.upper() for tag in tags]) or not sample.isascii():
        return 2 * len(tags) > len(words)
    return len(tags) > 0.8 * len(words) and len(words) > 2 * len(sample.strip().split("\n"))


def _has_tag_column(sample: str) -> bool:
    """Return whether the second or third column looks like tags: in capitals, or few."""
    lines = [line for line in sample.split("\n")[:-1] if line.strip() and line[0] != "#"]
    if len(lines) < 2 or mostly(["\t" in line and " " in line.strip() for line in lines]):
        return False
    rows = [line.split() for line in lines]
    has_lower_case = any(word != word.upper() for row in rows for word in row)
    for column in (1, 2):
        tags = [row[column] for row in rows if len(row) > column]
        capitals = mostly([tag == tag.upper() and not tag.isdigit() for tag in tags])
        is_closed_set = len(tags) >= 10 and 2 * len(set(tags)) <= len(tags)
        # Few distinct values are no evidence if whole lines repeat.
        is_closed_set &= len(set(tags)) < len({tuple(row[:column]) for row in rows})
        has_layout = "\t" in sample or "\n\n" in sample
        if 2 * len(tags) > len(rows) and (
            (capitals and has_lower_case) or (is_closed_set and has_layout)
        ):
            return True
    return False


def _json_keys(head: str) -> list[str]:
    """Return the keys of the first object, unless it is a sentence of tagged tokens."""
    with suppress(ValueError, RecursionError):
        data = json.loads(head.lstrip().partition("\n")[0])
        if isinstance(data, dict) and "tokens" not in data:
            return list(data)
    return []


def _table_columns(head: str, name: str) -> list[str]:
    """Return the cells of the header, if the file is named as CSV or TSV."""
    is_table = name.lower().removesuffix(".gz").endswith((".csv", ".tsv"))
    header = likely_header(head.split("\n")) if is_table else None
    return header.cells if header else []
