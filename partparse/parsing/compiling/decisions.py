"""Compiling a group's ordered rules into the runs of tests that the kernel scans.

Most tests fail, so a test's no branch is simply the next test, which the processor can run ahead
to. A run ends in a test that always passes. A branch is the index of a run, or `DECIDED + outcome`.
The rules "A and B -> 1", "A -> 2" and "-> 3" become two runs:

    if A go to the next line, else 3
    if B then 1, else 2
"""

from array import array
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from partparse.grammar.features import CONTEXT
from partparse.grammar.patterns import attribute_of, is_negated
from partparse.grammar.rules import Condition, implies
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.layout import DECIDED, TEST_VALUES


@dataclass(slots=True)
class _Scope:
    """A subtree that is being rebuilt, for the rules that imply its `conditions`.

    `tests` has its tests with their yes branches, last first, and `otherwise` is the branch to take
    if none passes.
    """

    conditions: tuple[Condition, ...]
    otherwise: int
    tests: list[tuple[Condition, int]] = field(default_factory=list)


class Decisions:
    """Collects the tests of all groups in `cells`, which becomes `Tables.tests`."""

    def __init__(self, symbols: Mapping[str, int], null_outcome: int) -> None:
        self.cells = array("Q", [0, 0])  # branch 0 means that there is no group
        self._symbols, self._null_outcome = symbols, null_outcome
        self._encoded: dict[tuple[str, ...], list[int]] = {}

    def add_group(self, rules: Iterable[tuple[tuple[Condition, ...], int]]) -> int:
        """Rebuild the decision tree behind conditions and outcomes, given last first.

        A subtree's last rule has just the conditions that lead to the subtree. So each rule opens a
        scope, and the rules before it that imply it lie inside and need not repeat its tests.
        Any list of rules compiles correctly; a tree's runs as fast as the tree.
        The result is the branch to the root.
        """
        scopes = [_Scope((), DECIDED + self._null_outcome)]
        for conditions, outcome in rules:
            while not implies(conditions, scopes[-1].conditions):
                self._close(scopes.pop(), scopes[-1])
            scopes.append(_Scope(conditions, DECIDED + outcome))
        while len(scopes) > 1:
            self._close(scopes.pop(), scopes[-1])
        return self._add_run(scopes[0].tests, scopes[0].otherwise)

    def _close(self, inner: _Scope, outer: _Scope) -> None:
        """Write out a finished scope, and link it into the one around it."""
        added = [condition for condition in inner.conditions if condition not in outer.conditions]
        branch = self._add_run(inner.tests, inner.otherwise)
        joins_run = len(added) == 1 and not is_negated(added[0])
        if not joins_run:  # the rest of the outer scope must be a run that others can branch to
            outer.otherwise = self._add_run(outer.tests, outer.otherwise) if added else branch
            outer.tests = []
        for condition in added[1:]:
            branch = self._add_test(condition, branch, outer.otherwise)
        if added and is_negated(added[0]):
            outer.otherwise = self._add_test(added[0], branch, outer.otherwise)
        elif added:
            outer.tests.append((added[0], branch))

    def _add_test(self, condition: Condition, yes: int, no: int) -> int:
        """Append a run of one test. A negated one is the plain test with its branches swapped."""
        if is_negated(condition):
            condition, yes, no = condition._replace(attribute=attribute_of(condition)), no, yes
        return self._add_run([(condition, yes)], no)

    def _add_run(self, tests: list[tuple[Condition, int]], otherwise: int) -> int:
        """Append a run of tests, which are given last first, and return the branch to it."""
        if not tests:
            return otherwise
        start = len(self.cells)
        first_seen = last_seen = CONTEXT
        for (position, attribute, values), branch in reversed(tests):
            position += CONTEXT
            first_seen, last_seen = min(first_seen, position), max(last_seen, position)
            header = _header(position, layout.COLUMN[attribute], first_seen, last_seen, branch)
            for lanes in self._encode(values):
                self.cells.extend((lanes, header))
        header = _header(layout.ALWAYS_EDGE, layout.CLASS, first_seen, last_seen, otherwise)
        self.cells.extend((layout.EDGE, header))
        return start

    def _encode(self, values: tuple[str, ...]) -> list[int]:
        """Pack the symbols of `values`, `TEST_VALUES` to a cell. Spare lanes repeat the last."""
        if values not in self._encoded:
            symbols = [self._symbols[value] for value in values]
            symbols += symbols[-1:] * (-len(symbols) % TEST_VALUES)
            self._encoded[values] = array("Q", array("H", symbols).tobytes()).tolist()
        return self._encoded[values]


def _header(position: int, column: int, first_seen: int, last_seen: int, branch: int) -> int:
    return (
        position << layout.TEST_POSITION
        | column << layout.TEST_COLUMN
        | first_seen << layout.TEST_FIRST
        | last_seen << layout.TEST_LAST
        | branch << layout.TEST_BRANCH
    )
