"""Turning a grammar into tables."""

import struct
from array import array
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import Any

import pygtrie

from partparse.errors import PartparseError
from partparse.grammar.features import CONTEXT, PLACES, grade
from partparse.grammar.model import UNITS, Grammar, Verifier
from partparse.grammar.rules import Condition, Rule, Structure, groups_of, implies
from partparse.parsing import layout
from partparse.parsing.arrays import View, shaped, table, zeros
from partparse.parsing.layout import CERTAIN, EDGE_TO, NO_RULE, TEST_VALUES
from partparse.parsing.tables import Tables

_COLUMN = {name: index for index, name in enumerate(layout.COLUMNS)}
_TEST = struct.Struct(f"={layout.TEST_HEADER}i{TEST_VALUES}H")


class Symbols(dict[str, int]):
    """Numbers each string the first time that it is looked up."""

    def __init__(self, known: Iterable[str] = ()) -> None:
        names = dict.fromkeys((*layout.FIXED_SYMBOLS, *known))
        super().__init__((name, number) for number, name in enumerate(names, 1))

    def __missing__(self, name: str) -> int:
        if len(self) >= layout.MAX_SYMBOLS:
            raise PartparseError(f"a grammar can name at most {len(self):,} words and labels")
        self[name] = len(self) + 1
        return len(self)


