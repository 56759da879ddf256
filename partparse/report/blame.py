"""Holding traces against gold trees, and charging each error to the rule that caused it.

One wrong attachment spoils every bracket above it that crosses the same gold phrase. They are all
charged to the rule that crossed it first, since mending that one can mend them all.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate

from partparse.explaining.history import Trace, TraceNode
from partparse.grammar.rules import Place, Rule
from partparse.scoring import Gold, Params
from partparse.scoring.brackets import Bracket, to_brackets
from partparse.tree import Span, Tree


class Comparison:
    """One sentence. Brackets are judged as by `Sweep`, so the verdicts hold at every θ.

    right: for each scored bracket, whether a gold phrase matches it.
    culprits: for each wrong bracket, the phrase whose rule is charged.
    found, blocked: by index in `spans`, the bracket that matches a gold phrase, or else the
        first phrase that crossed it. A scored gold phrase can be in neither.
    """

    def __init__(self, tree: Tree, trace: Trace, params: Params) -> None:
        self.trace, self.spans = trace, tree.spans()
        scored = Gold(tree, params).scored
        self.slots = to_brackets(self.spans, scored, params)
        self.right: dict[TraceNode, bool] = {}
        self.found: dict[int, TraceNode] = {}
        self.blocked: dict[int, TraceNode] = {}
        self._match(scored, params)
        self.culprits = {node: node for node, right in self.right.items() if not right}
        self._positions = list(accumulate(scored, initial=0))
        self._words = [leaf for leaf, counts in zip(trace.leaves, scored, strict=True) if counts]
        for index, slot in enumerate(self.slots):
            if slot and index not in self.found:
                self._charge_crossings(index, *slot[1:])

    def _match(self, scored: list[bool], params: Params) -> None:
        unused: dict[Bracket | None, list[int]] = defaultdict(list)
        for index in reversed(range(len(self.slots))):
            unused[self.slots[index]].append(index)
        nodes = sorted(self.trace.brackets, key=lambda node: -node.confidence)
        spans = (Span(node.label, node.start, node.end) for node in nodes)
        for node, bracket in zip(nodes, to_brackets(spans, scored, params), strict=True):
            if bracket:
                self.right[node] = bool(unused[bracket])
                if unused[bracket]:
                    self.found[unused[bracket].pop()] = node

    def _charge_crossings(self, index: int, start: int, end: int) -> None:
        for word in (self._words[start], self._words[end - 1]):
            crossing = list(self._crossing_above(word, start, end))
            for node in crossing:
                if node in self.culprits and crossing[0].born < self.culprits[node].born:
                    self.culprits[node] = crossing[0]
            if crossing and crossing[0].born <= self.blocked.get(index, crossing[0]).born:
                self.blocked[index] = crossing[0]

    def _crossing_above(self, word: TraceNode, start: int, end: int) -> Iterator[TraceNode]:
        node = word.parent
        while node:
            left, right = self._positions[node.start], self._positions[node.end]
            if left <= start and end <= right:
                return
            if left < start or end < right:
                yield node
            node = node.parent


@dataclass
class Account:
    """What one rule did. Each error is the number of its sentence, and the span at fault."""

    rule: Rule
    fired: int = 0
    used_on: tuple[int, Span] | None = None  # the shortest phrase that it built
    wrong: list[tuple[int, Span]] = field(default_factory=list)  # brackets that θ keeps
    blocked: list[tuple[int, Span]] = field(default_factory=list)  # gold phrases

    def example(self, blocking: bool) -> tuple[int, Span]:
        """The shortest error of one kind, which is the easiest to take in."""
        errors = self.blocked if blocking else self.wrong
        return min(errors, key=lambda error: _length(error[1]))


def _length(span: Span) -> int:
    return span.end - span.start


class Ledger:
    """The accounts of the rules that fired, by their place."""

    def __init__(self) -> None:
        self.accounts: dict[Place, Account] = {}

    def add(self, number: int, comparison: Comparison) -> None:
        for node in {node.born: node for node in comparison.trace.phrases}.values():
            account, span = self._account(node), Span(node.label, node.start, node.end)
            account.fired += 1
            if not account.used_on or _length(span) < _length(account.used_on[1]):
                account.used_on = number, span
        for node, culprit in comparison.culprits.items():
            if not node.dissolved:
                span = Span(node.label, node.start, node.end)
                self._account(culprit).wrong.append((number, span))
        for index, culprit in comparison.blocked.items():
            self._account(culprit).blocked.append((number, comparison.spans[index]))

    def most_wrong(self) -> list[Account]:
        guilty = (account for account in self.accounts.values() if account.wrong)
        return sorted(guilty, key=lambda a: (-len(a.wrong), a.fired, a.rule.place))

    def most_blocking(self) -> list[Account]:
        guilty = (account for account in self.accounts.values() if account.blocked)
        return sorted(guilty, key=lambda a: (-len(a.blocked), a.fired, a.rule.place))

    def _account(self, phrase: TraceNode) -> Account:
        assert phrase.firing
        rule = phrase.firing.rule
        if rule.place not in self.accounts:
            self.accounts[rule.place] = Account(rule)
        return self.accounts[rule.place]
