"""Reading files of many texts, or records: lines, a table's column, or a key of JSON."""

import logging
import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

from partparse.errors import InputError
from partparse.formats import ReadOptions
from partparse.formats.input.damage import DAMAGE, without_damage
from partparse.formats.input.decoding import decode_blocks
from partparse.formats.input.documents import PARQUET, WORKBOOK, document_kind
from partparse.formats.input.paths import Stream, peek
from partparse.text.records.delimited import read_table_records
from partparse.text.records.fields import NO_TEXT, NumberedLines, RecordLayout, TextRecord
from partparse.text.records.json_array import sniff_array
from partparse.text.records.jsonl import read_array_records, read_json_records

__all__ = [
    "NO_TEXT",
    "RecordLayout",
    "TextRecord",
    "implied_layout",
    "read_implied_records",
    "read_records",
    "sniff_binary_table",
]

_log = logging.getLogger(__name__)
_USUAL_KEY = "text"
_MAX_LEADING_BLOCKS = 100  # to look through for a first line of content


def read_records(
    stream: Stream, layout: RecordLayout, options: ReadOptions
) -> Iterator[TextRecord | None]:
    """Yield a file's records in order, and `None` where a pipe may pause before the next.

    If the layout names a field, the start of the file shows what kind of table or JSON it is.
    """
    if layout.field is not None:
        kind, stream = sniff_binary_table(stream)
        if kind:
            from partparse.text.records.binary import read_binary_records

            return read_binary_records(stream, kind, layout, options)
        elements, stream = sniff_array(stream, options)
        if elements is not None:
            return read_array_records(stream, layout, options)
    decoded = decode_blocks(stream, options)
    blocks = (NumberedLines(data[:-1].decode().split("\n"), line) for data, line in decoded)
    if layout.field is None:
        return _read_lines(blocks, stream.live)
    seen: list[NumberedLines] = []
    first = ""
    while not first and len(seen) < _MAX_LEADING_BLOCKS and (block := next(blocks, None)):
        seen.append(block)
        first = next(filter(_is_content, map(without_damage, block.lines)), "")
    if re.match(r'\s*\[\s*(\{\s*("|$)|$)', first):
        cause = "this is no valid JSON array; remove any comment or code fence around it"
        raise InputError(cause, stream.name)
    has_text = any(line.strip() for block in seen for line in block.lines)
    # A damaged first line may have lost its brace, so then the next sound one decides.
    sound = (line for block in seen for line in block.lines if DAMAGE not in line)
    starts = first, next(filter(_is_content, sound), "")
    is_json = any(re.match(r'\s*\{\s*("|\}|$)', line) for line in starts)
    read = read_json_records if is_json else read_table_records
    return read(chain(seen, blocks), stream, layout, options) if has_text else iter(())


def read_implied_records(
    stream: Stream, options: ReadOptions
) -> tuple[Iterator[TextRecord] | None, Stream]:
    """Return the records of a JSON array that needs no named field, or else the whole stream."""
    elements, stream = sniff_array(stream, options)
    if elements is None or not (layout := implied_layout(elements)):
        return None, stream
    if layout.field:
        _log.info("%s: reading the field %r; --field names another", stream.name, layout.field)
    return read_array_records(stream, layout, options), stream


def implied_layout(elements: list[Any]) -> RecordLayout | None:
    """Return the layout of an array that begins so, if it holds strings, or objects with `text`."""
    first = next((element for element in elements if element is not None), "")
    if isinstance(first, dict):
        return RecordLayout(_USUAL_KEY, None) if _USUAL_KEY in first else None
    return RecordLayout(None, None)


def sniff_binary_table(stream: Stream) -> tuple[str | None, Stream]:
    """Return `WORKBOOK` or `PARQUET` if the file is one, and the whole stream."""
    start, chunks = peek(stream.chunks)
    kind = document_kind(start)
    return kind if kind in (WORKBOOK, PARQUET) else None, stream._replace(chunks=chunks)


def _is_content(line: str) -> bool:
    """Skip blank lines, comments and code fences, which would hide that JSON follows."""
    return bool(line.strip()) and not re.match(r"# |//|```", line)


def _read_lines(blocks: Iterator[NumberedLines], live: bool) -> Iterator[TextRecord | None]:
    for lines, first in blocks:
        numbers = range(first, first + len(lines))
        records = zip(numbers, lines, numbers, strict=True)
        is_damaged = DAMAGE in "".join(lines)
        yield from (r for r in records if DAMAGE not in r[1]) if is_damaged else records
        if live:
            yield None
