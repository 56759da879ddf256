"""Examples for the rules: the candidates in the states of a parse, and what each should build."""

from collections.abc import Sequence

import numpy as np

from partparse.grammar.rules import Rule
from partparse.learning.candidates import Collector, Examples
from partparse.learning.corpus import Array, Corpus, Part
from partparse.learning.scaffold.oracle import Oracle
from partparse.parallel.workers import Workers
from partparse.parsing.kernel import layout

FOLDS = 4  # part n of the corpus is in fold n % FOLDS
_DELAY = 0.4  # the chance that a step of a gold derivation waits another level


class Tutor:
    """Knows the steps of the gold trees, and what would be best in any state of a parse."""

    def __init__(
        self,
        corpus: Corpus,
        joiners: set[str],
        seed: int,
        workers: Workers,
        silver: Sequence[Part] = (),
    ) -> None:
        self.corpus, self.seed, self.workers = corpus, seed, workers
        tags = [corpus.symbols[tag] for tag in joiners]
        self.joins = np.isin(corpus.lexicon[:, layout.TAG], tags).astype(np.uint8)
        self.parts = [*corpus.parts, *silver]
        self.steps = self.derive(self.parts)
        found = set().union(*map(self._substrings, self.parts, self.steps))
        # Any phrase may turn out to need another label.
        labels = {label for part in corpus.parts for label in part.gold[1:, layout.GOLD_LABEL]}
        found.update((label,) for label in labels)
        self.labels = {corpus.names[label] for label in labels}
        # Only silver trees have tags without a symbol.
        found = {row for row in found if layout.UNKNOWN not in row}
        self.substrings = sorted(tuple(corpus.names[label] for label in row) for row in found)

    def derive(self, parts: Sequence[Part]) -> list[Array]:
        return [_derive(part, self.joins, (self.seed, 0, n)) for n, part in enumerate(parts)]

    def _substrings(self, part: Part, steps: Array) -> set[tuple[int, ...]]:
        labels = self.corpus.lexicon[part.types, layout.CLASS].tolist()
        ends = list(range(1, len(labels) + 1))
        found = set()
        for start, width, label in steps[:, : layout.STEP_LABEL + 1].tolist():
            elements, end = [], start
            for _ in range(width):
                elements.append(labels[end])
                end = ends[end]
            found.add(tuple(elements))
            labels[start], ends[start] = label, end
        return found

    def examples(self, name: str, rules: list[Rule] | None) -> list[Examples]:
        """From the parser's own states with these rules, or else from the gold derivations."""
        collector = Collector(self.corpus, self.substrings, rules or [])
        tasks = (
            (collector, part, None if rules else self.steps[n], self.joins, n, self.seed)
            for n, part in enumerate(self.parts)
        )
        return self.workers.map(name, _make_examples, tasks, len(self.steps))


def _oracle(part: Part, joins: Array) -> Oracle:
    return Oracle(part.gold.data, part.lowest.data, joins[part.types].data)


def _derive(part: Part, joins: Array, seed: Sequence[int]) -> Array:
    delays = np.random.default_rng(seed).geometric(1 - _DELAY, len(part.types) + len(part.gold)) - 1
    steps = np.asarray(_oracle(part, joins).derive(delays.astype(np.intc).data))
    return steps[steps[:, layout.STEP_WIDTH] > 0]


def _make_examples(
    collector: Collector, part: Part, steps: Array | None, joins: Array, number: int, seed: int
) -> Examples:
    found = collector.collect(part, steps)
    # The same elements are met again whenever a neighbour changes. Counting each meeting would
    # make one sentence look like much evidence, so one is drawn at random.
    order = np.random.default_rng((seed, 1 + (steps is None), number)).permutation(
        len(found.groups)
    )
    elements = found.nodes(0).astype(np.int64) << 32 | found.nodes(found.widths - 1)
    found = found.select(np.sort(order[np.unique(elements[order], return_index=True)[1]]))
    outcomes = np.zeros(len(found.groups), np.intc)
    _oracle(part, joins).judge(found.chart, found.records.data, found.widths.data, outcomes.data)
    return found.examples(outcomes, np.full(len(outcomes), number % FOLDS, np.uint8))
