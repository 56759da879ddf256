"""Compiling users' rules on top of a grammar's tables, which need no recompiling after an edit."""

from array import array
from collections.abc import Iterator
from itertools import chain, compress, count

from partparse.grammar.model import Grammar
from partparse.grammar.patterns import wildcard_prefixes
from partparse.grammar.rules import WILDCARD, Rule, Structure, phrases_built
from partparse.heads import ANY_LABEL
from partparse.parsing.compiling.automata import Automata
from partparse.parsing.compiling.compiler import Step, Symbols, guide_outputs, step_for_rule
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.arrays import View, copied, table, zeros
from partparse.parsing.kernel.tables import Patterns, Tables


def overlay(tables: Tables, user_grammar: Grammar, built: set[str]) -> tuple[Tables, list[int]]:
    """Return `tables` with the patterns of `user_grammar` added, and the first step of each.

    `user_grammar` also has the classes and head rules of the grammar below, and `built` has the
    labels that that grammar builds.
    """
    symbols = Symbols(tables.symbols)
    for rule in user_grammar.rules:  # first, since wildcards and tables range over all symbols
        for name in _names(rule):
            symbols[name]
    templates = _Templates(tables, user_grammar, symbols, built)
    first_steps = list(map(templates.add, user_grammar.rules))
    in_cascade = [not rule.final for rule in user_grammar.rules]
    automata = Automata(
        list(compress(user_grammar.rules, in_cascade)),
        list(compress(first_steps, in_cascade)),
        symbols,
    )
    prefixes = {
        stem
        for rule in user_grammar.rules
        for test in rule.conditions
        for stem in wildcard_prefixes(test)
    }
    patterns = Patterns(
        first_step=len(tables.steps),
        files=templates.files,
        wildcards=[stem + WILDCARD for stem in sorted(prefixes, key=len, reverse=True)],
        shapes=table("i", templates.rows, layout.TEMPLATE_COLUMNS),
        ranks=table("H", map(templates.ranks, templates.heads), len(symbols) + 1),
        **automata.arrays(),
    )
    steps = tables.steps.tobytes() + array("i", chain.from_iterable(templates.steps)).tobytes()
    new_symbols = len(symbols) - len(tables.symbols)
    tables = tables._replace(
        symbols=list(symbols),
        trie=copied(tables.trie, "i", len(tables.trie) + new_symbols, layout.TRIE_COLUMNS),
        steps=copied(steps, "i", len(tables.steps) + len(templates.steps), layout.STEP_COLUMNS),
        slots=tables.slots and _widened(tables.slots, len(symbols) + 1),
        patterns=patterns,
    )
    return tables, first_steps


def _names(rule: Rule) -> Iterator[str]:
    yield from rule.substring
    for condition in rule.conditions:
        yield from condition.values
    for phrase in phrases_built(rule):
        yield from (phrase.label, phrase.counts_as)


def _widened(slots: View, columns: int) -> View:
    """Return a copy of `slots` that is padded with zeros to so many columns."""
    wide = zeros("i", len(slots), columns)
    source, target = slots.cast("B"), wide.cast("B")
    old, new = len(source) // len(slots), len(target) // len(slots)
    for row in range(len(slots)):
        target[row * new : row * new + old] = source[row * old : (row + 1) * old]
    return wide


class _Templates:
    """Collects the patterns' steps, and for each the template that fits it to a match."""

    def __init__(
        self, tables: Tables, user_grammar: Grammar, symbols: Symbols, built: set[str]
    ) -> None:
        self.steps: list[Step] = []
        self.rows: list[tuple[int, ...]] = []  # with the columns TEMPLATE_*
        self.files: list[str] = []
        self.heads: dict[str, int] = {}  # label -> the row of ranks for its head rules
        self._tables, self._user_grammar, self._symbols = tables, user_grammar, symbols
        self._outputs = guide_outputs(tables.guide, symbols)
        phrases = [phrase for rule in user_grammar.rules for phrase in phrases_built(rule)]
        self._counts_as = {label: label for label in (*built, *tables.tags)}
        self._counts_as.update((p.label, p.counts_as) for p in reversed(phrases) if p.counts_as)

    def add(self, rule: Rule) -> int:
        """Add a rule's steps, and return the first, or -1 for a null rule."""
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
        counts_as = phrase.counts_as or self._counts_as.get(phrase.label, "")
        counts_as = self._user_grammar.classes.get(counts_as, (counts_as,))[0]
        label = self._symbols[counts_as] if counts_as else 0
        head_rules = self._user_grammar.heads.rules
        heads = next((name for name in (phrase.label, counts_as) if name in head_rules), ANY_LABEL)
        is_alias = counts_as != phrase.label
        label_class = self._tables.tags.get(counts_as, label) if is_alias else label
        ranks_row = self.heads.setdefault(heads, len(self.heads))
        self.rows.append((start, end, ranks_row, label, label_class))
        step = Step(
            label=self._symbols[phrase.label],
            underspecified=phrase.underspecified,
            output=self._outputs.get(label, -1),
        )
        self.steps.append(step_for_rule(step, rule, more=phrase is not rule.structure))
        self.files.append(rule.file)

    def ranks(self, label: str) -> "array[int]":
        """Return each symbol's rank as the head of `label`: earlier head rules rank higher.

        Among children of equal rank the first wins if the rank is even, and the last if it is odd.
        """
        rules = self._user_grammar.heads.rules
        head_rules = rules.get(label, ()) * (label != ANY_LABEL) + rules.get(ANY_LABEL, ())
        ranks = array("H", [1]) * (len(self._symbols) + 1)
        for base_rank, rule in zip(count(2, 2), reversed(head_rules)):
            rank = min(base_rank, layout.SPLICED_RANK - 2) + rule.mode.startswith("last")
            named = [self._symbols[name] for name in rule.labels if name in self._symbols]
            values = [rank] * len(named)
            if rule.mode.endswith("except"):
                ranks, values = array("H", [rank]) * len(ranks), [ranks[n] for n in named]
            for symbol, value in zip(named, values, strict=True):
                ranks[symbol] = value
        return ranks
