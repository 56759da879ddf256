"""The substring index as a double-array trie, in which a step is one addition and one check.

A state is an offset: its edge for a label is row `state + label`, if that row has the label.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pygtrie

from partparse.parsing.kernel import layout
from partparse.parsing.kernel.arrays import View, zeros
from partparse.parsing.kernel.layout import TRIE_ROOT, TRIE_TARGET

_LOOK_BACK = 32  # the search for an offset starts at most this far before the last one found


class _Edge(NamedTuple):
    """A row of the trie, with the columns TRIE_* of `layout`."""

    symbol: int
    target: int
    group: int


def pack_trie(index: pygtrie.Trie, symbols: int) -> View:
    """Build `Tables.trie` from `index`, which maps tuples of symbols to their groups' branches.

    `symbols` is how many there are, so that `state + symbol` is always a row.
    """
    first_labels = {key[0] for key in index}
    packer = _Packer(TRIE_ROOT + label for label in first_labels)

    def visit(_: object, path: tuple[int, ...], children: Iterable[_Edge], group: int = 0) -> _Edge:
        edges = sorted(children)
        state = TRIE_ROOT if not path else packer.find_state(edges) if edges else 0
        packer.rows.update((state + edge.symbol, edge) for edge in edges)
        return _Edge(path[-1] if path else 0, state, group)

    index.traverse(visit)
    trie = zeros("i", max(packer.states) + symbols + 1, layout.TRIE_COLUMNS)
    for row, edge in packer.rows.items():
        for column, value in enumerate(edge):
            trie[row, column] = value
    return trie


def last_edge(trie: View, substring: Iterable[int]) -> int:
    """Return the row at which a substring ends. It must be in the trie."""
    state, edge = TRIE_ROOT, 0
    for label in substring:
        edge = state + label
        state = trie[edge, TRIE_TARGET]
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
        while state in self.states or not self._taken.isdisjoint(state + e.symbol for e in edges):
            state += 1
        self._first_try = max(self._first_try, state - _LOOK_BACK)
        self.states.add(state)
        self._taken.update(state + edge.symbol for edge in edges)
        return state
