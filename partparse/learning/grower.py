"""Growing decision trees whose tests ask whether a feature has one of a few values.

scikit-learn's trees can test only one value of a one-hot feature at a time. Sets give better and
fewer rules, and counting symbols is much faster than sorting columns.
"""

from typing import Any

import cython
from cython.cimports.libc.math import log

from partparse.parsing.kernel.arrays import View, zeros

MAX_VALUES = 8  # in a test
MIN_LEAF = 2
# A test of a set must gain, in nats, more than it costs to describe: TEST_COST, and for each value
# VALUE_COST and the logarithm of the number of values to choose from.
TEST_COST, VALUE_COST = 2.0, 1.0
# A large node chooses its test on a sample, if that has enough examples outside the majority.
SAMPLE, MIN_MINORITY = 8000, 200

# The columns of `Grower.nodes`. A node's examples are rows[start:end]. Its test asks whether a
# feature has one of the values that stand from NODE_VALUES on; a leaf has none. The no branch is
# the node after the yes branch.
NODE_START, NODE_END, NODE_FEATURE, NODE_YES, NODE_VALUE_COUNT, NODE_VALUES = range(6)


class Grower:
    """Grows trees that predict `outcomes` [example] from `columns` [feature, example].

    Outcomes are below `outcome_count`, and the values of features below `symbols`. Symbol 0, the
    unknown one, is never tested. With `min_gain`, in nats, a test has one value and must gain that
    much, as in scikit-learn. Otherwise it has a set of values.
    """

    def __init__(
        self, columns: View, outcomes: View, outcome_count: int, symbols: int, min_gain: float = 0
    ) -> None:
        self.columns, self.outcomes, self.outcome_count, self.min_gain = (
            columns,
            outcomes,
            outcome_count,
            min_gain,
        )
        self.xlogx: Any = zeros("d", len(outcomes) + 1)
        for count in range(1, len(self.xlogx)):
            self.xlogx[count] = count * log(count)
        # The examples on which the current node chooses its test.
        self.picked, self.picked_outcomes = zeros("i", len(outcomes)), zeros("i", len(outcomes))
        self.nodes = zeros("i", len(outcomes) + 1, NODE_VALUES + MAX_VALUES)
        self.node_counts = zeros("i", len(outcomes) + 1, outcome_count)
        # [value, outcome] for the feature that is being tried. The last column is the sum.
        self.counts = zeros("i", symbols, outcome_count + 1)
        self.seen_values = zeros("i", symbols + 1)
        # [outcome] among the picked examples, and among those that pass the test so far.
        self.total, self.yes_counts = zeros("i", outcome_count), zeros("i", outcome_count)
        # [side, rank] the values that `_rank` finds, and their scores.
        self.ranked = zeros("i", 2, MAX_VALUES + 1)
        self.scores: Any = zeros("d", 2, MAX_VALUES + 1)
        self.chosen = zeros("i", MAX_VALUES)  # the values of the test so far

    def grow(self, rows: View) -> list[tuple[int, list[int], int, list[int]]]:
        """Grow a tree on the examples whose numbers are in `rows`, which is reordered.

        Return for each node its feature, its values, its yes branch and the count of each outcome.
        """
        self.rows = rows
        with cython.nogil:
            self._grow(len(rows))
        return [self._describe(node) for node in range(self.node_count)]

    def cross_validate(self, folds: View, count: int) -> int:
        """Count the examples that the tree of the other folds gets wrong.

        `folds` [example] has numbers below `count`.
        """
        self.rows = zeros("i", len(folds))
        wrong = 0
        with cython.nogil:
            for fold in range(count):
                size = 0
                for row in range(len(folds)):
                    self.rows[size] = row
                    size += folds[row] != fold
                if size < len(folds):
                    self._grow(size)
                for row in range(len(folds)):
                    if folds[row] == fold:
                        wrong += self._predict(row) != self.outcomes[row]
        return wrong

    def _grow(self, rows: int) -> None:
        self.nodes[0, NODE_END] = rows
        node, self.node_count = 0, 1
        while node < self.node_count:
            self._split(node)
            node += 1

    def _predict(self, row: int) -> int:
        node = 0
        while self.nodes[node, NODE_VALUE_COUNT]:
            value, fails = self.columns[self.nodes[node, NODE_FEATURE], row], 1
            for slot in range(self.nodes[node, NODE_VALUE_COUNT]):
                fails &= self.nodes[node, NODE_VALUES + slot] != value
            node = self.nodes[node, NODE_YES] + fails
        for outcome in range(self.outcome_count):
            self.total[outcome] = self.node_counts[node, outcome]
        return self._commonest(-1)

    def _describe(self, node: int) -> tuple[int, list[int], int, list[int]]:
        values = [
            self.nodes[node, NODE_VALUES + at] for at in range(self.nodes[node, NODE_VALUE_COUNT])
        ]
        counts = [self.node_counts[node, at] for at in range(self.outcome_count)]
        return self.nodes[node, NODE_FEATURE], values, self.nodes[node, NODE_YES], counts

    def _split(self, node: int) -> None:
        """Count a node's outcomes, and give it the best test and two children if any test pays."""
        start, end = self.nodes[node, NODE_START], self.nodes[node, NODE_END]
        self.nodes[node, NODE_VALUE_COUNT] = 0
        self._pick(start, end, 1)
        for outcome in range(self.outcome_count):
            self.node_counts[node, outcome] = self.total[outcome]
        minority = end - start - self.total[self._commonest(-1)]
        stride = min((end - start) // SAMPLE + 1, minority // MIN_MINORITY)
        if stride > 1 and not self.min_gain:
            self._pick(start, end, stride)
        self.impurity: float = self.xlogx[self.examples]
        for outcome in range(self.outcome_count):
            self.impurity -= self.xlogx[self.total[outcome]]
        if self.impurity <= (self.min_gain if self.min_gain else TEST_COST + VALUE_COST):
            return
        first = self._commonest(-1)
        second = self._commonest(first)
        # With two outcomes, ranking by the second would only mirror the first.
        mixed = self.examples - self.total[first] - self.total[second] > MIN_LEAF
        self.best_gain = self.min_gain if self.min_gain else TEST_COST
        for feature in range(len(self.columns)):
            self._count(feature)
            if self.min_gain:
                self._try_values(node, feature)
            else:
                for turn in range((1 + mixed) * (self.value_count > 1)):
                    self._rank(second if turn else first)
                    self._try_set(node, feature, 0)
                    self._try_set(node, feature, 1)
            for outcome in range(self.outcome_count + 1):
                for index in range(self.value_count):
                    self.counts[self.seen_values[index], outcome] = 0
        if self.nodes[node, NODE_VALUE_COUNT]:
            self._partition(node)

    def _pick(self, start: int, end: int, stride: int) -> None:
        """Take every `stride`th of rows[start:end], and count their outcomes in `total`."""
        for outcome in range(self.outcome_count):
            self.total[outcome] = 0
        self.examples = (end - start + stride - 1) // stride
        for index in range(self.examples):
            row = self.rows[start + index * stride]
            self.picked[index], self.picked_outcomes[index] = row, self.outcomes[row]
            self.total[self.outcomes[row]] += 1

    def _commonest(self, other_than: int) -> int:
        best = 1 if other_than == 0 else 0
        for outcome in range(self.outcome_count):
            if outcome != other_than and self.total[outcome] > self.total[best]:
                best = outcome
        return best

    def _count(self, feature: int) -> None:
        """Count outcomes by value, and list the values in `seen_values`."""
        values, outcome_count = 0, self.outcome_count
        for index in range(self.examples):
            value = self.columns[feature, self.picked[index]]
            self.seen_values[values] = value
            values += self.counts[value, outcome_count] == 0
            self.counts[value, outcome_count] += 1
            self.counts[value, self.picked_outcomes[index]] += 1
        self.value_count = values

    def _try_values(self, node: int, feature: int) -> None:
        """Try each value as a test by itself, and keep any that is the node's best so far."""
        for index in range(self.value_count):
            value = self.seen_values[index]
            count = self.counts[value, self.outcome_count]
            if not value or min(count, self.examples - count) < MIN_LEAF:
                continue
            gain = self.impurity - self.xlogx[count] - self.xlogx[self.examples - count]
            for outcome in range(self.outcome_count):
                yes = self.counts[value, outcome]
                gain += self.xlogx[yes] + self.xlogx[self.total[outcome] - yes]
            if gain > self.best_gain:
                self.best_gain = gain
                self.nodes[node, NODE_FEATURE], self.nodes[node, NODE_VALUE_COUNT] = feature, 1
                self.nodes[node, NODE_VALUES] = value

    def _rank(self, outcome: int) -> None:
        """Find the values that speak most clearly against an outcome (side 0) and for it (1)."""
        rate = self.total[outcome] * 1.0 / self.examples
        for slot in range(MAX_VALUES):
            self.scores[0, slot] = self.scores[1, slot] = 0
        for index in range(self.value_count):
            value = self.seen_values[index]
            count = self.counts[value, self.outcome_count]
            if not value or count < MIN_LEAF:
                continue
            score = self.counts[value, outcome] - rate * count
            side = 1 if score > 0 else 0
            score = score * score / count
            slot = MAX_VALUES
            while slot and self.scores[side, slot - 1] < score:
                self.scores[side, slot] = self.scores[side, slot - 1]
                self.ranked[side, slot] = self.ranked[side, slot - 1]
                slot -= 1
            self.scores[side, slot], self.ranked[side, slot] = score, value

    def _try_set(self, node: int, feature: int, side: int) -> None:
        """Add ranked values while they pay, and keep the test if it is the node's best."""
        price = VALUE_COST + log(self.value_count)
        for outcome in range(self.outcome_count):
            self.yes_counts[outcome] = 0
        size = taken = 0
        best = 0.0
        for slot in range(MAX_VALUES):
            if self.scores[side, slot] == 0:
                break
            value = self.ranked[side, slot]
            count = taken + self.counts[value, self.outcome_count]
            if self.examples - count < MIN_LEAF:
                continue
            gain = self.impurity - self.xlogx[count] - self.xlogx[self.examples - count]
            gain -= price * (size + 1)
            for outcome in range(self.outcome_count):
                yes = self.yes_counts[outcome] + self.counts[value, outcome]
                gain += self.xlogx[yes] + self.xlogx[self.total[outcome] - yes]
            if size == 0 or gain > best:
                for outcome in range(self.outcome_count):
                    self.yes_counts[outcome] += self.counts[value, outcome]
                self.chosen[size] = value
                size, taken, best = size + 1, count, gain
        if best > self.best_gain:
            self.best_gain = best
            self.nodes[node, NODE_FEATURE], self.nodes[node, NODE_VALUE_COUNT] = feature, size
            for slot in range(size):
                self.nodes[node, NODE_VALUES + slot] = self.chosen[slot]

    def _partition(self, node: int) -> None:
        """Make the two children. Rows stay in order, which keeps reading the columns fast."""
        start, end = self.nodes[node, NODE_START], self.nodes[node, NODE_END]
        # `counts` is all zeros between features, so its first column can mark the test's values.
        for slot in range(self.nodes[node, NODE_VALUE_COUNT]):
            self.counts[self.nodes[node, NODE_VALUES + slot], 0] = 1
        middle, failed = start, 0
        for index in range(start, end):
            row = self.rows[index]
            holds = self.counts[self.columns[self.nodes[node, NODE_FEATURE], row], 0]
            self.rows[middle] = self.picked[failed] = row
            middle, failed = middle + holds, failed + 1 - holds
        for index in range(failed):
            self.rows[middle + index] = self.picked[index]
        for slot in range(self.nodes[node, NODE_VALUE_COUNT]):
            self.counts[self.nodes[node, NODE_VALUES + slot], 0] = 0
        yes = self.nodes[node, NODE_YES] = self.node_count
        self.nodes[yes, NODE_START], self.nodes[yes, NODE_END] = start, middle
        self.nodes[yes + 1, NODE_START], self.nodes[yes + 1, NODE_END] = middle, end
        self.node_count += 2
