"""Trees as flat streams of events, which is how readers hand them to `TreeCleaner`.

The order is that of `Tree.walk`. A `Tree` opens a phrase, and its children are ignored. A `Token`
is a leaf, and `None` closes the phrase that was opened last. So (NP (DT a) (NN cat)) is

    Tree("NP"), Token("a", "DT"), Token("cat", "NN"), None

A stream needs no recursion, so a tree may be nested to any depth.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from partparse.tree import Token, Tree


class Malformed(NamedTuple):
    """Text that is neither a leaf nor a bracket. It is an error, unless it lies inside a note."""

    cause: str


Event = Tree | Token | Malformed | None

# Marks a head child by wrapping it as a phrase would: HEAD, Token("cat", "NN"), None.
HEAD = Tree("head")


def mark_heads(events: Iterable[Event]) -> Iterator[Event]:
    """Wrap `HEAD` around each child that its parent names as `head_child`."""
    # For each open phrase: how many children are still to come before its head (negative if the
    # head is past or unknown), and whether it is itself the head of its parent.
    until_head: list[int] = [-1]
    are_heads: list[bool] = []
    for event in events:
        if event is None:
            until_head.pop()
            yield from (None, None) if are_heads.pop() else (None,)
            continue
        is_head = until_head[-1] == 0
        until_head[-1] -= 1
        if isinstance(event, Tree):
            until_head.append(-1 if event.head_child is None else event.head_child)
            are_heads.append(is_head)
            yield from (HEAD, event) if is_head else (event,)
        else:
            yield from (HEAD, event, None) if is_head else (event,)
