"""What the kernel did to a sentence, read back from its chart, so that parsing pays nothing."""

from __future__ import annotations

import math
import os
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, NamedTuple

from partparse.errors import InputError
from partparse.grammar.features import CONTEXT, EDGE
from partparse.grammar.rules import Rule, Substring, choices_of, groups_of
from partparse.parsing.kernel import layout
from partparse.parsing.loading import Rules, load_grammar, locate
from partparse.parsing.parser import Parser, runner_of
from partparse.tree import Parse, Span, Token

_COLUMN = {name: index for index, name in enumerate(layout.COLUMNS)}


@dataclass(eq=False, repr=False, slots=True)
class Node:
    """A token, or a phrase over `tokens[start:end]`, even one that later gave up its bracket."""

    label: str
    start: int
    end: int
    values: Sequence[str | None]  # by `layout.COLUMNS`; None for what the grammar never names
    number: int  # in the chart
    born: int = 0  # how many rules had fired when it was there
    firing: Firing | None = None
    parent: Node | None = None
    children: list[Node] = field(default_factory=list)  # as built, before any splice
    spliced: bool = False
    confidence: float = 1.0  # of a bracket
    given_tags: float = 1.0  # the same, before any doubt about a tagger's tags
    guided: float | None = None  # the guide's chance that it is a phrase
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
    """One use of a rule, or a match that could have been one."""

    rule: Rule
    window: Window
    around: Sequence[Node] = ()  # the pieces of that moment, as far as a rival could look

    @property
    def span(self) -> Span:
        label = self.rule.structure.label if self.rule.structure else ""
        return Span(label, self.window.elements[0].start, self.window.elements[-1].end)


class Scores(NamedTuple):
    """The chance that a match is right: by its rule, by the guide, and as the parser weighs it."""

    rule: float
    guide: float | None
    both: float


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
        guided, steps = self.grammar.guide is not None, self._runner.tables.steps
        self._choices = {names: choices_of(own, guided) for names, own in self.groups.items()}
        backwards = reversed(range(len(steps) if guided else 0))
        self._first_steps = {steps[step, layout.STEP_LINE]: step for step in backwards}

    def decide(self, window: Window) -> list[Rule]:
        """The first rule of the substring's group that matches, if any, and its alternatives."""
        choices = self._choices.get(window.substring(), ())
        return next((choice for choice in choices if window.matches(choice[0])), [])

    def scores(self, match: Firing) -> Scores:
        """For a match that builds something, in the sentence that was traced last."""
        rule, nodes = match.rule, match.window.elements
        own = 1 - rule.evidence.error / 100 if rule.evidence and not rule.marked else 1.0
        if rule.trusted or not self.grammar.guide:
            return Scores(own, None, own)
        engine, step = self._runner.engine(), self._first_steps[rule.line]
        head = nodes[engine.tables.steps[step, layout.STEP_HEAD]]
        where = nodes[0].number, head.number, nodes[-1].number, step
        both = engine.guide.weigh(*where) * layout.ODDS_STEP - layout.ODDS_LIMIT
        return Scores(own, _chance(engine.guide.opinion(*where)), _chance(both))

    def rivals(self, firing: Firing) -> list[Firing]:
        """The other matches that wanted one of its elements when it fired, the best first."""
        row, elements = firing.around, firing.window.elements
        first = row.index(elements[0])
        windows = (
            Window.over(row, start, end)
            for start in range(max(first - self.longest + 1, 0), first + len(elements))
            for end in range(max(start, first) + 1, min(start + self.longest, len(row)) + 1)
        )
        matches = [
            Firing(rule, window)
            for window in windows
            for rule in self.decide(window)
            if rule.structure and (rule, window.elements) != (firing.rule, elements)
        ]
        return sorted(matches, key=lambda match: -self.scores(match).both)

    def trace(self, parse: Parse) -> Trace:
        """Run the kernel again on the tokens of one of the parser's results."""
        tokens = parse.tokens()
        if not tokens:
            return Trace(parse, [], [], [], [])
        leaves, phrases, brackets, lines = self._read_chart(
            tokens, getattr(parse, "read_as", tokens)
        )
        for built, window, around in _replay(leaves, phrases, self.longest + CONTEXT):
            firing = Firing(self._rules[lines[built[0]]], window, around)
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
            node = nodes[number] = Node(tokens[start].tag, start, end, names, number)
            if number >= chart.positions:
                node.label, node.born = names[_COLUMN["label"]] or "", links[number, layout.BORN]
                node.spliced = links[number, layout.FATE] == layout.SPLICED
                node.given_tags = confidence[number] / layout.CERTAIN
                if self.grammar.guide:
                    node.guided = _chance(links[number, layout.ODDS])
                lines[node] = steps[links[number, layout.STEP], layout.STEP_LINE]
        for number, node in sorted(nodes.items(), key=lambda item: item[1].start):
            node.parent = nodes.get(links[number, layout.PARENT])
            if node.parent:
                node.parent.children.append(node)
        brackets = [nodes[number] for number in memoryview(chart.brackets)[: chart.bracket_count]]
        return list(nodes.values())[: len(tokens)], list(lines), brackets, lines


def _chance(odds: int) -> float:
    return (1 + math.tanh(odds / layout.ODDS_ONE / 2)) / 2


def _replay(
    leaves: list[Node], phrases: list[Node], reach: int
) -> Iterator[tuple[list[Node], Window, list[Node]]]:
    """For each firing in turn: the phrases that it built, its window, and the pieces in reach."""
    row, starts = list(leaves), [leaf.start for leaf in leaves]
    for _, group in groupby(phrases, lambda phrase: phrase.born):
        built = list(group)
        top = built[-1]
        first, end = bisect_left(starts, top.start), bisect_left(starts, top.end)
        yield built, Window.over(row, first, end), row[max(first - reach, 0) : end + reach]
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
