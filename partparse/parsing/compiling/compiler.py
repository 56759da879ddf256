"""Turning a grammar into tables."""

import math
from array import array
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import pygtrie

from partparse.errors import PartparseError
from partparse.grammar.content import VERIFIER_UNITS, VerifierWeights
from partparse.grammar.features import VERIFIER_PLACES, grade, symbol_key
from partparse.grammar.guide import Guide
from partparse.grammar.model import Grammar
from partparse.grammar.rules import (
    OPEN,
    Rule,
    Structure,
    Substring,
    groups_of,
    split_into_alternatives,
)
from partparse.parsing.compiling.decisions import Decisions
from partparse.parsing.compiling.trie import pack_trie
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.arrays import table, zeros
from partparse.parsing.kernel.layout import CERTAIN, TIER_SHIFT
from partparse.parsing.kernel.tables import Tables


class Step(NamedTuple):
    """A row of `Tables.steps`. The fields are the columns STEP_* of `layout`, in their order."""

    offset: int = 0
    width: int = 0
    label: int = 0
    head: int = 0
    splices: int = 0
    more: bool = False
    doubt: int = 0
    confidence: int = 0
    underspecified: bool = False
    line: int = 0
    odds: int = 0
    open: bool = False
    output: int = -1
    alternative: int = 0


class Symbols(dict[str, int]):
    """Maps strings to symbols, and gives a new string the next one when it is looked up."""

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
    """Compile a grammar without patterns; `overlay` adds those.

    The `known` strings get the first free symbols, in their order, so that the learner can encode a
    corpus once for many grammars.
    """
    # Labels come before words, so that the rows of the trie and the verifier lie close together.
    labels = dict.fromkeys(label for rule in grammar.rules for label in rule.substring)
    guide_tags = [*map(symbol_key, grammar.guide.tags if grammar.guide else ())]
    symbols = Symbols((*known, *grammar.tags, *labels, *guide_tags))
    compiler = _RuleCompiler(grammar, symbols)
    index = pygtrie.Trie()
    tags = {tag: symbols[tag] for tag in (*grammar.tags, *guide_tags)}
    for substring, rules in groups_of(grammar.rules):
        tags.update((label, symbols[label]) for label in substring)
        index[tuple(tags[label] for label in substring)] = compiler.add_group(rules)
    tags.update(
        (tag, symbols[name]) for name, members in grammar.classes.items() for tag in members
    )
    networks = _compile_verifier(grammar.verifier, symbols) if grammar.verifier else {}
    if grammar.guide:
        networks |= _compile_guide(grammar.guide, compiler, tags)
    return Tables(
        method=grammar.method,
        theta=grammar.theta,
        symbols=list(symbols),
        tags=tags,
        longest=max((len(rule.substring) for rule in grammar.rules), default=1),
        tiers=compiler.null_tier,
        trie=pack_trie(index, len(symbols)),
        tests=memoryview(compiler.decisions.cells),
        steps=table("i", compiler.steps, layout.STEP_COLUMNS),
        thetas=grammar.thetas,
        projection=grammar.projection,
        upos=grammar.upos,
        **networks,
    )


