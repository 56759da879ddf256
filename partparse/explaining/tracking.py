"""The text of `partparse explain --rule`: where one rule fired, and where it nearly did."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from click import style

from partparse.drawing.text import visible
from partparse.explaining import wording
from partparse.explaining.attempts import Attempt, Failure, RuleProbe
from partparse.explaining.history import Firing, Trace, TraceNode, Window
from partparse.explaining.prose import RuleDescriber
from partparse.explaining.trace import Tracer
from partparse.explaining.verdicts import BARRED, verdict
from partparse.grammar.features import CONTEXT
from partparse.grammar.file.notation import FINALLY, quote
from partparse.grammar.patterns import attribute_of, is_negated
from partparse.grammar.rules import Rule
from partparse.parsing.final.rows import children_by_parent

_REPEAT_REACH = 12  # elements to the left of a new phrase from which a repeat is tried again
_TOO_EARLY = (
    "It fires as soon as its elements are there, even if a phrase could still grow.",
    f"To wait for the finished parse, end it with `{FINALLY}`.",
)
_BYPASSED = (
    "It forbids joining just these elements.",
    f"To remove the bracket whichever rule builds it, end it with `{FINALLY}`.",
)


class _Finding(NamedTuple):
    lines: list[str]
    distance: tuple[int, int] = (0, 0)


class RuleTracker:
    """Follows a rule of the tracer's grammar through the sentences that are added."""

    def __init__(self, tracer: Tracer, rule: Rule) -> None:
        self._tracer, self._rule, self._probe = tracer, rule, RuleProbe(rule)
        self._turns = {other.location: turn for turn, other in enumerate(tracer.grammar.rules)}
        self._fired: list[_Finding] = []
        self._passed_over: list[_Finding] = []
        self._near_misses: list[_Finding] = []
        self._far_misses: list[_Finding] = []  # shown only if there is nothing else
        self._sentences = 0
        self._advice: tuple[str, ...] = ()

    def add(self, number: int, trace: Trace) -> None:
        """Look at the sentence with this number. Its trace must be the tracer's latest."""
        self._sentences += 1
        firings = [firing for firing in trace.firings() if firing.rule is self._rule]
        for firing in firings:
            self._add_firing(number, trace, firing)
        taken = [(firing.span.start, firing.span.end) for firing in firings]
        # The sort is stable, so of two equal attempts the earlier one is reported.
        for attempt in sorted(self._attempts(trace), key=lambda attempt: attempt.distance):
            if any(_is_covered(attempt, start, end) for start, end in taken):
                continue
            taken.append((attempt.start, attempt.end))
            lines = [_heading(number, trace, Firing(self._rule, attempt.window))]
            if attempt.failures:
                lines += (self._describe(trace, failure) for failure in attempt.failures)
                misses = self._near_misses if attempt.is_near else self._far_misses
                misses.append(_Finding(lines, attempt.distance))
            elif obstacle := self._obstacle(trace, attempt.window):
                self._passed_over.append(_Finding([*lines, obstacle]))
            else:  # a null rule leaves no trace of its work
                self._fired.append(_Finding([*lines, *self._null_effect(trace, attempt)]))

    def lines(self, limit: int | None) -> Iterator[str]:
        """Yield the report, with up to `limit` places in each section."""
        rule, tracer = self._rule, self._tracer
        place = style(wording.place(tracer.path, rule), fg="cyan")
        yield f"{place}  {wording.rule_text(rule, tracer.grammar)}  {wording.evidence_text(rule)}"
        yield f"  {RuleDescriber(tracer.roles).sentence(rule)}"
        is_silent = not (self._fired or self._passed_over or self._near_misses)
        misses = self._far_misses if is_silent else self._near_misses
        sections = {
            "Fired": self._fired,
            "Matched, but did not fire": self._passed_over,
            "Near misses, the closest first": sorted(misses, key=lambda f: f.distance),
        }
        for title, findings in sections.items():
            if findings:
                yield from ("", style(f"{title}: {len(findings):,}", underline=True))
            for heading, *details in (finding.lines for finding in findings[:limit]):
                yield f"  {heading}"
                yield from (f"    {line}" for line in details)
            if limit is not None and len(findings) > limit:
                yield f"  … and {len(findings) - limit:,} more; --all shows them"
        if not self._fired:
            near = "" if any(sections.values()) else ", and nothing came near"
            sentences = f"{self._sentences:,} sentence{'s' * (self._sentences != 1)}"
            yield from ("", f"It never fired in {sentences}{near}.")
        elif self._advice:
            yield from ("", *self._advice)

    def _null_effect(self, trace: Trace, attempt: Attempt) -> Iterator[str]:
        """Say whether the words that a null rule matched stayed without a bracket."""
        over = (n for n in trace.brackets if (n.start, n.end) == (attempt.start, attempt.end))
        node = next((n for n in over if not n.dissolved and n not in attempt.window.elements), None)
        if not (node and node.firing):
            yield "kept apart by this rule"
            return
        place = wording.place(self._tracer.path, node.firing.rule)
        phrase = wording.piece(trace.tokens, node)
        elements = wording.joined(trace.tokens, node.firing.window)
        yield f"forbidden by this rule, but {place} built {phrase} from {elements}"
        self._advice = () if self._rule.evidence else _BYPASSED

    def _add_firing(self, number: int, trace: Trace, firing: Firing) -> None:
        lines = [_heading(number, trace, firing), *verdict(self._tracer, trace.tokens, firing)]
        for node in trace.removed():
            if node.removed_by is firing:
                lines.append(f"removed {wording.bracket(trace.tokens, node)}")
        if any(node.firing is firing and node.dissolved for node in trace.brackets):
            lines.append("but its bracket was dissolved")
        self._fired.append(_Finding(lines))
        can_grow = any(node.firing and node.firing.rule.evidence for node in firing.window.elements)
        if can_grow and not (self._rule.evidence or self._rule.final):
            self._advice = _TOO_EARLY

    def _attempts(self, trace: Trace) -> Iterator[Attempt]:
        for row in self._finished_rows(trace) if self._rule.final else ():
            attempts = (self._probe.closest(row, start) for start in range(len(row.elements)))
            yield from filter(None, attempts)
        for attempt in self._attempts_while_parsing(trace):
            # A final rule never sees these rows, but its writer may think that it does.
            if not (self._rule.final and attempt.failures):
                yield attempt

    def _attempts_while_parsing(self, trace: Trace) -> Iterator[Attempt]:
        """Try the rule on the tokens, and then around each new phrase."""
        reach = len(self._rule.substring) + CONTEXT + _REPEAT_REACH * bool(self._rule.repeats)
        row, starts = list(trace.leaves), [leaf.start for leaf in trace.leaves]
        for node in [None, *{phrase.born: phrase for phrase in trace.phrases}.values()]:
            places = range(len(row))
            if node:
                first, end = bisect_left(starts, node.start), bisect_left(starts, node.end)
                row[first:end], starts[first:end] = [node], [node.start]
                places = range(max(first - reach, 0), min(first + CONTEXT + 1, len(row)))
            whole = Window((), row, ())
            yield from filter(None, (self._probe.closest(whole, start) for start in places))

    def _finished_rows(self, trace: Trace) -> Iterator[Window]:
        """Yield the rows of sisters as they were at a final rule's turn."""
        brackets = set(trace.brackets)
        for firing, built, removed in reversed(trace.final_firings):
            if self._turns[firing.rule.location] >= self._turns[self._rule.location]:
                brackets = brackets.union(removed).difference(built)
        ordered = sorted(brackets, key=lambda node: (node.start, -node.end, -node.number))
        for shown in ([node for node in ordered if not node.dissolved], ordered):
            for row in children_by_parent(trace.leaves, shown).values():
                left, _, right = Window.over(trace.leaves, row[0].start, row[-1].end)
                yield Window(left, row, right)

    def _describe(self, trace: Trace, failure: Failure) -> str:
        """Say what the rule needs of an element, and what is there."""
        (test, node, _), width = failure, len(self._rule.substring)
        attribute, values = attribute_of(test), visible("/".join(map(quote, test.values)))
        side = wording.side(test.position, width)
        where = f"the {side}neighbour" if side else f"element {test.position + 1}"
        is_name = attribute in ("class", "label")
        if is_name:
            need = f"must {'not ' * is_negated(test)}be {values or 'there'}"
        else:
            need = f"needs {test.attribute}={values}"
        if node is None:
            nothing = "that is the sentence edge" if side else "nothing is left for it"
            return f"{where} {need}, but {nothing}"
        learned = self._rule.evidence is not None
        value = wording.shown_value(trace.tokens, node, "label" if is_name else attribute, learned)
        found = f"has {attribute}={value}"
        if is_name:
            found = f"is {'labelled' if node.firing else 'tagged'} {value}"
        return (
            f"{where} {need}, but “{wording.excerpt(trace.tokens, node.start, node.end)}” {found}"
        )

    def _obstacle(self, trace: Trace, window: Window) -> str:
        """Say why a match did not fire, or return "" for a null rule that took effect."""
        rule, tracer, span = self._rule, self._tracer, Firing(self._rule, window).span
        if rule.final:
            return _final_obstacle(trace, rule, window)
        deciding = tracer.decide(window, only_nulls=True)
        if deciding and rule not in deciding and self._comes_first(deciding[0]):
            verb = "comes first in its group" if deciding[0].structure else "forbids it"
            return f"{wording.place(tracer.path, deciding[0])} {verb}"
        if not rule.structure:
            return ""
        if [node.label for node in window.elements if node.firing] == [span.label] and (
            len(window.elements) == 1
        ):
            return f"it has the label {visible(span.label)} already"
        if tracer.scores(Firing(rule, window)).barred:
            return BARRED
        surplus = len(window.elements) - len(rule.substring)
        tested = (window.at(at + surplus * (at >= 0)) for at, _, _ in rule.conditions)
        parents = (node.parent for node in (*window.elements, *tested) if node)
        winner = min(filter(None, parents), key=lambda node: node.born, default=None)
        if not (winner and winner.firing):
            return "these words have had its label before"
        place = wording.place(tracer.path, winner.firing.rule)
        return f"{wording.piece(trace.tokens, winner)} of {place} was built first"

    def _comes_first(self, other: Rule) -> bool:
        """Tell whether a rule that matches the same elements takes precedence."""
        if not self._tracer.grammar.is_user_pattern(self._rule):
            return True
        is_earlier = self._turns[other.location] < self._turns[self._rule.location]
        return self._tracer.grammar.is_user_pattern(other) and is_earlier


