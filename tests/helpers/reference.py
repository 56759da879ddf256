"""The parser as docs/method.md describes it: no trie, no queues, no arrays."""

from typing import NamedTuple

from partparse import Token, Tree
from partparse.grammar.features import LENGTHS, describe_word, symbol_key
from partparse.grammar.rules import Element, Rule, split_into_alternatives
from tests.helpers.reference_guide import ReferenceGuide


class Node:
    def __init__(self, label, children, head, pinned=True, line=None):
        self.label, self.children, self.head = label, children, head
        self.pinned, self.line = pinned, line
        self.tokens = [token for child in children for token in child.tokens] or [head]
        self.name = label  # what a substring calls it
        self.earlier_labels = []  # over the same tokens

    def attribute(self, name):
        first, last = (self.children or [self])[0], (self.children or [self])[-1]
        word, suffix, shape = describe_word(self.head.word)
        return {
            "class": self.name,
            "label": self.label,
            "tag": symbol_key(self.head.tag),
            "word": word,
            "suffix": suffix,
            "shape": shape,
            "first_tag": symbol_key(self.tokens[0].tag),
            "first_word": describe_word(self.tokens[0].word)[0],
            "last_tag": symbol_key(self.tokens[-1].tag),
            "last_word": describe_word(self.tokens[-1].word)[0],
            "first_child": first.label,
            "last_child": last.label,
            "last_child_word": describe_word(last.head.word)[0],
            "length": [name for name, fewest in LENGTHS.items() if fewest <= len(self.tokens)][-1],
        }[name]

    def tree(self):
        children = [child.tree() for child in self.children]
        return Tree(self.label, children, rule=self.line) if children else self.head


class Match(NamedTuple):
    rule: Rule
    start: int
    tier: int
    guided_error: float  # 0 without a guide


def parse(grammar, sentence):
    groups = {}
    for rule in sorted(grammar.rules, key=lambda rule: rule.evidence is not None):
        groups.setdefault(rule.substring, []).append(rule)
    row = [Node(symbol_key(tag), [], Token(word, tag)) for word, tag in sentence]
    class_of = {tag: name for name, tags in grammar.classes.items() for tag in tags}
    for node in row:
        node.name = class_of.get(node.label, node.label)
    cursor, guide = 0, grammar.guide and ReferenceGuide(grammar, sentence)

    def order(match):
        """The best tier, then the next place from the cursor on, the likeliest, the longest."""
        wrapped, width = match.start < cursor, len(match.rule.substring)
        return match.tier, wrapped, match.start, match.guided_error, -width

    while match := min(scored_matches(grammar, guide, groups, row), key=order, default=None):
        rule, start = match.rule, match.start
        elements = row[start : start + len(rule.substring)]
        phrase = build(
            grammar, rule, rule.structure, iter(zip(rule.substring, elements, strict=True))
        )
        if len(elements) == 1:
            phrase.earlier_labels = [*elements[0].earlier_labels, elements[0].label]
        row[start : start + len(elements)] = [phrase]
        phrase.odds = guide and guide.of_phrase(row, start, rule)
        cursor = start + 1
    return Tree("TOP", [node.tree() for node in row])


def scored_matches(grammar, guide, groups, row):
    for start, rule in matches(groups, row, bool(guide)):
        error = (
            0 if rule.trusted else guide.error(row, start, rule) if guide else rule.evidence.error
        )
        if error is not None:
            tier = -1 if rule.trusted else sum(limit < error for limit in grammar.tiers)
            yield Match(rule, start, tier, error if guide else 0)


def matches(groups, row, guided):
    names = tuple(node.name for node in row)
    for start, node in enumerate(row):
        for end in range(start + 1 + (node.label in node.earlier_labels), len(row) + 1):
            choices = split_into_alternatives(groups.get(names[start:end], []), guided)
            choice = next((rules for rules in choices if holds(rules[0], row, start)), [])
            yield from ((start, rule) for rule in choice if rule.structure)


def holds(rule, row, start):
    return all(
        (value_at(row, start + at, name.removesuffix("!")) in values) != name.endswith("!")
        for at, name, values in rule.conditions
    )


def value_at(row, index, attribute):
    return row[index].attribute(attribute) if 0 <= index < len(row) else ""


def build(grammar, rule, structure, elements):
    children, parts, labels, grown = [], [], [], []
    for child in structure.children:
        is_element = isinstance(child, Element)
        name, node = (
            next(elements) if is_element else (child.label, build(grammar, rule, child, elements))
        )
        spliced = is_element and child.spliced
        children += node.children if spliced and not node.pinned else [node]
        grown += [node] * spliced
        parts.append(node)
        labels.append(grammar.classes.get(name, [name])[0])
    head = grown[0] if grown else parts[grammar.heads.head(structure.label, labels)]
    return Node(structure.label, children, head.head, rule.trusted, rule.line)
