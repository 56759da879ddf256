"""From examples to rules, with trees that are pruned as hard as the grammar can afford."""

from collections.abc import Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from partparse.grammar.features import ATTRIBUTES, WORD_ATTRIBUTES
from partparse.grammar.rules import Condition, Element, Rule, Structure, Substring
from partparse.learning.candidates import Examples, Feature, Group, Grouping
from partparse.learning.grower import Grower
from partparse.learning.scaffold.examples import FOLDS, Tutor
from partparse.learning.trees import DecisionNode, list_rules
from partparse.parsing.kernel.layout import SPLICE_BITS

_MAX_OUTCOMES = 8  # of a group
_BATCH = 50_000  # examples in a task


class Pruning(NamedTuple):
    """`attributes` are those of the elements and the next neighbours, then of the farther ones."""

    attributes: tuple[str, ...]
    test_cost: float  # these three are as in `Grower.prune`
    value_cost: float
    conditions: int
    least_right: int  # times, for a rule
    least_chance: float  # of a guess; even a poor one lets the phrases above it be built
    alternatives: int = 1  # that a leaf can have


# Without a guide, the trees have to squeeze out the context themselves.
ALONE = Pruning(
    (
        " ".join(ATTRIBUTES),
        "class label tag word first_tag last_tag last_word last_child length",
        "class label tag last_word",
    ),
    *(2.0, 1.0, 99, 1, 0.01),
)


def beside_guide(tokens: int) -> Pruning:
    """Only what a linguist would state. A small treebank has less to show for the same facts."""
    size = (tokens / 500_000) ** 0.5
    return Pruning(
        ("class label tag word",), 100 * size, 12 * size, 2, max(round(5 * size), 2), 0.005, 3
    )


def grow_rules(
    tutor: Tutor, name: str, examples: list[Examples], without: list[int | None], pruning: Pruning
) -> list[list[Rule]]:
    """For each fold to leave out, the rules that the other folds give."""
    grouping = Grouping(tutor.substrings, examples)
    batches = list(grouping.batches(_BATCH))
    tasks = (
        (
            [
                grouping.group(n, _features(len(tutor.substrings[n]), pruning.attributes))
                for n in batch
            ],
            tutor.corpus.names,
            without,
            pruning,
        )
        for batch in batches
    )
    groups = [
        g for batch in tutor.workers.map(name, _fit_groups, tasks, len(batches)) for g in batch
    ]
    return [[rule for group in groups for rule in group[n]] for n in range(len(without))]


@cache
def _features(width: int, attributes: tuple[str, ...]) -> list[Feature]:
    near, *farther = map(str.split, attributes)
    features = [(position, name) for position in range(-1, width + 1) for name in near]
    features = [(at, name) for at, name in features if name != "class" or not 0 <= at < width]
    for distance, names in enumerate(farther, 2):
        features += [(side, name) for side in (-distance, width - 1 + distance) for name in names]
    # Of two tests that are as good, the first wins: prefer the one that is easier to read.
    return sorted(
        features, key=lambda feature: (feature[1] != "label", feature[1] in WORD_ATTRIBUTES)
    )


def _fit_groups(
    groups: list[Group], names: list[str], without: list[int | None], pruning: Pruning
) -> list[list[list[Rule]]]:
    return [_fit_group(group, names, without, pruning) for group in groups]


def _fit_group(
    group: Group, names: list[str], without: list[int | None], pruning: Pruning
) -> list[list[Rule]]:
    codes, counts = np.unique(group.outcomes[group.outcomes > 0], return_counts=True)
    if not len(codes):
        return [[] for _ in without]
    common = codes[np.argsort(-counts, kind="stable")[:_MAX_OUTCOMES]].tolist()
    structures = [None, *(_structure(code, group.substring, names) for code in common)]
    outcomes = np.zeros(len(group.outcomes), np.intc)
    for index, code in enumerate(common, 1):
        outcomes[group.outcomes == code] = index
    grower = Grower(group.columns.data, outcomes.data, len(structures), len(names))
    grower.prune(pruning.test_cost, pruning.value_cost, pruning.conditions)
    choose, results = partial(_guesses, pruning), []
    for fold in without:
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
    elements = (Element(spliced=bool(code >> index & 1)) for index in range(len(substring)))
    return Structure(names[code >> SPLICE_BITS], tuple(elements))


def _guesses(pruning: Pruning, counts: Sequence[int], rates: Sequence[float]) -> list[int]:
    ranked = sorted(range(1, len(rates)), key=lambda outcome: -rates[outcome])
    return [
        outcome
        for outcome in ranked
        if counts[outcome] >= pruning.least_right and rates[outcome] > pruning.least_chance
    ][: pruning.alternatives]
