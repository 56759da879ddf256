"""What the kernel did to a sentence, read back from its chart, so that parsing pays nothing."""

from __future__ import annotations

import os
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, NamedTuple

from partparse.errors import InputError
from partparse.grammar.features import CONTEXT, EDGE
from partparse.grammar.rules import Rule, Substring, groups_of
from partparse.parsing.kernel import layout
from partparse.parsing.loading import Rules, load_grammar, locate
from partparse.parsing.parser import Parser, runner_of
from partparse.tree import Parse, Token

_COLUMN = {name: index for index, name in enumerate(layout.COLUMNS)}


@dataclass(eq=False, repr=False, slots=True)
class Node:
    """A token, or a phrase over `tokens[start:end]`, even one that later gave up its bracket."""

    label: str
    start: int
    end: int
    values: Sequence[str | None]  # by `layout.COLUMNS`; None for what the grammar never names
    born: int = 0  # how many rules had fired when it was there
    firing: Firing | None = None
    parent: Node | None = None
    children: list[Node] = field(default_factory=list)  # as built, before any splice
    spliced: bool = False
    confidence: float = 1.0  # of a bracket
    given_tags: float = 1.0  # the same, before any doubt about a tagger's tags
    dissolved: bool = False

    def firings(self) -> list[Firing]:
        """The rules that began this phrase and grew it, in order."""
        stages = [self]
        for stage in stages:  # which grows
            stages += [child for child in stage.children if child.spliced]
        by_time = {stage.born: stage.firing for stage in stages if stage.firing}
        return [by_time[time] for time in sorted(by_time)]


class Window(NamedTuple):
    """A substring with its neighbours, as they were at one moment."""

    left: Sequence[Node]
    elements: Sequence[Node]
    right: Sequence[Node]

    @staticmethod
    def over(row: Sequence[Node], start: int, end: int) -> Window:
        return Window(
            row[max(start - CONTEXT, 0) : start], row[start:end], row[end : end + CONTEXT]
        )

    def substring(self) -> Substring:
        return tuple(node.values[_COLUMN["class"]] or node.label for node in self.elements)

    def at(self, position: int) -> Node | None:
        """The node at a condition's position, or None beyond the sentence."""
        nodes = [*self.left, *self.elements, *self.right]
        index = len(self.left) + position
        return nodes[index] if 0 <= index < len(nodes) else None

    def value(self, position: int, attribute: str) -> str | None:
        node = self.at(position)
        return node.values[_COLUMN[attribute]] if node else EDGE

    def matches(self, rule: Rule) -> bool:
        return all(self.value(at, name) in values for at, name, values in rule.conditions)


class Firing(NamedTuple):
    """One use of a rule."""

    rule: Rule
    window: Window


class Trace(NamedTuple):
    """A parse and its history."""

    parse: Parse
    tokens: list[Token]
    leaves: list[Node]  # of the tokens
    phrases: list[Node]  # in the order in which they were built
    brackets: list[Node]  # those that were not spliced, dissolved or not, in the order they open

    def row(self, time: int | None = None) -> list[Node]:
        """The pieces after so many rules had fired, or at the end and before dissolving."""
        time = len(self.phrases) if time is None else time
        nodes = (
            node
            for node in (*self.leaves, *self.phrases)
            if node.born <= time and not (node.parent and node.parent.born <= time)
        )
        return sorted(nodes, key=lambda node: node.start)


