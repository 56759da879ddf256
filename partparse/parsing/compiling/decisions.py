"""A group's ordered rules as the runs of tests that the kernel scans.

Most tests fail, so a test's no branch is simply the next test, which the processor can run ahead
to. A run ends in a test that always holds. A branch is the index of a run, or `DECIDED + outcome`.
"""

from array import array
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from partparse.grammar.features import CONTEXT
from partparse.grammar.rules import Condition, implies
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.layout import DECIDED, TEST_VALUES


@dataclass(slots=True)
class _Scope:
    """The rules that imply some conditions: tests with their yes branches, last first."""

    conditions: tuple[Condition, ...]
    otherwise: int
    tests: list[tuple[Condition, int]] = field(default_factory=list)


class Decisions:
    """`cells` has two for each test, as `layout` describes."""

    def __init__(self, symbols: Mapping[str, int], null: int) -> None:
        self.cells = array("Q", [0, 0])  # branch 0 means that there is no group
        self._symbols, self._null = symbols, null
        self._encoded: dict[tuple[str, ...], list[int]] = {}

    def add_group(self, rules: Iterable[tuple[tuple[Condition, ...], int]]) -> int:
        """Rebuild the decision tree behind conditions and outcomes, given last first.

        A subtree's last rule has just the conditions that lead to the subtree. So each rule opens a
        scope, and the rules before it that imply it lie inside and need not repeat its tests.
        Any list of rules compiles correctly; a tree's runs as fast as the tree.
        """
        scopes = [_Scope((), DECIDED + self._null)]
        for conditions, outcome in rules:
            while not implies(conditions, scopes[-1].conditions):
                self._close(scopes.pop(), scopes[-1])
            scopes.append(_Scope(conditions, DECIDED + outcome))
        while len(scopes) > 1:
            self._close(scopes.pop(), scopes[-1])
        return self._add_run(scopes[0].tests, scopes[0].otherwise)

    def _close(self, inner: _Scope, outer: _Scope) -> None:
        own = [condition for condition in inner.conditions if condition not in outer.conditions]
        branch = self._add_run(inner.tests, inner.otherwise)
        if len(own) != 1:  # the rest of the outer scope must be a run that others can branch to
            outer.otherwise = self._add_run(outer.tests, outer.otherwise) if own else branch
            outer.tests = []
        for condition in own[1:]:
            branch = self._add_run([(condition, branch)], outer.otherwise)
        if own:
            outer.tests.append((own[0], branch))

    def _add_run(self, tests: list[tuple[Condition, int]], otherwise: int) -> int:
        if not tests:
            return otherwise
        start = len(self.cells)
        first = last = CONTEXT
        for (position, attribute, values), branch in reversed(tests):
            position += CONTEXT
            first, last = min(first, position), max(last, position)
            header = _header(position, layout.COLUMN[attribute], first, last, branch)
            for lanes in self._encode(values):
                self.cells.extend((lanes, header))
        self.cells.extend((layout.EDGE, _header(layout.ALWAYS_EDGE, 0, first, last, otherwise)))
        return start

    def _encode(self, values: tuple[str, ...]) -> list[int]:
        """Symbols side by side, `TEST_VALUES` to a cell. Spare lanes repeat a value."""
        if values not in self._encoded:
            symbols = [self._symbols[value] for value in values]
            symbols += symbols[-1:] * (-len(symbols) % TEST_VALUES)
            self._encoded[values] = array("Q", array("H", symbols).tobytes()).tolist()
        return self._encoded[values]


def _header(position: int, column: int, first: int, last: int, branch: int) -> int:
    return (
        position
        | column << layout.TEST_COLUMN
        | first << layout.TEST_FIRST
        | last << layout.TEST_LAST
        | branch << layout.TEST_BRANCH
    )
