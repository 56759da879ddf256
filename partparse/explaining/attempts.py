"""Laying one rule over a row of a trace, to find where it matches or nearly does."""

from collections.abc import Sequence
from typing import NamedTuple

from partparse.explaining.history import TraceNode, Window
from partparse.grammar.features import EDGE, WORD_ATTRIBUTES
from partparse.grammar.patterns import (
    Automaton,
    accepts,
    attribute_of,
    bit_indices,
    conditions_at,
    is_negated,
)
from partparse.grammar.rules import Condition, Rule
from partparse.parsing.kernel.layout import LONGEST_VETO

_WORD_WEIGHT = 3  # a word that fits says more about what was meant than a tag does
_LONG_RULE = 4  # elements and neighbours; such a rule may fail in two of them


class Failure(NamedTuple):
    """A condition that does not hold of a node. None is the sentence edge."""

    test: Condition
    node: TraceNode | None
    is_alone: bool  # the node's other conditions hold


class Attempt(NamedTuple):
    """A rule laid over some elements, with the first failure of each that does not fit."""

    window: Window
    failures: tuple[Failure, ...]
    weight: int  # of the conditions that hold

    @property
    def start(self) -> int:
        return self.window.elements[0].start

    @property
    def end(self) -> int:
        return self.window.elements[-1].end

    @property
    def is_near(self) -> bool:
        """Tell whether little failed, or else much held."""
        return all(failure.is_alone for failure in self.failures) or self.weight >= _WORD_WEIGHT

    @property
    def distance(self) -> tuple[int, int]:
        """Return a key that sorts the closest attempt first."""
        return len(self.failures), -self.weight


class _Progress(NamedTuple):
    failures: tuple[Failure, ...] = ()
    weights: frozenset[tuple[int, int]] = frozenset()  # by position, so that a repeat counts once

    @property
    def weight(self) -> int:
        return sum(dict(sorted(self.weights)).values())

    @property
    def distance(self) -> tuple[int, int]:
        return len(self.failures), -self.weight


class RuleProbe:
    """Finds the closest attempt of a rule from each element on."""

    def __init__(self, rule: Rule) -> None:
        self._automaton, self._width = Automaton(rule), len(rule.substring)
        self._value = TraceNode.value if rule.evidence else TraceNode.pattern_value
        positions = sorted({*range(self._width), *(test.position for test in rule.conditions)})
        self._tests = {position: _tests_at(rule, position) for position in positions}
        self._max_failures = 1 + (len(positions) >= _LONG_RULE)

    def closest(self, row: Window, start: int) -> Attempt | None:
        """Return the closest attempt from `row.elements[start]` on, or None if none is close.

        `row` is a whole row, with what lies on each side of it.
        """
        nodes, start = [*row.left, *row.elements, *row.right], start + len(row.left)
        limit, automaton = len(row.left) + len(row.elements), self._automaton
        begun = _Progress()
        for position in (at for at in self._tests if at < 0):
            begun = self._read(begun, position, _node_at(nodes, start + position))
        best, entering = None, dict.fromkeys(bit_indices(automaton.first), begun)
        for index in range(start, min(limit + 1, start + LONGEST_VETO)):
            following: dict[int, _Progress] = {}
            for state, earlier in entering.items():
                node = nodes[index] if index < limit else None
                progress = self._read(earlier, automaton.positions[state], node)
                if len(progress.failures) > self._max_failures:
                    continue
                if automaton.last >> state & 1:
                    attempt = self._finish(progress, nodes, start, min(index + 1, limit))
                    # As in parsing, a repeat takes all that it can.
                    if attempt and (not best or attempt.distance <= best.distance):
                        best = attempt
                for other in bit_indices(automaton.follow[state]):
                    if other not in following or progress.distance < following[other].distance:
                        following[other] = progress
            if not (entering := following):
                break
        return best

    def _finish(
        self, progress: _Progress, nodes: Sequence[TraceNode], start: int, end: int
    ) -> Attempt | None:
        for position in (at for at in self._tests if at >= self._width):
            progress = self._read(progress, position, _node_at(nodes, end + position - self._width))
        failures, weight = progress.failures, progress.weight
        if failures and not len(failures) <= min(self._max_failures, weight):
            return None
        return Attempt(Window.over(nodes, start, end), failures, weight)

    def _read(self, progress: _Progress, position: int, node: TraceNode | None) -> _Progress:
        weight, failed = 0, []
        if node is None and 0 <= position < self._width:
            failed = [*self._tests[position], Condition(position, "label", ())]
        for test in () if failed else self._tests[position]:
            attribute = attribute_of(test)
            if not accepts(test, self._value(node, attribute) if node else EDGE):
                failed.append(test)
            elif not is_negated(test):
                weight += _WORD_WEIGHT if attribute in WORD_ATTRIBUTES else 1
        failures = (
            (*progress.failures, Failure(failed[0], node, len(failed) == 1))
            if failed
            else progress.failures
        )
        return _Progress(failures, progress.weights | {(position, weight)})


def _tests_at(rule: Rule, position: int) -> list[Condition]:
    """Return the conditions on an element, without its class if a tag narrows that down."""
    tests = conditions_at(rule, position)
    is_narrowed = (
        tests[:1] != []
        and tests[0] not in rule.conditions
        and any(test.attribute == "label" for test in tests[1:2])
    )
    return tests[1:] if is_narrowed else tests


def _node_at(nodes: Sequence[TraceNode], index: int) -> TraceNode | None:
    return nodes[index] if 0 <= index < len(nodes) else None
