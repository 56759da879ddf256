"""The classic method: refining each group, and keeping those that cross-validation trusts."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from partparse.grammar.model import Grammar
from partparse.grammar.rules import Rule, Structure
from partparse.learning.candidates import Group, Grouping
from partparse.learning.classic.levels import Levels
from partparse.learning.classic.precision import learn_for_precision
from partparse.learning.classic.refinement import grow_tree, held_out_error, most_frequent
from partparse.learning.classic.underspecification import underspecify_group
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
    if options.precision is not None:
        return learn_for_precision(corpus, options.precision, options.ablations, workers, summary)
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
    levels = Levels(corpus, ablations.depth_one).collect(seed)
    if not levels.substrings:
        return []
    grouping = Grouping(levels.substrings, levels.examples)
    levels = levels._replace(examples=[])  # the grouping has its own copy
    batches = list(grouping.batches(_BATCH))
    tasks = (
        ([levels.group(grouping, n) for n in batch], corpus.names, thetas, ablations)
        for batch in batches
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
    merged, distinct = underspecify_group(group, structures)
    if len(distinct) == len(structures):
        return RefinedGroup(plain)
    return RefinedGroup(plain, _refine(merged, distinct, names, max(thetas)))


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
