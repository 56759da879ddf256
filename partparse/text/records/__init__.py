"""Reading files of many texts, or records: lines, a table's column, or a key of JSON Lines."""

import re
from collections.abc import Iterator
from itertools import chain

from partparse.errors import InputError
from partparse.formats import ReadOptions
from partparse.formats.input.decoding import decode_blocks
from partparse.formats.input.paths import Stream
from partparse.text.records.delimited import read_table_records
from partparse.text.records.fields import NO_TEXT, NumberedLines, RecordLayout, TextRecord
from partparse.text.records.jsonl import read_json_records

__all__ = ["NO_TEXT", "RecordLayout", "TextRecord", "read_records"]

_MAX_LEADING_BLOCKS = 100  # to look through for a first line of content


def read_records(
    stream: Stream, layout: RecordLayout, options: ReadOptions
) -> Iterator[TextRecord | None]:
    """Yield a file's records in order, and `None` where a pipe may pause before the next.

    If the layout names a field, the first line of content shows whether this is JSON or a table.
    """
    decoded = decode_blocks(stream.chunks, stream.name, options.encoding)
    blocks = (NumberedLines(data[:-1].decode().split("\n"), line) for data, line in decoded)
    if layout.field is None:
        return _read_lines(blocks, stream.live)
    seen: list[NumberedLines] = []
    first = ""
    while not first and len(seen) < _MAX_LEADING_BLOCKS and (block := next(blocks, None)):
        seen.append(block)
        first = next(filter(_is_content, block.lines), "")
    if re.match(r"\s*\[\s*(\{|$)", first):
        cause = "this is one JSON array; expected an object a line, as `jq -c '.[]'` writes them"
        raise InputError(cause, stream.name)
    has_text = any(line.strip() for block in seen for line in block.lines)
    read = read_json_records if re.match(r'\s*\{\s*("|\}|$)', first) else read_table_records
    return read(chain(seen, blocks), stream, layout, options) if has_text else iter(())


def _is_content(line: str) -> bool:
    """Skip blank lines, comments and code fences, which would hide that JSON follows."""
    return bool(line.strip()) and not re.match(r"# |//|```", line)


def _read_lines(blocks: Iterator[NumberedLines], live: bool) -> Iterator[TextRecord | None]:
    for lines, first in blocks:
        numbers = range(first, first + len(lines))
        yield from zip(numbers, lines, numbers, strict=True)
        if live:
            yield None
