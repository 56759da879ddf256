"""Cutting a tree that is too wide or too deep for one drawing into numbered panels."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple, Protocol

from partparse.drawing.text import cells, visible

_MAX_DEPTH = 30  # the drawing libraries recurse
_GAP = 2  # cells between words
_REFERENCE_WIDTH = 4


class Drawable(Protocol):
    def walk(self) -> Iterator[Any]:
        """A node with a `label` as it opens, a word with its tag, `None` as a node closes."""


class Leaf(NamedTuple):
    word: str
    tag: str


class Branch(NamedTuple):
    label: str
    children: list[Branch | Leaf]


_MORE = Leaf("…", "…")


class Panel(NamedTuple):
    """A part of a tree. A leaf `[2]` stands for the panel of that name; the first has none."""

    name: str
    tree: Branch


class _Part(NamedTuple):
    node: Branch | Leaf
    width: int
    depth: int


def panels(tree: Drawable, width: int) -> list[Panel]:
    """Parts with visible text, each at most about `width` cells wide. Most trees stay whole."""
    cut: dict[int, list[Branch]] = {}  # the id of each reference, with the rows that it stands for
    unclosed: list[tuple[str, list[_Part]]] = []
    rows: list[Branch] = []
    for node in tree.walk():
        if isinstance(node, tuple):
            unclosed[-1][1].append(_leaf(Leaf(*map(visible, node))))
        elif node is not None:
            unclosed.append((node.label, []))
        else:
            label, parts = unclosed.pop()
            if unclosed:
                parts = _shrink(parts, width, cut)
            rows = _rows(label, parts, width)
            if unclosed:
                unclosed[-1][1].append(_join(rows, parts, cut))
    return _number(rows, cut)


def _leaf(token: Leaf, least: int = 3) -> _Part:
    return _Part(token, max(*map(cells, token), least) + _GAP, 1)


def _reference(rows: list[Branch], cut: dict[int, list[Branch]]) -> _Part:
    token = Leaf("", rows[0].label)
    cut[id(token)] = rows
    return _leaf(token, _REFERENCE_WIDTH)


def _shrink(parts: list[_Part], width: int, cut: dict[int, list[Branch]]) -> list[_Part]:
    """Give the widest phrases panels of their own, until the rest fits."""
    excess = sum(part.width for part in parts) - width
    for index, part in sorted(enumerate(parts), key=lambda item: -item[1].width):
        if excess > 0 and isinstance(part.node, Branch) and part.width > width / 4:
            parts[index] = _reference([part.node], cut)
            excess -= part.width - parts[index].width
    return parts


def _rows(label: str, parts: list[_Part], width: int) -> list[Branch]:
    """The phrase, continued from row to row if its children do not fit side by side."""
    rows = [Branch(visible(label), [])]
    fits = sum(part.width for part in parts) <= width
    more = used = _leaf(_MORE).width
    for part in parts:
        if not fits and rows[-1].children and used + part.width > width:
            rows[-1].children.append(_MORE)
            rows.append(Branch(rows[0].label, [_MORE]))
            used = 2 * more
        rows[-1].children.append(part.node)
        used += part.width
    return rows


def _join(rows: list[Branch], parts: list[_Part], cut: dict[int, list[Branch]]) -> _Part:
    depth = 1 + max((part.depth for part in parts), default=0)
    if len(rows) > 1 or depth >= _MAX_DEPTH:
        return _reference(rows, cut)
    # A phrase's label gets a column of its own between two children.
    own = cells(rows[0].label) + _GAP
    inner = sum(part.width for part in parts)
    return _Part(rows[0], inner + own if len(parts) > 1 else max(inner, own), depth)


def _number(rows: list[Branch], cut: dict[int, list[Branch]]) -> list[Panel]:
    found = [Panel("", row) for row in rows]
    count = 0

    def name_references(branch: Branch) -> None:
        nonlocal count
        for index, child in enumerate(branch.children):
            if isinstance(child, Branch):
                name_references(child)
            elif id(child) in cut:
                count += 1
                branch.children[index] = Leaf(f"[{count}]", child.tag)
                found.extend(Panel(f"[{count}]", row) for row in cut[id(child)])

    for panel in found:  # which grows
        name_references(panel.tree)
    return found
