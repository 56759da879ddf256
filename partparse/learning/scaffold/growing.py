"""Growing a pruned decision tree for each group, and listing its leaves as rules."""

from collections.abc import Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from partparse.grammar.features import ATTRIBUTES, WORD_ATTRIBUTES
from partparse.grammar.rules import Condition, Element, Rule, Structure, Substring
from partparse.learning.candidates import Examples, Feature, Group, Grouping
from partparse.learning.grower import Grower
from partparse.learning.scaffold.examples import FOLDS, ExampleBuilder
from partparse.learning.trees import DecisionNode, list_rules
from partparse.parsing.kernel.layout import SPLICE_BITS

_MAX_OUTCOMES = 8  # a group keeps its commonest outcomes, and the rest count as null
_BATCH = 50_000  # examples in a task


class Pruning(NamedTuple):
    """The limits on a group's tree and on the rules that its leaves give."""

    # What tests may ask of the elements and their next neighbours, then of each farther pair.
    attributes: tuple[str, ...]
    test_cost: float  # these three are explained in `Grower.prune`
    value_cost: float
    max_conditions: int
    min_right: int  # how often a rule must have been right
    min_probability: float  # low, since even a poor guess lets the phrases above it be built
    max_alternatives: int  # outcomes of one leaf


# Without a guide, the trees have to find everything in the context themselves.
UNGUIDED_PRUNING = Pruning(
    attributes=(
        " ".join(ATTRIBUTES),
        "class label tag word first_tag last_tag last_word last_child length",
        "class label tag last_word",
    ),
    test_cost=2.0,
    value_cost=1.0,
    max_conditions=99,
    min_right=1,
    min_probability=0.01,
    max_alternatives=1,
)


def guided_pruning(tokens: int) -> Pruning:
    """Prune hard, to few and short rules. A small treebank has less evidence, so it pays less."""
    scale = (tokens / 500_000) ** 0.5
    return Pruning(
        attributes=("class label tag word",),
        test_cost=100 * scale,
        value_cost=12 * scale,
        max_conditions=2,
        min_right=max(round(5 * scale), 2),
        min_probability=0.005,
        max_alternatives=3,
    )


def grow_rules(
    builder: ExampleBuilder,
    stage: str,
    examples: list[Examples],
    left_out: list[int | None],
    pruning: Pruning,
) -> list[list[Rule]]:
    """Return, for each fold in `left_out`, the rules that the other folds give. None omits none."""
    grouping = Grouping(builder.substrings, examples)

    def group(number: int) -> Group:
        width = len(builder.substrings[number])
        return grouping.group(number, _features(width, pruning.attributes))

    batches = list(grouping.batches(_BATCH))
    tasks = (([*map(group, batch)], builder.corpus.names, left_out, pruning) for batch in batches)
    results = builder.workers.map(stage, _fit_groups, tasks, len(batches))
    by_group = [by_fold for batch in results for by_fold in batch]
    return [[rule for by_fold in by_group for rule in by_fold[n]] for n in range(len(left_out))]


@cache
def _features(width: int, attributes: tuple[str, ...]) -> list[Feature]:
    near, *farther = map(str.split, attributes)
    features = [(position, name) for position in range(-1, width + 1) for name in near]
    # The class of an element is fixed by the substring.
    features = [(at, name) for at, name in features if name != "class" or not 0 <= at < width]
    for distance, names in enumerate(farther, 2):
        features += [(side, name) for side in (-distance, width - 1 + distance) for name in names]
    # Of two tests that are as good, the first wins: prefer the one that is easier to read.
    return sorted(
        features, key=lambda feature: (feature[1] != "label", feature[1] in WORD_ATTRIBUTES)
    )


def _fit_groups(
    groups: list[Group], names: list[str], left_out: list[int | None], pruning: Pruning
) -> list[list[list[Rule]]]:
    return [_fit_group(group, names, left_out, pruning) for group in groups]


def _fit_group(
    group: Group, names: list[str], left_out: list[int | None], pruning: Pruning
) -> list[list[Rule]]:
    codes, counts = np.unique(group.outcomes[group.outcomes > 0], return_counts=True)
    if not len(codes):
        return [[] for _ in left_out]
    common = codes[np.argsort(-counts, kind="stable")[:_MAX_OUTCOMES]].tolist()
    structures = [None, *(_structure(code, group.substring, names) for code in common)]
    outcomes = np.zeros(len(group.outcomes), np.intc)
    for index, code in enumerate(common, 1):
        outcomes[group.outcomes == code] = index
    grower = Grower(group.columns.data, outcomes.data, len(structures), len(names))
    grower.prune(pruning.test_cost, pruning.value_cost, pruning.max_conditions)
    choose, results = partial(_likely_outcomes, pruning), []
    for fold in left_out:
        rows = np.flatnonzero(group.folds != (FOLDS if fold is None else fold)).astype(np.intc)
        tree = [
            DecisionNode(
                counts,
                Condition(*group.features[feature], tuple(names[v] for v in values)),
                yes,
                yes + 1,
            )
            if values
            else DecisionNode(counts)
            for feature, values, yes, counts in grower.grow(rows.data)
        ]
        seen = any(tree[0].counts[1:])
        results.append(list_rules(tree, group.substring, structures, choose) if seen else [])
    return results


def _structure(code: int, substring: Substring, names: list[str]) -> Structure:
    """Decode an outcome of the oracle: a label, and a bit for each element that is spliced."""
    elements = (Element(spliced=bool(code >> index & 1)) for index in range(len(substring)))
    return Structure(names[code >> SPLICE_BITS], tuple(elements))


def _likely_outcomes(pruning: Pruning, counts: Sequence[int], rates: Sequence[float]) -> list[int]:
    ranked = sorted(range(1, len(rates)), key=lambda outcome: -rates[outcome])
    return [
        outcome
        for outcome in ranked
        if counts[outcome] >= pruning.min_right and rates[outcome] > pruning.min_probability
    ][: pruning.max_alternatives]
