"""Decision trees, and how one becomes ordered rules."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from partparse.grammar.rules import Condition, Evidence, Rule, Structure, Substring

_SMOOTHING = 4  # the parent's rates count as this many examples


class DecisionNode(NamedTuple):
    """A tree is a list of nodes, each before its children. A leaf has no condition."""

    counts: Sequence[int]  # of each outcome; outcome 0 is null
    condition: Condition | None = None
    yes: int = 0
    no: int = 0


# Takes a leaf's counts and smoothed rates, and returns the outcomes that it builds, the best first.
Choice = Callable[[Sequence[int], Sequence[float]], list[int]]


def list_rules(
    tree: Sequence[DecisionNode],
    substring: Substring,
    outcomes: Sequence[Structure | None],
    choose: Choice,
) -> list[Rule]:
    """List the leaves as rules, each yes branch before its no branch.

    In that order a rule needs only the conditions that held on the way to its leaf. A subtree that
    builds nothing becomes one null rule, and a tree that builds nothing no rules at all.
    """
    rates = _smooth(tree)
    # What each leaf builds. For an inner node it is not empty if any leaf below builds something.
    chosen: list[list[int]] = [[]] * len(tree)
    for index, node in reversed(list(enumerate(tree))):
        if node.condition:
            chosen[index] = chosen[node.yes] or chosen[node.no]
        else:
            chosen[index] = choose(node.counts, rates[index])
    rules = []
    stack: list[tuple[int, tuple[Condition, ...]]] = [(0, ())] if chosen[0] else []
    while stack:
        index, conditions = stack.pop()
        node = tree[index]
        if node.condition and chosen[index]:
            # A later test of the same feature has a subset of the values, and replaces the first.
            feature = node.condition.position, node.condition.attribute
            others = (c for c in conditions if (c.position, c.attribute) != feature)
            stack += [(node.no, conditions), (node.yes, (*others, node.condition))]
            continue
        for outcome in chosen[index] or [0]:
            error = 100 * (1 - rates[index][outcome])
            error = round(error, 2 if error < 1 else 1)
            evidence = Evidence(node.counts[outcome], sum(node.counts), error)
            rules.append(Rule(substring, in_written_order(conditions), outcomes[outcome], evidence))
    return rules


def in_written_order(conditions: Iterable[Condition]) -> tuple[Condition, ...]:
    return tuple(sorted(conditions, key=lambda c: (c.position, c.attribute != "label")))


def _smooth(tree: Sequence[DecisionNode]) -> list[list[float]]:
    """Return the rates [node][outcome], each node's smoothed toward its parent's."""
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
