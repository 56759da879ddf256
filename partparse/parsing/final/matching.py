"""Finding the matches of one final rule among the rows of a finished parse."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from partparse.grammar.patterns import Automaton, accepts, attribute_of, bit_indices, conditions_at
from partparse.grammar.rules import Rule
from partparse.parsing.final.sentence import FinishedNode, FinishedSentence
from partparse.parsing.kernel.layout import LONGEST_VETO

_NAMING = ("class", "label")

# Sisters, from left to right. A row may also hold the children of some of them, each after its
# parent, and a match then takes either the parent or its children.
Row = Sequence[FinishedNode]


class FinalMatch(NamedTuple):
    """The elements that a final rule matched, and the neighbours that it tested."""

    left: Sequence[FinishedNode]
    elements: Sequence[FinishedNode]
    right: Sequence[FinishedNode]
    positions: Sequence[int] = ()  # of each element in the rule's substring


class _Surroundings:
    """Finds the neighbours in a row. Beyond its ends they are single tokens."""

    def __init__(self, sentence: FinishedSentence, row: Row) -> None:
        self.sentence = sentence
        self.starting: dict[int, list[FinishedNode]] = {}
        self.ending: dict[int, list[FinishedNode]] = {}
        for node in row:
            self.starting.setdefault(node.start, []).append(node)
            self.ending.setdefault(node.end, []).append(node)

    def beside(self, gap: int, leftward: bool) -> Sequence[FinishedNode | None]:
        """Return each node that touches the gap before a token, or [None] at the sentence edge."""
        place, tokens = gap - leftward, self.sentence.tokens
        token = tokens[place] if 0 <= place < len(tokens) else None
        return (self.ending if leftward else self.starting).get(gap, [token])


class FinalMatcher:
    """Matches a rule as the kernel's cascade would: from the left, greedily, in linear time."""

    def __init__(self, rule: Rule) -> None:
        self._automaton, width = Automaton(rule), len(rule.substring)
        tested = [0, *(test.position for test in rule.conditions)]
        self._left, self._right = range(-1, min(tested) - 1, -1), range(width, max(tested) + 1)
        self._tests = {
            position: [(attribute_of(test), test) for test in conditions_at(rule, position)]
            for position in (*self._left, *range(width), *self._right)
        }
        self._is_unary = width == 1 and not rule.repeats
        self._by_name: dict[tuple[str | None, str | None], int] = {}

    def matches(self, sentence: FinishedSentence, row: Row) -> Iterator[FinalMatch]:
        """Yield the matches in a row. They do not overlap, unless the rule has just one element."""
        automaton = self._automaton
        if not any(self._may_read(node) & automaton.first for node in row):
            return
        around, end = _Surroundings(sentence, row), 0
        live = self._live_states(around, row)
        for first in row:
            states = live[first] & automaton.first
            if not states or (first.start < end and not self._is_unary):
                continue
            if (left := self._neighbours(around, first.start, self._left)) is None:
                continue
            elements, positions, node = [], [], first
            while states:
                state = next(bit_indices(states))
                elements.append(node)
                positions.append(automaton.positions[state])
                end, following = node.end, automaton.follow[state]
                nodes = (other for other in around.starting.get(end, ()) if live[other] & following)
                states = live[node] & following if (node := next(nodes, first)) is not first else 0
            right = self._neighbours(around, end, self._right) or []
            yield FinalMatch(left[::-1], elements, right, positions)

    def forbidden(
        self, sentence: FinishedSentence, row: Row
    ) -> Iterator[tuple[FinalMatch, FinishedNode]]:
        """Yield each bracket of a row that a null rule matches: itself, its children or tokens."""
        sisters = None
        for bracket in (node for node in row if node.is_phrase):
            children, start, end = sentence.children[bracket], bracket.start, bracket.end
            # A rule that names one phrase means that phrase, and not the one around it.
            while len(children) == 1 and children[0].is_phrase:
                children = sentence.children[children[0]]
            tokens = sentence.tokens[start:end] if end - start <= LONGEST_VETO else []
            for elements in ([bracket], children, tokens):
                if not self._reads(sentence, elements):
                    continue
                sisters = sisters or _Surroundings(sentence, row)
                around = _Surroundings(sentence, ()) if elements is tokens else sisters
                left = self._neighbours(around, start, self._left)
                right = self._neighbours(around, end, self._right)
                if left is not None and right is not None:
                    yield FinalMatch(left[::-1], elements, right), bracket
                    break

    def _may_read(self, node: FinishedNode) -> int:
        """Return the states that can read a node, to judge by its tag or label alone."""
        key = node.name, node.label
        if key not in self._by_name:
            names = dict(zip(_NAMING, key, strict=True))
            self._by_name[key] = sum(
                all(accepts(test, names[name]) for name, test in self._tests[at] if name in names)
                << state
                for state, at in enumerate(self._automaton.positions)
            )
        return self._by_name[key]

    def _live_states(self, around: _Surroundings, row: Row) -> dict[FinishedNode, int]:
        """Return for each node the states that read it, and from which the rest matches."""
        automaton, live = self._automaton, dict.fromkeys(row, 0)
        live_from: dict[int, int] = {}  # by the place of a token
        for node in reversed(row):
            for state in bit_indices(self._may_read(node)):
                goes_on = automaton.follow[state] & live_from.get(node.end, 0)
                if (
                    (goes_on or automaton.last >> state & 1)
                    and self._passes(around.sentence, automaton.positions[state], node)
                    and (goes_on or self._neighbours(around, node.end, self._right) is not None)
                ):
                    live[node] |= 1 << state
                    live_from[node.start] = live_from.get(node.start, 0) | 1 << state
        return live

    def _neighbours(
        self, around: _Surroundings, gap: int, positions: range
    ) -> list[FinishedNode] | None:
        """Return neighbours that pass the tests at these positions, from a gap outward, or None."""
        if not positions:
            return []
        leftward = positions[0] < 0
        for node in around.beside(gap, leftward):
            if self._passes(around.sentence, positions[0], node):
                beyond = gap if node is None else node.start if leftward else node.end
                if (others := self._neighbours(around, beyond, positions[1:])) is not None:
                    return [node, *others] if node else []
        return None

    def _reads(self, sentence: FinishedSentence, elements: Row) -> bool:
        """Tell whether the substring matches all of these elements."""
        if not (elements and self._may_read(elements[0]) & self._automaton.first):
            return False
        return self._automaton.reads(
            len(elements), lambda position, index: self._passes(sentence, position, elements[index])
        )

    def _passes(self, sentence: FinishedSentence, position: int, node: FinishedNode | None) -> bool:
        tests = self._tests[position]
        return all(accepts(test, sentence.value(node, attribute)) for attribute, test in tests)
