"""The classic method: refining each group, and keeping those that cross-validation trusts."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from partparse.grammar.model import Grammar
from partparse.grammar.rules import Rule, Structure
from partparse.learning.candidates import Feature, Group, Grouping
from partparse.learning.classic.levels import Levels
from partparse.learning.classic.refinement import grow_tree, held_out_error, most_frequent
from partparse.learning.classic.underspecification import underspecify
from partparse.learning.corpus import Corpus
from partparse.learning.options import Ablations, LearnOptions
from partparse.learning.trees import DecisionNode, list_rules
from partparse.parallel.workers import Workers

DEFAULT_THETA = 11.0
MIN_WORD_COUNT = 2
_BATCH = 20_000  # examples in a task


class Refinement(NamedTuple):
    """A group's held-out error in percent and, if some θ accepts that, its rules."""

    rules: list[Rule]
    error: float


class RefinedGroup(NamedTuple):
    """A group refined as it is (`plain`) and, if that failed, underspecified (`merged`)."""

    plain: Refinement
    merged: Refinement | None = None


class Selection(NamedTuple):
    """The rules at a θ, and how many groups were kept as they are, underspecified and dropped."""

    rules: list[Rule]
    kept: int
    underspecified: int
    dropped: int


def learn_classic(
    corpus: Corpus, options: LearnOptions, workers: Workers, summary: dict[str, str]
) -> Grammar:
    """Learn a grammar, and describe it in `summary`."""
    theta = DEFAULT_THETA if options.theta is None else float(options.theta)
    groups = refine_groups(corpus, [theta], options.ablations, options.seed, workers)
    rules, kept, underspecified, dropped = select_groups(groups, theta)
    rules.sort(key=lambda rule: rule.substring)  # stable, so a group's rules keep their order
    summary["groups"] = f"{kept:,} kept, {underspecified:,} underspecified, {dropped:,} dropped"
    summary["rules"], summary["θ"] = f"{len(rules):,}", f"{theta:g}"
    return replace(corpus.frame, rules=rules, theta=theta)


def refine_groups(
    corpus: Corpus, thetas: Sequence[float], ablations: Ablations, seed: int, workers: Workers
) -> list[RefinedGroup]:
    """Refine and cross-validate every group. The result serves each of `thetas`."""
    levels = Levels(corpus, ablations.depth_one)
    if not levels.substrings:
        return []
    grouping = Grouping(levels.substrings, list(levels.examples(seed)))

    def with_structures(number: int) -> tuple[Group, list[Structure | None]]:
        group = grouping.group(number, _features(len(levels.substrings[number])))
        used, outcomes = np.unique(np.append(0, group.outcomes), return_inverse=True)
        return group._replace(outcomes=outcomes[1:]), [levels.structures[n] for n in used]

    batches = list(grouping.batches(_BATCH))
    tasks = (
        (list(map(with_structures, batch)), corpus.names, thetas, ablations) for batch in batches
    )
    # scikit-learn's overhead on small groups holds the GIL.
    results = workers.map("refining groups", _refine_batch, tasks, len(batches), prefer="processes")
    return [group for batch in results for group in batch]


def select_groups(
    groups: Iterable[RefinedGroup], theta: float, underspecified: bool = True
) -> Selection:
    """Keep the groups whose error is under θ. One that only ever says null counts as dropped."""
    rules: list[Rule] = []
    kept = merged = dropped = 0
    for group in groups:
        if group.plain.error < theta and group.plain.rules:
            rules += group.plain.rules
            kept += 1
        elif (
            group.plain.error >= theta
            and underspecified
            and group.merged
            and group.merged.error < theta
            and group.merged.rules
        ):
            rules += group.merged.rules
            merged += 1
        else:
            dropped += 1
    return Selection(rules, kept, merged, dropped)


@cache
def _features(width: int) -> list[Feature]:
    context = [(position, "label") for position in (-1, width)]
    return context + [(at, name) for name in ("tag", "word") for at in range(-1, width + 1)]


def _refine_batch(
    groups: list[tuple[Group, list[Structure | None]]],
    names: list[str],
    thetas: Sequence[float],
    ablations: Ablations,
) -> list[RefinedGroup]:
    return [_refine_group(*group, names, thetas, ablations) for group in groups]


def _refine_group(
    group: Group,
    structures: list[Structure | None],
    names: list[str],
    thetas: Sequence[float],
    ablations: Ablations,
) -> RefinedGroup:
    if ablations.most_frequent:
        leaf = DecisionNode(np.bincount(group.outcomes).tolist())
        rules = list_rules([leaf], group.substring, structures, most_frequent)
        return RefinedGroup(Refinement(rules, -np.inf))
    plain = _refine(group, structures, names, max(thetas))
    if plain.error < min(thetas) or not ablations.underspecify:
        return RefinedGroup(plain)
    merged = underspecify(structures)
    distinct = list(dict.fromkeys(merged))
    if len(distinct) == len(structures):
        return RefinedGroup(plain)
    outcomes = np.array([distinct.index(structure) for structure in merged])[group.outcomes]
    return RefinedGroup(
        plain, _refine(group._replace(outcomes=outcomes), distinct, names, max(thetas))
    )


def _refine(
    group: Group, structures: list[Structure | None], names: list[str], theta: float
) -> Refinement:
    """Cross-validate a group and, if it passes, list its rules.

    Its outcomes are indices of `structures`, whose first is null.
    """
    error = held_out_error(group)
    if error >= theta:
        return Refinement([], error)
    tree = grow_tree(group, names)
    return Refinement(list_rules(tree, group.substring, structures, most_frequent), error)
