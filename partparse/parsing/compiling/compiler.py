"""Turning a grammar into tables."""

import math
from array import array
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import Any

import pygtrie

from partparse.errors import PartparseError
from partparse.grammar.content import UNITS, VerifierWeights
from partparse.grammar.features import PLACES, grade, symbol_key
from partparse.grammar.guide import Guide
from partparse.grammar.model import Grammar
from partparse.grammar.rules import Rule, Structure, choices_of, groups_of
from partparse.parsing.compiling.decisions import Decisions
from partparse.parsing.compiling.trie import flatten
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.arrays import table, zeros
from partparse.parsing.kernel.layout import CERTAIN, TIER_SHIFT
from partparse.parsing.kernel.tables import Tables


class Symbols(dict[str, int]):
    """Numbers each string the first time that it is looked up."""

    def __init__(self, known: Iterable[str] = ()) -> None:
        names = dict.fromkeys((*layout.FIXED_SYMBOLS, *known))
        _check_room(len(names))
        super().__init__((name, number) for number, name in enumerate(names, 1))

    def __missing__(self, name: str) -> int:
        _check_room(len(self) + 1)
        self[name] = len(self) + 1
        return len(self)


def _check_room(symbols: int) -> None:
    if symbols > layout.MAX_SYMBOLS:
        raise PartparseError(
            f"a grammar can name at most {layout.MAX_SYMBOLS:,} words, tags and labels"
        )


def compile_grammar(grammar: Grammar, known: Iterable[str] = ()) -> Tables:
    """The tables of a grammar. The `known` strings become the first symbols, in their order."""
    # Labels come before words, so that the rows of the trie and the verifier lie close together.
    labels = dict.fromkeys(label for rule in grammar.rules for label in rule.substring)
    given = [*map(symbol_key, grammar.guide.tags if grammar.guide else ())]
    symbols = Symbols((*known, *grammar.tags, *labels, *given))
    compiler = _RuleCompiler(grammar, symbols)
    index = pygtrie.Trie()
    tags = {tag: symbols[tag] for tag in (*grammar.tags, *given)}
    for substring, rules in groups_of(grammar.rules):
        tags.update((label, symbols[label]) for label in substring)
        index[tuple(tags[label] for label in substring)] = compiler.add_group(rules)
    tags.update((tag, symbols[name]) for name, own in grammar.classes.items() for tag in own)
    network = _compile_verifier(grammar.verifier, symbols) if grammar.verifier else {}
    if grammar.guide:
        network |= _compile_guide(grammar.guide, compiler, tags)
    return Tables(
        method=grammar.method,
        theta=grammar.theta,
        symbols=list(symbols),
        tags=tags,
        longest=max((len(rule.substring) for rule in grammar.rules), default=1),
        tiers=compiler.null_tier,
        trie=flatten(index, len(symbols)),
        tests=memoryview(compiler.decisions.cells),
        steps=table("i", compiler.steps, layout.STEP_COLUMNS),
        thetas=grammar.thetas,
        **network,
    )


