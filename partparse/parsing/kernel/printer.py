"""A chart as lines of brackets, put together from pieces that Python spelled out beforehand."""

from array import array
from itertools import accumulate, islice

import cython

from partparse.parsing.kernel.arrays import View, zeros
from partparse.parsing.kernel.chart import Chart
from partparse.tree import ROOT, escape

if not cython.compiled:
    from partparse.parsing.kernel.layout import *


class Printer:
    """Piece 0 opens a sentence and piece n the phrase of symbol n. Those of the types follow."""

    def __init__(self, symbols: list[str], chart: Chart) -> None:
        self.chart = chart
        self.pool, self.ends = bytearray(COPY_BYTES), array("q", [0])
        openings = [f"({ROOT}".encode(), *(f" ({escape(label)}".encode() for label in symbols)]
        self.labels, self.widest = len(symbols), max(map(len, openings))
        self.add(openings)
        self.out, self.closing = zeros("B", 0), zeros("i", 0)

    def add(self, pieces: list[bytes]) -> None:
        """Take the pieces of the next types."""
        used = len(self.pool) - COPY_BYTES
        self.ends.extend(islice(accumulate(map(len, pieces), initial=used), 1, None))
        self.pool[used:] = b"".join(pieces) + bytes(COPY_BYTES)

    def brackets(self, least: int, tagging: bool) -> bytes:
        """The batch, with the brackets that have at least this confidence.

        With `tagging`, a type's piece has only its word, and the chart has its tag.
        """
        self.tagging = tagging
        self.pieces = memoryview(self.pool)
        self.piece_ends = memoryview(self.ends)
        size = self._measure()
        if len(self.out) < size:
            self.out = zeros("B", 2 * size)
        if len(self.closing) <= self.chart.positions:
            self.closing = zeros("i", 2 * self.chart.positions)
        with cython.nogil:
            self._print(least)
        self.pieces, self.piece_ends = zeros("B", 0), zeros("q", 0)  # a viewed array cannot grow
        return bytes(self.out[: self.size])

    def _measure(self) -> int:
        size = self.chart.bracket_count + 2 * self.chart.positions
        size *= self.widest + 2
        for position in range(self.chart.positions):
            piece = self.labels + self.chart.types[position]
            size += self.piece_ends[piece + 1] - self.piece_ends[piece]
        return size + COPY_BYTES

    def _print(self, least: int) -> None:
        self.size = bracket = 0
        for position in range(1, self.chart.positions):
            if not self.chart.types[position - 1]:
                self._put(0)
            if not self.chart.types[position]:
                self.out[self.size], self.out[self.size + 1] = 41, 10  # ")" and the line end
                self.size += 2
                continue
            while bracket < self.chart.bracket_count:
                node = self.chart.brackets[bracket]
                if self.chart.links[node, START] != position:
                    break
                if self.chart.confidence[node] >= least:
                    self._put(self.chart.values[node, LABEL])
                    self.closing[self.chart.links[node, END] - 1] += 1
                bracket += 1
            if self.tagging:
                self._put(self.chart.values[position, TAG])
            self._put(self.labels + self.chart.types[position])
            for _ in range(self.closing[position]):
                self.out[self.size] = 41
                self.size += 1
            self.closing[position] = 0

    def _put(self, piece: int) -> None:
        start, length = self.piece_ends[piece], self.piece_ends[piece + 1] - self.piece_ends[piece]
        size = self.size
        self.size = size + length
        # Copying too much is faster than stopping at the right byte. What follows overwrites it.
        while length > 0:
            _copy(self.pieces, start, self.out, size)
            start, size, length = start + COPY_BYTES, size + COPY_BYTES, length - COPY_BYTES


def _copy(source: View, start: int, target: View, place: int) -> None:
    """Through local variables, which nothing can overlap, this becomes a few wide moves."""
    chunk = cython.declare(cython.uchar[COPY_BYTES])
    for index in range(COPY_BYTES):
        chunk[index] = source[start + index]
    for index in range(COPY_BYTES):
        target[place + index] = chunk[index]
