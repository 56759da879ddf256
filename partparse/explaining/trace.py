"""Tracing a parse, by parsing the sentence again and reading its history off the chart."""

from __future__ import annotations

import math
import os
import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from typing import Any

from partparse.errors import InputError
from partparse.explaining.history import FinalFiring, Firing, Scores, Trace, TraceNode, Window
from partparse.explaining.roles import RuleRoles
from partparse.grammar.features import CONTEXT
from partparse.grammar.patterns import Automaton
from partparse.grammar.rules import Rule, RuleLocation, groups_of, split_into_alternatives
from partparse.parsing.engine import Engine
from partparse.parsing.inputs import parse_sentences
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.tables import Tables
from partparse.parsing.loading import Rules, load_grammar, load_tables, locate
from partparse.parsing.runner import Runner
from partparse.tree import Parse, Span, Token

_IS_FINAL_MARK = re.compile("[.?!…。\uff01\uff1f]+").fullmatch


class Tracer:
    """Traces the parses of `runner`, which must have been loaded from `rules`.

    `theta` is the error rate above which the runner dissolves a bracket.
    """

    def __init__(self, rules: Rules, runner: Runner) -> None:
        self.path = locate(rules)
        if not os.path.isfile(self.path):  # such as a pipe, which the runner has emptied
            raise InputError("these rules must be read twice; put them in a file", self.path)
        self.runner, self._rules_name = runner, rules
        self.grammar = grammar = load_grammar(rules, self.runner.encoding, self.runner.extra)
        self.roles = RuleRoles(grammar)
        self.groups = dict(groups_of([r for r in grammar.rules if not grammar.is_user_pattern(r)]))
        patterns = filter(grammar.is_user_pattern, grammar.rules)
        self._patterns = [(rule, Automaton(rule)) for rule in patterns if not rule.final]
        self._nulls = [
            (rule, automaton) for rule, automaton in self._patterns if not rule.structure
        ]
        self.longest = max((len(rule.substring) for rule in grammar.rules), default=1)
        self.extra_files = list(self.runner.extra or ())
        self.theta = runner.max_error
        self._rules = {rule.location: rule for rule in self.grammar.rules}
        self._extra_lines = self.runner.tables.extra_lines()
        self._symbols = [None, *self.runner.tables.symbols]
        guided, steps = self.grammar.guide is not None, self.runner.tables.steps
        self._choices = {
            names: split_into_alternatives(group, guided) for names, group in self.groups.items()
        }
        backwards = reversed(range(len(steps) if guided else 0))
        self._first_steps = {self._place(step): step for step in backwards}

    def decide(self, window: Window, only_nulls: bool = False) -> list[Rule]:
        """Return the first rule that matches a window, with its alternatives, or an empty list.

        Users' patterns are tried before the substring's group: all of them, or `only_nulls`.
        """
        for rule, automaton in self._nulls if only_nulls else self._patterns:
            if window.fits(rule, automaton):
                return [rule]
        choices = self._choices.get(window.substring(), ())
        return next((choice for choice in choices if window.matches(choice[0])), [])

    def scores(self, match: Firing) -> Scores:
        """Score a match that builds something. It must be of the sentence that was traced last."""
        rule, nodes = match.rule, match.window.elements
        by_rule = 1 - rule.error / 100
        if rule.trusted or not self.grammar.guide:
            return Scores(by_rule, None, by_rule)
        engine, step = self.runner.engine(), self._first_steps[rule.location]
        head = nodes[engine.tables.steps[step, layout.STEP_HEAD]]
        where = nodes[0].number, head.number, nodes[-1].number, step
        if (entry := engine.guide.weigh(*where)) < 0:
            return Scores(by_rule, None, 0.0, barred=True)
        both = entry * layout.ODDS_STEP - layout.ODDS_LIMIT
        return Scores(by_rule, _probability(engine.guide.opinion(*where)), _probability(both))

    def rivals(self, firing: Firing) -> list[Firing]:
        """Return the other matches that overlapped a firing when it fired, the best first."""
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
        scores = list(map(self.scores, matches))
        order = sorted(range(len(matches)), key=lambda index: -scores[index].both)
        return [matches[index] for index in order if not scores[index].barred]

    def losers(self, firing: Firing) -> list[Firing]:
        """Return the `rivals` whose phrase was never built, so that the firing ruled it out."""
        return [rival for rival in self.rivals(firing) if not _was_built(rival)]

    def guesses(self, tokens: list[Token]) -> list[Span]:
        """Parse some tokens by themselves, and return all their brackets, outer ones first."""
        return parse_sentences(self.spare_engine, [tokens], 0)[0].spans()

    @cached_property
    def spare_engine(self) -> Engine:
        """A second engine, since the runner's must keep the sentence that was traced last."""
        return Engine(self.runner.tables)

    @cached_property
    def learned_tables(self) -> Tables:
        """The grammar's tables without users' rules."""
        if not self.runner.tables.patterns:
            return self.runner.tables
        return load_tables(self._rules_name, self.runner.encoding)

    def trace(self, parse: Parse) -> Trace:
        """Return the history of one of the runner's parses."""
        tokens = parse.tokens()
        if not tokens:
            return Trace(parse, [], [], [], [])
        engine, read_as = self.runner.engine(), getattr(parse, "read_as", tokens)
        parse_sentences(engine, [read_as], 0, tagging=not read_as[0].tag)
        chart = engine.chart
        nodes, links = self._read_nodes(chart, tokens), memoryview(chart.links)
        leaves = [node for number, node in nodes.items() if number < chart.positions]
        phrases = [node for node in nodes.values() if node.born]  # those of final rules have none
        brackets = [nodes[number] for number in memoryview(chart.brackets)[: chart.bracket_count]]
        for built, window, around in _replay(leaves, phrases, self.longest + CONTEXT):
            rule = self._rules[self._place(links[built[0].number, layout.STEP])]
            firing = Firing(rule, window, around)
            for phrase in built:
                phrase.firing = firing
        _copy_confidences(parse, brackets)
        _mark_parts(phrases, tokens)
        final = list(self._final_firings(engine, nodes, len(phrases)))
        return Trace(parse, tokens, leaves, phrases, brackets, final)

    def _final_firings(
        self, engine: Engine, nodes: dict[int, TraceNode], clock: int
    ) -> Iterator[FinalFiring]:
        """Complete the nodes that final rules built or removed. `clock` is the time before them."""
        for time, edit in enumerate(engine.editor.edits if engine.editor else (), clock + 1):
            parts = edit.match.left, edit.match.elements, edit.match.right
            window = Window._make([nodes[node.number] for node in part] for part in parts)
            final = FinalFiring(Firing(self._rules[edit.rule.location], window), [], [])
            for bracket in edit.built:
                final.built.append(node := nodes[bracket.node.number])
                node.firing, node.born, node.guided = final.firing, time, None
                node.children = [nodes[child.number] for child in bracket.children]
            for removed in edit.removed:
                final.removed.append(node := nodes[removed.number])
                node.removed_by, node.confidence = final.firing, node.confidence_given_tags
            yield final

    def _place(self, step: int) -> RuleLocation:
        """Return the file and line of the rule of a step. Only an extra rule names its file."""
        file = self._extra_lines[step].file if step in self._extra_lines else ""
        return file, self.runner.tables.steps[step, layout.STEP_LINE]

    def _read_nodes(self, chart: Chart, tokens: list[Token]) -> dict[int, TraceNode]:
        """Return the tokens and then the phrases of a chart with one sentence, by their numbers."""
        links, confidence = memoryview(chart.links), memoryview(chart.confidence)
        rows: list[Any] = memoryview(chart.values)[: chart.nodes].tolist()
        nodes: dict[int, TraceNode] = {}
        # Position 0 is the sentence edge.
        for number in (*range(1, len(tokens) + 1), *range(chart.positions, chart.nodes)):
            values = [self._symbols[symbol] for symbol in rows[number]]
            start, end = links[number, layout.START] - 1, links[number, layout.END] - 1
            head = chart.heads[number] - 1
            node = nodes[number] = TraceNode(tokens[start].tag, start, end, values, number, head)
            if number < chart.positions:
                continue
            node.label, node.born = values[layout.LABEL] or "", links[number, layout.BORN]
            node.spliced = links[number, layout.FATE] == layout.SPLICED
            node.confidence_given_tags = confidence[number] / layout.CERTAIN
            if self.grammar.guide:
                node.guided = _probability(links[number, layout.ODDS])
            # The chart has the real label back, but learned rules saw the one that it counts as.
            if (counts_as := values[layout.CLASS]) != node.label:
                is_class = counts_as in self.grammar.classes
                values[layout.LABEL] = values[layout.TAG] if is_class else counts_as
        for node in sorted(nodes.values(), key=lambda node: node.start):
            node.parent = nodes.get(links[node.number, layout.PARENT])
            if node.parent:
                node.parent.children.append(node)
        return nodes


