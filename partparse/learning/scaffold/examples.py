"""Examples for the rules: the candidates in the states of a parse, and what each should build."""

from collections.abc import Iterator, Sequence

import numpy as np

from partparse.grammar.rules import Rule
from partparse.learning.candidates import CandidateBatch, Collector, Examples
from partparse.learning.corpus import Array, Corpus, CorpusPart
from partparse.learning.gold_steps import GOLD_STEP_START
from partparse.learning.scaffold.oracle import Oracle
from partparse.parallel.workers import Workers
from partparse.parsing.kernel import layout

FOLDS = 4  # part n of the corpus is in fold n % FOLDS
UNFINISHED = 1 << 30  # set in an outcome whose step leaves its phrase unfinished
_DELAY = 0.4  # the chance that a step of a gold derivation waits another level


class ExampleBuilder:
    """Makes training examples for the rules, from the corpus and any `silver` parts.

    `steps` has the gold derivation of each of `parts`. `substrings` are those that get a group, and
    `labels` those of the gold trees.
    """

    def __init__(
        self,
        corpus: Corpus,
        joiners: set[str],
        seed: int,
        workers: Workers,
        silver: Sequence[CorpusPart] = (),
    ) -> None:
        self.corpus, self.seed, self.workers = corpus, seed, workers
        tags = [corpus.symbols[tag] for tag in joiners]
        self.is_joiner = np.isin(corpus.lexicon[:, layout.TAG], tags).astype(np.uint8)
        self.parts = [*corpus.parts, *silver]
        self.steps = list(self.derive(self.parts))
        substrings = set().union(*map(self._substrings, self.parts, self.steps))
        # Any phrase may turn out to need another label.
        labels = {label for part in corpus.parts for label in part.gold[1:, layout.GOLD_LABEL]}
        substrings.update((label,) for label in labels)
        self.labels = {corpus.names[label] for label in labels}
        # Only silver trees have tags without a symbol.
        substrings = {row for row in substrings if layout.UNKNOWN not in row}
        self.substrings = sorted(tuple(corpus.names[label] for label in row) for row in substrings)

    def derive(self, parts: Sequence[CorpusPart]) -> Iterator[Array]:
        """Yield the gold derivation of each part; `gold_steps` names the columns."""
        return (_derive(part, self.is_joiner, (self.seed, 0, n)) for n, part in enumerate(parts))

    def _substrings(self, part: CorpusPart, steps: Array) -> set[tuple[int, ...]]:
        """Collect the symbols of the elements that each step joins."""
        # For each position, the label and the end of the highest element that starts there.
        labels = self.corpus.lexicon[part.types, layout.CLASS].tolist()
        ends = list(range(1, len(labels) + 1))
        substrings = set()
        columns = [GOLD_STEP_START, layout.STEP_WIDTH, layout.STEP_LABEL]
        for start, width, label in steps[:, columns].tolist():
            elements, end = [], start
            for _ in range(width):
                elements.append(labels[end])
                end = ends[end]
            substrings.add(tuple(elements))
            labels[start], ends[start] = label, end
        return substrings

    def examples(self, stage: str, rules: list[Rule] | None) -> list[Examples]:
        """Return each part's examples, from parsing with `rules` or else from the gold steps.

        `stage` is the name of the progress bar.
        """
        collector = Collector(self.corpus, self.substrings, rules or [])
        tasks = (
            (collector, part, None if rules else self.steps[n], self.is_joiner, n, self.seed)
            for n, part in enumerate(self.parts)
        )
        return self.workers.map(stage, _make_examples, tasks, len(self.steps))


def _oracle(part: CorpusPart, is_joiner: Array) -> Oracle:
    return Oracle(part.gold.data, part.lowest.data, is_joiner[part.types].data)


def _derive(part: CorpusPart, is_joiner: Array, seed: Sequence[int]) -> Array:
    delays = np.random.default_rng(seed).geometric(1 - _DELAY, len(part.types) + len(part.gold)) - 1
    steps = np.asarray(_oracle(part, is_joiner).derive(delays.astype(np.intc).data))
    return steps[steps[:, layout.STEP_WIDTH] > 0]


def _make_examples(
    collector: Collector,
    part: CorpusPart,
    steps: Array | None,
    is_joiner: Array,
    number: int,
    seed: int,
) -> Examples:
    candidates = collector.collect(part, steps)
    random = np.random.default_rng((seed, 2 if steps is None else 1, number))
    candidates = one_of_each(candidates, random.permutation(len(candidates.groups)))
    outcomes = judge(candidates, part, is_joiner)
    outcomes[(outcomes > 0) & _leaves_unfinished(candidates, outcomes, part, is_joiner)] |= (
        UNFINISHED
    )
    return candidates.examples(outcomes, np.full(len(outcomes), number % FOLDS, np.uint8))


def one_of_each(candidates: CandidateBatch, order: Array) -> CandidateBatch:
    """Of the candidates with the same elements, keep the first in this `order`.

    Elements are met again whenever a neighbour changes. Counting each meeting would make one
    sentence look like much evidence.
    """
    elements = candidates.nodes(0).astype(np.int64) << 32 | candidates.nodes(candidates.widths - 1)
    return candidates.select(np.sort(order[np.unique(elements[order], return_index=True)[1]]))


def judge(candidates: CandidateBatch, part: CorpusPart, is_joiner: Array) -> Array:
    """Return what each candidate should build, as `Oracle.judge` encodes it."""
    outcomes = np.zeros(len(candidates.groups), np.intc)
    _oracle(part, is_joiner).judge(
        candidates.chart, candidates.records.data, candidates.widths.data, outcomes.data
    )
    return outcomes


def _leaves_unfinished(
    candidates: CandidateBatch, outcomes: Array, part: CorpusPart, is_joiner: Array
) -> Array:
    """Say for each candidate whether its phrase must still grow to the right, beyond joiners."""
    words_before = np.cumsum([0, *(is_joiner[part.types] == 0)])
    last = candidates.nodes(candidates.widths - 1)
    ends = words_before[np.asarray(candidates.chart.links)[last, layout.END]]
    gold_ends = words_before[part.gold[:, layout.GOLD_END]]
    gold = span_keys(part.gold[:, layout.GOLD_LABEL], 0 * gold_ends, gold_ends)
    return np.isin(span_keys(outcomes >> layout.SPLICE_BITS, 0 * ends, ends), gold, invert=True)


def span_keys(labels: Array, starts: Array, ends: Array) -> Array:
    """Pack labelled spans into one integer each, so that sets of them can be compared."""
    keys: Array = (starts.astype(np.int64) << 23 | ends) << 16 | labels
    return keys
