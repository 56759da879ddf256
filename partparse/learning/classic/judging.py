"""Judging rules by their brackets in parses, and turning those that fail to null.

A rule's errors depend on the other rules, which build its elements or take them first. So θ is
lowered in rounds, and the text is parsed again in each.
"""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from partparse.grammar.rules import Evidence, Rule, implies
from partparse.learning.classic.counting import BracketCounter, StepCounts
from partparse.learning.corpus import Array, Corpus
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.tables import Tables

ROUND_THETAS = (100, 80, 70, 60, 55, 50, 45, *range(40, 26, -2), *range(26, 0, -1))
# What the parses of the training text say of a rule counts as this many held-out brackets. It is
# smoothed in turn, toward a half and the error of the rule's leaf, by this many brackets each.
_TRAINING_WEIGHT, _SMOOTHING = 30, 2


class CompiledRules(NamedTuple):
    """Rules and their tables, in which the line of a rule is its index."""

    rules: list[Rule]
    tables: Tables


def compile_rules(corpus: Corpus, rules: list[Rule]) -> CompiledRules:
    numbered = [rule._replace(line=number) for number, rule in enumerate(rules)]
    return CompiledRules(rules, corpus.compile(numbered))


class RuleJudge:
    """Estimates the errors of rules that were grown on the `training` text.

    `tables` has the rules as they stand: the failed ones are null.
    """

    def __init__(
        self, compiled: CompiledRules, training: BracketCounter, held_out: BracketCounter
    ) -> None:
        rules, tables = compiled
        self._rules, self._training, self._held_out = rules, training, held_out
        trie, tests = np.array(tables.trie), np.array(tables.tests)  # copies, to be changed
        self.tables = tables._replace(trie=trie.data, tests=tests.data)
        steps = np.asarray(tables.steps)[: None if rules else 0]  # an empty table has a blank row
        self._rule_of = steps[:, layout.STEP_LINE]  # [step]
        self._leaf_errors = np.array([rule.error / 100 for rule in rules])[self._rule_of]
        self._failed = np.zeros(len(rules), bool)
        # [step] as of the last round that its rule took part in
        self._errors = np.zeros(len(self._rule_of))
        self._counts = StepCounts(*np.zeros((2, len(self._rule_of)), int))

    def rounds(self) -> Iterator[int]:
        """Turn to null the rules that fail each of `ROUND_THETAS`, and yield that θ.

        A rule that builds several brackets is as good as the worst of them.
        """
        changed = bool(self._rules)
        for theta in ROUND_THETAS:
            if changed:
                self._estimate()
            failing = self._rule_of[(self._errors > theta) & ~self._failed[self._rule_of]]
            if changed := bool(len(failing)):
                self._failed[failing] = True
                _turn_to_null(self.tables, self._failed[self._rule_of])
            yield theta

    def rules(self) -> list[Rule]:
        """Return the rules as they stand, with their counts in the parses of both texts.

        A rule that never fired is null too, since nothing speaks for it.
        """
        worst_first = np.argsort(-self._errors, kind="stable").tolist()
        worst_step = {int(self._rule_of[step]): step for step in reversed(worst_first)}
        rules = list(self._rules)
        for number, step in worst_step.items():
            right, built = (int(counts[step]) for counts in self._counts)
            error, structure = float(self._errors[step]), rules[number].structure
            if self._failed[number] or not built:  # null is right where the bracket was wrong
                right, error, structure = built - right, 100 - error, None
            evidence = Evidence(right, built, round(error, 2 if error < 1 else 1))
            rules[number] = rules[number]._replace(structure=structure, evidence=evidence)
        return without_needless_nulls(rules)

    def _estimate(self) -> None:
        training, held_out = self._training.count(self.tables), self._held_out.count(self.tables)
        prior = _smoothed_error(training, (0.5 + self._leaf_errors) / 2, 2 * _SMOOTHING)
        standing = ~self._failed[self._rule_of]
        self._errors[standing] = 100 * _smoothed_error(held_out, prior, _TRAINING_WEIGHT)[standing]
        self._counts.right[standing] = (training.right + held_out.right)[standing]
        self._counts.built[standing] = (training.built + held_out.built)[standing]


def _smoothed_error(counts: StepCounts, prior: Array, weight: int) -> Array:
    rates: Array = (counts.built - counts.right + weight * prior) / (counts.built + weight)
    return rates


def _turn_to_null(tables: Tables, failed: Array) -> None:
    """Give the null tier to each branch that leads to one of the `failed` steps, in place.

    Compiling the rules again in every round would take most of the time of learning.
    """
    # A group without tests is decided in the trie. A test's header is the second of its cells.
    groups = np.asarray(tables.trie)[:, layout.TRIE_GROUP]
    headers = np.asarray(tables.tests).view(np.int64)[1 :: layout.TEST_CELLS]
    for cells, shift in ((groups, 0), (headers, layout.TEST_BRANCH)):
        branches = cells >> shift
        decided = np.flatnonzero(branches >= layout.DECIDED)
        failing = decided[failed[branches[decided] & layout.STEP_MASK]]
        cells[failing] |= tables.tiers << layout.TIER_SHIFT << shift  # the only other tier is 0


def without_needless_nulls(rules: list[Rule]) -> list[Rule]:
    """Drop each null rule that keeps no later rule of its group from building something."""
    result: list[Rule] = []
    for _, group in groupby(rules, lambda rule: rule.substring):
        kept: list[Rule] = []  # the last first
        for rule in reversed(list(group)):
            if rule.structure or _blocks_any(rule, reversed(kept)):
                kept.append(rule)
        result += reversed(kept)
    return result


def _blocks_any(null: Rule, later: Iterator[Rule]) -> bool:
    values = {(c.position, c.attribute): set(c.values) for c in null.conditions}
    for rule in later:
        if not rule.structure:
            if implies(null.conditions, rule.conditions):
                return False
        elif not any(
            values[c.position, c.attribute].isdisjoint(c.values)
            for c in rule.conditions
            if (c.position, c.attribute) in values
        ):
            return True
    return False