class _RuleCompiler:
    """Collects the tests and steps of one group of rules after another."""

    def __init__(self, grammar: Grammar, symbols: Symbols) -> None:
        self.grammar, self.symbols = grammar, symbols
        # Trusted rules get a tier of their own, so that no guess takes their elements first.
        self.first_tier = int(any(rule.trusted and rule.structure for rule in grammar.rules))
        self.null_tier = self.first_tier + len(grammar.tiers) + 1
        self.decisions = Decisions(symbols, self.null_tier << TIER_SHIFT)
        self.steps: list[Step] = []
        self._outputs = guide_outputs(grammar.guide, symbols)
        self._plans: dict[tuple[Substring, Structure], list[Step]] = {}  # many rules share one

    def add_group(self, rules: list[Rule]) -> int:
        """Add the rules of one substring, and return the branch that leads to their tests."""
        choices = split_into_alternatives(rules, self.grammar.guide is not None)
        outcomes = [(choice[0].conditions, self._add_choice(choice)) for choice in choices]
        return self.decisions.add_group(reversed(outcomes))

    def tier(self, error: float) -> int:
        """Return the tier of an error rate in percent."""
        return self.first_tier + bisect_left(self.grammar.tiers, error)

    def _add_choice(self, rules: list[Rule]) -> int:
        """Add a rule and its alternatives, and return the outcome of the first."""
        first, *_ = (self._add_outcome(rule, n < len(rules)) for n, rule in enumerate(rules, 1))
        return first

    def _add_outcome(self, rule: Rule, has_alternative: bool) -> int:
        """Add a rule's steps, and return its outcome as `layout` defines it."""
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
            self.steps.append(step_for_rule(step, rule, number < len(plan), alternative))
        return tier << TIER_SHIFT | first

    def _plan(self, phrase: Structure, offset: int, elements: Iterator[str]) -> Iterator[Step]:
        """Yield a step for each phrase of a structure, inner ones first.

        `(X a (Y b c))` gives Y with offset 1 and width 2, then X with offset 0 and width 2.
        """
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
        label = self.symbols[phrase.label]
        yield Step(
            offset=offset,
            width=len(labels),
            label=label,
            head=head,
            splices=sum(1 << index for index in spliced),
            underspecified=phrase.underspecified,
            output=self._outputs.get(label, -1),
        )


def step_for_rule(step: Step, rule: Rule, more: bool, alternative: int = 0) -> Step:
    """Complete a step that describes only a phrase with the columns that depend on its rule."""
    confidence = CERTAIN if rule.trusted else min(CERTAIN - round(100 * rule.error), CERTAIN - 1)
    return step._replace(
        more=more,
        doubt=layout.NO_DOUBT + grade(rule.error),
        confidence=confidence,
        line=rule.line,
        odds=rule_odds(rule.error),
        open=rule.kind == OPEN,
        alternative=alternative,
    )


def guide_outputs(guide: Guide | None, symbols: Symbols) -> dict[int, int]:
    """Map the symbol of each of the guide's labels to its value of STEP_OUTPUT."""
    return {
        symbols[label]: 2 * number for number, label in enumerate(guide.labels if guide else [])
    }


def rule_odds(error: float) -> int:
    """Return the log odds, in 256ths, of a rule with this error rate in percent."""
    rate = min(max(error / 100, 1e-4), 1 - 1e-4)
    return round(layout.ODDS_ONE * math.log((1 - rate) / rate))


def _compile_guide(
    guide: Guide, compiler: _RuleCompiler, classes: dict[str, int]
) -> dict[str, Any]:
    """Return the fields of `Tables` that belong to the guide."""
    entries = range(-layout.ODDS_LIMIT, layout.ODDS_LIMIT + 1, layout.ODDS_STEP)
    errors = (100 / (1 + math.exp(odds / layout.ODDS_ONE)) for odds in entries)
    tags = [(compiler.symbols[key], key) for key in map(symbol_key, guide.tags)]
    return {
        "guide": guide,
        "tier_at": memoryview(array("i", map(compiler.tier, errors))),
        "guide_tags": table(
            "i", ((tag, classes.get(key, tag)) for tag, key in tags), layout.GUIDE_TAG_COLUMNS
        ),
    }


def _compile_verifier(verifier: VerifierWeights, symbols: Symbols) -> dict[str, Any]:
    """Return the fields of `Tables` that belong to the verifier."""
    rows = [bytes(VERIFIER_UNITS)]
    used = []
    for feature, by_value in enumerate(verifier.weights.values()):
        for value, weights in by_value.items():
            used.append((feature, symbols[value], len(rows)))
            rows.append(weights)
    slots = zeros("i", len(verifier.weights), len(symbols) + 1)
    for feature, symbol, row in used:
        slots[feature, symbol] = row
    features = [
        (VERIFIER_PLACES.index(place), layout.COLUMNS.index(name))
        for place, name in verifier.weights
    ]
    cells = array("b", b"".join(rows))
    return {
        "features": table("i", features, layout.FEATURE_COLUMNS),
        "slots": slots,
        "weights": table("h", [cells, verifier.bias, verifier.output], VERIFIER_UNITS),
        "scale": verifier.scale,
        "offset": verifier.offset,
        "lean": verifier.lean,
    }
