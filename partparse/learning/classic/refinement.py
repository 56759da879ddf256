"""The classic method's decision trees, and their error in cross-validation."""

import math
import warnings
from collections.abc import Sequence

import numpy as np
from scipy.sparse import csc_matrix
from sklearn import config_context
from sklearn.tree import DecisionTreeClassifier

from partparse.grammar.rules import Condition
from partparse.learning.candidates import Group
from partparse.learning.corpus import Array
from partparse.learning.grower import Grower
from partparse.learning.trees import DecisionNode
from partparse.parsing.kernel.layout import UNKNOWN

FOLDS = 10
_MIN_GAIN = 3 - 1e-6  # bits, over all examples; a gain of just 3 must not depend on rounding
_MIN_LEAF = 2


def held_out_error(group: Group) -> float:
    """Return the percentage of examples that the tree of the other folds gets wrong.

    The kernel grows these trees, by the criterion of `grow_tree`. scikit-learn takes a millisecond
    to start on one, and a treebank needs half a million.
    """
    if not group.outcomes.any():
        return 0.0
    wrong = _grower(group)[0].cross_validate(group.folds.astype(np.uint8).data, FOLDS)
    return 100 * wrong / len(group.outcomes)


def grow_tree_in_kernel(group: Group, names: Sequence[str]) -> list[DecisionNode]:
    """Grow a tree as `grow_tree` does, much faster. Of equally good tests it may take another."""
    grower, symbols = _grower(group)
    tree = []
    rows = np.arange(len(group.outcomes), dtype=np.intc)
    for feature, values, yes, counts in grower.grow(rows.data):
        tested = tuple(names[symbols[value]] for value in values)
        condition = Condition(*group.features[feature], tested) if tested else None
        tree.append(DecisionNode(counts, condition, yes, yes + 1))
    return tree


def _grower(group: Group) -> tuple[Grower, Array]:
    """Return the kernel's grower for a group, and the symbol of each value that it sees."""
    # Small numbers for symbols keep the grower's counts in the cache.
    symbols, numbers = np.unique(np.append(UNKNOWN, group.columns), return_inverse=True)
    columns = numbers[1:].astype(np.uint16).reshape(group.columns.shape)
    outcomes = group.outcomes.astype(np.intc)
    outcome_count, min_gain = int(outcomes.max()) + 1, _MIN_GAIN * math.log(2)
    return Grower(columns.data, outcomes.data, outcome_count, len(symbols), min_gain), symbols


def grow_tree(group: Group, names: Sequence[str]) -> list[DecisionNode]:
    """Grow an entropy tree on the group's features, as one-hot columns. `names` are by symbol."""
    totals = np.bincount(group.outcomes)
    seen, size = totals[totals > 0], len(group.outcomes)
    if (seen * np.log2(size / seen)).sum() < _MIN_GAIN:  # no test could gain enough
        return [DecisionNode(totals.tolist())]
    tests, matrix = _one_hot(group.columns)
    if not tests:
        return [DecisionNode(totals.tolist())]
    model = DecisionTreeClassifier(
        criterion="entropy",
        min_samples_leaf=_MIN_LEAF,
        min_impurity_decrease=_MIN_GAIN / size,
        random_state=0,
    )
    with config_context(skip_parameter_validation=True), warnings.catch_warnings():
        # A small group can have nearly as many outcomes as examples, and is no regression problem.
        warnings.filterwarnings("ignore", "The number of unique classes", UserWarning)
        tree = model.fit(matrix, group.outcomes, check_input=False).tree_
    counts = np.zeros((tree.node_count, len(totals)), int)
    counts[:, model.classes_] = np.rint(tree.value[:, 0] * tree.n_node_samples[:, None])
    conditions = {}
    for test in tree.feature[tree.feature >= 0].tolist():
        feature, symbol = tests[test]
        position, attribute = group.features[feature]
        conditions[test] = Condition(position, attribute, (names[symbol],))
    # scikit-learn sends a 1 to the right, so that is the yes branch.
    branches = zip(tree.children_right.tolist(), tree.children_left.tolist(), strict=True)
    return [
        DecisionNode(node_counts, conditions.get(test), *branch)
        for node_counts, test, branch in zip(
            counts.tolist(), tree.feature.tolist(), branches, strict=True
        )
    ]


def most_frequent(counts: Sequence[int], rates: Sequence[float]) -> list[int]:
    """Choose a leaf's commonest outcome, or none if that is null."""
    outcome = max(range(len(counts)), key=counts.__getitem__)
    return [outcome] if outcome else []


def _one_hot(columns: Array) -> tuple[list[tuple[int, int]], csc_matrix]:
    """Return the (feature, symbol) tests that could make a leaf, and a matrix [example, test]."""
    cells = (np.arange(len(columns))[:, None] << 16 | columns).ravel()
    order = np.argsort(cells, kind="stable")
    tests, counts = np.unique(cells, return_counts=True)
    usable = (counts >= _MIN_LEAF) & (tests & 0xFFFF != UNKNOWN)
    rows = (order[np.repeat(usable, counts)] % columns.shape[1]).astype(np.intc)
    starts = np.append(0, np.cumsum(counts[usable])).astype(np.intc)
    shape = (columns.shape[1], len(starts) - 1)
    matrix = csc_matrix((np.ones(len(rows), np.float32), rows, starts), shape)
    return [divmod(test, 1 << 16) for test in tests[usable].tolist()], matrix
