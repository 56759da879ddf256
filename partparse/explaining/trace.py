"""What the kernel did to a sentence, read back from its chart, so that parsing pays nothing."""

from __future__ import annotations

import math
import os
from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from typing import Any

from partparse.errors import InputError
from partparse.explaining.history import Firing, Scores, Trace, TraceNode, Window
from partparse.grammar.features import CONTEXT
from partparse.grammar.patterns import Automaton
from partparse.grammar.rules import Place, Rule, choices_of, groups_of
from partparse.parsing.engine import Engine
from partparse.parsing.kernel import layout
from partparse.parsing.loading import Rules, load_grammar, locate
from partparse.parsing.runner import Runner
from partparse.tree import Parse, Span, Token


class Tracer:
    """Traces a parser made from `rules`. `theta` is the error above which that dissolves."""

    def __init__(self, rules: Rules, runner: Runner) -> None:
        self.path = locate(rules)
        if not os.path.isfile(self.path):  # the parser has used it up
            raise InputError("these rules must be read twice; put them in a file", self.path)
        self.runner = runner
        self.grammar = grammar = load_grammar(rules, self.runner.encoding, self.runner.extra)
        self.groups = dict(groups_of([r for r in grammar.rules if not grammar.in_cascade(r)]))
        self._patterns = [(r, Automaton(r)) for r in grammar.rules if grammar.in_cascade(r)]
        self._nulls = [pattern for pattern in self._patterns if not pattern[0].structure]
        self.longest = max((len(rule.substring) for rule in grammar.rules), default=1)
        self.extra_files = list(self.runner.extra or ())
        self.theta = runner.max_error
        self._rules = {rule.place: rule for rule in self.grammar.rules}
        self._extra_lines = self.runner.tables.extra_lines()
        self._symbols = [None, *self.runner.tables.symbols]
        guided, steps = self.grammar.guide is not None, self.runner.tables.steps
        self._choices = {names: choices_of(own, guided) for names, own in self.groups.items()}
        backwards = reversed(range(len(steps) if guided else 0))
        self._first_steps = {self._place(step): step for step in backwards}

    def decide(self, window: Window, only_nulls: bool = False) -> list[Rule]:
        """The first rule that matches, if any, with its alternatives.

        People's patterns come before the substring's group: all of them, or `only_nulls`.
        """
        for rule, automaton in self._nulls if only_nulls else self._patterns:
            if window.fits(rule, automaton):
                return [rule]
        choices = self._choices.get(window.substring(), ())
        return next((choice for choice in choices if window.matches(choice[0])), [])

    def scores(self, match: Firing) -> Scores:
        """For a match that builds something, in the sentence that was traced last."""
        rule, nodes = match.rule, match.window.elements
        own = 1 - rule.error / 100
        if rule.trusted or not self.grammar.guide:
            return Scores(own, None, own)
        engine, step = self.runner.engine(), self._first_steps[rule.place]
        head = nodes[engine.tables.steps[step, layout.STEP_HEAD]]
        where = nodes[0].number, head.number, nodes[-1].number, step
        if (entry := engine.guide.weigh(*where)) < 0:
            return Scores(own, None, 0.0, barred=True)
        both = entry * layout.ODDS_STEP - layout.ODDS_LIMIT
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
            for rule in self.decide(window, only_nulls=True)
            if rule.structure and (rule, window.elements) != (firing.rule, elements)
        ]
        scored = sorted(
            ((self.scores(match), match) for match in matches), key=lambda m: -m[0].both
        )
        return [match for scores, match in scored if not scores.barred]

    def guesses(self, tokens: list[Token]) -> list[Span]:
        """All brackets over some tokens by themselves, outer ones first."""
        return self._spare_engine.parse_sentences([tokens], 0)[0].spans()

    @cached_property
    def _spare_engine(self) -> Engine:
        """The runner's own must keep the sentence that was traced last."""
        return Engine(self.runner.tables)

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

    def _place(self, step: int) -> Place:
        file = self._extra_lines[step].file if step in self._extra_lines else ""
        return file, self.runner.tables.steps[step, layout.STEP_LINE]

    def _read_chart(
        self, tokens: list[Token], read_as: list[Token]
    ) -> tuple[list[TraceNode], list[TraceNode], list[TraceNode], dict[TraceNode, Place]]:
        """The tokens, phrases and brackets, and the place of each phrase's rule."""
        engine = self.runner.engine()
        engine.parse_sentences([read_as], 0, tagging=not read_as[0].tag)
        chart = engine.chart
        links, confidence = memoryview(chart.links), memoryview(chart.confidence)
        rows: list[Any] = memoryview(chart.values)[: chart.nodes].tolist()
        nodes: dict[int, TraceNode] = {}
        lines: dict[TraceNode, Place] = {}
        # Position 0 is the sentence edge.
        for number in (*range(1, len(tokens) + 1), *range(chart.positions, chart.nodes)):
            names = [self._symbols[symbol] for symbol in rows[number]]
            start, end = links[number, layout.START] - 1, links[number, layout.END] - 1
            node = nodes[number] = TraceNode(tokens[start].tag, start, end, names, number)
            if number >= chart.positions:
                node.label, node.born = (
                    names[layout.COLUMN["label"]] or "",
                    links[number, layout.BORN],
                )
                node.spliced = links[number, layout.FATE] == layout.SPLICED
                node.given_tags = confidence[number] / layout.CERTAIN
                if self.grammar.guide:
                    node.guided = _chance(links[number, layout.ODDS])
                lines[node] = self._place(links[number, layout.STEP])
                if (seen := names[layout.COLUMN["class"]]) != node.label:  # it counts as another
                    is_class = seen in self.grammar.classes
                    names[layout.COLUMN["label"]] = (
                        names[layout.COLUMN["tag"]] if is_class else seen
                    )
        for number, node in sorted(nodes.items(), key=lambda item: item[1].start):
            node.parent = nodes.get(links[number, layout.PARENT])
            if node.parent:
                node.parent.children.append(node)
        brackets = [nodes[number] for number in memoryview(chart.brackets)[: chart.bracket_count]]
        return list(nodes.values())[: len(tokens)], list(lines), brackets, lines


def _chance(odds: int) -> float:
    return (1 + math.tanh(odds / layout.ODDS_ONE / 2)) / 2


def _replay(
    leaves: list[TraceNode], phrases: list[TraceNode], reach: int
) -> Iterator[tuple[list[TraceNode], Window, list[TraceNode]]]:
    """For each firing in turn: the phrases that it built, its window, and the pieces in reach."""
    row, starts = list(leaves), [leaf.start for leaf in leaves]
    for _, group in groupby(phrases, lambda phrase: phrase.born):
        built = list(group)
        top = built[-1]
        first, end = bisect_left(starts, top.start), bisect_left(starts, top.end)
        yield built, Window.over(row, first, end), row[max(first - reach, 0) : end + reach]
        row[first:end], starts[first:end] = [top], [top.start]


def _copy_verdicts(parse: Parse, brackets: list[TraceNode]) -> None:
    """Confidence and dissolving are taken from the parse, since raw text changes them."""
    spans = sorted(
        (span.start, span.end, span.label, span.confidence or 0.0, dissolved)
        for dissolved, spans in ((False, parse.spans()), (True, parse.dissolved))
        for span in spans
    )
    nodes = sorted(brackets, key=lambda node: (node.start, node.end, node.label, node.given_tags))
    for node, span in zip(nodes, spans, strict=True):
        node.confidence, node.dissolved = span[-2:]
