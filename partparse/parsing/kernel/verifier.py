"""The verifier, which estimates each bracket's chance of being right in the finished parse."""

import cython
from cython.cimports.libc.math import exp

from partparse.grammar.features import VERIFIER_PLACES
from partparse.parsing.kernel.arrays import View, zeros
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.tables import Tables

if not cython.compiled:
    from partparse.parsing.kernel.layout import *


class Verifier:
    """Runs the verifier's network, with sums in integers so that every machine agrees."""

    def __init__(self, tables: Tables, chart: Chart) -> None:
        self.chart = chart
        self.nodes = zeros("i", len(VERIFIER_PLACES))
        if tables.features and tables.slots and tables.weights:
            self.features, self.slots, self.weights = tables.features, tables.slots, tables.weights
            self.scale, self.offset, self.lean = tables.scale, tables.offset, tables.lean / ODDS_ONE
            self.rows = zeros("i", len(tables.features))  # [feature] -> row of `weights`

    def verify(self) -> None:
        """Replace each bracket's confidence from its rule or the guide, unless it is trusted."""
        with cython.nogil:
            for index in range(self.chart.bracket_count):
                node = self.chart.brackets[index]
                if self.chart.confidence[node] != CERTAIN:
                    self._find_surroundings(node)
                    self.chart.confidence[node] = self._confidence()

    def surroundings(self) -> View:
        """Return the nodes around each bracket, as `[bracket, AT_*]`, for the learner."""
        table = zeros("i", self.chart.bracket_count, len(VERIFIER_PLACES))
        for index in range(self.chart.bracket_count):
            self._find_surroundings(self.chart.brackets[index])
            for place in range(len(self.nodes)):
                table[index, place] = self.nodes[place]
        return memoryview(table)

    def _find_surroundings(self, node: int) -> None:
        """Fill `nodes` with the nodes around a bracket."""
        start, end = self.chart.links[node, START], self.chart.links[node, END]
        parent = self.chart.links[node, OWNER]
        left, right = self.chart.ending[start], self.chart.starting[end]
        self.nodes[AT_SELF] = node
        self.nodes[AT_PARENT], self.nodes[AT_GRANDPARENT] = parent, self.chart.links[parent, OWNER]
        self.nodes[AT_FIRST] = self.chart.links[node, FIRST]
        self.nodes[AT_LAST] = self.chart.links[node, LAST]
        self.nodes[AT_LEFT], self.nodes[AT_RIGHT] = left, right
        self.nodes[AT_LEFT2] = self.chart.ending[self.chart.links[left, START]]
        self.nodes[AT_RIGHT2] = self.chart.starting[self.chart.links[right, END]]
        self.nodes[AT_BEFORE], self.nodes[AT_AFTER] = start - 1, end
        self.nodes[AT_BEFORE2] = start - 2 if left else 0
        self.nodes[AT_AFTER2] = end + 1 if right else 0
        self.nodes[AT_LAST_TOKEN] = end - 1

    def _confidence(self) -> int:
        """Return the confidence of the bracket that `nodes` describes."""
        units = cython.declare(cython.short[UNITS])
        bias_row, output_row = len(self.weights) - 2, len(self.weights) - 1
        # The look-ups have a loop of their own, so that their cache misses overlap.
        for feature in range(len(self.rows)):
            node = self.nodes[self.features[feature, FEATURE_NODE]]
            value = self.chart.values[node, self.features[feature, FEATURE_VALUE]]
            self.rows[feature] = self.slots[feature, value]
        for unit in range(UNITS):
            units[unit] = self.weights[bias_row, unit]
        for feature in range(len(self.rows)):
            row = self.rows[feature]
            for unit in range(UNITS):
                units[unit] += self.weights[row, unit]
        total = 0
        for unit in range(UNITS):
            total += max(units[unit], 0) * self.weights[output_row, unit]
        guide_odds = self.chart.links[self.nodes[AT_SELF], ODDS]
        odds = self.offset + self.scale * total + self.lean * guide_odds
        odds = exp(min(max(odds, -20.0), 20.0))
        confidence = cython.cast(cython.int, CERTAIN * odds / (1 + odds) + 0.5)
        # CERTAIN is kept for trusted rules, whose brackets no θ dissolves.
        return confidence if confidence < CERTAIN else CERTAIN - 1
