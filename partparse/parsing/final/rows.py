"""A finished parse as rows of sisters, which is what final rules match."""

from collections.abc import Iterable, Sequence
from typing import Protocol, TypeVar


class Spanning(Protocol):
    """A token or phrase, with its positions counted from the start of its sentence."""

    start: int
    end: int


_Node = TypeVar("_Node", bound=Spanning)


def children_by_parent(
    tokens: Sequence[_Node], brackets: Iterable[_Node]
) -> dict[_Node | None, list[_Node]]:
    """Return the children of each bracket, and under None the top-level pieces.

    The brackets must be in the order in which they open.
    """
    children: dict[_Node | None, list[_Node]] = {None: []}
    unclosed = [(len(tokens) + 1, children[None])]
    upcoming = iter(brackets)
    bracket = next(upcoming, None)
    for token in tokens:
        while unclosed[-1][0] <= token.start:
            unclosed.pop()
        while bracket and bracket.start == token.start:
            unclosed[-1][1].append(bracket)
            children[bracket] = []
            unclosed.append((bracket.end, children[bracket]))
            bracket = next(upcoming, None)
        unclosed[-1][1].append(token)
    return children
