"""The substring index as a double-array trie, in which a step is one addition and one check.

A state is an offset: its edge for a label is row `state + label`, if that row has the label.
"""

from collections.abc import Iterable, Sequence

import pygtrie

from partparse.parsing.kernel import layout
from partparse.parsing.kernel.arrays import View, zeros
from partparse.parsing.kernel.layout import EDGE_STATE, TRIE_ROOT

_Edge = tuple[int, int, int]  # as a row
_PATIENCE = 32  # tries, after which the crowded rows behind are given up


def flatten(index: pygtrie.Trie, symbols: int) -> View:
    """`index` maps substrings, as symbols, to where their tests start."""
    first_labels = {key[0] for key in index}
    packer = _Packer(TRIE_ROOT + label for label in first_labels)

    def visit(_: object, path: tuple[int, ...], below: Iterable[_Edge], group: int = 0) -> _Edge:
        edges = sorted(below)
        state = TRIE_ROOT if not path else packer.find_state(edges) if edges else 0
        packer.rows.update((state + edge[0], edge) for edge in edges)
        return path[-1] if path else 0, state, group

    index.traverse(visit)
    trie = zeros("i", max(packer.states) + symbols + 1, layout.EDGE_COLUMNS)
    for row, edge in packer.rows.items():
        for column, value in enumerate(edge):
            trie[row, column] = value
    return trie


def last_edge(trie: View, substring: Iterable[int]) -> int:
    """The row at which a substring of the index ends."""
    state, edge = TRIE_ROOT, 0
    for label in substring:
        edge = state + label
        state = trie[edge, EDGE_STATE]
    return edge


class _Packer:
    """Gives each state the first offset at which its edges fit."""

    def __init__(self, reserved: Iterable[int]) -> None:
        self.rows: dict[int, _Edge] = {}
        self.states = {0, TRIE_ROOT}
        self._taken = set(reserved)
        self._first_try = TRIE_ROOT

    def find_state(self, edges: Sequence[_Edge]) -> int:
        state = self._first_try
        while state in self.states or not self._taken.isdisjoint(state + e[0] for e in edges):
            state += 1
        self._first_try = max(self._first_try, state - _PATIENCE)
        self.states.add(state)
        self._taken.update(state + edge[0] for edge in edges)
        return state
