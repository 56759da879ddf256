"""The structure of a person's rule, fitted to a match whose length only now is known."""

import cython

from partparse.grammar.features import MAX_SUBSTRING
from partparse.parsing.kernel.arrays import copied, zeros
from partparse.parsing.kernel.cascade import Cascade
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.tables import Tables

if not cython.compiled:
    from partparse.parsing.kernel.layout import *

SURE_GRADE = 3  # about half a percent; the verifier has seen few better ones


class Shaper:
    """Fills in the width and head of each step, in its own copy of the `steps`."""

    def __init__(self, tables: Tables, chart: Chart, cascade: Cascade) -> None:
        assert tables.patterns
        self.chart, self.cascade = chart, cascade
        self.steps = copied(tables.steps, "i", len(tables.steps), STEP_COLUMNS)
        self.fitted = self.steps  # the same, in the type that the chart reads
        self.shapes, self.ranks = tables.patterns.shapes, tables.patterns.ranks
        self.first_step = tables.patterns.first_step
        self.starts = zeros("i", MAX_SUBSTRING + 1)  # the position of each element of the rule

    def begin(self, node: int) -> int:
        """Follow the match that the cascade has chosen, and return its rule's first step."""
        rule, element, end = self.cascade.rule, 0, 0
        state = self.cascade.read(rule, node, -1)
        while state >= 0:
            while element <= self.cascade.states[state, STATE_ELEMENT]:
                self.starts[element], element = self.chart.links[node, START], element + 1
            if self.cascade.states[state, STATE_SPLICED] and node >= self.chart.positions:
                self.chart.links[node, FATE] = SPLICED
            end, node = self.chart.links[node, END], self.chart.links[node, NEXT]
            state = self.cascade.read(rule, node, state)
        while element < len(self.starts):
            self.starts[element], element = end, element + 1
        return self.cascade.rules[rule, RULE_STEP]

    def fit(self, step: int) -> int:
        """Prepare a step, and return its first child; 0 if all its elements were left out."""
        shape = step - self.first_step
        position = self.starts[self.shapes[shape, SHAPE_START]]
        first = self.chart.starting[position]
        width = best = 0
        while position < self.starts[self.shapes[shape, SHAPE_END]]:
            node = self.chart.starting[position]
            rank = self.ranks[self.shapes[shape, SHAPE_RANKS], self.chart.values[node, LABEL]]
            if self.chart.links[node, FATE] == SPLICED:
                rank = SPLICED_RANK
            if rank > best or (rank == best and rank & 1):
                best, self.head, self.steps[step, STEP_HEAD] = rank, node, width
            position, width = self.chart.links[node, END], width + 1
        self.steps[step, STEP_WIDTH] = width
        return first if width else 0

    def disguise(self, node: int) -> None:
        """Let learned rules see the phrase just built as what it counts as.

        The verifier takes it as right, and holds the guide's doubt of it against no other phrase.
        """
        doubt = min(self.chart.values[node, PHRASE_DOUBT], NO_DOUBT + SURE_GRADE)
        self.chart.values[node, PHRASE_DOUBT] = doubt
        shape = self.chart.links[node, STEP] - self.first_step
        label, name = self.shapes[shape, SHAPE_LABEL], self.shapes[shape, SHAPE_CLASS]
        if not label:
            label, name = self.chart.values[self.head, LABEL], self.chart.values[self.head, CLASS]
        self.chart.values[node, LABEL], self.chart.values[node, CLASS] = label, name
        if label != name:  # it counts as a token
            self.chart.values[node, TAG] = label

    def reveal(self) -> None:
        """Give the phrases of the batch their own labels back."""
        for node in range(self.chart.positions, self.chart.nodes):
            self.chart.values[node, LABEL] = self.steps[self.chart.links[node, STEP], STEP_LABEL]
