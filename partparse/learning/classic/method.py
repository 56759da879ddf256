"""Refining each group, and keeping those that cross-validation trusts."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from partparse.grammar.rules import Rule, Structure
from partparse.learning.candidates import Feature, Group, Grouping
from partparse.learning.classic.levels import Levels
from partparse.learning.classic.refinement import grow_tree, held_out_error, most_frequent
from partparse.learning.classic.underspecification import underspecify
from partparse.learning.corpus import Corpus
from partparse.learning.trees import DecisionNode, list_rules
from partparse.parallel.workers import Workers

DEFAULT_THETA = 11.0
MIN_WORD_COUNT = 2
_BATCH = 20_000  # examples in a task


class Ablations(NamedTuple):
    most_frequent: bool = False  # no trees and no filter
    depth_one: bool = False
    underspecify: bool = True


class Refined(NamedTuple):
    """A group's held-out error in percent and, if some θ accepts that, its rules."""

    rules: list[Rule]
    error: float


class Trial(NamedTuple):
    """A group as it is and, if that failed, underspecified."""

    plain: Refined
    merged: Refined | None = None


class Selection(NamedTuple):
    """The rules at a θ, and how many groups were kept as they are, underspecified and dropped."""

    rules: list[Rule]
    kept: int
    underspecified: int
    dropped: int


def try_groups(
    corpus: Corpus, thetas: Sequence[float], ablations: Ablations, seed: int, workers: Workers
) -> list[Trial]:
    """Refine and cross-validate every group. The result serves each of `thetas`."""
    levels = Levels(corpus, ablations.depth_one)
    if not levels.substrings:
        return []
    grouping = Grouping(levels.substrings, list(levels.examples(seed)))

    def prepare(number: int) -> tuple[Group, list[Structure | None]]:
        group = grouping.group(number, _features(len(levels.substrings[number])))
        used, outcomes = np.unique(np.append(0, group.outcomes), return_inverse=True)
        return group._replace(outcomes=outcomes[1:]), [levels.structures[n] for n in used]

    batches = list(grouping.batches(_BATCH))
    tasks = ((list(map(prepare, batch)), corpus.names, thetas, ablations) for batch in batches)
    # scikit-learn's overhead on small groups holds the GIL.
    results = workers.map("refining groups", _try_batch, tasks, len(batches), prefer="processes")
    return [trial for batch in results for trial in batch]


def select(trials: Iterable[Trial], theta: float, underspecified: bool = True) -> Selection:
    """Keep the groups whose error is under θ. One that only ever says null counts as dropped."""
    rules: list[Rule] = []
    kept = merged = dropped = 0
    for trial in trials:
        if trial.plain.error < theta and trial.plain.rules:
            rules += trial.plain.rules
            kept += 1
        elif (
            trial.plain.error >= theta
            and underspecified
            and trial.merged
            and trial.merged.error < theta
            and trial.merged.rules
        ):
            rules += trial.merged.rules
            merged += 1
        else:
            dropped += 1
    return Selection(rules, kept, merged, dropped)


@cache
def _features(width: int) -> list[Feature]:
    context = [(position, "label") for position in (-1, width)]
    return context + [(at, name) for name in ("tag", "word") for at in range(-1, width + 1)]


def _try_batch(
    groups: list[tuple[Group, list[Structure | None]]],
    names: list[str],
    thetas: Sequence[float],
    ablations: Ablations,
) -> list[Trial]:
    return [_try_group(*group, names, thetas, ablations) for group in groups]


def _try_group(
    group: Group,
    structures: list[Structure | None],
    names: list[str],
    thetas: Sequence[float],
    ablations: Ablations,
) -> Trial:
    if ablations.most_frequent:
        leaf = DecisionNode(np.bincount(group.outcomes).tolist())
        rules = list_rules([leaf], group.substring, structures, most_frequent)
        return Trial(Refined(rules, -np.inf))
    plain = _refine(group, structures, names, max(thetas))
    if plain.error < min(thetas) or not ablations.underspecify:
        return Trial(plain)
    merged = underspecify(structures)
    distinct = list(dict.fromkeys(merged))
    if len(distinct) == len(structures):
        return Trial(plain)
    outcomes = np.array([distinct.index(structure) for structure in merged])[group.outcomes]
    return Trial(plain, _refine(group._replace(outcomes=outcomes), distinct, names, max(thetas)))


def _refine(
    group: Group, structures: list[Structure | None], names: list[str], theta: float
) -> Refined:
    """`group.outcomes` index `structures`, whose first is null."""
    error = held_out_error(group)
    if error >= theta:
        return Refined([], error)
    tree = grow_tree(group, names)
    return Refined(list_rules(tree, group.substring, structures, most_frequent), error)
