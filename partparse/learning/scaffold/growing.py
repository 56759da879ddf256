"""Learning the rules of every group: sure and open ones, or the leaves of a decision tree."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from partparse.grammar.features import ATTRIBUTES, WORD_ATTRIBUTES
from partparse.grammar.rules import ORDERED, Condition, Element, Rule, Structure, Substring
from partparse.learning.candidates import Examples, Feature, Group, Grouping
from partparse.learning.corpus import Array
from partparse.learning.grower import Grower
from partparse.learning.scaffold.examples import FOLDS, UNFINISHED, ExampleBuilder
from partparse.learning.scaffold.sure import Standards, sure_and_open_rules
from partparse.learning.trees import DecisionNode, list_rules
from partparse.parsing.kernel.layout import SPLICE_BITS

_MAX_OUTCOMES = 12  # a group keeps its commonest outcomes, and the rest count as null
_BATCH = 50_000  # examples in a task


# What a tree may ask of the elements and their next neighbours, then of each farther pair.
_TREE_ATTRIBUTES = (
    " ".join(ATTRIBUTES),
    "class label tag word first_tag last_tag last_word last_child length",
    "class label tag last_word",
)
_MIN_PROBABILITY = (
    0.01  # of a leaf; low, since even a poor guess lets the phrases above it be built
)


def grow_rules(
    builder: ExampleBuilder,
    stage: str,
    examples: list[Examples],
    left_out: list[int | None],
    standards: Standards | None,
) -> list[list[Rule]]:
    """Return, for each fold in `left_out`, the rules that the other folds give. None omits none.

    They are sure and open rules that meet the `standards` or, without any, ordered rules.
    """
    grouping = Grouping(builder.substrings, examples)

    def group(number: int) -> Group:
        width = len(builder.substrings[number])
        features = _sure_features(width, standards.guided) if standards else _tree_features(width)
        return grouping.group(number, features)

    batches = list(grouping.batches(_BATCH))
    tasks = (([*map(group, batch)], builder.corpus.names, left_out, standards) for batch in batches)
    results = builder.workers.map(stage, _fit_groups, tasks, len(batches))
    by_group = [by_fold for batch in results for by_fold in batch]
    return [[rule for by_fold in by_group for rule in by_fold[n]] for n in range(len(left_out))]


@cache
def _sure_features(width: int, guided: bool) -> list[Feature]:
    """List what a sure rule may ask. Of two that are as good, the first is the easier to read."""
    inside, places = range(width), range(-1, width + 1)
    features = [
        *((position, "label") for position in places),
        *((position, "class") for position in (-1, width)),
        *((position, "tag") for position in inside),
        (-1, "last_tag"),
        (width, "first_tag"),
        *((position, "word") for position in inside),
    ]
    if not guided:  # then nothing else looks at the rest of the context
        features += [
            (position, name) for name in ("first_tag", "last_child") for position in inside
        ]
        features += [(-1, "last_word"), (width, "first_word")]
    return features


@cache
def _tree_features(width: int) -> list[Feature]:
    near, *farther = map(str.split, _TREE_ATTRIBUTES)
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
    groups: list[Group], names: list[str], left_out: list[int | None], standards: Standards | None
) -> list[list[list[Rule]]]:
    return [_fit_group(group, names, left_out, standards) for group in groups]


def _fit_group(
    group: Group, names: list[str], left_out: list[int | None], standards: Standards | None
) -> list[list[Rule]]:
    finishing, steps = group.outcomes < UNFINISHED, group.outcomes & ~UNFINISHED
    codes, counts = np.unique(steps[steps > 0], return_counts=True)
    if not len(codes):
        return [[] for _ in left_out]
    common = codes[np.argsort(-counts, kind="stable")[:_MAX_OUTCOMES]].tolist()
    structures = [None, *(_structure(code, group.substring, names) for code in common)]
    outcomes = np.zeros(len(steps), np.intc)
    for index, code in enumerate(common, 1):
        outcomes[steps == code] = index
    group, results = group._replace(outcomes=outcomes), []
    for fold in left_out:
        rows = np.flatnonzero(group.folds != (FOLDS if fold is None else fold)).astype(np.intc)
        if standards:
            seen = group.select(rows)
            results.append(sure_and_open_rules(seen, finishing[rows], structures, names, standards))
        else:
            results.append(_ordered_rules(group, rows, structures, names))
    return results


def _ordered_rules(
    group: Group, rows: Array, structures: list[Structure | None], names: list[str]
) -> list[Rule]:
    """Grow a decision tree on some `rows` of a group, and list its leaves."""
    grower = Grower(group.columns.data, group.outcomes.data, len(structures), len(names))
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
    if not any(tree[0].counts[1:]):
        return []
    return [
        rule._replace(evidence=rule.evidence and rule.evidence._replace(kind=ORDERED))
        for rule in list_rules(tree, group.substring, structures, _likeliest_outcome)
    ]


def _structure(code: int, substring: Substring, names: list[str]) -> Structure:
    """Decode an outcome of the oracle: a label, and a bit for each element that is spliced."""
    elements = (Element(spliced=bool(code >> index & 1)) for index in range(len(substring)))
    return Structure(names[code >> SPLICE_BITS], tuple(elements))


def _likeliest_outcome(counts: Sequence[int], rates: Sequence[float]) -> list[int]:
    likely = [n for n in range(1, len(rates)) if counts[n] and rates[n] > _MIN_PROBABILITY]
    return [max(likely, key=rates.__getitem__)] if likely else []
