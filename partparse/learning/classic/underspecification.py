"""Merging the structures that a group cannot tell apart into what they have in common."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import and_

import numpy as np

from partparse.grammar.rules import Element, Structure
from partparse.learning.candidates import Group

_Bracket = tuple[str, int, int]  # label, start and end


def underspecify_group(
    group: Group, structures: Sequence[Structure | None]
) -> tuple[Group, list[Structure | None]]:
    """Merge a group's structures. Its outcomes are their indices, before and after."""
    merged = underspecify(structures)
    distinct = list(dict.fromkeys(merged))
    outcomes = np.array([distinct.index(structure) for structure in merged])[group.outcomes]
    return group._replace(outcomes=outcomes), distinct


def underspecify(structures: Sequence[Structure | None]) -> list[Structure | None]:
    """Replace each structure by the intersection of all that have its root label."""
    by_label: dict[str, list[Structure]] = {}
    for structure in filter(None, structures):
        by_label.setdefault(structure.label, []).append(structure)
    merged = {label: intersect(alike) for label, alike in by_label.items()}
    return [structure and merged[structure.label] for structure in structures]


def intersect(structures: Sequence[Structure]) -> Structure:
    """Keep the brackets that all share, and mark each phrase that lost a child in any of them.

    (A (B a b) c) and (A a (B b c)) give (?A a b c).
    """
    shared = reduce(and_, (Counter(_brackets(structure, 0)) for structure in structures))
    pruned = [_prune(structure, 0, shared.copy())[0] for structure in structures]
    marked = {
        bracket
        for structure in pruned
        if isinstance(structure, Structure)
        for bracket in _brackets(structure, 0, only_marked=True)
    }
    result = _prune(structures[0], 0, shared, marked)[0]
    assert isinstance(result, Structure)
    return result


def _brackets(phrase: Structure, start: int, only_marked: bool = False) -> Iterator[_Bracket]:
    if phrase.underspecified or not only_marked:
        yield phrase.label, start, start + phrase.width()
    for child in phrase.children:
        if isinstance(child, Structure):
            yield from _brackets(child, start, only_marked)
        start += child.width()


def _prune(
    phrase: Structure, start: int, shared: Counter[_Bracket], marked: set[_Bracket] | None = None
) -> list[Structure | Element]:
    """Return the phrase with only its shared brackets, or its children if it is not shared."""
    bracket = (phrase.label, start, start + phrase.width())
    shared[bracket] -= 1
    kept = shared[bracket] >= 0
    children: list[Structure | Element] = []
    lost = bool(marked and bracket in marked)
    for child in phrase.children:
        if isinstance(child, Structure):
            lost |= shared[child.label, start, start + child.width()] <= 0
            children += _prune(child, start, shared, marked)
        else:
            children.append(child)
        start += child.width()
    return [Structure(phrase.label, tuple(children), lost)] if kept else children
