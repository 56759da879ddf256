"""Fitting the structure of a user's pattern to a match.

The steps of a learned rule are fixed. But in `DT{?} JJ{*} NN -> NP`, the number of children and the
head are known only once the pattern has matched.
"""

import cython

from partparse.grammar.features import MAX_SUBSTRING
from partparse.parsing.kernel.arrays import copied, zeros
from partparse.parsing.kernel.cascade import Cascade
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.tables import Tables

if not cython.compiled:
    from partparse.parsing.kernel.layout import *

TRUSTED_GRADE = 3  # a doubt of about half a percent; the verifier has seen few lower ones


class StructureFitter:
    """Fills in the width and head of each step, in a private copy of `Tables.steps`."""

    def __init__(self, tables: Tables, chart: Chart, cascade: Cascade) -> None:
        assert tables.patterns
        self.chart, self.cascade = chart, cascade
        self.steps = copied(tables.steps, "i", len(tables.steps), STEP_COLUMNS)
        self.fitted_steps = self.steps  # the same array, with the const type that the chart wants
        self.templates, self.ranks = tables.patterns.shapes, tables.patterns.ranks
        self.first_step = tables.patterns.first_step
        self.starts = zeros("i", MAX_SUBSTRING + 1)  # [index in the substring] -> position

    def begin(self, node: int) -> int:
        """Follow the cascade's chosen match from `node` on, and return its rule's first step."""
        rule, element, end = self.cascade.rule, 0, 0
        state = self.cascade.next_state(rule, node, -1)
        while state >= 0:
            while element <= self.cascade.states[state, STATE_ELEMENT]:
                self.starts[element], element = self.chart.links[node, START], element + 1
            if self.cascade.states[state, STATE_SPLICED] and node >= self.chart.positions:
                self.chart.links[node, FATE] = SPLICED
            end, node = self.chart.links[node, END], self.chart.links[node, NEXT]
            state = self.cascade.next_state(rule, node, state)
        while element < len(self.starts):
            self.starts[element], element = end, element + 1
        return self.cascade.rules[rule, RULE_STEP]

    def fit(self, step: int) -> int:
        """Fill in a step and return its first child, or 0 if all its elements were left out."""
        template = step - self.first_step
        position = self.starts[self.templates[template, TEMPLATE_START]]
        first = self.chart.starting[position]
        width = best_rank = 0
        while position < self.starts[self.templates[template, TEMPLATE_END]]:
            node = self.chart.starting[position]
            rank = self.ranks[
                self.templates[template, TEMPLATE_RANKS], self.chart.values[node, LABEL]
            ]
            if self.chart.links[node, FATE] == SPLICED:
                rank = SPLICED_RANK
            # An odd rank comes from a head rule that takes the last of equal children.
            if rank > best_rank or (rank == best_rank and rank & 1):
                best_rank, self.head, self.steps[step, STEP_HEAD] = rank, node, width
            position, width = self.chart.links[node, END], width + 1
        self.steps[step, STEP_WIDTH] = width
        return first if width else 0

    def apply_counts_as(self, node: int) -> None:
        """Give a new phrase the label that it counts as: learned rules see `DATE=NP` as NP.

        The guide's doubt about it is capped too, so that the verifier does not hold that against
        the phrases around it.
        """
        doubt = min(self.chart.values[node, PHRASE_DOUBT], NO_DOUBT + TRUSTED_GRADE)
        self.chart.values[node, PHRASE_DOUBT] = doubt
        template = self.chart.links[node, STEP] - self.first_step
        label, label_class = (
            self.templates[template, TEMPLATE_LABEL],
            self.templates[template, TEMPLATE_CLASS],
        )
        if not label:
            label, label_class = (
                self.chart.values[self.head, LABEL],
                self.chart.values[self.head, CLASS],
            )
        self.chart.values[node, LABEL], self.chart.values[node, CLASS] = label, label_class
        if label != label_class:  # it counts as a token
            self.chart.values[node, TAG] = label

    def restore_labels(self) -> None:
        """Undo `apply_counts_as` for the labels of the whole batch."""
        for node in range(self.chart.positions, self.chart.nodes):
            self.chart.values[node, LABEL] = self.steps[self.chart.links[node, STEP], STEP_LABEL]
