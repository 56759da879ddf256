"""A trace as text: why each bracket is there, and why there are no more."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from click import style

from partparse.drawing.text import cells, visible
from partparse.explaining import wording
from partparse.explaining.doubts import SURE_TAG, causes_of_doubt
from partparse.explaining.history import Firing, Trace, TraceNode, Window
from partparse.explaining.prose import Prose
from partparse.explaining.suggestion import suggest_rule
from partparse.explaining.trace import Tracer
from partparse.grammar.features import symbol_key, word_key
from partparse.grammar.rules import Rule
from partparse.tree import Token

_NOTABLE = 0.005  # a smaller loss of confidence to the tagger is not worth a remark
_WAITING = "was still waiting for its turn"
_BARRED = "the guide barred it: the phrase that would lose its bracket is likelier"


def occurrences(tokens: list[Token], words: Sequence[str]) -> list[tuple[int, int]]:
    """The spans that have these words, whatever their letter case."""
    wanted, keys = list(map(word_key, words)), [word_key(token.word) for token in tokens]
    spans = ((start, start + len(wanted)) for start in range(len(keys)))
    return [(start, end) for start, end in spans if keys[start:end] == wanted]


class Explainer:
    """Writes the lines on one sentence, with terminal colours."""

    def __init__(self, tracer: Tracer, trace: Trace) -> None:
        self.tracer, self.trace, self.tokens = tracer, trace, trace.tokens
        self.prose = Prose(tracer.grammar.tags, tracer.grammar.classes)
        last_rules = {rule.file: rule for rule in tracer.grammar.rules}.values()
        self.width = max((cells(self._name(rule)) for rule in last_rules), default=0)
        self.margin = " " * (self.width + 6)

    def heading(self, number: int) -> Iterator[str]:
        words = wording.excerpt(self.tokens, 0, len(self.tokens), len(self.tokens))
        yield style(f"Sentence {number}: {words}", bold=True)
        parse: Any = self.trace.parse
        if getattr(parse, "record", None) is not None:  # only raw text has records
            yield parse.heading()
        yield visible(str(self.trace.parse))
        chances = getattr(self.trace.parse, "tag_confidences", ())  # only raw text has them
        doubtful = [
            f"{wording.piece(self.tokens, leaf)} {chance:.0%}"
            for leaf, chance in zip(self.trace.leaves, chances, strict=False)
            if chance < SURE_TAG
        ]
        if doubtful:
            yield f"Doubtful tags: {', '.join(doubtful)}"

    def everything(self) -> Iterator[str]:
        yield from self._kept_and_dissolved(self.trace.brackets)
        yield from _section("Stayed apart", self._gaps())

    def about(self, start: int, end: int, label: str | None = None) -> Iterator[str]:
        """Only why one span has a bracket or none, and a rule for the bracket that it lacks."""
        words = wording.excerpt(self.tokens, start, end, 12)
        over = [node for node in self.trace.phrases if (node.start, node.end) == (start, end)]
        brackets = [node for node in reversed(over) if not node.spliced]
        row, first, last, taker = self._last_chance(start, end)
        if brackets:
            yield from self._kept_and_dissolved(brackets, f" over “{words}”")
        else:
            yield from _section(f"No bracket over “{words}”", self._fate(row, first, last, taker))
        wanted = symbol_key(label) if label else None
        if not any(wanted in (None, node.label) and not node.dissolved for node in brackets):
            pieces = [node for node in over if node.label == wanted][-1:] or row[first:last]
            yield from _section("A rule that would build it", self._remedy(pieces, taker, wanted))

    def _remedy(
        self, pieces: list[TraceNode], taker: TraceNode | None, label: str | None
    ) -> Iterator[str]:
        rule = suggest_rule(self.tracer, self.trace, pieces, label)
        if not rule:
            yield "  These are too many pieces for one rule; begin with a part of them."
            return
        yield f"  {visible(rule)}"
        other = taker.firing.rule if taker and taker.firing else None
        above = f", above {self._name(other)}" if other and other.evidence is None else ""
        yield f"  # Put it in a file for --extra-rules{above}. Drop conditions to make it general."
        if not label and not (len(pieces) == 1 and pieces[0].firing):
            yield "  # The label is a guess; --label names another."

    def _kept_and_dissolved(self, brackets: list[TraceNode], where: str = "") -> Iterator[str]:
        kept = [node for node in brackets if not node.dissolved]
        yield from _section(f"Brackets{where}", self._brackets(kept))
        title = f"Dissolved{where}: the chance of being wrong is above θ = {self.tracer.theta:g}%"
        yield from _section(title, self._brackets([node for node in brackets if node.dissolved]))

    def _brackets(self, brackets: list[TraceNode]) -> Iterator[str]:
        shown: set[int] = set()  # one firing can build several brackets
        for node in brackets:
            label = style(visible(node.label), fg="yellow" if node.dissolved else "blue", bold=True)
            words = style(wording.excerpt(self.tokens, node.start, node.end, 10), bold=True)
            yield f"  {label}  {words}  ({_confidence(node)})"
            if node.dissolved:
                for cause in causes_of_doubt(self.tracer, self.trace, node):
                    yield f"    doubted for {cause}"
            previous = None
            for firing in node.firings():
                if id(firing) in shown:
                    yield f"{self._place(firing)}in the same step as above"
                else:
                    yield from self._firing(firing, again=firing.rule is previous)
                shown.add(id(firing))
                previous = firing.rule

    def _place(self, firing: Firing) -> str:
        name = self._name(firing.rule)
        return f"    {style(name, fg='cyan')}{' ' * (self.width - cells(name))}  "

    def _name(self, rule: Rule) -> str:
        return wording.place(self.tracer.path, rule)

    def _firing(self, firing: Firing, again: bool = False) -> Iterator[str]:
        rule, elements = firing.rule, wording.joined(self.tokens, firing.window)
        if again:
            yield f"{self._place(firing)}again on {elements}"
        else:
            evidence = style(wording.evidence_text(rule), dim=True)
            yield f"{self._place(firing)}{wording.rule_text(rule, self.tracer.grammar)}  {evidence}"
            example = wording.excerpt(self.tokens, firing.span.start, firing.span.end, 8)
            yield self.margin + style(self.prose.sentence(rule, example), italic=True)
            yield f"{self.margin}on {elements}"
        if held := wording.conditions_held(self.tokens, firing):
            yield f"{self.margin}as {held}"
        if self.tracer.grammar.guide and rule.structure and not rule.trusted:
            yield from self._contest(firing)

    def _contest(self, firing: Firing) -> Iterator[str]:
        """The scores of a match and, if it fired, those of the best match that it beat."""
        yield f"{self.margin}scores: {wording.scores_text(self.tracer.scores(firing))}"
        if not firing.around:
            return
        for rival in self.tracer.rivals(firing)[:1]:
            scores = wording.scores_text(self.tracer.scores(rival))
            phrase = wording.bracket(self.tokens, rival.span)
            yield f"{self.margin}beat {phrase} of {self._name(rival.rule)}: {scores}"

    def _gaps(self) -> Iterator[str]:
        """Each gap between two pieces of the output, and what left it open."""
        row = self.trace.row()
        after = {node.start: index for index, node in enumerate(row)}
        shown: set[tuple[int, int]] = set()
        for left, right in pairwise(self._output_pieces()):
            pair = f"  {wording.piece(self.tokens, left)}  ‖  {wording.piece(self.tokens, right)}"
            if right.start not in after:
                guess = wording.piece(self.tokens, _joining(left))
                yield f"{style(pair, bold=True)}  were joined in the dissolved {guess}"
                continue
            yield style(pair, bold=True)
            gap, reach = after[right.start], self.tracer.longest
            spans = [
                (start, end)
                for start in range(gap - 1, max(gap - reach, -1), -1)
                for end in range(gap + 1, min(start + reach, len(row)) + 1)
            ]
            pair_is_whole = row[gap - 1 : gap + 1] == [left, right]
            yield from self._no_group(Window.over(row, gap - 1, gap + 1), not pair_is_whole)
            yield from self._answers(row, spans, shown)

    def _output_pieces(self) -> list[TraceNode]:
        kept = {node.start: node for node in reversed(self.trace.brackets) if not node.dissolved}
        pieces: list[TraceNode] = []
        for leaf in self.trace.leaves:
            if not pieces or pieces[-1].end == leaf.start:
                pieces.append(kept.get(leaf.start, leaf))
        return pieces

    def _no_group(self, window: Window, with_pieces: bool) -> Iterator[str]:
        if window.substring() not in self.tracer.groups and not self.tracer.decide(window):
            pieces = f", on {wording.joined(self.tokens, window)}" if with_pieces else ""
            labels = [node.label for node in window.elements]
            kind, names = ("group", window.substring()) if self.tracer.groups else ("rule", labels)
            yield f"    no {kind} for {visible(' '.join(names))}{pieces}"

    def _answers(
        self, row: list[TraceNode], spans: Iterable[tuple[int, int]], shown: set[tuple[int, int]]
    ) -> Iterator[str]:
        """What the grammar says to each run of pieces that has a group."""
        waiting: set[Rule] = set()  # a pattern matches many parts of its match
        for span in spans:
            window = Window.over(row, *span)
            group, names = self.tracer.groups.get(window.substring()), " ".join(window.substring())
            if not (rules := self.tracer.decide(window)):
                if group:
                    first = self._name(group[0])
                    yield f"    no rule for {visible(names)} matches; the first is {first}"
            elif span in shown:
                yield f"{self._place(Firing(rules[0], window))}null for {visible(names)}, as above"
            elif rules[0] not in waiting:
                waiting.update(rule for rule in rules if rule.repeats)
                matches = (Firing(rule, window) for rule in rules)
                yield from self._firing(best := max(matches, key=self._weight))
                if best.rule.structure:
                    fate = _BARRED if self.tracer.scores(best).barred else _WAITING
                    yield f"{self.margin}matched, but {fate}"
            shown.add(span)

    def _weight(self, match: Firing) -> float:
        return self.tracer.scores(match).both if match.rule.structure else 0

    def _last_chance(
        self, start: int, end: int
    ) -> tuple[list[TraceNode], int, int, TraceNode | None]:
        """The last row in which a span could be built, its place there, and what ended that."""
        intruders = (
            node
            for node in self.trace.phrases
            if node.start < start < node.end or node.start < end < node.end
        )
        taker = next(intruders, None)
        row = self.trace.row(taker.born - 1 if taker else None)
        inside = [index for index, node in enumerate(row) if start <= node.start < end]
        return row, inside[0], inside[-1] + 1, taker

    def _fate(
        self, row: list[TraceNode], first: int, last: int, taker: TraceNode | None
    ) -> Iterator[str]:
        pieces = row[first:last]
        if len(pieces) == 1 and pieces[0].firing and pieces[0].spliced:
            yield f"  They were {wording.piece(self.tokens, pieces[0])}, which then grew:"
        else:
            yield "  The grammar on their last pieces:"
            spans = [
                (left, right)
                for left in range(first, last)
                for right in range(left + 2, min(left + self.tracer.longest, last) + 1)
            ]
            yield from self._no_group(Window.over(row, first, last), with_pieces=True)
            yield from self._answers(row, dict.fromkeys([(first, last), *spans]), set())
            if taker:
                yield f"  Then {wording.piece(self.tokens, taker)} was built instead:"
        if taker and taker.firing:
            yield from self._firing(taker.firing)


def _confidence(node: TraceNode) -> str:
    stated, given_tags = f"{100 * node.confidence:.4g}%", f"{100 * node.given_tags:.4g}%"
    doubt = f", or {given_tags} if the tags are right"
    shown = abs(node.given_tags - node.confidence) >= _NOTABLE
    return f"confidence {stated}{doubt * shown}"


def _joining(left: TraceNode) -> TraceNode:
    """The lowest bracket around a node and its right neighbour."""
    node = left
    while node.parent and (node.end == left.end or node.spliced):
        node = node.parent
    return node


def _section(title: str, lines: Iterable[str]) -> Iterator[str]:
    for index, line in enumerate(lines):
        if index == 0:
            yield from ("", style(title, underline=True))
        yield line
