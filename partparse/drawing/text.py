"""Showing users' text in a terminal: escaped, measured and aligned."""

import re
from collections.abc import Iterator, Sequence

from wcwidth import wcswidth

# What would steer a terminal, reorder a line or make XML ill-formed.
_UNSHOWABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def visible(text: str) -> str:
    """Return the text with its control characters escaped, as in `\\x1b`."""
    return _UNSHOWABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def display_width(text: str) -> int:
    """Return the width of `visible` text in terminal cells. A Chinese character takes two."""
    return len(text) if text.isascii() else max(wcswidth(text), 0)


def table_lines(rows: Sequence[Sequence[str]], alignment: str) -> Iterator[str]:
    """Yield the rows as lines with aligned columns. `alignment` has a `<` or `>` for each column.

    >>> list(table_lines([["NP", "12"], ["SBAR", "3"]], "<>"))
    ['NP    12', 'SBAR   3']
    """
    widths = [max(map(display_width, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        padded = (
            text + " " * (width - display_width(text))
            if side == "<"
            else " " * (width - display_width(text)) + text
            for text, width, side in zip(row, widths, alignment, strict=True)
        )
        yield "  ".join(padded).rstrip(" ")
