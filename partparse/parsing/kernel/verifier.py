"""Each bracket's chance of being right, judged in the finished parse."""

import cython
from cython.cimports.libc.math import exp

from partparse.grammar.features import PLACES
from partparse.parsing.kernel.arrays import View, zeros
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.tables import Tables

if not cython.compiled:
    from partparse.parsing.kernel.layout import *


class Verifier:
    """Runs a grammar's network, in integers so that every machine agrees."""

    def __init__(self, tables: Tables, chart: Chart) -> None:
        self.chart = chart
        self.places = zeros("i", len(PLACES))
        if tables.features and tables.slots and tables.weights:
            self.features, self.slots, self.weights = tables.features, tables.slots, tables.weights
            self.scale, self.offset, self.lean = tables.scale, tables.offset, tables.lean / ODDS_ONE
            self.rows = zeros("i", len(tables.features))

    def verify(self) -> None:
        """Replace the confidence that each bracket has from its rule or the guide, unless trusted."""
        with cython.nogil:
            for index in range(self.chart.bracket_count):
                node = self.chart.brackets[index]
                if self.chart.confidence[node] != CERTAIN:
                    self._look_around(node)
                    self.chart.confidence[node] = self._confidence()

    def surroundings(self) -> View:
        """For the learner: the node in each of the `PLACES`, for each bracket."""
        nodes = zeros("i", self.chart.bracket_count, len(PLACES))
        for index in range(self.chart.bracket_count):
            self._look_around(self.chart.brackets[index])
            for place in range(len(self.places)):
                nodes[index, place] = self.places[place]
        return memoryview(nodes)

    def _look_around(self, node: int) -> None:
        """Fill `places`, in the order of `PLACES`."""
        start, end = self.chart.links[node, START], self.chart.links[node, END]
        parent = self.chart.links[node, OWNER]
        left, right = self.chart.ending[start], self.chart.starting[end]
        self.places[0] = node
        self.places[1], self.places[2] = parent, self.chart.links[parent, OWNER]
        self.places[3], self.places[4] = self.chart.links[node, FIRST], self.chart.links[node, LAST]
        self.places[5], self.places[6] = left, right
        self.places[7] = self.chart.ending[self.chart.links[left, START]]
        self.places[8] = self.chart.starting[self.chart.links[right, END]]
        self.places[9], self.places[10] = start - 1, end
        self.places[11], self.places[12] = start - 2 if left else 0, end + 1 if right else 0
        self.places[13] = end - 1

    def _confidence(self) -> int:
        units = cython.declare(cython.short[UNITS])
        last = len(self.weights) - 1
        # In a loop of their own, the processor waits for many of these loads at once.
        for feature in range(len(self.rows)):
            node = self.places[self.features[feature, 0]]
            value = self.chart.values[node, self.features[feature, 1]]
            self.rows[feature] = self.slots[feature, value]
        for unit in range(UNITS):
            units[unit] = self.weights[last - 1, unit]
        for feature in range(len(self.rows)):
            row = self.rows[feature]
            for unit in range(UNITS):
                units[unit] += self.weights[row, unit]
        total = 0
        for unit in range(UNITS):
            total += max(units[unit], 0) * self.weights[last, unit]
        odds = self.offset + self.scale * total + self.lean * self.chart.links[self.places[0], ODDS]
        odds = exp(min(max(odds, -20.0), 20.0))
        confidence = cython.cast(cython.int, CERTAIN * odds / (1 + odds) + 0.5)
        return confidence if confidence < CERTAIN else CERTAIN - 1
