"""Final rules as docs/rules.md describes them, by backtracking, on a tree without guesses."""

from partparse import Token
from partparse.grammar.rules import Element
from tests.helpers.cascade import readings
from tests.helpers.reference import Node


def apply(rules, tree):
    """Return the tree after the rules. No head rules are used, so the last child is the head."""
    top = as_node(tree)
    for rule in rules:
        tokens, labels = leaves(top), set(labelled_spans(top, 0))
        top = Node("TOP", revise(rule, top, 0, tokens, labels), top.head)
    return top.tree()


def as_node(tree):
    if isinstance(tree, Token):
        return Node(tree.tag, [], tree)
    return Node(tree.label, list(map(as_node, tree.children)), tree.head)


def leaves(node):
    return [leaf for child in node.children for leaf in leaves(child)] or [node]


def placed(row, start):
    for node in row:
        yield node, start
        start += len(node.tokens)


def labelled_spans(node, start):
    for child, at in placed(node.children, start):
        if child.children:
            yield child.label, at, at + len(child.tokens)
            yield from labelled_spans(child, at)


def revise(rule, parent, start, tokens, labels):
    """Return the children of a phrase after one rule."""
    row, result = parent.children, []
    left, right = tokens[:start], tokens[start + len(parent.tokens) :]
    starts, index, parts = [at for _, at in placed(row, start)], 0, []

    def revised(n):
        node = row[n]
        children = node.children and revise(rule, node, starts[n], tokens, labels)
        return Node(node.label, children, node.head)

    if not rule.structure:
        for n, node in enumerate(row):
            around = [*left, *row[:n]], [*row[n + 1 :], *right]
            gone = node.children and is_forbidden(rule, node, around, tokens, starts[n])
            result += revised(n).children if gone else [revised(n)]
        return result
    while index < len(row):
        ways = readings(rule, [*left, *row, *right], len(left) + index)
        way = next((way for way in ways if index + len(way) <= len(row)), None)
        parts.append((way, range(index, index + len(way or [0]))))
        index = parts[-1][1].stop
    for way, indices in parts:
        elements = [(at, revised(n), starts[n]) for at, n in zip(way or [0], indices, strict=True)]
        result += build(rule.structure, 0, elements, labels, parent) if way else [elements[0][1]]
    return result


def is_forbidden(rule, node, around, tokens, start):
    def fits(left, elements, right):
        return len(elements) in map(len, readings(rule, [*left, *elements, *right], len(left)))

    (left, right), end = around, start + len(node.tokens)
    children = node.children
    while len(children) == 1 and children[0].children:
        children = children[0].children
    return (
        fits(left, [node], right)
        or fits(left, children, right)
        or fits(tokens[:start], tokens[start:end], tokens[end:])
    )


def build(structure, position, elements, labels, parent):
    """Return the nodes that take the place of some elements. Splices are not covered here."""
    children, first = [], position
    for child in structure.children:
        if isinstance(child, Element):
            children += [node for at, node, _ in elements if at == position]
        else:
            children += build(child, position, elements, labels, parent)
        position += child.width()
    if not children:
        return []
    start = next(start for at, _, start in elements if at >= first)
    span = structure.label, start, start + sum(len(child.tokens) for child in children)
    if span in labels:
        return children
    labels.add(span)
    inherited = (c.head for c in children if parent.label != "TOP" and c.head is parent.head)
    return [Node(structure.label, children, next(inherited, children[-1].head))]


def brackets(tree):
    """Return a tree's brackets, without the order of those over the same words."""
    return sorted(span[:3] for span in tree.spans())
