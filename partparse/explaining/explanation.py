"""The text of `partparse explain`: why each bracket is there, and why there are no more.

A "row" is the sentence at one moment of the parse, and its "pieces" are the tokens and phrases that
have no parent yet. docs/repairing.md describes the output.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from click import style

from partparse.drawing.text import display_width, visible
from partparse.explaining import wording
from partparse.explaining.doubts import CONFIDENT_TAG, causes_of_doubt
from partparse.explaining.history import Firing, Trace, TraceNode, Window
from partparse.explaining.prose import RuleDescriber
from partparse.explaining.suggestion import Suggester
from partparse.explaining.trace import Tracer
from partparse.explaining.verdicts import BARRED, qualification, verdict
from partparse.grammar.features import symbol_key
from partparse.grammar.rules import Rule

_NOTABLE_LOSS = 0.005  # a smaller loss of confidence to the tagger is not worth a remark
_WAITING = "was still waiting for its turn"


class Explainer:
    """Yields the lines that explain one sentence, with terminal colours."""

    def __init__(self, tracer: Tracer, trace: Trace) -> None:
        self.tracer, self.trace, self.tokens = tracer, trace, trace.tokens
        self.describer = RuleDescriber(tracer.roles)
        # Whether each firing built only part of a phrase. Its outermost phrase comes last.
        self._is_part = {id(node.firing): node.is_part for node in trace.phrases}
        # The last rule of each file has the longest `file:line`.
        last_rules = {rule.file: rule for rule in tracer.grammar.rules}.values()
        self.location_width = max(
            (display_width(self._location(rule)) for rule in last_rules), default=0
        )
        self.margin = " " * (self.location_width + 6)

    def heading(self, number: int) -> Iterator[str]:
        """Yield the sentence with its `number`, its parse, and any doubtful tags."""
        words = wording.excerpt(self.tokens, 0, len(self.tokens), max_words=len(self.tokens))
        yield style(f"Sentence {number}: {words}", bold=True)
        parse: Any = self.trace.parse
        if getattr(parse, "record", None) is not None:  # only raw text has records
            yield parse.heading()
        yield visible(str(self.trace.parse))
        probabilities = getattr(self.trace.parse, "tag_confidences", ())  # only raw text has them
        doubtful = [
            f"{wording.piece(self.tokens, leaf)} {probability:.0%}"
            for leaf, probability in zip(self.trace.leaves, probabilities, strict=False)
            if probability < CONFIDENT_TAG
        ]
        if doubtful:
            yield f"Doubtful tags: {', '.join(doubtful)}"

    def everything(self) -> Iterator[str]:
        """Explain every bracket, and every gap between the top-level pieces."""
        yield from self._kept_and_dissolved(self.trace.brackets)
        yield from _section("Removed by final rules", self._removals(self.trace.removed()))
        yield from _section("Stayed apart", self._gaps())

    def about(self, start: int, end: int, label: str | None = None) -> Iterator[str]:
        """Explain why `tokens[start:end]` has a bracket or none, and suggest a rule to change that.

        With a `label`, the rule is one that gives these words that label.
        """
        words = wording.excerpt(self.tokens, start, end, max_words=12)
        brackets, removed, over = (
            [node for node in nodes if (node.start, node.end) == (start, end)]
            for nodes in (self.trace.brackets, self.trace.removed(), self.trace.phrases)
        )
        row, first, last, blocker = self._last_row_for(start, end)
        yield from self._kept_and_dissolved(brackets, f" over “{words}”")
        yield from _section(f"Removed over “{words}”", self._removals(removed))
        if not (brackets or removed):
            yield from _section(
                f"No bracket over “{words}”", self._why_not_built(row, first, last, blocker)
            )
        wanted, suggester = symbol_key(label) if label else None, Suggester(self.tracer, self.trace)
        kept = [node for node in brackets if not node.dissolved]
        if not kept:
            pieces = [node for node in over if node.label == wanted][-1:] or row[first:last]
            yield from _section("A rule that would build it", suggester.building(pieces, wanted))
        elif not wanted:
            yield from _section("A rule that would remove it", suggester.removing(kept[0]))
        elif all(node.label != wanted for node in kept):
            lines = suggester.relabelling(kept[0], wanted)
            yield from _section("A rule that would relabel it", lines)

    def _removals(self, removed: list[TraceNode]) -> Iterator[str]:
        # A bracket that was spliced is explained with the one that took its place.
        built = (node for final in self.trace.final_firings for node in final.built)
        grown = {child for n in built for child in n.children if child.removed_by is n.firing}
        for node in removed:
            assert node.removed_by
            if node in grown:
                continue
            words = wording.excerpt(self.tokens, node.start, node.end, max_words=10)
            yield "  " + style(f"{visible(node.label)}  {words}", bold=True)
            yield from self._firing(node.removed_by)

    def _kept_and_dissolved(self, brackets: list[TraceNode], where: str = "") -> Iterator[str]:
        kept = [node for node in brackets if not node.dissolved]
        yield from _section(f"Brackets{where}", self._brackets(kept))
        title = f"Dissolved{where}: the chance of being wrong is above θ = {self.tracer.theta:g}%"
        yield from _section(title, self._brackets([node for node in brackets if node.dissolved]))

    def _brackets(self, brackets: list[TraceNode]) -> Iterator[str]:
        explained: set[int] = set()  # one firing can build several brackets
        for node in brackets:
            label = style(visible(node.label), fg="yellow" if node.dissolved else "blue", bold=True)
            words = style(
                wording.excerpt(self.tokens, node.start, node.end, max_words=10), bold=True
            )
            yield f"  {label}  {words}  ({_confidence(node)})"
            if node.dissolved:
                for cause in causes_of_doubt(self.tracer, self.trace, node):
                    yield f"    doubted for {cause}"
            previous = None
            for firing in node.firings():
                if id(firing) in explained:
                    yield f"{self._location_column(firing.rule)}in the same step as above"
                else:
                    yield from self._firing(firing, again=firing.rule is previous)
                explained.add(id(firing))
                previous = firing.rule

    def _location_column(self, rule: Rule) -> str:
        name = self._location(rule)
        return f"    {style(name, fg='cyan')}{' ' * (self.location_width - display_width(name))}  "

    def _location(self, rule: Rule) -> str:
        return wording.place(self.tracer.path, rule)

    def _firing(self, firing: Firing, again: bool = False, fired: bool = True) -> Iterator[str]:
        """Show one use of a rule, or a match that never `fired`.

        `again` shortens that, for a rule that was just shown.
        """
        rule, elements = firing.rule, wording.joined(self.tokens, firing.window)
        if again:
            yield f"{self._location_column(firing.rule)}again on {elements}"
        else:
            evidence = style(wording.evidence_text(rule), dim=True)
            text = wording.rule_text(rule, self.tracer.grammar)
            yield f"{self._location_column(firing.rule)}{text}  {evidence}"
            example = wording.excerpt(self.tokens, firing.span.start, firing.span.end, max_words=8)
            is_part = self._is_part.get(id(firing))
            words = self.describer.sentence(self.tracer.roles.as_applied(firing), example, is_part)
            yield self.margin + style(words, italic=True)
            yield f"{self.margin}on {elements}"
        lines = (verdict if fired else qualification)(self.tracer, self.tokens, firing)
        yield from (self.margin + line for line in lines)

    def _gaps(self) -> Iterator[str]:
        """Show each gap between two pieces of the output, and what left it open."""
        row, joining = self.trace.row(), self._joining_brackets()
        index_by_start = {node.start: index for index, node in enumerate(row)}
        shown: set[tuple[int, int]] = set()
        for left, right in pairwise(self._output_pieces()):
            pair = f"  {wording.piece(self.tokens, left)}  ‖  {wording.piece(self.tokens, right)}"
            if guess := joining[right.start]:
                fate = "removed" if guess.removed_by else "dissolved"
                phrase = wording.piece(self.tokens, guess)
                yield f"{style(pair, bold=True)}  were joined in the {fate} {phrase}"
                continue
            yield style(pair, bold=True)
            gap, reach = index_by_start[right.start], self.tracer.longest
            spans = [
                (start, end)
                for start in range(gap - 1, max(gap - reach, -1), -1)
                for end in range(gap + 1, min(start + reach, len(row)) + 1)
            ]
            pair_is_whole = row[gap - 1 : gap + 1] == [left, right]
            yield from self._no_group(Window.over(row, gap - 1, gap + 1), not pair_is_whole)
            yield from self._decisions(row, spans, shown)

    def _joining_brackets(self) -> list[TraceNode | None]:
        """Return for the gap before each token the smallest bracket that was built across it."""
        joining: list[TraceNode | None] = [None] * len(self.tokens)
        brackets = [*self.trace.removed(), *self.trace.brackets]
        for node in sorted(brackets, key=lambda node: node.start - node.end):
            joining[node.start + 1 : node.end] = [node] * (node.end - node.start - 1)
        return joining

    def _output_pieces(self) -> list[TraceNode]:
        """Return the top-level brackets and tokens that are left after dissolving."""
        kept = {node.start: node for node in reversed(self.trace.brackets) if not node.dissolved}
        pieces: list[TraceNode] = []
        for leaf in self.trace.leaves:
            if not pieces or pieces[-1].end == leaf.start:
                pieces.append(kept.get(leaf.start, leaf))
        return pieces

    def _no_group(self, window: Window, with_pieces: bool) -> Iterator[str]:
        """Say so if no rule has the window's substring."""
        if window.substring() not in self.tracer.groups and not self.tracer.decide(window):
            pieces = f", on {wording.joined(self.tokens, window)}" if with_pieces else ""
            labels = [node.label for node in window.elements]
            missing, names = (
                ("group", window.substring()) if self.tracer.groups else ("rule", labels)
            )
            yield f"    no {missing} for {visible(' '.join(names))}{pieces}"

    def _decisions(
        self, row: list[TraceNode], spans: Iterable[tuple[int, int]], shown: set[tuple[int, int]]
    ) -> Iterator[str]:
        """Show what the rules decide for each span of the row that they have a group for.

        `shown` collects the spans, so that one which covers several gaps is explained only once.
        """
        waiting: set[Rule] = set()  # a rule with repeats also matches parts of its match
        for span in spans:
            window = Window.over(row, *span)
            group, names = self.tracer.groups.get(window.substring()), " ".join(window.substring())
            if not (rules := self.tracer.decide(window)):
                if group:
                    first = self._location(group[0])
                    yield f"    no rule for {visible(names)} matches; the first is {first}"
            elif span in shown:
                yield f"{self._location_column(rules[0])}null for {visible(names)}, as above"
            elif rules[0] not in waiting:
                waiting.update(rule for rule in rules if rule.repeats)
                matches = (Firing(rule, window) for rule in rules)
                yield from self._firing(best := max(matches, key=self._match_score), fired=False)
                if best.rule.structure:
                    fate = BARRED if self.tracer.scores(best).barred else _WAITING
                    yield f"{self.margin}matched, but {fate}"
            shown.add(span)

    def _match_score(self, match: Firing) -> float:
        return self.tracer.scores(match).both if match.rule.structure else 0

    def _last_row_for(
        self, start: int, end: int
    ) -> tuple[list[TraceNode], int, int, TraceNode | None]:
        """Find the last row in which `tokens[start:end]` could still have become a phrase.

        Return that row, the range of the span's pieces in it, and the blocker: the phrase that then
        crossed an end of the span, if one did.
        """
        crossing = (
            node
            for node in self.trace.phrases
            if node.start < start < node.end or node.start < end < node.end
        )
        blocker = next(crossing, None)
        row = self.trace.row(blocker.born - 1 if blocker else None)
        inside = [index for index, node in enumerate(row) if start <= node.start < end]
        return row, inside[0], inside[-1] + 1, blocker

    def _why_not_built(
        self, row: list[TraceNode], first: int, last: int, blocker: TraceNode | None
    ) -> Iterator[str]:
        """Show what the rules decided for `row[first:last]`, and what was built instead."""
        pieces = row[first:last]
        if len(pieces) == 1 and pieces[0].firing and pieces[0].spliced:
            yield f"  They were only {wording.piece(self.tokens, pieces[0])}, which then grew:"
        else:
            yield "  The grammar on their last pieces:"
            spans = [
                (left, right)
                for left in range(first, last)
                for right in range(left + 2, min(left + self.tracer.longest, last) + 1)
            ]
            yield from self._no_group(Window.over(row, first, last), with_pieces=True)
            yield from self._decisions(row, dict.fromkeys([(first, last), *spans]), set())
            if blocker:
                yield f"  Then {wording.piece(self.tokens, blocker)} was built instead:"
        if blocker and blocker.firing:
            yield from self._firing(blocker.firing)


def _confidence(node: TraceNode) -> str:
    text = f"confidence {100 * node.confidence:.4g}%"
    if abs(node.confidence_given_tags - node.confidence) >= _NOTABLE_LOSS:
        text += f", or {100 * node.confidence_given_tags:.4g}% if the tags are right"
    return text


def _section(title: str, lines: Iterable[str]) -> Iterator[str]:
    """Yield the lines under a title, or nothing if there are none."""
    for index, line in enumerate(lines):
        if index == 0:
            yield from ("", style(title, underline=True))
        yield line
