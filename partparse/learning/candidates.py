"""Collecting candidates with the kernel, and grouping them by substring.

A candidate is a place where a group's substring occurs. Its window is its elements with their
neighbours. With the outcome that it should have had, it is a training example.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from partparse.grammar.model import Grammar
from partparse.grammar.rules import Rule, Substring
from partparse.learning.corpus import Array, Corpus, CorpusPart
from partparse.learning.gold_steps import GOLD_STEP_LEVEL, GOLD_STEP_START
from partparse.learning.replay import replay
from partparse.parsing.compiling.trie import last_edge
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.arrays import zeros
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.layout import CONTEXT, RECORD_WINDOW
from partparse.parsing.kernel.matcher import Matcher

Feature = tuple[int, str]  # a position and an attribute, as in a condition


class CandidateBatch(NamedTuple):
    """The candidates that the kernel met in one part of the corpus."""

    chart: Chart
    records: Array  # [candidate, layout.RECORD_*]
    groups: Array  # [candidate] the number of its substring
    widths: Array  # [candidate] the length of its substring

    def nodes(self, position: Array | int) -> Array:
        """Return each candidate's node at a position: 0 is its first element, -1 the one before."""
        rows = np.arange(len(self.records))
        nodes: Array = self.records[rows, RECORD_WINDOW + CONTEXT + position]
        return nodes

    def select(self, rows: Array) -> "CandidateBatch":
        return CandidateBatch(self.chart, self.records[rows], self.groups[rows], self.widths[rows])

    def examples(self, outcomes: Array, folds: Array) -> "Examples":
        values = np.asarray(self.chart.values)[: self.chart.nodes, : layout.LENGTH + 1]
        windows = self.records[:, RECORD_WINDOW:]
        return Examples(self.groups, outcomes, folds, windows, values.copy())


class Examples(NamedTuple):
    """Candidates with what each should build (0 is null) and its fold in cross-validation."""

    groups: Array  # [example]
    outcomes: Array  # [example]
    folds: Array  # [example]
    windows: Array  # [example, CONTEXT + position] -> node
    values: Array  # [node, attribute] -> symbol


class Group(NamedTuple):
    """All examples of one substring."""

    substring: Substring
    features: list[Feature]
    columns: Array  # [feature, example] -> symbol
    outcomes: Array  # [example]
    folds: Array  # [example]

    def select(self, rows: Array) -> "Group":
        columns = self.columns[:, rows]
        return self._replace(columns=columns, outcomes=self.outcomes[rows], folds=self.folds[rows])


class Collector:
    """Runs rules over parts of a corpus, and records where each of `substrings` occurs.

    `frame` gives the rules another grammar's tiers and guide.
    """

    def __init__(
        self,
        corpus: Corpus,
        substrings: Sequence[Substring],
        rules: list[Rule],
        frame: Grammar | None = None,
    ) -> None:
        # The kernel records only substrings that have a group, so each gets at least a null rule.
        ruled = {rule.substring for rule in rules}
        nulls = [Rule(substring, (), None) for substring in substrings if substring not in ruled]
        self.tables = corpus.compile(rules + nulls, frame)
        self._lexicon = corpus.lexicon_for(self.tables)
        self._widths = np.array([len(substring) for substring in substrings], np.intc)
        self._group_at = np.zeros(len(self.tables.trie), np.intc)
        for group, substring in enumerate(substrings):
            edge = last_edge(self.tables.trie, map(self.tables.tags.__getitem__, substring))
            self._group_at[edge] = group

    def collect(self, part: CorpusPart, steps: Array | None = None) -> CandidateBatch:
        """Return the candidates met in parsing a part, or in taking its gold `steps`."""
        chart = Chart()
        matcher = Matcher(self.tables, chart)
        room = 12 * len(part.types)  # a guess; if it is too small, the part is run again
        while True:
            records = zeros("i", room, RECORD_WINDOW + 2 * CONTEXT + self.tables.longest)
            if steps is None:
                matcher.parse(part.types.data, len(part.types), self._lexicon.data, records)
            else:
                chart.reserve(3 * len(part.types) + len(steps))
                matcher.load(part.types.data, len(part.types), self._lexicon.data, records)
                replay(matcher, chart, _by_sentence_and_level(steps, part).data)
            if matcher.recorded <= room:
                break
            room = matcher.recorded
        recorded = np.asarray(records)[: matcher.recorded]
        groups = self._group_at[recorded[:, layout.RECORD_EDGE]]
        return CandidateBatch(chart, recorded, groups, self._widths[groups])


def _by_sentence_and_level(steps: Array, part: CorpusPart) -> Array:
    starts = steps[:, GOLD_STEP_START]
    return steps[np.lexsort((starts, steps[:, GOLD_STEP_LEVEL], part.sentence_at()[starts]))]


class Grouping:
    """The examples of several parts, by substring. Features are looked up a group at a time."""

    def __init__(self, substrings: Sequence[Substring], parts: Sequence[Examples]) -> None:
        self._substrings = substrings
        offsets = np.cumsum([0, *(len(part.values) for part in parts)], dtype=np.intc)
        self._windows = np.concatenate([p.windows + offsets[n] for n, p in enumerate(parts)])
        self._values = np.concatenate([part.values for part in parts])
        self._outcomes = np.concatenate([part.outcomes for part in parts])
        self._folds = np.concatenate([part.folds for part in parts])
        groups = np.concatenate([part.groups for part in parts])
        self._order = np.argsort(groups, kind="stable")
        self._sizes = np.bincount(groups, minlength=len(substrings))
        self._ends = np.cumsum(self._sizes)

    def __len__(self) -> int:
        return len(self._outcomes)

    def batches(self, size: int) -> Iterator[list[int]]:
        """Yield the numbers of the non-empty groups, largest first, some `size` examples a time."""
        batch, examples = [], 0
        for group in np.argsort(-self._sizes, kind="stable")[: np.count_nonzero(self._sizes)]:
            batch.append(int(group))
            examples += self._sizes[group] + 100  # the overhead of a group, counted in examples
            if examples >= size:
                yield batch
                batch, examples = [], 0
        if batch:
            yield batch

    def rows(self, number: int) -> Array:
        """Return the numbers of a group's examples, which count through all parts."""
        return self._order[self._ends[number] - self._sizes[number] : self._ends[number]]

    def column(self, rows: Array, feature: Feature) -> Array:
        """Return the symbol that a feature has in each of these examples."""
        position, attribute = feature
        nodes = self._windows[rows, CONTEXT + position]
        symbols: Array = self._values[nodes, layout.COLUMN[attribute]]
        return symbols

    def group(self, number: int, features: Sequence[Feature]) -> Group:
        """Return a group, with those of the features that tell any of its examples apart."""
        rows = self.rows(number)
        windows = self._windows[rows]
        nodes = {p: self._values[windows[:, CONTEXT + p]].T for p in {p for p, _ in features}}
        useful: dict[tuple[int, bytes], Feature] = {}
        for position, attribute in features:
            column = nodes[position][layout.COLUMNS.index(attribute)].tobytes()
            # A column of two-byte symbols is constant if it equals itself shifted by one. Of equal
            # columns at one position, only the first is kept.
            if column[2:] != column[:-2]:
                useful.setdefault((position, column), (position, attribute))
        columns = np.frombuffer(b"".join(column for _, column in useful), np.uint16)
        return Group(
            self._substrings[number],
            list(useful.values()),
            columns.reshape(len(useful), len(rows)),
            self._outcomes[rows],
            self._folds[rows],
        )
