"""Decision trees, and how one becomes ordered rules."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from partparse.grammar.rules import Condition, Evidence, Rule, Structure, Substring

_SMOOTHING = 4  # examples' worth of trust in the parent's rates


class DecisionNode(NamedTuple):
    """A tree is a list of nodes, each before its children. A leaf has no condition."""

    counts: Sequence[int]  # of each outcome; outcome 0 is null
    condition: Condition | None = None
    yes: int = 0
    no: int = 0


# From a leaf's counts and smoothed rates to what it builds: nothing, one outcome, or alternatives.
Choice = Callable[[Sequence[int], Sequence[float]], list[int]]


def list_rules(
    tree: Sequence[DecisionNode],
    substring: Substring,
    outcomes: Sequence[Structure | None],
    choose: Choice,
) -> list[Rule]:
    """The leaves as rules, each yes branch before its no branch.

    In that order a rule needs only the conditions that held on the way to its leaf. A subtree that
    builds nothing becomes one null rule, and a tree that builds nothing no rules at all.
    """
    rates = _smooth(tree)
    chosen: list[list[int]] = [[]] * len(
        tree
    )  # for an inner node, not empty if anything below it builds
    for index, node in reversed(list(enumerate(tree))):
        below = node.condition and (chosen[node.yes] or chosen[node.no])
        chosen[index] = choose(node.counts, rates[index]) if below is None else below
    rules = []
    waiting: list[tuple[int, tuple[Condition, ...]]] = [(0, ())] if chosen[0] else []
    while waiting:
        index, conditions = waiting.pop()
        node = tree[index]
        if node.condition and chosen[index]:
            # A later test of the same feature has a subset of the values, and replaces the first.
            others = (other for other in conditions if other[:2] != node.condition[:2])
            waiting += [(node.no, conditions), (node.yes, (*others, node.condition))]
            continue
        for outcome in chosen[index] or [0]:
            error = 100 * (1 - rates[index][outcome])
            evidence = Evidence(
                node.counts[outcome], sum(node.counts), round(error, 1 + (error < 1))
            )
            rules.append(
                Rule(substring, _in_written_order(conditions), outcomes[outcome], evidence)
            )
    return rules


def _in_written_order(conditions: tuple[Condition, ...]) -> tuple[Condition, ...]:
    return tuple(sorted(conditions, key=lambda c: (c.position, c.attribute != "label")))


def _smooth(tree: Sequence[DecisionNode]) -> list[list[float]]:
    """Each node's rates of outcomes, drawn toward its parent's."""
    others = len(tree[0].counts) - 1
    priors = {0: ([0.5] + [0.5 / max(others, 1)] * others, 1)}
    rates = []
    for index, node in enumerate(tree):
        prior, weight = priors.pop(index)
        total = sum(node.counts) + weight
        rates.append([(n + weight * p) / total for n, p in zip(node.counts, prior, strict=True)])
        if node.condition:
            priors[node.yes] = priors[node.no] = (rates[-1], _SMOOTHING)
    return rates
