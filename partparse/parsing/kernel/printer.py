"""Printing a chart as bracketed lines, by copying pieces of text that were encoded beforehand."""

from array import array
from itertools import accumulate, islice

import cython

from partparse.parsing.kernel.arrays import View, zeros
from partparse.parsing.kernel.chart import Chart
from partparse.tree import ROOT, escape

if not cython.compiled:
    from partparse.parsing.kernel.layout import *


class Printer:
    """Keeps the pieces end to end in `pool`, with piece n from `ends[n]` to `ends[n + 1]`.

    Piece 0 is "(TOP". Piece n opens the phrase of symbol n, as in " (NP". Then comes a piece for
    each word type, such as " (DT the)".
    """

    def __init__(self, symbols: list[str], chart: Chart) -> None:
        self.chart = chart
        self.pool, self.ends = bytearray(COPY_BYTES), array("q", [0])
        openings = [f"({ROOT}".encode(), *(f" ({escape(label)}".encode() for label in symbols)]
        self.labels, self.widest = len(symbols), max(map(len, openings))
        self.add(openings)
        self.out, self.closing = zeros("B", 0), zeros("i", 0)  # [position] -> brackets to close

    def add(self, pieces: list[bytes]) -> None:
        """Append the pieces of the next word types."""
        used = len(self.pool) - COPY_BYTES
        self.ends.extend(islice(accumulate(map(len, pieces), initial=used), 1, None))
        self.pool[used:] = b"".join(pieces) + bytes(COPY_BYTES)

    def brackets(self, min_confidence: int, tagging: bool) -> bytes:
        """Return the batch as lines of the brackets that have at least `min_confidence`.

        With `tagging`, a word type's piece has only its word, and the tag comes from the chart.
        """
        self.tagging = tagging
        self.pieces = memoryview(self.pool)
        self.piece_ends = memoryview(self.ends)
        size = self._max_size()
        if len(self.out) < size:
            self.out = zeros("B", 2 * size)
        if len(self.closing) <= self.chart.positions:
            self.closing = zeros("i", 2 * self.chart.positions)
        with cython.nogil:
            self._print(min_confidence)
        self.pieces, self.piece_ends = zeros("B", 0), zeros("q", 0)  # a viewed array cannot grow
        return bytes(self.out[: self.size])

    def _max_size(self) -> int:
        size = self.chart.bracket_count + 2 * self.chart.positions
        size *= self.widest + 2
        for position in range(self.chart.positions):
            piece = self.labels + self.chart.types[position]
            size += self.piece_ends[piece + 1] - self.piece_ends[piece]
        return size + COPY_BYTES

    def _print(self, min_confidence: int) -> None:
        self.size = bracket = 0
        for position in range(1, self.chart.positions):
            if not self.chart.types[position - 1]:
                self._append(0)
            if not self.chart.types[position]:
                self.out[self.size], self.out[self.size + 1] = CLOSING_BRACKET, NEWLINE
                self.size += 2
                continue
            while bracket < self.chart.bracket_count:
                node = self.chart.brackets[bracket]
                if self.chart.links[node, START] != position:
                    break
                if self.chart.confidence[node] >= min_confidence:
                    self._append(self.chart.values[node, LABEL])
                    self.closing[self.chart.links[node, END] - 1] += 1
                bracket += 1
            if self.tagging:
                self._append(self.chart.values[position, TAG])
            self._append(self.labels + self.chart.types[position])
            for _ in range(self.closing[position]):
                self.out[self.size] = CLOSING_BRACKET
                self.size += 1
            self.closing[position] = 0

    def _append(self, piece: int) -> None:
        start, length = self.piece_ends[piece], self.piece_ends[piece + 1] - self.piece_ends[piece]
        size = self.size
        self.size = size + length
        # Copying too much is faster than stopping at the right byte. What follows overwrites it.
        while length > 0:
            _copy(self.pieces, start, self.out, size)
            start, size, length = start + COPY_BYTES, size + COPY_BYTES, length - COPY_BYTES


def _copy(source: View, start: int, target: View, target_start: int) -> None:
    """Copy `COPY_BYTES`. The local array cannot overlap anything, so C uses a few wide moves."""
    chunk = cython.declare(cython.uchar[COPY_BYTES])
    for index in range(COPY_BYTES):
        chunk[index] = source[start + index]
    for index in range(COPY_BYTES):
        target[target_start + index] = chunk[index]
