"""The brackets that differ between two parses of the same sentences, and the rules behind that."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from partparse.explaining.history import Firing, Trace, TraceNode, Window
from partparse.explaining.trace import Tracer
from partparse.grammar.rules import Rule
from partparse.scoring import Counts, Gold, Params
from partparse.tree import Parse, Span, Token, Tree


class Change(NamedTuple):
    """A bracket that was gained or lost. `right` is None without a gold tree, or if not scored."""

    sentence: int
    tokens: list[Token]
    span: Span
    gained: bool
    right: bool | None
    direct: bool  # the rule responsible built it, and did not just set off the change

    @property
    def verdict(self) -> str:
        return "" if self.right is None else "mended" if self.right == self.gained else "broken"


class Cause(NamedTuple):
    """A rule of the second grammar if `new`, else of the first."""

    rule: Rule
    new: bool


class Changes:
    """Collects the changes by their cause, and both sides' counts against any gold trees."""

    def __init__(self, before: Tracer, after: Tracer, params: Params) -> None:
        self.tracers, self.params = (before, after), params
        self.by_cause: dict[Cause, list[Change]] = defaultdict(list)
        self.sentences = self.changed = 0
        self.counts = [Counts(), Counts()]
        self._rules = [set(map(_essence, tracer.grammar.rules)) for tracer in self.tracers]
        nulls = (Cause(rule, True) for rule in after.grammar.rules if not rule.structure)
        self._forbids = any(map(self.is_novel, nulls))

    def is_novel(self, cause: Cause) -> bool:
        """Whether the other grammar lacks the rule."""
        return _essence(cause.rule) not in self._rules[not cause.new]

    def add(self, before: Parse, after: Parse, tree: Tree | None) -> None:
        self.sentences += 1
        parses, spans = (before, after), (before.spans(), after.spans())
        gold = Gold(tree, self.params) if tree else None
        verdicts = [self._judge(gold, side, own) for side, own in enumerate(spans)]
        keys = [Counter(span[:3] for span in own) for own in spans]
        if keys[0] == keys[1]:
            return
        self.changed += 1
        traces = [tracer.trace(p) for tracer, p in zip(self.tracers, parses, strict=True)]
        suspects = self._suspects(*traces)
        for side, trace in enumerate(traces):
            surplus = keys[side] - keys[not side]
            nodes = [node for node in trace.brackets if not node.dissolved]
            for node, span, right in [*zip(nodes, spans[side], verdicts[side], strict=True)][::-1]:
                if surplus[span[:3]]:
                    surplus[span[:3]] -= 1
                    cause, direct = _responsible(node, bool(side), suspects)
                    change = Change(self.sentences, trace.tokens, span, bool(side), right, direct)
                    self.by_cause[cause].append(change)

    def _judge(self, gold: Gold | None, side: int, spans: list[Span]) -> list[bool | None]:
        if not gold:
            return [None] * len(spans)
        verdicts, old = gold.judge(spans), self.counts[side]
        right, scored = verdicts.count(True), len(verdicts) - verdicts.count(None)
        self.counts[side] = Counts(
            old.matched + right, old.gold + len(gold.brackets), old.test + scored
        )
        return verdicts

    def _suspects(self, before: Trace, after: Trace) -> dict[int, tuple[Cause, Span]]:
        """By their `id`, the firings that the other grammar has no rule for, or forbids."""
        suspects = {}
        twins = {_key(node): node for node in (*after.leaves, *after.phrases)}
        for new, trace in ((False, before), (True, after)):
            for firing in filter(None, (node.firing for node in trace.phrases)):
                if self.is_novel(Cause(firing.rule, new)):
                    suspects[id(firing)] = Cause(firing.rule, new), firing.span
                elif self._forbids and not new:
                    for null in self._new_nulls(firing, twins):
                        suspects[id(firing)] = Cause(null, True), firing.span
        return suspects

    def _new_nulls(self, firing: Firing, twins: dict[object, TraceNode]) -> Iterator[Rule]:
        # Only the second parse's nodes know the words that the second grammar names.
        window = Window._make([twins.get(_key(n), n) for n in nodes] for nodes in firing.window)
        for rule in self.tracers[1].decide(window, only_nulls=True):
            if not rule.structure and self.is_novel(Cause(rule, True)):
                yield rule


def _responsible(
    node: TraceNode, new: bool, suspects: dict[int, tuple[Cause, Span]]
) -> tuple[Cause, bool]:
    """The changed rule that built a bracket, or else the nearest one, or else its own last rule."""
    firings = node.firings()
    for firing in reversed(firings):
        if id(firing) in suspects:
            return suspects[id(firing)][0], True

    def distance(suspect: tuple[Cause, Span]) -> tuple[int, bool, int]:
        cause, (_, start, end, *_) = suspect
        gap = max(start - node.end + 1, node.start - end + 1, 0)
        return gap, not cause.new, abs(start - node.start) + abs(end - node.end)

    if suspects:
        return min(suspects.values(), key=distance)[0], False
    return Cause(firings[-1].rule, new), True


def _essence(rule: Rule) -> object:
    return rule.substring, rule.conditions, rule.structure, rule.repeats, rule.trusted


def _key(node: TraceNode) -> object:
    return node.label, node.start, node.end
