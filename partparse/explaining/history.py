"""The history of a parse: its nodes, what each rule saw, and when."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from partparse.grammar.features import CONTEXT, EDGE, symbol_key
from partparse.grammar.patterns import Automaton, accepts, attribute_of, conditions_at
from partparse.grammar.rules import WILDCARD, Rule, Substring
from partparse.parsing.kernel.layout import COLUMN
from partparse.tree import Parse, Span, Token


@dataclass(eq=False, repr=False, slots=True)
class TraceNode:
    """A token, or a phrase over `tokens[start:end]`, even one that later gave up its bracket."""

    label: str
    start: int
    end: int
    values: Sequence[str | None]  # by `layout.COLUMNS`; None for what the grammar never names
    number: int  # of its node in the chart
    head: int  # the index of its head token
    born: int = 0  # how many rules had fired once it was built
    firing: Firing | None = None
    parent: TraceNode | None = None
    children: list[TraceNode] = field(default_factory=list)  # as built, before any splice
    spliced: bool = False  # it gave its children to a larger phrase, and has no bracket
    is_part: bool = False  # it was spliced, and lacked more than a sentence's final mark
    removed_by: Firing | None = None  # a final rule, which took its bracket away
    confidence: float = 1.0  # of a bracket
    confidence_given_tags: float = 1.0  # its confidence if the tags are taken to be right
    guided: float | None = None  # the probability that it is a phrase, by the guide
    dissolved: bool = False

    def firings(self) -> list[Firing]:
        """Return the firings that began this phrase and grew it, in order."""
        stages = [self]
        for stage in stages:  # the list grows meanwhile
            stages += [
                child
                for child in stage.children
                if child.spliced or (child.removed_by and child.removed_by is stage.firing)
            ]
        by_time = {stage.born: stage.firing for stage in stages if stage.firing}
        return [by_time[time] for time in sorted(by_time)]

    def value(self, attribute: str) -> str | None:
        """Return an attribute as learned rules see it."""
        return self.values[COLUMN[attribute]]

    def pattern_value(self, attribute: str) -> str | None:
        """Return an attribute as patterns see it: `DATE=NP` has the label DATE, not NP."""
        if self.children and attribute in ("first_child", "last_child"):
            end = 0 if attribute == "first_child" else -1
            node = self.children[end]
            while node.spliced:
                node = node.children[end]
            return symbol_key(node.label)
        if self.children and attribute in ("class", "label"):
            return self.label
        return self.value(attribute)


class Window(NamedTuple):
    """A substring with its neighbours, as they were at one moment."""

    left: Sequence[TraceNode]
    elements: Sequence[TraceNode]
    right: Sequence[TraceNode]

    @staticmethod
    def over(row: Sequence[TraceNode], start: int, end: int) -> Window:
        return Window(
            row[max(start - CONTEXT, 0) : start], row[start:end], row[end : end + CONTEXT]
        )

    def substring(self) -> Substring:
        names = ((node.values[COLUMN["class"]], node.label) for node in self.elements)
        return tuple(
            name if name and not name.endswith(WILDCARD) else label for name, label in names
        )

    def at(self, position: int) -> TraceNode | None:
        """Return the node at a condition's position, or None beyond the sentence.

        Position 0 is the first element, and -1 its left neighbour.
        """
        nodes = [*self.left, *self.elements, *self.right]
        index = len(self.left) + position
        return nodes[index] if 0 <= index < len(nodes) else None

    def value(self, position: int, attribute: str) -> str | None:
        """Return an attribute as learned rules see it."""
        node = self.at(position)
        return node.value(attribute) if node else EDGE

    def matches(self, rule: Rule) -> bool:
        """Tell whether the conditions of a learned rule hold. Its substring is not checked."""
        return all(accepts(t, self.value(t.position, attribute_of(t))) for t in rule.conditions)

    def fits(self, rule: Rule, automaton: Automaton) -> bool:
        """Tell whether a user's pattern matches just these elements, with its conditions."""

        def passes(position: int, index: int) -> bool:
            tests = conditions_at(rule, position)
            return all(
                accepts(test, self.pattern_value(index, attribute_of(test))) for test in tests
            )

        width, surplus = len(rule.substring), len(self.elements) - len(rule.substring)
        if surplus and not rule.repeats:
            return False
        outside = {at for at, _, _ in rule.conditions if not 0 <= at < width}
        return automaton.reads(len(self.elements), passes) and all(
            passes(at, at if at < 0 else at + surplus) for at in outside
        )

    def pattern_value(self, position: int, attribute: str) -> str | None:
        """Return an attribute as patterns see it."""
        node = self.at(position)
        return node.pattern_value(attribute) if node else EDGE


class Firing(NamedTuple):
    """One use of a rule, or a match that could have been one."""

    rule: Rule
    window: Window
    around: Sequence[TraceNode] = ()  # the elements of that moment that a rival could see

    @property
    def span(self) -> Span:
        label = self.rule.structure.label if self.rule.structure else ""
        return Span(label, self.window.elements[0].start, self.window.elements[-1].end)


class Scores(NamedTuple):
    """The probability that a match is right: by its rule, by the guide, and by both."""

    rule: float
    guide: float | None
    both: float  # what the parser goes by
    barred: bool = False  # whether the guide forbids it


class FinalFiring(NamedTuple):
    """One use of a final rule, with the brackets that it built and removed."""

    firing: Firing
    built: list[TraceNode]
    removed: list[TraceNode]


class Trace(NamedTuple):
    """A parse and its history."""

    parse: Parse
    tokens: list[Token]
    leaves: list[TraceNode]  # a node for each token
    phrases: list[TraceNode]  # in the order in which they were built, without final rules
    brackets: list[TraceNode]  # of the finished parse, dissolved or not, in the order they open
    final_firings: Sequence[FinalFiring] = ()

    def firings(self) -> list[Firing]:
        """Return every use of a rule, in order."""
        by_time = {node.born: node.firing for node in self.phrases if node.firing}
        return [*by_time.values(), *(final.firing for final in self.final_firings)]

    def removed(self) -> list[TraceNode]:
        """Return the brackets that final rules took away."""
        return [node for final in self.final_firings for node in final.removed]

    def row(self, time: int | None = None) -> list[TraceNode]:
        """Return the elements after `time` rules had fired, or else at the end, undissolved."""
        time = len(self.phrases) if time is None else time
        nodes = (
            node
            for node in (*self.leaves, *self.phrases)
            if node.born <= time and not (node.parent and node.parent.born <= time)
        )
        return sorted(nodes, key=lambda node: node.start)