def _probability(odds: int) -> float:
    return (1 + math.tanh(odds / layout.ODDS_ONE / 2)) / 2


def _was_built(match: Firing) -> bool:
    """Return whether the phrase that a match would build was built after all, in another step."""
    span = match.span
    node: TraceNode | None = match.window.elements[0]
    while node and node.start == span.start and node.end <= span.end:
        if (node.label, node.end) == (span.label, span.end) and node.firing:
            return True
        node = node.parent
    return False


def _replay(
    leaves: list[TraceNode], phrases: list[TraceNode], reach: int
) -> Iterator[tuple[list[TraceNode], Window, list[TraceNode]]]:
    """Yield for each firing the phrases that it built, its window, and the elements in `reach`."""
    row, starts = list(leaves), [leaf.start for leaf in leaves]
    for _, group in groupby(phrases, lambda phrase: phrase.born):
        built = list(group)
        top = built[-1]
        first, end = bisect_left(starts, top.start), bisect_left(starts, top.end)
        yield built, Window.over(row, first, end), row[max(first - reach, 0) : end + reach]
        row[first:end], starts[first:end] = [top], [top.start]


def _mark_parts(phrases: list[TraceNode], tokens: list[Token]) -> None:
    """Set `is_part`. "and dogs" is part of a phrase, but a clause is one before its full stop."""
    for node in reversed(phrases):
        if node.spliced and (parent := node.parent):
            added = (token.word for token in tokens[node.end : parent.end])
            lacks_words = parent.start < node.start or not all(map(_IS_FINAL_MARK, added))
            node.is_part = parent.is_part or lacks_words


def _copy_confidences(parse: Parse, brackets: list[TraceNode]) -> None:
    """Copy confidence and dissolving from the parse, since doubts about tags change them."""
    spans = sorted(
        (span.start, span.end, span.label, span.confidence or 0.0, dissolved)
        for dissolved, spans in ((False, parse.spans()), (True, parse.dissolved))
        for span in spans
    )
    nodes = sorted(
        brackets, key=lambda node: (node.start, node.end, node.label, node.confidence_given_tags)
    )
    for node, (*_, confidence, dissolved) in zip(nodes, spans, strict=True):
        node.confidence, node.dissolved = confidence, dissolved