def compile_grammar(grammar: Grammar, known: Iterable[str] = ()) -> Tables:
    """The tables of a grammar. The `known` strings become the first symbols, in their order."""
    symbols = Symbols((*known, *grammar.tags))
    compiler = _RuleCompiler(grammar, symbols)
    index = pygtrie.Trie()
    tags = {tag: symbols[tag] for tag in grammar.tags}
    for substring, rules in groups_of(grammar.rules):
        tags.update((label, symbols[label]) for label in substring)
        index[tuple(tags[label] for label in substring)] = compiler.add_group(rules)
    tags.update((tag, symbols[name]) for name, own in grammar.classes.items() for tag in own)
    trie, roots = _flatten(index)
    tests = compiler.tests or bytearray(_TEST.size)
    network = _compile_verifier(grammar.verifier, symbols) if grammar.verifier else {}
    return Tables(
        method=grammar.method,
        theta=grammar.theta,
        symbols=list(symbols),
        tags=tags,
        longest=max((len(rule.substring) for rule in grammar.rules), default=1),
        tiers=compiler.null_tier,
        trie=trie,
        roots=roots,
        tests=shaped(tests, "i", len(tests) // _TEST.size, _TEST.size // 4),
        actions=table("i", compiler.actions, layout.ACTION_COLUMNS),
        steps=table("i", compiler.steps, layout.STEP_COLUMNS),
        **network,
    )


def follow(tables: Tables, state: int, label: int) -> int:
    """The trie's next state, or 0."""
    return int(tables.trie[_find_slot(tables.trie, state, label), EDGE_TO])


class _RuleCompiler:
    def __init__(self, grammar: Grammar, symbols: Symbols) -> None:
        self.grammar, self.symbols = grammar, symbols
        # Trusted rules get a tier of their own, so that no guess takes their elements first.
        self.first_tier = int(any(rule.trusted and rule.structure for rule in grammar.rules))
        self.null_tier = self.first_tier + len(grammar.tiers) + 1
        self.tests = bytearray()
        self.actions = [(0, 0, self.null_tier)]
        self.steps: list[tuple[int, ...]] = []
        self._plans: dict[object, list[tuple[int, ...]]] = {}

    def add_group(self, rules: list[Rule]) -> int:
        """Rebuild the decision tree behind ordered rules, and return its root.

        A subtree's last rule has just the conditions that lead to the subtree. So, read from the
        end, each rule opens a scope, and the rules before it that imply it lie inside and need not
        repeat its tests. Any list of rules compiles correctly; a tree's runs as fast as the tree.
        """
        scopes: list[tuple[Condition, ...]] = [()]
        entries = [NO_RULE]

        def close_scope() -> None:
            conditions, entry = scopes.pop(), entries.pop()
            for condition in conditions:
                if condition not in scopes[-1]:
                    entry = self._add_test(condition, entry, entries[-1])
            entries[-1] = entry

        for rule in reversed(rules):
            while not implies(rule.conditions, scopes[-1]):
                close_scope()
            scopes.append(rule.conditions)
            entries.append(~self._add_action(rule))
        while len(scopes) > 1:
            close_scope()
        return entries[0]

    def _add_test(self, condition: Condition, yes: int, no: int) -> int:
        values = [self.symbols[value] for value in condition.values]
        position, column = CONTEXT + condition.position, _COLUMN[condition.attribute]
        for start in range(0, len(values), TEST_VALUES):
            padded = (values[start : start + TEST_VALUES] * TEST_VALUES)[:TEST_VALUES]
            self.tests += _TEST.pack(position, column, yes, no, *padded)
            no = len(self.tests) // _TEST.size - 1
        return no

    def _add_action(self, rule: Rule) -> int:
        first, tier = len(self.steps), self.null_tier
        if rule.structure:
            error, confidence, tier = 0.0, CERTAIN, 0
            if rule.evidence and not rule.marked:
                error = rule.evidence.error
                confidence = min(CERTAIN - round(100 * error), CERTAIN - 1)
                tier = self.first_tier + bisect_left(self.grammar.tiers, error)
            doubt = layout.NO_DOUBT + grade(error)
            key = (rule.substring, rule.structure)
            if key not in self._plans:
                self._plans[key] = list(self._plan(rule.structure, 0, iter(rule.substring)))
            for *step, underspecified in self._plans[key]:
                self.steps.append((*step, doubt, confidence, underspecified, rule.line))
        self.actions.append((first, len(self.steps), tier))
        return len(self.actions) - 1

    def _plan(
        self, phrase: Structure, offset: int, elements: Iterator[str]
    ) -> Iterator[tuple[int, ...]]:
        labels, spliced = [], []
        for index, child in enumerate(phrase.children):
            if isinstance(child, Structure):
                yield from self._plan(child, offset + index, elements)
                labels.append(child.label)
            else:
                name = next(elements)
                labels.append(self.grammar.classes.get(name, (name,))[0])
                spliced += [index] * child.spliced
        head = spliced[0] if spliced else self.grammar.heads.head(phrase.label, labels)
        splices = sum(1 << index for index in spliced)
        yield offset, len(labels), self.symbols[phrase.label], head, splices, phrase.underspecified


def _flatten(index: pygtrie.Trie) -> tuple[View, View]:
    """The trie as a hash table of edges, and the root of each state's group."""
    roots: list[int] = []
    edges: list[tuple[int, int, int]] = []

    def visit(
        _: object, path: tuple[int, ...], children: Iterable[tuple[int, int]], root: int = NO_RULE
    ) -> tuple[int, int]:
        state = len(roots)
        roots.append(root)
        for label, child in children:
            edges.append((state, label, child))
        return path[-1] if path else 0, state

    index.traverse(visit)
    trie = zeros("i", 1 << (4 * len(edges)).bit_length(), layout.EDGE_COLUMNS)
    for edge in edges:
        slot = _find_slot(trie, *edge[:2])
        for column, value in enumerate(edge):
            trie[slot, column] = value
    return trie, memoryview(array("i", roots))


def _find_slot(trie: View, state: int, label: int) -> int:
    slot = (state * layout.HASH_STATE + label * layout.HASH_LABEL) % len(trie)
    while trie[slot, EDGE_TO] and (
        trie[slot, layout.EDGE_FROM] != state or trie[slot, layout.EDGE_LABEL] != label
    ):
        slot = (slot + 1) % len(trie)
    return slot


def _compile_verifier(verifier: Verifier, symbols: Symbols) -> dict[str, Any]:
    rows = [bytes(UNITS)]
    used = []
    for feature, by_value in enumerate(verifier.weights.values()):
        for value, weights in by_value.items():
            used.append((feature, symbols[value], len(rows)))
            rows.append(weights)
    slots = zeros("i", len(verifier.weights), len(symbols) + 1)
    for feature, symbol, row in used:
        slots[feature, symbol] = row
    features = [(PLACES.index(place), _COLUMN[name]) for place, name in verifier.weights]
    cells = array("b", b"".join(rows))
    return {
        "features": table("i", features, 2),
        "slots": slots,
        "weights": table("h", [cells, verifier.bias, verifier.output], UNITS),
        "scale": verifier.scale,
        "offset": verifier.offset,
    }
