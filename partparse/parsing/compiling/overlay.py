"""People's rules compiled on top of a grammar's tables, so that an edit costs no recompiling."""

from array import array
from collections.abc import Iterator
from itertools import count
from typing import Any

from partparse.grammar.model import Grammar
from partparse.grammar.patterns import stems
from partparse.grammar.rules import WILDCARD, Rule, Structure, phrases_built
from partparse.heads import ANY_LABEL
from partparse.parsing.compiling.automata import Automata
from partparse.parsing.compiling.compiler import Symbols, guide_outputs, step_row
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.arrays import View, copied, table, zeros
from partparse.parsing.kernel.tables import Patterns, Tables


def overlay(tables: Tables, added: Grammar, built: set[str]) -> Tables:
    """`added` has the rules, and the settings of the grammar, which builds those labels."""
    symbols = Symbols(tables.symbols)
    for rule in added.rules:  # all come first, since wildcards and tables range over them
        for name in _names(rule):
            symbols[name]
    shapes = _Shapes(tables, added, symbols, built)
    automata = Automata(added.rules, list(map(shapes.add, added.rules)), symbols)
    beginnings = {stem for rule in added.rules for test in rule.conditions for stem in stems(test)}
    patterns = Patterns(
        first_step=len(tables.steps),
        files=shapes.files,
        wildcards=[stem + WILDCARD for stem in sorted(beginnings, key=len, reverse=True)],
        shapes=table("i", shapes.shapes, layout.SHAPE_COLUMNS),
        ranks=table("H", map(shapes.ranks, shapes.heads), len(symbols) + 1),
        **automata.arrays(),
    )
    steps = tables.steps.tobytes() + array("i", [n for row in shapes.steps for n in row]).tobytes()
    more = len(symbols) - len(tables.symbols)
    return tables._replace(
        symbols=list(symbols),
        trie=copied(tables.trie, "i", len(tables.trie) + more, layout.EDGE_COLUMNS),
        steps=copied(steps, "i", len(tables.steps) + len(shapes.steps), layout.STEP_COLUMNS),
        slots=tables.slots and _widened(tables.slots, len(symbols) + 1),
        patterns=patterns,
    )


def _names(rule: Rule) -> Iterator[str]:
    yield from rule.substring
    for condition in rule.conditions:
        yield from condition.values
    for phrase in phrases_built(rule):
        yield from (phrase.label, phrase.counts_as)


def _widened(slots: View, columns: int) -> View:
    wide = zeros("i", len(slots), columns)
    source, target = slots.cast("B"), wide.cast("B")
    old, new = len(source) // len(slots), len(target) // len(slots)
    for row in range(len(slots)):
        target[row * new : row * new + old] = source[row * old : (row + 1) * old]
    return wide


class _Shapes:
    """The steps of the rules, each with the elements that it covers and what it counts as."""

    def __init__(self, tables: Tables, added: Grammar, symbols: Symbols, built: set[str]) -> None:
        self.steps: list[tuple[int, ...]] = []
        self.shapes: list[tuple[int, ...]] = []
        self.files: list[str] = []
        self.heads: dict[str, int] = {}  # the labels whose head rules have a row of ranks
        self._tables, self._added, self._symbols = tables, added, symbols
        self._outputs = guide_outputs(tables.guide, symbols)
        phrases = [phrase for rule in added.rules for phrase in phrases_built(rule)]
        self._counts_as = {label: label for label in (*built, *tables.tags)}
        self._counts_as.update((p.label, p.counts_as) for p in reversed(phrases) if p.counts_as)

    def add(self, rule: Rule) -> int:
        """The rule's first step, or -1 for a null rule."""
        if not rule.structure:
            return -1
        first = len(self._tables.steps) + len(self.steps)
        self._add_phrase(rule, rule.structure, 0)
        return first

    def _add_phrase(self, rule: Rule, phrase: Structure, start: int) -> None:
        end = start
        for child in phrase.children:
            if isinstance(child, Structure):
                self._add_phrase(rule, child, end)
            end += child.width()
        seen = phrase.counts_as or self._counts_as.get(phrase.label, "")
        seen = self._added.classes.get(seen, (seen,))[0]
        label = self._symbols[seen] if seen else 0
        heads = next((n for n in (phrase.label, seen) if n in self._added.heads.rules), ANY_LABEL)
        name = self._tables.tags.get(seen, label) if seen != phrase.label else label
        self.shapes.append((start, end, self.heads.setdefault(heads, len(self.heads)), label, name))
        plan = 0, 0, self._symbols[phrase.label], 0, 0, phrase.underspecified
        output = self._outputs.get(label, -1)
        self.steps.append(step_row(rule, plan, phrase is not rule.structure, output, 0))
        self.files.append(rule.file)

    def ranks(self, label: str) -> Any:
        """For each symbol, how early a head rule takes it. Of equal odd ranks, the last wins."""
        rules = self._added.heads.rules
        own = rules.get(label, ()) * (label != ANY_LABEL) + rules.get(ANY_LABEL, ())
        ranks = array("H", [1]) * (len(self._symbols) + 1)
        for even, rule in zip(count(2, 2), reversed(own)):
            rank = min(even, layout.SPLICED_RANK - 2) + rule.mode.startswith("last")
            named = [self._symbols[name] for name in rule.labels if name in self._symbols]
            values = [rank] * len(named)
            if rule.mode.endswith("except"):
                ranks, values = array("H", [rank]) * len(ranks), [ranks[n] for n in named]
            for symbol, value in zip(named, values, strict=True):
                ranks[symbol] = value
        return ranks
