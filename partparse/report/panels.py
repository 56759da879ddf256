"""Cutting a tree that is too wide or too deep for one drawing into numbered panels."""

from typing import NamedTuple

from partparse.report.text import cells, visible
from partparse.tree import Token, Tree

_MAX_DEPTH = 30  # the drawing libraries recurse
_GAP = 2  # cells between words
_MORE = Token("…", "…")
_REFERENCE_WIDTH = 4


class Panel(NamedTuple):
    """A part of a tree. A leaf `[2]` stands for the panel of that name; the first has none."""

    name: str
    tree: Tree


class _Part(NamedTuple):
    node: Tree | Token
    width: int
    depth: int


def panels(tree: Tree, width: int) -> list[Panel]:
    """Parts with visible text, each at most about `width` cells wide. Most trees stay whole."""
    cut: dict[int, list[Tree]] = {}  # the id of each reference, with the rows that it stands for
    unclosed: list[tuple[Tree, list[_Part]]] = []
    rows: list[Tree] = []
    for node in tree.walk():
        if isinstance(node, Tree):
            unclosed.append((node, []))
        elif node:
            unclosed[-1][1].append(_leaf(Token(*map(visible, node))))
        else:
            phrase, parts = unclosed.pop()
            if unclosed:
                parts = _shrink(parts, width, cut)
            rows = _rows(phrase, parts, width)
            if unclosed:
                unclosed[-1][1].append(_join(rows, parts, cut))
    return _number(rows, cut)


def _leaf(token: Token, least: int = 3) -> _Part:
    return _Part(token, max(*map(cells, token), least) + _GAP, 1)


def _reference(rows: list[Tree], cut: dict[int, list[Tree]]) -> _Part:
    token = Token("", rows[0].label)
    cut[id(token)] = rows
    return _leaf(token, _REFERENCE_WIDTH)


def _shrink(parts: list[_Part], width: int, cut: dict[int, list[Tree]]) -> list[_Part]:
    """Give the widest phrases panels of their own, until the rest fits."""
    excess = sum(part.width for part in parts) - width
    for index, part in sorted(enumerate(parts), key=lambda item: -item[1].width):
        if excess > 0 and isinstance(part.node, Tree) and part.width > width / 4:
            parts[index] = _reference([part.node], cut)
            excess -= part.width - parts[index].width
    return parts


def _rows(phrase: Tree, parts: list[_Part], width: int) -> list[Tree]:
    """The phrase, continued from row to row if its children do not fit side by side."""
    rows = [Tree(visible(phrase.label))]
    fits = sum(part.width for part in parts) <= width
    more = used = _leaf(_MORE).width
    for part in parts:
        if not fits and rows[-1].children and used + part.width > width:
            rows[-1].children.append(_MORE)
            rows.append(Tree(rows[0].label, [_MORE]))
            used = 2 * more
        rows[-1].children.append(part.node)
        used += part.width
    return rows


def _join(rows: list[Tree], parts: list[_Part], cut: dict[int, list[Tree]]) -> _Part:
    depth = 1 + max((part.depth for part in parts), default=0)
    if len(rows) > 1 or depth >= _MAX_DEPTH:
        return _reference(rows, cut)
    # A phrase's label gets a column of its own between two children.
    own = cells(rows[0].label) + _GAP
    inner = sum(part.width for part in parts)
    return _Part(rows[0], inner + own if len(parts) > 1 else max(inner, own), depth)


def _number(rows: list[Tree], cut: dict[int, list[Tree]]) -> list[Panel]:
    found = [Panel("", row) for row in rows]
    count = 0
    for panel in found:  # which grows
        phrases = [node for node in panel.tree.walk() if isinstance(node, Tree)]
        names = {}
        for token in panel.tree.tokens():
            if id(token) in cut:
                count += 1
                names[id(token)] = Token(f"[{count}]", token.tag)
                found += [Panel(f"[{count}]", row) for row in cut[id(token)]]
        for phrase in phrases:
            phrase.children = [names.get(id(child), child) for child in phrase.children]
    return found
