"""Splitting a tree that is too wide or too deep for one drawing into numbered panels."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple, Protocol

from partparse.drawing.text import display_width, visible

_MAX_DEPTH = 30  # the drawing libraries recurse
_GAP = 2  # cells between words
_REFERENCE_WIDTH = 4


class Drawable(Protocol):
    def walk(self) -> Iterator[Any]:
        """Yield a node with a `label` as it opens, each `(word, tag)`, and `None` as one closes."""


class Leaf(NamedTuple):
    word: str
    tag: str


class Branch(NamedTuple):
    label: str
    children: list[Branch | Leaf]


# A reference is a leaf in the place of a phrase. This maps its `id()` to that phrase's rows.
_References = dict[int, list[Branch]]
_ELLIPSIS = Leaf("…", "…")


class Panel(NamedTuple):
    """A part of a tree. A leaf `[2]` refers to the panel of that name; the first has no name."""

    name: str
    tree: Branch


class _Measured(NamedTuple):
    """A node with its estimated width in cells, and the depth of its subtree."""

    node: Branch | Leaf
    width: int
    depth: int


class _UnclosedBranch(NamedTuple):
    label: str
    children: list[_Measured]


def split_into_panels(tree: Drawable, width: int) -> list[Panel]:
    """Return panels of at most about `width` cells, with text escaped. Most trees need only one."""
    references: _References = {}
    unclosed: list[_UnclosedBranch] = []
    rows: list[Branch] = []
    for node in tree.walk():
        if isinstance(node, tuple):
            unclosed[-1].children.append(_measure_leaf(Leaf(*map(visible, node))))
        elif node is not None:
            unclosed.append(_UnclosedBranch(node.label, []))
        else:
            label, children = unclosed.pop()
            if unclosed:
                children = _move_out_widest(children, width, references)
            rows = _wrap(label, children, width)
            if unclosed:
                unclosed[-1].children.append(_measure_phrase(rows, children, references))
    return _name_panels(rows, references)


def _measure_leaf(token: Leaf, min_width: int = 3) -> _Measured:
    return _Measured(token, max(*map(display_width, token), min_width) + _GAP, 1)


def _reference(rows: list[Branch], references: _References) -> _Measured:
    token = Leaf("", rows[0].label)
    references[id(token)] = rows
    return _measure_leaf(token, _REFERENCE_WIDTH)


def _move_out_widest(
    children: list[_Measured], width: int, references: _References
) -> list[_Measured]:
    """Replace the widest phrases with references to other panels, until the rest fits."""
    excess = sum(child.width for child in children) - width
    for index in sorted(range(len(children)), key=lambda index: -children[index].width):
        child = children[index]
        if excess > 0 and isinstance(child.node, Branch) and child.width > width / 4:
            children[index] = _reference([child.node], references)
            excess -= child.width - children[index].width
    return children


def _wrap(label: str, children: list[_Measured], width: int) -> list[Branch]:
    """Return a phrase as one row, or as several joined by `…` if its children do not fit."""
    rows = [Branch(visible(label), [])]
    fits = sum(child.width for child in children) <= width
    ellipsis_width = used = _measure_leaf(_ELLIPSIS).width
    for child in children:
        if not fits and rows[-1].children and used + child.width > width:
            rows[-1].children.append(_ELLIPSIS)
            rows.append(Branch(rows[0].label, [_ELLIPSIS]))
            used = 2 * ellipsis_width
        rows[-1].children.append(child.node)
        used += child.width
    return rows


def _measure_phrase(
    rows: list[Branch], children: list[_Measured], references: _References
) -> _Measured:
    """Measure a finished phrase. One that is wrapped or too deep becomes a reference."""
    depth = 1 + max((child.depth for child in children), default=0)
    if len(rows) > 1 or depth >= _MAX_DEPTH:
        return _reference(rows, references)
    # A phrase's label gets a column of its own between two children.
    label_width = display_width(rows[0].label) + _GAP
    children_width = sum(child.width for child in children)
    width = children_width + label_width if len(children) > 1 else max(children_width, label_width)
    return _Measured(rows[0], width, depth)


def _name_panels(rows: list[Branch], references: _References) -> list[Panel]:
    """Number the references from the top down, and return the panels in that order."""
    panels = [Panel("", row) for row in rows]
    count = 0

    def name_references(branch: Branch) -> None:
        nonlocal count
        for index, child in enumerate(branch.children):
            if isinstance(child, Branch):
                name_references(child)
            elif id(child) in references:
                count += 1
                branch.children[index] = Leaf(f"[{count}]", child.tag)
                panels.extend(Panel(f"[{count}]", row) for row in references[id(child)])

    for panel in panels:  # the list grows as references are named
        name_references(panel.tree)
    return panels
