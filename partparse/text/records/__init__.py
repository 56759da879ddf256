"""Files of many texts: a line each, a column of a table, or a key of JSON Lines."""

import re
from collections.abc import Iterator
from itertools import chain

from partparse.errors import InputError
from partparse.formats import ReadOptions
from partparse.formats.input.decoding import decode_blocks
from partparse.formats.input.paths import Stream
from partparse.text.records.fields import NO_TEXT, Layout, Record, Run
from partparse.text.records.objects import read_objects
from partparse.text.records.sheets import read_sheet

__all__ = ["NO_TEXT", "Layout", "Record", "read_records"]


def read_records(stream: Stream, layout: Layout, options: ReadOptions) -> Iterator[Record | None]:
    """The records in order, and `None` where the next may be slow to come."""
    blocks = decode_blocks(stream.chunks, stream.name, options.encoding)
    runs = (Run(data[:-1].decode().split("\n"), line) for data, line in blocks)
    if layout.field is None:
        return _read_lines(runs, stream.live)
    seen: list[Run] = []
    first = ""
    while not first and (run := next(runs, None)):
        seen.append(run)
        first = next(filter(str.strip, run.lines), "")
    if re.match(r"\s*\[\s*(\{|$)", first):
        cause = "this is one JSON array; expected an object a line, as `jq -c '.[]'` writes them"
        raise InputError(cause, stream.name)
    read = read_objects if re.match(r'\s*\{\s*("|\}|$)', first) else read_sheet
    return read(chain(seen, runs), stream, layout, options) if first else iter(())


def _read_lines(runs: Iterator[Run], live: bool) -> Iterator[Record | None]:
    for lines, first in runs:
        numbers = range(first, first + len(lines))
        yield from zip(numbers, lines, numbers, strict=True)
        if live:
            yield None
