"""A group's sure rules, which are true by themselves, and its open rules, which list the rest."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from partparse.grammar.rules import MAX_SURE_ERROR, OPEN, SURE, Evidence, Rule, Structure
from partparse.learning.candidates import Group
from partparse.learning.corpus import Array
from partparse.learning.scaffold.conditions import ConditionSearch
from partparse.learning.trees import in_written_order

_MIN_SHARE = 0.0005  # of an open rule; low, since the guide picks its cases
# The share of its uses in which a rule must be right. Mistakes of other rules count against it.
# Without a guide less is asked, since a group has no alternatives to take over a rule's cases.
_MIN_SUCCESS, _MIN_UNGUIDED_SUCCESS = {SURE: 0.8, OPEN: 0.2}, {SURE: 0.0, OPEN: 0.1}
# What a mistake costs a sure rule, where a right example gains 1. A wrong null rule costs more,
# since nothing can make up for it, and a wrong bracket can still be dissolved.
_PRICE, _NULL_PRICE = 3.5, 6
# These are shares of the price. Beside a guide, a rule that builds one structure hides the others.
# A step that leaves its phrase unfinished is right, but not yet a right bracket.
_HIDING, _UNFINISHED = 0.5, 1.0
_NULL_GAIN = 3  # a null rule must gain so many times more, since most examples are null
_MIN_RIVAL_SHARE = 0.03  # an open rule with less fires last anyway, and needs no null rule
_FULL_SIZE = 500_000  # tokens, of the treebank on which the standards were chosen


class Standards(NamedTuple):
    """What a rule must achieve. Most steps of the treebank give two or three examples."""

    max_error: float  # of a sure rule, in percent
    min_gain: float  # of a sure rule: the examples that it gets right, less a price for mistakes
    value_cost: float  # what a value must gain to be listed in a condition
    min_right: int  # how often a rule must be right, in examples and then in parses
    guided: bool


def standards_for(tokens: int, theta: float | None, guided: bool) -> Standards:
    """Ask for less evidence from a smaller treebank."""
    scale = (tokens / _FULL_SIZE) ** 0.5
    return Standards(
        max_error=MAX_SURE_ERROR if theta is None else min(theta, MAX_SURE_ERROR),
        min_gain=max(30 * scale, 12),
        value_cost=max(10 * scale, 2.5),
        min_right=max(round(4 * scale**2), 1),
        guided=guided,
    )


def is_worth_keeping(rule: Rule, standards: Standards) -> bool:
    """Judge a rule by its evidence from parses."""
    assert rule.evidence
    right, used, *_ = rule.evidence
    success = _MIN_SUCCESS if standards.guided else _MIN_UNGUIDED_SUCCESS
    return right >= max(standards.min_right, success[rule.kind] * used)


def sure_and_open_rules(
    group: Group,
    finishing: Array,
    structures: list[Structure | None],
    names: list[str],
    standards: Standards,
) -> list[Rule]:
    """Learn a group's rules. Its outcomes are indices into `structures`, where 0 is null.

    `finishing` says for each example whether its step finishes a phrase.
    """
    counts = np.bincount(group.outcomes, minlength=len(structures))
    left = np.ones(len(group.outcomes), bool)  # the examples for which no sure rule holds
    rules: list[Rule] = []
    if group.features and counts[1:].max() > standards.min_gain:
        search = ConditionSearch(group, standards.value_cost)
        for outcome in range(1, len(structures)):
            right = group.outcomes == outcome
            hides = ~right & (group.outcomes > 0) & standards.guided
            losses = _PRICE * (~right + _HIDING * hides + _UNFINISHED * (right & ~finishing))
            goal = _Goal(structures[outcome], right, right & finishing, losses, standards.min_gain)
            rules += _cover(search, goal, left, names, standards.max_error)
        # A null rule only keeps the open rules from guessing, so they must have enough to do.
        # A guide does that as well, and then null rules gain nothing.
        is_null = group.outcomes == 0
        enough = max(standards.min_gain, _MIN_RIVAL_SHARE * np.count_nonzero(left))
        if not standards.guided and np.count_nonzero(left & ~is_null) > enough:
            losses = _NULL_PRICE * ~is_null
            goal = _Goal(None, is_null, is_null, losses, _NULL_GAIN * standards.min_gain)
            rules += _cover(search, goal, left, names, standards.max_error)
    return rules + _open_rules(group, left, structures, standards)


class _Goal(NamedTuple):
    """What sure rules are sought for. The arrays have an entry for each example."""

    structure: Structure | None
    right: Array
    wanted: Array  # those of the right examples that a rule gains by
    losses: Array
    min_gain: float


def _cover(
    search: ConditionSearch, goal: _Goal, left: Array, names: list[str], max_error: float
) -> Iterator[Rule]:
    """Yield sure rules while they pay, and take the examples that they cover out of `left`.

    A rule gains only by examples that are left, but answers for all of its mistakes. So it is true
    whatever stands above it.
    """
    losses = goal.losses
    while (gains := (goal.wanted & left).astype(float)).sum() > goal.min_gain:
        tests = search.search(gains, losses)
        passing, held_out = search.passing(tests), search.held_out(tests)
        error = max(_error(goal.right[passing]), _error(goal.right[held_out]))
        worth = (gains - losses)[held_out & passing].sum() - sum(test.cost for test in tests)
        if not tests or worth < goal.min_gain:
            return
        if error > max_error:
            if goal.right[passing & held_out].all():
                return  # there are too few examples to show so low an error
            losses = 2 * losses
            continue
        conditions = in_written_order(search.condition(test, names) for test in tests)
        evidence = Evidence(int(gains[passing].sum()), int((passing & left).sum()), error, SURE)
        yield Rule(search.group.substring, conditions, goal.structure, evidence)
        left &= ~passing


def _error(right: Array) -> float:
    """Return an error rate in percent, with half a mistake added so that it is never 0."""
    percent = 100 * (len(right) - int(right.sum()) + 0.5) / (len(right) + 1)
    return min(max(round(percent, 1), 0.1), 99.9)


def _open_rules(
    group: Group, left: Array, structures: list[Structure | None], standards: Standards
) -> list[Rule]:
    """List what the examples that are `left` can be, the likeliest first."""
    counts = np.bincount(group.outcomes[left], minlength=len(structures)).tolist()
    total, rules = sum(counts), []
    for outcome in sorted(range(1, len(counts)), key=lambda outcome: -counts[outcome]):
        if counts[outcome] >= max(standards.min_right, _MIN_SHARE * total):
            error = _error(group.outcomes[left] == outcome)
            evidence = Evidence(counts[outcome], total, error, OPEN)
            rules.append(Rule(group.substring, (), structures[outcome], evidence))
    return rules if standards.guided else rules[:1]
