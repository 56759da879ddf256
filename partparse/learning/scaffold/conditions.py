"""Searching for the few conditions under which a group's substring is surely one thing.

Each example is worth something to a rule: 1 if the rule would be right there, and less than 0 if it
would be wrong. Conditions are chosen to keep as much worth as possible.
"""

from typing import NamedTuple

import numpy as np

from partparse.grammar.features import WORD_ATTRIBUTES
from partparse.grammar.rules import NOT, Condition
from partparse.learning.candidates import Group
from partparse.learning.corpus import Array
from partparse.learning.scaffold.examples import FOLDS
from partparse.parsing.kernel import layout

MAX_CONDITIONS, MAX_VALUES = 3, 8  # in a rule, and in a condition
# Costs, as multiples of that of a tag or label in a list. A word is a likelier accident.
_WORD_COST, _CONDITION_COST = 6.0, 3.0
_DETAIL_COST, _PLAIN = 2.0, ("label", "tag")  # an element's other attributes are harder to read
_EXCLUSION_COST = 2.0  # mistakes are dear, so very few of them would pay for excluding a value


class ValueTest(NamedTuple):
    """A condition on a column of a group. Its values are numbered as in `ConditionSearch`."""

    feature: int
    negated: bool
    values: Array  # the most useful first
    by_fold: Array  # [value, fold] whether the other folds alone would have listed the value
    gain: float  # the worth that it adds on held-out folds
    cost: float