class Tracer:
    """Traces a parser made from `rules`. `theta` is the error above which that dissolves."""

    def __init__(self, rules: Rules, parser: Parser) -> None:
        self.path = locate(rules)
        if not os.path.isfile(self.path):  # the parser has used it up
            raise InputError("these rules must be read twice; put them in a file", self.path)
        self._runner = runner_of(parser)
        self.grammar = load_grammar(rules, self._runner.encoding)
        self.groups = dict(groups_of(self.grammar.rules))
        self.longest = max(map(len, self.groups), default=1)
        self.parser = parser
        self.theta = (layout.CERTAIN - self._runner.least) / 100
        self._rules = {rule.line: rule for rule in self.grammar.rules}
        self._symbols = [None, *self._runner.tables.symbols]

    def decide(self, window: Window) -> Rule | None:
        """The first rule of the substring's group that matches, if there is one."""
        return next(filter(window.matches, self.groups.get(window.substring(), ())), None)

    def trace(self, parse: Parse) -> Trace:
        """Run the kernel again on the tokens of one of the parser's results."""
        tokens = parse.tokens()
        if not tokens:
            return Trace(parse, [], [], [], [])
        leaves, phrases, brackets, lines = self._read_chart(
            tokens, getattr(parse, "read_as", tokens)
        )
        for built, window in _replay(leaves, phrases):
            firing = Firing(self._rules[lines[built[0]]], window)
            for phrase in built:
                phrase.firing = firing
        _copy_verdicts(parse, brackets)
        return Trace(parse, tokens, leaves, phrases, brackets)

    def _read_chart(
        self, tokens: list[Token], read_as: list[Token]
    ) -> tuple[list[Node], list[Node], list[Node], dict[Node, int]]:
        """The tokens, phrases and brackets, and the line of each phrase's rule."""
        engine = self._runner.engine()
        engine.parse_sentences([read_as], 0, tagging=not read_as[0].tag)
        chart, steps = engine.chart, engine.tables.steps
        links, confidence = memoryview(chart.links), memoryview(chart.confidence)
        rows: list[Any] = memoryview(chart.values)[: chart.nodes].tolist()
        nodes: dict[int, Node] = {}
        lines: dict[Node, int] = {}
        # Position 0 is the sentence edge.
        for number in (*range(1, len(tokens) + 1), *range(chart.positions, chart.nodes)):
            names = [self._symbols[symbol] for symbol in rows[number]]
            start, end = links[number, layout.START] - 1, links[number, layout.END] - 1
            node = nodes[number] = Node(tokens[start].tag, start, end, names)
            if number >= chart.positions:
                node.label, node.born = names[_COLUMN["label"]] or "", links[number, layout.BORN]
                node.spliced = links[number, layout.FATE] == layout.SPLICED
                node.given_tags = confidence[number] / layout.CERTAIN
                lines[node] = steps[links[number, layout.STEP], layout.STEP_LINE]
        for number, node in sorted(nodes.items(), key=lambda item: item[1].start):
            node.parent = nodes.get(links[number, layout.PARENT])
            if node.parent:
                node.parent.children.append(node)
        brackets = [nodes[number] for number in memoryview(chart.brackets)[: chart.bracket_count]]
        return list(nodes.values())[: len(tokens)], list(lines), brackets, lines


def _replay(leaves: list[Node], phrases: list[Node]) -> Iterator[tuple[list[Node], Window]]:
    """For each firing in turn, the phrases that it built and the window that it saw."""
    row, starts = list(leaves), [leaf.start for leaf in leaves]
    for _, group in groupby(phrases, lambda phrase: phrase.born):
        built = list(group)
        top = built[-1]
        first, end = bisect_left(starts, top.start), bisect_left(starts, top.end)
        yield built, Window.over(row, first, end)
        row[first:end], starts[first:end] = [top], [top.start]


def _copy_verdicts(parse: Parse, brackets: list[Node]) -> None:
    """Confidence and dissolving are taken from the parse, since raw text changes them."""
    spans = sorted(
        (span.start, span.end, span.label, span.confidence or 0.0, dissolved)
        for dissolved, spans in ((False, parse.spans()), (True, parse.dissolved))
        for span in spans
    )
    nodes = sorted(brackets, key=lambda node: (node.start, node.end, node.label, node.given_tags))
    for node, span in zip(nodes, spans, strict=True):
        node.confidence, node.dissolved = span[-2:]
