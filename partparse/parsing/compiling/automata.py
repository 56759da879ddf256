"""Compiling users' patterns into the sets of states that the kernel's cascade reads."""

import sys
from array import array
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from partparse.grammar.patterns import (
    Automaton,
    attribute_of,
    bit_indices,
    conditions_at,
    fits_edge,
    is_negated,
    rule_turns,
    wildcard_prefixes,
)
from partparse.grammar.rules import Condition, Rule, spliced_elements
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.arrays import View, copied, table

_WORD_BITS = 64  # bits


class Automata:
    """Numbers the states of all rules: for each its left neighbours, substring and right ones.

    A rule's states lie in one word of 64 bits. Until `arrays` splits it into words, a set of states
    is one Python integer. `steps` has each rule's first step, or -1 for a null rule.
    """

    def __init__(self, rules: list[Rule], steps: Sequence[int], symbols: Mapping[str, int]) -> None:
        self._symbols = symbols
        self._sets = [0] * layout.SET_COLUMNS
        self._states: list[tuple[int, int, int]] = []  # rows with the columns STATE_*
        self._arcs: list[list[int]] = []  # ARC_*
        self._rules: list[tuple[int, ...]] = []  # RULE_*
        # For each column, the selective states accept only the symbols that they name. All others
        # accept any but those. `_flipped[column][symbol]` has the states that name a symbol.
        self._selective: dict[int, int] = defaultdict(int)
        self._flipped: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
        self._with_prefix: dict[str, list[int]] = {}
        self._null_sight = [0, 0]
        for rule, step, stage in zip(rules, steps, rule_turns(rules), strict=True):
            self._add(rule, step, len(rules) + 1 - stage)

    def _add(self, rule: Rule, step: int, priority: int) -> None:
        automaton, width = Automaton(rule), len(rule.substring)
        tested = [0, *(condition.position for condition in rule.conditions)]
        left, right = range(min(tested), 0), range(width, max(tested) + 1)
        positions = [*left, *automaton.positions, *right]
        if not rule.structure:
            self._null_sight = list(map(max, self._null_sight, (len(left), len(right))))
        if len(self._states) % _WORD_BITS + len(positions) > _WORD_BITS:
            self._pad()
        start, spliced = len(self._states) + len(left), list(spliced_elements(rule.structure))
        for position in positions:
            self._add_tests(len(self._states), conditions_at(rule, position))
            inside = 0 <= position < width
            self._include(layout.SET_ALL, 1, len(self._states))
            edge = not inside and fits_edge(rule, position)
            self._include(layout.SET_INSIDE, inside, len(self._states))
            self._include(layout.SET_EDGE_READERS, edge, len(self._states))
            is_spliced = 0 <= position < len(spliced) and spliced[position]
            self._states.append((len(self._rules), position, is_spliced))
            self._arcs.append([0] * layout.ARC_COLUMNS)
        follow, last = list(automaton.follow), automaton.last
        for position in right:
            for state in bit_indices(last):
                follow[state] |= 1 << len(follow)
            last = 1 << len(follow)
            follow.append(0)
            if all(fits_edge(rule, beyond) for beyond in range(position, right.stop)):
                self._include(layout.SET_EDGE_LIVE, last, start)
        self._add_arcs(start, follow)
        self._arcs[start][layout.ARC_INITIAL] = automaton.first << start % _WORD_BITS
        self._include(layout.SET_FINAL, last, start)
        self._include(layout.SET_NULLS if step < 0 else layout.SET_BUILDERS, automaton.first, start)
        label = self._symbols[rule.structure.label] if rule.structure else 0
        self._rules.append((start, len(left), priority, step, label))

    def _include(self, column: int, states: int, start: int) -> None:
        """Add `states`, whose bit 0 is state `start`, to one of the sets SET_*."""
        self._sets[column] |= states << start

    def _pad(self) -> None:
        """Fill the current word with unused states."""
        while len(self._states) % _WORD_BITS:
            self._add_unused_state()

    def _add_unused_state(self) -> None:
        self._states.append((0, 0, 0))
        self._arcs.append([0] * layout.ARC_COLUMNS)

    def _add_arcs(self, start: int, follow: list[int]) -> None:
        """Add a rule's arcs. `follow[n]` is the set of successors of its state `start + n`."""
        shift = start % _WORD_BITS
        for state, following in enumerate(follow):
            self._arcs[start + state][layout.ARC_NEXT] = following << shift
            self._include(layout.SET_SUCCESSORS, following, start)
            for other in bit_indices(following):
                self._arcs[start + other][layout.ARC_PREVIOUS] |= 1 << state + shift

    def _add_tests(self, state: int, tests: list[Condition]) -> None:
        for attribute in dict.fromkeys(map(attribute_of, tests)):
            of_attribute = [test for test in tests if attribute_of(test) == attribute]
            wanted = [self._symbols_of(test) for test in of_attribute if not is_negated(test)]
            excluded = set().union(
                *(self._symbols_of(test) for test in of_attribute if is_negated(test))
            )
            column = layout.COLUMNS.index(attribute)
            self._selective[column] |= bool(wanted) << state
            for symbol in set.intersection(*wanted) - excluded if wanted else excluded:
                self._flipped[column][symbol] |= 1 << state

    def _symbols_of(self, test: Condition) -> set[int]:
        """Return the symbols that a condition names, by itself or by a wildcard."""
        named = {self._symbols[value] for value in test.values}
        for stem in wildcard_prefixes(test):
            if stem not in self._with_prefix:
                self._with_prefix[stem] = [
                    n for s, n in self._symbols.items() if s.startswith(stem)
                ]
            named.update(self._with_prefix[stem])
        return named

    def arrays(self) -> dict[str, Any]:
        """Return the fields of `Patterns` that concern matching."""
        if not self._states:  # all the rules are final, but the cascade needs one word
            self._add_unused_state()
        self._pad()
        words, everything = len(self._states) // _WORD_BITS, self._sets[layout.SET_ALL]
        masks: dict[int, int] = {}
        rows = []
        columns = list(self._selective) or [layout.CLASS]
        for column in columns:
            default = everything & ~self._selective[column]
            row = array("i", [masks.setdefault(default, len(masks))]) * (len(self._symbols) + 1)
            for symbol, flipped in self._flipped[column].items():
                row[symbol] = masks.setdefault(default ^ flipped, len(masks))
            rows.append(row)
        by_word = zip(*(_split(states, words) for states in self._sets), strict=True)
        return {
            "null_sight": self._null_sight,
            "tested": memoryview(array("i", columns)),
            "rows": _joined("i", rows),
            "masks": _joined("Q", [_split(mask, words) for mask in masks]),
            "sets": table("Q", by_word, layout.SET_COLUMNS),
            "arcs": table("Q", self._arcs, layout.ARC_COLUMNS),
            "states": table("i", self._states, layout.STATE_COLUMNS),
            "rules": table("i", self._rules, layout.RULE_COLUMNS),
        }


def _split(states: int, words: int) -> "array[int]":
    """Split a set of states into words, lowest first."""
    cells = array("Q", states.to_bytes(words * _WORD_BITS // 8, sys.byteorder))
    return cells if sys.byteorder == "little" else cells[::-1]


def _joined(code: str, rows: list["array[int]"]) -> View:
    return copied(b"".join(rows), code, len(rows), len(rows[0]))
