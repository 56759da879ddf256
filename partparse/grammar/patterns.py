"""Users' rules as regular patterns: what their conditions accept, their order, their automata."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from partparse.grammar.features import EDGE, LABEL_ATTRIBUTES, TAG_ATTRIBUTES
from partparse.grammar.rules import (
    ANY_ELEMENT,
    NOT,
    WILDCARD,
    Condition,
    Repeat,
    Rule,
    labels_built,
)

# The attributes whose values are tags or labels. Only these can have wildcards.
NAME_ATTRIBUTES = ("class", *LABEL_ATTRIBUTES, *TAG_ATTRIBUTES)


def conditions_at(rule: Rule, position: int) -> list[Condition]:
    """Return the conditions on one element. Its name in the substring becomes one on `class`."""
    name = rule.substring[position] if 0 <= position < len(rule.substring) else ANY_ELEMENT
    conditions = [condition for condition in rule.conditions if condition.position == position]
    return (
        conditions if name == ANY_ELEMENT else [Condition(position, "class", (name,)), *conditions]
    )


def attribute_of(condition: Condition) -> str:
    return condition.attribute.removesuffix(NOT)


def is_negated(condition: Condition) -> bool:
    return condition.attribute.endswith(NOT)


def wildcard_prefixes(condition: Condition) -> tuple[str, ...]:
    """Return the prefixes that a condition's wildcards match: `label=NN.*/DT` gives ("NN",)."""
    if attribute_of(condition) not in NAME_ATTRIBUTES:
        return ()
    return tuple(v.removesuffix(WILDCARD) for v in condition.values if v.endswith(WILDCARD))


def accepts(condition: Condition, value: str | None) -> bool:
    listed = value in condition.values or bool(
        value and value.startswith(wildcard_prefixes(condition))
    )
    return listed != is_negated(condition)


def is_exact(condition: Condition) -> bool:
    """Return whether a condition holds for exactly the values that it lists."""
    return not (is_negated(condition) or wildcard_prefixes(condition))


def rule_turns(rules: Iterable[Rule]) -> Iterator[int]:
    """Yield the number of each rule's turn, as "Order" in docs/rules.md defines it.

    Consecutive rules share a turn until one tests a label that the turn builds. A rule with
    repeats has a turn to itself. `DT NN -> NP`, `TO VB -> VP`, `IN NP -> PP` give 0, 0, 1.
    """
    turn, built, after_repeats = 0, set[str](), False
    for rule in rules:
        if rule.structure:
            inside = (test for at in range(len(rule.substring)) for test in conditions_at(rule, at))
            tests = (t for t in (*inside, *rule.conditions) if t.attribute in ("class", "label"))
            if after_repeats or rule.repeats or any(accepts(t, x) for t in tests for x in built):
                turn, built = turn + 1, set()
            built.update(labels_built(rule))
            after_repeats = bool(rule.repeats)
        yield turn


def bit_indices(bits: int) -> Iterator[int]:
    """Yield the indices of the bits that are set: 0b1010 gives 1 and 3."""
    while bits:
        yield (bits & -bits).bit_length() - 1
        bits &= bits - 1


class _Fragment(NamedTuple):
    """The automaton of a part of a pattern. The default is that of the empty pattern."""

    first: int = 0  # the states in which it can begin
    last: int = 0  # the states in which it can end
    nullable: bool = True  # it can match no elements at all


class Automaton:
    """The position (Glushkov) automaton of a rule's substring.

    State s has just read the element `positions[s]` of the substring. A set of states is a bit
    mask: a match begins in `first`, goes from s into `follow[s]`, and ends in `last`. `DT{?} NN{+}`
    has positions [0, 1], first 0b11, follow [0b10, 0b10] and last 0b10.
    """

    def __init__(self, rule: Rule) -> None:
        self.positions: list[int] = []
        self.follow: list[int] = []
        whole = self._sequence(0, len(rule.substring), rule.repeats)
        self.first, self.last = whole.first, whole.last

    def after(self, states: int) -> int:
        """Return the states that can follow any of these."""
        following = 0
        for state in bit_indices(states):
            following |= self.follow[state]
        return following

    def reads(self, length: int, fits: Callable[[int, int], bool]) -> bool:
        """Return whether it accepts a sequence of `length` nodes.

        `fits(position, index)` says whether the node at that index matches that element of the
        substring.
        """
        allowed, states = self.first, 0
        for index in range(length):
            states = sum(1 << s for s in bit_indices(allowed) if fits(self.positions[s], index))
            if not states:
                break
            allowed = self.after(states)
        return bool(states & self.last)

    def _sequence(self, start: int, end: int, repeats: Sequence[Repeat]) -> _Fragment:
        """Add the states for `substring[start:end]`."""
        whole = _Fragment()
        while start < end:
            starting_here = [index for index, repeat in enumerate(repeats) if repeat.start == start]
            if starting_here:
                outermost = starting_here[-1]  # nested repeats are listed before it
                part = self._repeat(repeats[outermost], repeats[:outermost])
                start = repeats[outermost].end
            else:
                state = 1 << len(self.positions)
                part = _Fragment(state, state, nullable=False)
                self.positions.append(start)
                self.follow.append(0)
                start += 1
            whole = self._concatenate(whole, part)
        return whole

    def _repeat(self, repeat: Repeat, inner: Sequence[Repeat]) -> _Fragment:
        """Add a repeat by writing it out: `A{2,3}` as `A A A?`, and `A{2,}` as `A A+`."""
        whole = _Fragment()
        for copy in range(repeat.copies):
            part = self._sequence(repeat.start, repeat.end, inner)
            if copy >= repeat.least:
                part = part._replace(nullable=True)
            whole = self._concatenate(whole, part)
        if repeat.most is None:
            self._link(part.last, part.first)
        return whole

    def _concatenate(self, left: _Fragment, right: _Fragment) -> _Fragment:
        self._link(left.last, right.first)
        first = left.first | right.first if left.nullable else left.first
        last = left.last | right.last if right.nullable else right.last
        return _Fragment(first, last, left.nullable and right.nullable)

    def _link(self, states: int, following: int) -> None:
        for state in bit_indices(states):
            self.follow[state] |= following


def fits_edge(rule: Rule, position: int) -> bool:
    """Return whether the conditions on a neighbour allow it to lie beyond the sentence."""
    return all(accepts(test, EDGE) for test in conditions_at(rule, position))
