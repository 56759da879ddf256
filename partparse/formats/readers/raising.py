"""Making discontinuous phrases continuous, by raising what lies beyond a gap to the parent.

Nodes are numbers, and node 0 is the root. `parents[n]` is the parent of node n.
"""

from collections.abc import Mapping

# For each node, the positions of the first and the last word that it covers.
Extents = dict[int, tuple[int, int]]


def raise_over_gaps(
    parents: list[int],
    order: list[int],
    positions: Mapping[int, int],
    head_children: Mapping[int, int],
) -> tuple[Extents, int]:
    """Return a continuous extent for each node in `order`, and the number of nodes that had a gap.

    `order` has parents before their children. A word starts from its entry in `positions`, and a
    phrase from the extent of its entry in `head_children`. Each takes in the children that it can
    reach without a gap. The others are raised to its parent, which tries in turn, so word order
    never changes and brackets never cross.

    If word 3 depends on word 1, and word 1 on word 2, then word 2 cuts 3 off from its parent:

        raise_over_gaps([0, 2, 0, 1], [2, 1, 3], {1: 1, 2: 2, 3: 3}, {})
        == ({3: (3, 3), 1: (1, 1), 2: (1, 3)}, 1)
    """
    extents: Extents = {}
    raised = 0
    # For each node, the extents that wait to join it, as {first: last} and as {last: first}.
    by_first: list[dict[int, int]] = [{} for _ in parents]
    by_last: list[dict[int, int]] = [{} for _ in parents]
    for node in reversed(order):
        last_of, first_of = by_first[node], by_last[node]
        if node in positions:
            first = last = positions[node]
        else:
            first, last = extents[head_children[node]]
            del last_of[first], first_of[last]
        while last + 1 in last_of:
            last = last_of.pop(last + 1)
            del first_of[last]
        while first - 1 in first_of:
            first = first_of.pop(first - 1)
            del last_of[first]
        raised += bool(last_of)
        extents[node] = first, last
        last_of[first], first_of[last] = last, first
        for waiting in (by_first, by_last):
            # Merging the smaller into the larger keeps a long chain of gaps from being quadratic.
            smaller, larger = sorted((waiting[node], waiting[parents[node]]), key=len)
            larger.update(smaller)
            waiting[node], waiting[parents[node]] = {}, larger
    return extents, raised


def children_of(parents: list[int]) -> list[list[int]]:
    """List the children of each node: [0, 2, 0, 1] gives [[2], [3], [1], []]."""
    children: list[list[int]] = [[] for _ in parents]
    for node in range(1, len(parents)):
        children[parents[node]].append(node)
    return children


def top_down(children: list[list[int]]) -> list[int]:
    """List the nodes that the root reaches, each after its parent."""
    order = [0]
    for node in order:
        order.extend(children[node])
    return order