def _final_obstacle(trace: Trace, rule: Rule, window: Window) -> str:
    span = Firing(rule, window).span
    for node in window.elements:
        if node.spliced:
            return f"{wording.piece(trace.tokens, node)} has no bracket in the finished parse"
        if node.removed_by:
            return f"{wording.piece(trace.tokens, node)} was removed by another final rule"
    over = [node.label for node in trace.brackets if (node.start, node.end) == span[1:3]]
    if not (rule.structure or over):
        return "no bracket lies over just these words"
    if span.label in over:
        return f"these words have the label {visible(span.label)} already"
    if between := [node for node in trace.brackets if _parts(node, window) and not node.dissolved]:
        phrase = wording.piece(trace.tokens, between[0])
        return f"they are not sisters in the finished parse: {phrase} holds only some of them"
    return "it has other neighbours in the finished parse"


def _parts(bracket: TraceNode, window: Window) -> bool:
    """Tell whether a bracket lies around some of a window's elements, but not all."""
    inside = [bracket.start <= n.start and n.end <= bracket.end for n in window.elements]
    return any(inside) and not all(inside) and bracket not in window.elements


def _is_covered(attempt: Attempt, start: int, end: int) -> bool:
    """Tell whether a span that is reported already makes an attempt not worth a mention."""
    if attempt.failures:
        return attempt.start < end and start < attempt.end
    return start <= attempt.start and attempt.end <= end


def _heading(number: int, trace: Trace, match: Firing) -> str:
    elements = style(wording.joined(trace.tokens, match.window), bold=True)
    text = wording.in_context(trace.tokens, match.span.start, match.span.end, f"⟨{elements}⟩")
    return f"sentence {number}: {text}"
