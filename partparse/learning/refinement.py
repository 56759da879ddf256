"""The classic method's decision trees, and their error in cross-validation."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csc_matrix, csr_matrix
from sklearn import config_context
from sklearn.tree import DecisionTreeClassifier

from partparse.grammar.rules import Condition, Rule, Structure
from partparse.learning.candidates import Group
from partparse.learning.corpus import Array
from partparse.learning.trees import Node, list_rules
from partparse.parsing.layout import UNKNOWN

_MIN_GAIN = 3  # bits, over all examples
_MIN_LEAF = 2
_DENSE_CELLS = 20_000  # below this, scikit-learn's dense splitter is the faster


class Refined(NamedTuple):
    """A group's rules, and the percentage of its held-out examples that such rules get wrong."""

    rules: list[Rule]
    error: float


def refine(group: Group, structures: Sequence[Structure | None], names: list[str]) -> Refined:
    """`group.outcomes` index `structures`, whose first is null."""
    fitter = _Fitter(group, len(structures))
    with config_context(skip_parameter_validation=True):
        tree = fitter.tree(names)
        rules = list_rules(tree, group.substring, structures, most_frequent)
        wrong = sum(fitter.count_errors(fold) for fold in np.unique(group.folds).tolist())
    return Refined(rules, 100 * wrong / len(group.outcomes))


def most_frequent(counts: Sequence[int], rates: Sequence[float]) -> int:
    return max(range(len(counts)), key=counts.__getitem__)


class _Fitter:
    """A group as one-hot columns, with equal examples merged into weighted rows."""

    def __init__(self, group: Group, kinds: int) -> None:
        self._group, self._kinds = group, kinds
        features = np.arange(len(group.features))[:, None]
        cells = (features << 16 | group.columns).T
        tests, numbers, counts = np.unique(cells, return_inverse=True, return_counts=True)
        usable = (counts >= _MIN_LEAF) & (tests & 0xFFFF != UNKNOWN)
        self._tests = tests[usable].tolist()
        columns = np.where(usable, np.cumsum(usable) - 1, -1)[numbers.reshape(cells.shape)]
        rows = np.ascontiguousarray(np.column_stack([columns, group.outcomes]), np.intc)
        keys = rows.view(f"V{rows.strides[0]}")[:, 0]
        _, first, self._row_of = np.unique(keys, return_index=True, return_inverse=True)
        self._outcomes, columns = group.outcomes[first], rows[first, :-1]
        self._rows: Any = csr_matrix(
            (
                np.ones(np.count_nonzero(columns >= 0), np.float32),
                columns[columns >= 0],
                np.append(0, np.cumsum((columns >= 0).sum(1))).astype(np.intc),
            ),
            (len(first), len(self._tests)),
        )
        if len(first) * len(self._tests) < _DENSE_CELLS:
            self._rows = self._columns = self._rows.toarray()
        else:
            self._columns = csc_matrix(self._rows)
        self._weights = np.bincount(self._row_of).astype(float)

    def tree(self, names: list[str]) -> list[Node]:
        model = self._fit(self._weights)
        if model is None:
            return [Node(self._counts(self._weights).astype(int).tolist())]
        tree = model.tree_
        counts = np.zeros((tree.node_count, self._kinds), int)
        counts[:, model.classes_] = np.rint(
            tree.value[:, 0] * tree.weighted_n_node_samples[:, None]
        )
        nodes = []
        for own, test, no, yes in zip(
            counts.tolist(), tree.feature, tree.children_left, tree.children_right, strict=True
        ):
            if test < 0:
                nodes.append(Node(own))
                continue
            feature, symbol = divmod(self._tests[test], 1 << 16)
            position, attribute = self._group.features[feature]
            nodes.append(Node(own, Condition(position, attribute, (names[symbol],)), yes, no))
        return nodes

    def count_errors(self, fold: int) -> int:
        held_out = np.bincount(
            self._row_of[self._group.folds == fold], minlength=len(self._weights)
        )
        model = self._fit(self._weights - held_out)
        if model is None:
            guesses = self._counts(self._weights - held_out).argmax()
        else:
            leaves = model.tree_.apply(self._rows)
            guesses = model.classes_[model.tree_.value[:, 0].argmax(1)][leaves]
        return int(held_out[guesses != self._outcomes].sum())

    def _counts(self, weights: Array) -> Array:
        return np.bincount(self._outcomes, weights, self._kinds)

    def _fit(self, weights: Array) -> Any:
        """None where no test could gain enough. Most groups are tiny, and this saves the call."""
        counts = self._counts(weights)
        counts, total = counts[counts > 0], weights.sum()
        if not self._tests or (counts * np.log2(total / counts)).sum() < _MIN_GAIN:
            return None
        model = DecisionTreeClassifier(
            criterion="entropy",
            min_weight_fraction_leaf=min((_MIN_LEAF - 0.5) / total, 0.5),
            min_impurity_decrease=_MIN_GAIN / total,
            random_state=0,
        )
        return model.fit(self._columns, self._outcomes, weights, check_input=False)
