"""The brackets that differ between two parses of the same sentences, and the rules behind that."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import repeat
from typing import NamedTuple

from partparse.explaining.history import Firing, Trace, TraceNode, Window
from partparse.explaining.trace import Tracer
from partparse.grammar.rules import Rule
from partparse.parsing.loading import counts_as
from partparse.scoring import Counts, GoldBrackets, Params
from partparse.tree import Parse, Span, Token, Tree

BEFORE, AFTER = 0, 1  # the index of each side in a pair of grammars, parses or counts
_SpanKey = tuple[str, int, int]  # label, start, end


class BracketChange(NamedTuple):
    """A bracket that only one of the two parses has."""

    sentence: int  # counted from 1
    tokens: list[Token]
    span: Span
    gained: bool  # it is in the second parse
    right: bool | None  # None without a gold tree, or if the bracket is not scored
    direct: bool  # the rule responsible built or forbade it, and did not just set off the change
    old_label: str = ""  # that of the bracket which it replaces, if the two count as the same

    @property
    def sign(self) -> str:
        return "~" if self.old_label else "+" if self.gained else "-"

    @property
    def verdict(self) -> str:
        if self.right is None or self.old_label:
            return ""
        return "mended" if self.right == self.gained else "broken"


class ResponsibleRule(NamedTuple):
    rule: Rule
    side: int  # the grammar that has it: BEFORE or AFTER


_Finding = tuple[ResponsibleRule, BracketChange]


class _Suspect(NamedTuple):
    """A rule that only one grammar has, and a span where it fired or forbade a firing."""

    cause: ResponsibleRule
    span: Span


class ParseDiff:
    """Collects the changed brackets by the rule responsible, and scores both sides on gold trees.

    `before` and `after` trace the two parsers, and `params` say which brackets are scored.
    """

    def __init__(self, before: Tracer, after: Tracer, params: Params) -> None:
        self.tracers, self.params = (before, after), params
        self.by_cause: dict[ResponsibleRule, list[BracketChange]] = defaultdict(list)
        self.sentences = self.changed = 0
        self.counts = [Counts(), Counts()]
        self.aliases_used: set[tuple[str, str]] = set()  # a label, and what it was scored as
        self._counts_as = [counts_as(tracer.runner.tables) for tracer in self.tracers]
        self._rules = [set(map(_rule_key, tracer.grammar.rules)) for tracer in self.tracers]
        nulls = (ResponsibleRule(rule, AFTER) for rule in after.grammar.rules if not rule.structure)
        self._has_new_nulls = any(map(self.is_one_sided, nulls))

    def is_one_sided(self, cause: ResponsibleRule) -> bool:
        """Return whether the other grammar lacks the rule."""
        return _rule_key(cause.rule) not in self._rules[1 - cause.side]

    def add(self, before: Parse, after: Parse, tree: Tree | None) -> None:
        """Compare the two parses of a sentence. `tree` is its gold tree, if there is one."""
        self.sentences += 1
        spans = before.spans(), after.spans()
        gold = GoldBrackets(tree, self.params) if tree else None
        verdicts = [self._score(gold, side, spans[side]) for side in (BEFORE, AFTER)]
        keys = [Counter(map(_span_key, spans[side])) for side in (BEFORE, AFTER)]
        if keys[BEFORE] == keys[AFTER]:
            return
        self.changed += 1
        traces = self.tracers[BEFORE].trace(before), self.tracers[AFTER].trace(after)
        suspects, changes = self._suspects(*traces), []
        for side, trace in enumerate(traces):
            surplus = keys[side] - keys[1 - side]
            removers = {_span_key(node): node.removed_by for node in traces[1 - side].removed()}
            nodes = [node for node in trace.brackets if not node.dissolved]
            brackets = list(zip(nodes, spans[side], verdicts[side], strict=True))
            for node, span, right in reversed(brackets):
                if surplus[key := _span_key(span)]:
                    surplus[key] -= 1
                    cause, direct = _responsible(node, side, suspects, removers.get(key))
                    change = BracketChange(
                        self.sentences,
                        trace.tokens,
                        span,
                        gained=side == AFTER,
                        right=right,
                        direct=direct,
                    )
                    changes.append((cause, change))
        for cause, change in self._with_relabellings(changes):
            self.by_cause[cause].append(change)

    def _with_relabellings(self, changes: list[_Finding]) -> list[_Finding]:
        """Make one change of a lost NP and a gained `MONEY=NP` over the same words."""
        lost: dict[_SpanKey, int] = {}
        merged = dict(enumerate(changes))
        for index, (cause, change) in enumerate(changes):  # the lost ones come first
            label, start, end = _span_key(change.span)
            key = self._counts_as[change.gained].get(label, label), start, end
            if not change.gained:
                lost[key] = index
            elif key in lost and changes[lost[key]][1].right == change.right:
                _, old = merged.pop(lost.pop(key))
                merged[index] = cause, change._replace(old_label=old.span.label)
        return list(merged.values())

    def _score(self, gold: GoldBrackets | None, side: int, spans: list[Span]) -> list[bool | None]:
        """Add a parse to its side's counts, and return whether each of its brackets is right."""
        if not gold:
            return [None] * len(spans)
        verdicts, old = gold.judge(self._as_scored(gold, side, spans)), self.counts[side]
        right, scored = verdicts.count(True), len(verdicts) - verdicts.count(None)
        self.counts[side] = Counts(
            matched=old.matched + right, gold=old.gold + len(gold.brackets), test=old.test + scored
        )
        return verdicts

    def _as_scored(self, gold: GoldBrackets, side: int, spans: list[Span]) -> Iterator[Span]:
        """Give `MONEY=NP` the label NP, unless the gold tree has that MONEY itself."""
        aliases = self._counts_as[side]
        for span, is_right in zip(
            spans, gold.judge(spans) if aliases else repeat(True), strict=False
        ):
            alias = span.label if is_right else aliases.get(span.label, span.label)
            if alias != span.label:
                self.aliases_used.add((span.label, alias))
            yield span._replace(label=alias) if alias != span.label else span

    def _suspects(self, before: Trace, after: Trace) -> dict[int, _Suspect]:
        """Find the firings that the other grammar has no rule for, or forbids, by their `id`."""
        suspects = {}
        after_nodes = {_span_key(node): node for node in (*after.leaves, *after.phrases)}
        for side, trace in ((BEFORE, before), (AFTER, after)):
            for firing in trace.firings():
                if self.is_one_sided(cause := ResponsibleRule(firing.rule, side)):
                    suspects[id(firing)] = _Suspect(cause, firing.span)
                elif self._has_new_nulls and side == BEFORE:
                    for null in self._new_nulls(firing, after_nodes):
                        suspects[id(firing)] = _Suspect(null, firing.span)
        return suspects

    def _new_nulls(
        self, firing: Firing, after_nodes: dict[_SpanKey, TraceNode]
    ) -> Iterator[ResponsibleRule]:
        """Yield any null rule by which the second grammar forbids a firing of the first."""
        # Only the second parse's nodes know the words that the second grammar names.
        window = Window._make(
            [after_nodes.get(_span_key(node), node) for node in nodes] for nodes in firing.window
        )
        for rule in self.tracers[AFTER].decide(window, only_nulls=True):
            if not rule.structure and self.is_one_sided(cause := ResponsibleRule(rule, AFTER)):
                yield cause


