"""Parsing parts of the treebank, and counting how often each bracket of each rule is right."""

from collections.abc import Callable
from copy import copy
from typing import NamedTuple

import numpy as np

from partparse.learning.corpus import Array, Corpus, CorpusPart
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.matcher import Matcher
from partparse.parsing.kernel.tables import Tables


class StepCounts(NamedTuple):
    """How often each row of `Tables.steps` built a bracket, and how often the gold tree had it."""

    right: Array  # [step]
    built: Array  # [step]


class BracketCounter:
    """Scores parses of a corpus as `eval` does, but in arrays, since it is asked many times."""

    def __init__(self, corpus: Corpus) -> None:
        self._lexicon, params = corpus.lexicon, corpus.params
        self._scored = np.array([False, *map(params.scores, corpus.tokens)])  # [type]
        # [symbol] a number that equivalent labels share, or 0 for a label that is not scored
        self._labels = np.zeros(len(corpus.names), np.int64)
        numbers: dict[str, int] = {}
        for symbol, name in enumerate(corpus.names):
            if not params.deletes(name):
                self._labels[symbol] = numbers.setdefault(params.label(name), len(numbers) + 1)
        columns = [layout.GOLD_LABEL, layout.GOLD_START, layout.GOLD_END]
        self._parts = [  # each with its gold brackets
            (part, self._keys(part, *part.gold[1:, columns].T)[0]) for part in corpus.parts
        ]

    @property
    def gold(self) -> int:
        """The number of gold brackets."""
        return sum(len(gold) for _, gold in self._parts)

    def select(self, wanted: Callable[[int], bool]) -> "BracketCounter":
        """Return a counter for the parts whose numbers are wanted."""
        counter = copy(self)
        counter._parts = [part for number, part in enumerate(self._parts) if wanted(number)]
        return counter

    def count(self, tables: Tables) -> StepCounts:
        """Parse the parts, with tables that number their symbols as the corpus does."""
        chart, steps = Chart(), np.asarray(tables.steps)
        matcher = Matcher(tables, chart)
        right, built = np.zeros((2, len(steps)), int)
        for part, gold in self._parts:
            matcher.parse(part.types.data, len(part.types), self._lexicon.data)
            links = np.asarray(chart.links)[np.asarray(chart.brackets)[: chart.bracket_count]]
            step, start, end = links[:, [layout.STEP, layout.START, layout.END]].T
            keys, order = self._keys(part, steps[step, layout.STEP_LABEL], start, end)
            # A bracket that the parse has twice is right twice only if the gold tree has it twice.
            earlier = np.arange(len(keys)) - np.searchsorted(keys, keys)
            in_gold = np.searchsorted(gold, keys, "right") - np.searchsorted(gold, keys)
            right += np.bincount(step[order][earlier < in_gold], minlength=len(steps))
            built += np.bincount(step[order], minlength=len(steps))
        return StepCounts(right, built)

    def _keys(
        self, part: CorpusPart, symbols: Array, starts: Array, ends: Array
    ) -> tuple[Array, Array]:
        """Pack each scored bracket into a number. Return these sorted, with their old indices."""
        scored_before = np.append(0, np.cumsum(self._scored[part.types]))
        labels, starts, ends = self._labels[symbols], scored_before[starts], scored_before[ends]
        keys = (starts * len(scored_before) + ends) << 16 | labels
        scored = np.flatnonzero((starts < ends) & (labels > 0))
        order = scored[np.argsort(keys[scored], kind="stable")]
        return keys[order], order
