"""Files of many texts: a line each, a column of a table, or a key of JSON Lines."""

import re
from collections.abc import Iterator
from itertools import chain

from partparse.errors import InputError
from partparse.formats import ReadOptions
from partparse.formats.input.decoding import decode_blocks
from partparse.formats.input.paths import Stream
from partparse.text.records.fields import NO_TEXT, RecordLayout, Run, TextRecord
from partparse.text.records.objects import read_objects
from partparse.text.records.sheets import read_sheet

__all__ = ["NO_TEXT", "RecordLayout", "TextRecord", "read_records"]

_MOST_RUNS = 100  # to look through for a first line of content


def read_records(
    stream: Stream, layout: RecordLayout, options: ReadOptions
) -> Iterator[TextRecord | None]:
    """The records in order, and `None` where the next may be slow to come."""
    blocks = decode_blocks(stream.chunks, stream.name, options.encoding)
    runs = (Run(data[:-1].decode().split("\n"), line) for data, line in blocks)
    if layout.field is None:
        return _read_lines(runs, stream.live)
    seen: list[Run] = []
    first = ""
    while not first and len(seen) < _MOST_RUNS and (run := next(runs, None)):
        seen.append(run)
        first = next(filter(_is_content, run.lines), "")
    if re.match(r"\s*\[\s*(\{|$)", first):
        cause = "this is one JSON array; expected an object a line, as `jq -c '.[]'` writes them"
        raise InputError(cause, stream.name)
    has_text = any(line.strip() for run in seen for line in run.lines)
    read = read_objects if re.match(r'\s*\{\s*("|\}|$)', first) else read_sheet
    return read(chain(seen, runs), stream, layout, options) if has_text else iter(())


def _is_content(line: str) -> bool:
    """Not a comment or a fence, which would hide that JSON follows."""
    return bool(line.strip()) and not re.match(r"# |//|```", line)


def _read_lines(runs: Iterator[Run], live: bool) -> Iterator[TextRecord | None]:
    for lines, first in runs:
        numbers = range(first, first + len(lines))
        yield from zip(numbers, lines, numbers, strict=True)
        if live:
            yield None