def _responsible(
    node: TraceNode, side: int, suspects: dict[int, _Suspect], remover: Firing | None
) -> tuple[ResponsibleRule, bool]:
    """Return the rule responsible for a changed bracket, and whether it is directly so.

    That is a suspect that built the bracket or was its `remover` in the other parse, or else the
    nearest suspect, or else the bracket's last rule.
    """
    firings = node.firings()
    for firing in (remover, *reversed(firings)):
        if id(firing) in suspects:
            return suspects[id(firing)].cause, True

    def distance(suspect: _Suspect) -> tuple[int, bool, int]:
        start, end = suspect.span.start, suspect.span.end
        gap = max(start - node.end + 1, node.start - end + 1, 0)  # 0 if they overlap
        return gap, suspect.cause.side == BEFORE, abs(start - node.start) + abs(end - node.end)

    if suspects:
        return min(suspects.values(), key=distance).cause, False
    return ResponsibleRule(firings[-1].rule, side), True


def _rule_key(rule: Rule) -> object:
    """Return what must be equal for two rules to count as the same: not evidence or line."""
    return rule.substring, rule.conditions, rule.structure, rule.repeats, rule.trusted, rule.final


def _span_key(span: Span | TraceNode) -> _SpanKey:
    return span.label, span.start, span.end
