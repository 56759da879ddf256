"""Collecting candidates with the kernel, and grouping them by substring."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from partparse.grammar.rules import Rule, Substring
from partparse.learning.corpus import Array, Corpus, Part
from partparse.learning.replay import replay
from partparse.parsing.compiling.trie import last_edge
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.arrays import zeros
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.layout import CONTEXT, RECORD_WINDOW
from partparse.parsing.kernel.matcher import Matcher

Feature = tuple[int, str]  # a position and an attribute, as in a condition


class Candidates(NamedTuple):
    """Each occurrence of a group's substring that the kernel met in one part."""

    chart: Chart
    records: Array
    groups: Array
    widths: Array

    def nodes(self, position: Array | int) -> Array:
        """Each candidate's node at a position of its window."""
        rows = np.arange(len(self.records))
        nodes: Array = self.records[rows, RECORD_WINDOW + CONTEXT + position]
        return nodes

    def select(self, rows: Array) -> "Candidates":
        return Candidates(self.chart, self.records[rows], self.groups[rows], self.widths[rows])

    def examples(self, outcomes: Array, folds: Array) -> "Examples":
        values = np.asarray(self.chart.values)[: self.chart.nodes, : layout.LENGTH + 1]
        windows = self.records[:, RECORD_WINDOW:]
        return Examples(self.groups, outcomes, folds, windows, values.copy())


class Examples(NamedTuple):
    """Candidates with what each should build (0 is null) and its fold in cross-validation."""

    groups: Array
    outcomes: Array
    folds: Array
    windows: Array  # rows of `values`
    values: Array


class Group(NamedTuple):
    """All examples of one substring."""

    substring: Substring
    features: list[Feature]
    columns: Array  # [feature, example] -> symbol
    outcomes: Array
    folds: Array


class Collector:
    """Runs a grammar over parts of a corpus. It has a group for each of `substrings`."""

    def __init__(self, corpus: Corpus, substrings: Sequence[Substring], rules: list[Rule]) -> None:
        # The kernel records only substrings that have a group, so each gets at least a null rule.
        ruled = {rule.substring for rule in rules}
        nulls = [Rule(substring, (), None) for substring in substrings if substring not in ruled]
        self._tables, self._lexicon = corpus.compile(rules + nulls), corpus.lexicon
        self._widths = np.array([len(substring) for substring in substrings], np.intc)
        self._group_at = np.zeros(len(self._tables.trie), np.intc)
        for group, substring in enumerate(substrings):
            self._group_at[
                last_edge(self._tables.trie, map(self._tables.tags.__getitem__, substring))
            ] = group

    def collect(self, part: Part, steps: Array | None = None) -> Candidates:
        """The candidates met in parsing a part or, given `steps`, in building its gold trees."""
        chart = Chart()
        matcher = Matcher(self._tables, chart)
        room = 12 * len(part.types)
        while True:
            records = zeros("i", room, RECORD_WINDOW + 2 * CONTEXT + self._tables.longest)
            if steps is None:
                matcher.parse(part.types.data, len(part.types), self._lexicon.data, records)
            else:
                chart.reserve(3 * len(part.types) + len(steps))
                matcher.load(part.types.data, len(part.types), self._lexicon.data, records)
                replay(matcher, chart, _in_order(steps, part).data)
            if matcher.recorded <= room:
                break
            room = matcher.recorded
        found = np.asarray(records)[: matcher.recorded]
        groups = self._group_at[found[:, layout.RECORD_EDGE]]
        return Candidates(chart, found, groups, self._widths[groups])


def _in_order(steps: Array, part: Part) -> Array:
    starts = steps[:, layout.STEP_OFFSET]
    return steps[np.lexsort((starts, steps[:, layout.STEP_LINE], part.sentence_at()[starts]))]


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
        """The groups that have examples, largest first, in runs of about `size` examples."""
        batch, examples = [], 0
        for group in np.argsort(-self._sizes, kind="stable")[: np.count_nonzero(self._sizes)]:
            batch.append(int(group))
            examples += self._sizes[group] + 100  # the least that a group costs
            if examples >= size:
                yield batch
                batch, examples = [], 0
        if batch:
            yield batch

    def group(self, number: int, features: Sequence[Feature]) -> Group:
        """A group, with those of the features that tell any of its examples apart."""
        rows = self._order[self._ends[number] - self._sizes[number] : self._ends[number]]
        windows = self._windows[rows]
        nodes = {p: self._values[windows[:, CONTEXT + p]].T for p in {p for p, _ in features}}
        useful: dict[tuple[int, bytes], Feature] = {}
        for position, attribute in features:
            column = nodes[position][layout.COLUMNS.index(attribute)].tobytes()
            if column[2:] != column[:-2]:  # not constant; and a copy of another is left out
                useful.setdefault((position, column), (position, attribute))
        columns = np.frombuffer(b"".join(column for _, column in useful), np.uint16)
        return Group(
            self._substrings[number],
            list(useful.values()),
            columns.reshape(len(useful), len(rows)),
            self._outcomes[rows],
            self._folds[rows],
        )