class _RuleCompiler:
    def __init__(self, grammar: Grammar, symbols: Symbols) -> None:
        self.grammar, self.symbols = grammar, symbols
        # Trusted rules get a tier of their own, so that no guess takes their elements first.
        self.first_tier = int(any(rule.trusted and rule.structure for rule in grammar.rules))
        self.null_tier = self.first_tier + len(grammar.tiers) + 1
        self.decisions = Decisions(symbols, self.null_tier << TIER_SHIFT)
        self.steps: list[tuple[int, ...]] = []
        self._outputs = guide_outputs(grammar.guide, symbols)
        self._plans: dict[object, list[tuple[int, ...]]] = {}

    def add_group(self, rules: list[Rule]) -> int:
        """The branch that leads to a group's decision."""
        choices = choices_of(rules, self.grammar.guide is not None)
        outcomes = [(own[0].conditions, self._add_choice(own)) for own in choices]
        return self.decisions.add_group(reversed(outcomes))

    def tier(self, error: float) -> int:
        return self.first_tier + bisect_left(self.grammar.tiers, error)

    def _add_choice(self, rules: list[Rule]) -> int:
        first, *_ = (self._add_outcome(rule, n < len(rules)) for n, rule in enumerate(rules, 1))
        return first

    def _add_outcome(self, rule: Rule, has_alternative: bool) -> int:
        if not rule.structure:
            return self.null_tier << TIER_SHIFT
        tier = 0 if rule.trusted else self.tier(rule.error)
        key = (rule.substring, rule.structure)
        if key not in self._plans:
            self._plans[key] = list(self._plan(rule.structure, 0, iter(rule.substring)))
        first, plan = len(self.steps), self._plans[key]
        if first >> TIER_SHIFT:
            raise PartparseError(f"a grammar can build at most {1 << TIER_SHIFT:,} brackets")
        alternative = (first + len(plan)) * has_alternative
        for number, step in enumerate(plan, 1):
            output = self._outputs.get(step[layout.STEP_LABEL], -1)
            self.steps.append(step_row(rule, step, number < len(plan), output, alternative))
        return tier << TIER_SHIFT | first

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


def step_row(
    rule: Rule, plan: tuple[int, ...], more: bool, output: int, alternative: int
) -> tuple[int, ...]:
    """A row of the steps. `plan` has its first columns, and whether it is underspecified."""
    *step, underspecified = plan
    confidence = CERTAIN if rule.trusted else min(CERTAIN - round(100 * rule.error), CERTAIN - 1)
    doubt, guided = (
        layout.NO_DOUBT + grade(rule.error),
        (rule_odds(rule.error), output, alternative),
    )
    return *step, more, doubt, confidence, underspecified, rule.line, *guided


def guide_outputs(guide: Guide | None, symbols: Symbols) -> dict[int, int]:
    """For the symbol of each label that the guide knows, its output for a step toward it."""
    return {
        symbols[label]: 2 * number for number, label in enumerate(guide.labels if guide else [])
    }


def rule_odds(error: float) -> int:
    """The log odds of a rule with this error rate, in the kernel's units."""
    rate = min(max(error / 100, 1e-4), 1 - 1e-4)
    return round(layout.ODDS_ONE * math.log((1 - rate) / rate))


def _compile_guide(
    guide: Guide, compiler: _RuleCompiler, classes: dict[str, int]
) -> dict[str, Any]:
    entries = range(-layout.ODDS_LIMIT, layout.ODDS_LIMIT + 1, layout.ODDS_STEP)
    errors = (100 / (1 + math.exp(odds / layout.ODDS_ONE)) for odds in entries)
    tags = [(compiler.symbols[key], key) for key in map(symbol_key, guide.tags)]
    return {
        "guide": guide,
        "tier_at": memoryview(array("i", map(compiler.tier, errors))),
        "guide_tags": table("i", ((tag, classes.get(key, tag)) for tag, key in tags), 2),
    }


def _compile_verifier(verifier: VerifierWeights, symbols: Symbols) -> dict[str, Any]:
    rows = [bytes(UNITS)]
    used = []
    for feature, by_value in enumerate(verifier.weights.values()):
        for value, weights in by_value.items():
            used.append((feature, symbols[value], len(rows)))
            rows.append(weights)
    slots = zeros("i", len(verifier.weights), len(symbols) + 1)
    for feature, symbol, row in used:
        slots[feature, symbol] = row
    features = [
        (PLACES.index(place), layout.COLUMNS.index(name)) for place, name in verifier.weights
    ]
    cells = array("b", b"".join(rows))
    return {
        "features": table("i", features, 2),
        "slots": slots,
        "weights": table("h", [cells, verifier.bias, verifier.output], UNITS),
        "scale": verifier.scale,
        "offset": verifier.offset,
        "lean": verifier.lean,
    }
