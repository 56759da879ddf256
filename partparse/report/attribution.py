"""Comparing traces with gold trees, and charging each error to the rule that caused it.

One wrong attachment spoils every bracket above it that crosses the same gold phrase. They are all
charged to the rule that crossed it first, since mending that one can mend them all.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from partparse.explaining.history import Firing, Trace, TraceNode
from partparse.grammar.rules import Rule, RuleLocation
from partparse.scoring import GoldBrackets, Params
from partparse.scoring.brackets import Bracket, to_brackets
from partparse.tree import Span, Tree


class SentenceComparison:
    """One trace against its gold tree. As in `Sweep`, the verdicts hold at every θ."""

    def __init__(self, tree: Tree, trace: Trace, params: Params) -> None:
        self.trace, self.gold_spans = trace, tree.spans()
        scored = GoldBrackets(tree, params).scored
        # Each gold span as the scorer sees it, or None if it is not scored.
        self.gold_brackets = to_brackets(self.gold_spans, scored, params)
        self.is_right: dict[TraceNode, bool] = {}  # for each scored bracket of the parse
        # By index in `gold_spans`: the bracket that matches it, or else the first phrase that
        # crossed it. A gold phrase can have neither.
        self.matched: dict[int, TraceNode] = {}
        self.blocked: dict[int, TraceNode] = {}
        self._match(scored, params)
        # For each wrong bracket, the phrase whose rule is charged with it.
        self.culprits = {node: node for node, right in self.is_right.items() if not right}
        # The scorer counts positions in scored tokens only, which leaves out punctuation.
        self._positions = list(accumulate(scored, initial=0))
        self._words = [leaf for leaf, counts in zip(trace.leaves, scored, strict=True) if counts]
        for index, bracket in enumerate(self.gold_brackets):
            if bracket and index not in self.matched:
                _, start, end = bracket
                self._charge_crossings(index, start, end)

    def _match(self, scored: list[bool], params: Params) -> None:
        """Pair brackets with gold ones. Of two equal brackets, the more confident comes first."""
        unused: dict[Bracket | None, list[int]] = defaultdict(list)
        for index in reversed(range(len(self.gold_brackets))):
            unused[self.gold_brackets[index]].append(index)
        nodes = sorted(self.trace.brackets, key=lambda node: -node.confidence)
        spans = (Span(node.label, node.start, node.end) for node in nodes)
        for node, bracket in zip(nodes, to_brackets(spans, scored, params), strict=True):
            if bracket:
                self.is_right[node] = bool(unused[bracket])
                if unused[bracket]:
                    self.matched[unused[bracket].pop()] = node

    def _charge_crossings(self, index: int, start: int, end: int) -> None:
        """Charge the phrases that cross a missed gold phrase to the earliest of them."""
        for word in (self._words[start], self._words[end - 1]):
            crossing = list(self._crossing_above(word, start, end))
            for node in crossing:
                if node in self.culprits and crossing[0].born < self.culprits[node].born:
                    self.culprits[node] = crossing[0]
            if crossing and crossing[0].born <= self.blocked.get(index, crossing[0]).born:
                self.blocked[index] = crossing[0]

    def _crossing_above(self, word: TraceNode, start: int, end: int) -> Iterator[TraceNode]:
        """Yield the ancestors of a word that cross a span of scored tokens, from the lowest up."""
        node = word.parent
        while node:
            left, right = self._positions[node.start], self._positions[node.end]
            if left <= start and end <= right:
                return
            if left < start or end < right:
                yield node
            node = node.parent


class SentenceSpan(NamedTuple):
    sentence: int  # its index in the treebank
    span: Span

    @property
    def length(self) -> int:
        return self.span.end - self.span.start


@dataclass
class RuleStats:
    """How often one rule fired on a treebank, and the errors that it is charged with."""

    rule: Rule
    fired: int = 0
    parts: int = 0  # how often it built only part of a phrase
    # Its shortest use, by whether that was such a part.
    shortest_uses: dict[bool, SentenceSpan] = field(default_factory=dict)
    wrong: list[SentenceSpan] = field(default_factory=list)  # wrong brackets that θ keeps
    blocked: list[SentenceSpan] = field(default_factory=list)  # gold phrases that it crossed

    def example(self, blocking: bool) -> SentenceSpan:
        """Return the shortest blocked phrase, or else wrong bracket, as the easiest to take in."""
        errors = self.blocked if blocking else self.wrong
        return min(errors, key=lambda error: error.length)


class StatsByRule:
    """Collects the statistics of each rule that fired."""

    def __init__(self) -> None:
        self.stats: dict[RuleLocation, RuleStats] = {}

    def add(self, sentence: int, comparison: SentenceComparison) -> None:
        def locate(node: TraceNode) -> SentenceSpan:
            return SentenceSpan(sentence, Span(node.label, node.start, node.end))

        # A firing can build several phrases. The last of them is the outermost.
        is_part = {id(node.firing): node.is_part for node in comparison.trace.phrases}
        for firing in comparison.trace.firings():
            stats, part = self._stats_of(firing), is_part.get(id(firing), False)
            stats.fired, stats.parts = stats.fired + 1, stats.parts + part
            use = SentenceSpan(sentence, firing.span)
            if use.length < stats.shortest_uses.setdefault(part, use).length:
                stats.shortest_uses[part] = use
        for node, culprit in comparison.culprits.items():
            if not node.dissolved:
                self._stats_of(culprit.firing).wrong.append(locate(node))
        for index, culprit in comparison.blocked.items():
            blocked = SentenceSpan(sentence, comparison.gold_spans[index])
            self._stats_of(culprit.firing).blocked.append(blocked)

    def most_wrong(self) -> list[RuleStats]:
        charged = (stats for stats in self.stats.values() if stats.wrong)
        return sorted(charged, key=lambda s: (-len(s.wrong), s.fired, s.rule.location))

    def most_blocking(self) -> list[RuleStats]:
        charged = (stats for stats in self.stats.values() if stats.blocked)
        return sorted(charged, key=lambda s: (-len(s.blocked), s.fired, s.rule.location))

    def _stats_of(self, firing: Firing | None) -> RuleStats:
        assert firing
        rule = firing.rule
        if rule.location not in self.stats:
            self.stats[rule.location] = RuleStats(rule)
        return self.stats[rule.location]