class ConditionSearch:
    """Finds conditions among the features of a group. A value must gain `value_cost` to be listed.

    Each pair of a feature and a symbol has a number, so that one count covers all features.
    """

    def __init__(self, group: Group, value_cost: float) -> None:
        self.group, self._value_cost = group, value_cost
        symbols = [np.flatnonzero(np.bincount(column)) for column in group.columns]
        sizes = [*map(len, symbols)]
        self._starts = np.cumsum([0, *sizes])
        self._symbols = np.concatenate([np.zeros(0, int), *symbols])
        self._features = np.repeat(np.arange(len(sizes)), sizes)
        is_word = np.array([name in WORD_ATTRIBUTES for _, name in group.features], bool)
        # An element has at most one condition on its words, and one on its tags and labels.
        positions = np.array([position for position, _ in group.features], int)
        self._slots = 2 * positions + is_word
        self._is_own_tag = (positions >= 0) & (positions < len(group.substring)) & ~is_word
        is_detail = self._is_own_tag & np.array([name not in _PLAIN for _, name in group.features])
        costs = np.select([is_word, is_detail], [_WORD_COST, _DETAIL_COST], 1.0)
        self._costs = value_cost * costs[self._features]
        self._costs[self._symbols == layout.UNKNOWN] = np.inf
        # [example, feature] -> FOLDS * the number of its value + its fold
        self._cells = np.zeros(group.columns.shape[::-1], np.intc)
        for feature, present in enumerate(symbols):
            numbers = np.zeros(present[-1] + 1, np.intc)
            numbers[present] = FOLDS * (self._starts[feature] + np.arange(len(present)))
            self._cells[:, feature] = numbers[group.columns[feature]] + group.folds

    def search(self, gains: Array, losses: Array) -> list[ValueTest]:
        """Return the conditions that keep the most `gains` less `losses`, both by example.

        If mistakes are dear, no single condition may leave anything worth having. So a second
        search begins as if they were cheap, and raises their price with each condition.
        """
        worth, cheap = gains - losses, gains.sum() / max(losses.sum(), 1)
        schedules = [[1.0] * MAX_CONDITIONS]
        if cheap < 1:
            schedules.append(np.geomspace(cheap, 1, MAX_CONDITIONS).tolist())
        found = []
        for prices in schedules:
            tests: list[ValueTest] = []
            for price in prices:
                tests += self._best_beside(tests, gains - price * losses)
            # The earlier conditions were chosen without the later ones, so each is chosen again.
            for _ in range(len(tests) if len(tests) > 1 or prices[0] < 1 else 0):
                tests = tests[1:] + self._best_beside(tests[1:], worth)
            found.append(tests)
        best = max(
            found, key=lambda tests: worth[self.held_out(tests)].sum() - sum(t.cost for t in tests)
        )
        if best:
            return best
        # A substring that is sure anywhere still needs a condition: the tags that it was seen with.
        sums = self._sums(np.flatnonzero(worth), worth) * self._is_own_tag[self._features, None]
        return self._best_list(sums, 0.0, negated=False)

    def passing(self, tests: list[ValueTest]) -> Array:
        """Return for each example whether it passes all tests."""
        passes = np.ones(len(self._cells), bool)
        for test in tests:
            listed = np.zeros((len(self._symbols), FOLDS), bool)
            listed[test.values] = True
            passes &= listed.ravel()[self._cells[:, test.feature]] != test.negated
        return passes

    def held_out(self, tests: list[ValueTest]) -> Array:
        """Return for each example whether it passes with the values that the other folds chose."""
        passes = np.ones(len(self._cells), bool)
        for test in tests:
            passes &= test.by_fold.ravel()[self._cells[:, test.feature]] != test.negated
        return passes

    def condition(self, test: ValueTest, names: list[str]) -> Condition:
        position, attribute = self.group.features[test.feature]
        values = tuple(names[symbol] for symbol in self._symbols[test.values].tolist())
        return Condition(position, attribute + NOT * test.negated, values)

    def _best_beside(self, tests: list[ValueTest], worth: Array) -> list[ValueTest]:
        """Return the best test to add to these, or nothing if none pays."""
        rows = np.flatnonzero(self.passing(tests) & (worth != 0))
        sums = self._sums(rows, worth)
        for test in tests:
            sums[self._slots[self._features] == self._slots[test.feature]] = 0
        # Listing values gives up all examples and wins some back. Excluding them only sheds some.
        options = [
            *self._best_list(sums, -float(worth[rows].sum()), negated=False),
            *self._best_list(-sums, 0.0, negated=True),
        ]
        best = max(options, key=lambda test: test.gain - test.cost, default=None)
        return [best] if best and best.gain > best.cost else []

    def _sums(self, rows: Array, worth: Array) -> Array:
        """Add up the worth of some examples, as [value, fold]."""
        weights = np.repeat(worth[rows], len(self.group.features))
        sums = np.bincount(self._cells[rows].ravel(), weights, FOLDS * len(self._symbols))
        return sums.reshape(-1, FOLDS).astype(float)

    def _best_list(self, gains: Array, base: float, negated: bool) -> list[ValueTest]:
        """Choose a feature and its values, from what listing each gains, as [value, fold].

        A value is listed only if it pays on held-out folds: on those folds for which the other
        folds would have chosen it.
        """
        totals, costs = gains.sum(1), self._costs * (_EXCLUSION_COST if negated else 1)
        elsewhere = totals[:, None] - gains - costs[:, None] * (FOLDS - 1) / FOLDS
        held_out = (gains * (elsewhere > 0)).sum(1)
        paying = np.flatnonzero((totals > costs) & (held_out > costs))
        if not len(paying):
            return []
        paying = paying[np.lexsort((-held_out[paying], self._features[paying]))]
        features = self._features[paying]
        paying = paying[np.arange(len(paying)) - np.searchsorted(features, features) < MAX_VALUES]
        profits = np.bincount(self._features[paying], held_out[paying] - costs[paying])
        feature = int(profits.argmax())
        values = paying[self._features[paying] == feature]
        start, end = self._starts[feature : feature + 2]
        by_fold = np.zeros(gains.shape, bool)
        best = start + np.argsort(-elsewhere[start:end], axis=0, kind="stable")[:MAX_VALUES]
        by_fold[best, np.arange(FOLDS)] = elsewhere[best, np.arange(FOLDS)] > 0
        cost = _CONDITION_COST * self._value_cost + float(costs[values].sum())
        return [ValueTest(feature, negated, values, by_fold, base + held_out[values].sum(), cost)]
