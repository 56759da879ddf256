"""The default method: build on the best guess, then let a verifier take the doubtful ones away."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from partparse.grammar.features import ATTRIBUTES, CONTEXT, WORD_ATTRIBUTES
from partparse.grammar.model import Grammar
from partparse.grammar.rules import Condition, Element, Rule, Structure, Substring
from partparse.learning.candidates import Collector, Examples, Feature, Group, Grouping
from partparse.learning.corpus import Array, Corpus, Part
from partparse.learning.grower import Grower
from partparse.learning.scaffold.oracle import Oracle
from partparse.learning.scaffold.verification import HeldOut, fit_verifier
from partparse.learning.trees import Node, list_rules
from partparse.learning.work import Workers
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.layout import SPLICE_BITS

TIERS = (5.0, 15.0, 30.0, 50.0, 70.0, 85.0, 95.0)
MIN_WORD_COUNT = 3
_FOLDS = 4
_DELAY = 0.4  # the chance that a step of a gold derivation waits another level
_LEAST_CHANCE = 0.01  # of a guess; even a poor one lets the phrases above it be built
_MAX_OUTCOMES = 8  # of a group
_BATCH = 50_000  # examples in a task
_FARTHER = (
    "class label tag word first_tag last_tag last_word last_child length",
    "class label tag last_word",
)


def learn_scaffold(
    corpus: Corpus, joiners: set[str], seed: int, workers: Workers
) -> tuple[Grammar, HeldOut, int]:
    """The grammar, how it did on held-out folds, and the number of groups that were tried."""
    teacher = _Teacher(corpus, joiners, seed, workers)
    examples = teacher.examples("following the gold trees", None)
    (first,) = teacher.fit("growing first rules", examples, [None])
    examples += teacher.examples("parsing with the first rules", first)
    folds = range(min(_FOLDS, len(corpus.parts)))
    rules, *partial = teacher.fit("growing the rules", examples, [None, *folds])
    del examples
    verifier, held_out = fit_verifier(corpus, partial, seed, workers)
    return replace(corpus.frame, rules=rules, verifier=verifier), held_out, len(teacher.substrings)


class _Teacher:
    """Makes examples from the states of a parse, and rules from examples."""

    def __init__(self, corpus: Corpus, joiners: set[str], seed: int, workers: Workers) -> None:
        self.corpus, self.seed, self.workers = corpus, seed, workers
        tags = [corpus.symbols[tag] for tag in joiners]
        self.joins = np.isin(corpus.lexicon[:, layout.TAG], tags).astype(np.uint8)
        self.steps = [
            _derive(part, self.joins, (seed, 0, number)) for number, part in enumerate(corpus.parts)
        ]
        found = set().union(*map(self._substrings, corpus.parts, self.steps))
        # Any phrase may turn out to need another label.
        found.update(
            (label,) for part in corpus.parts for label in part.gold[1:, layout.GOLD_LABEL]
        )
        self.substrings = sorted(tuple(corpus.names[label] for label in row) for row in found)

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
            for n, part in enumerate(self.corpus.parts)
        )
        return self.workers.map(name, _make_examples, tasks, len(self.steps))

    def fit(
        self, name: str, examples: list[Examples], without: list[int | None]
    ) -> list[list[Rule]]:
        """For each fold to leave out, the rules that the other folds give."""
        grouping = Grouping(self.substrings, examples)
        batches = list(grouping.batches(_BATCH))
        tasks = (
            (
                [grouping.group(n, _features(len(self.substrings[n]))) for n in batch],
                self.corpus.names,
                without,
            )
            for batch in batches
        )
        groups = [
            g for batch in self.workers.map(name, _fit_groups, tasks, len(batches)) for g in batch
        ]
        return [[rule for group in groups for rule in group[n]] for n in range(len(without))]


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
    return found.examples(outcomes, np.full(len(outcomes), number % _FOLDS, np.uint8))


@cache
def _features(width: int) -> list[Feature]:
    features = [(position, name) for position in range(-1, width + 1) for name in ATTRIBUTES]
    features = [(at, name) for at, name in features if name != "class" or not 0 <= at < width]
    for distance, names in zip(range(2, CONTEXT + 1), _FARTHER, strict=True):
        sides = -distance, width - 1 + distance
        features += [(side, name) for side in sides for name in names.split()]
    # Of two tests that are as good, the first wins: prefer the one that is easier to read.
    return sorted(
        features, key=lambda feature: (feature[1] != "label", feature[1] in WORD_ATTRIBUTES)
    )


def _fit_groups(
    groups: list[Group], names: list[str], without: list[int | None]
) -> list[list[list[Rule]]]:
    return [_fit_group(group, names, without) for group in groups]


def _fit_group(group: Group, names: list[str], without: list[int | None]) -> list[list[Rule]]:
    codes, counts = np.unique(group.outcomes[group.outcomes > 0], return_counts=True)
    if not len(codes):
        return [[] for _ in without]
    common = codes[np.argsort(-counts, kind="stable")[:_MAX_OUTCOMES]].tolist()
    structures = [None, *(_structure(code, group.substring, names) for code in common)]
    outcomes = np.zeros(len(group.outcomes), np.intc)
    for index, code in enumerate(common, 1):
        outcomes[group.outcomes == code] = index
    grower = Grower(group.columns.data, outcomes.data, len(structures), len(names))
    results = []
    for fold in without:
        rows = np.flatnonzero(group.folds != (_FOLDS if fold is None else fold)).astype(np.intc)
        tree = [
            Node(
                counts,
                Condition(*group.features[feature], tuple(names[v] for v in values)),
                yes,
                yes + 1,
            )
            if values
            else Node(counts)
            for feature, values, yes, counts in grower.grow(rows.data)
        ]
        seen = any(tree[0].counts[1:])
        results.append(list_rules(tree, group.substring, structures, _best_guess) if seen else [])
    return results


def _structure(code: int, substring: Substring, names: list[str]) -> Structure:
    elements = (Element(spliced=bool(code >> index & 1)) for index in range(len(substring)))
    return Structure(names[code >> SPLICE_BITS], tuple(elements))


def _best_guess(counts: Sequence[int], rates: Sequence[float]) -> int:
    best = max(range(1, len(rates)), key=rates.__getitem__)
    return best if rates[best] > _LEAST_CHANCE else 0
