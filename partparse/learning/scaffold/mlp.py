"""The verifier's network: one hidden layer over one-hot inputs, trained by scikit-learn."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from sklearn.linear_model import LogisticRegression
from sklearn.neural_network import MLPClassifier
from threadpoolctl import threadpool_limits

from partparse.grammar.content import MAX_BIAS, MAX_OUTPUT, VERIFIER_UNITS
from partparse.learning.corpus import Array

_EPOCHS = 4
_CHUNKS = 8  # of an epoch; the weights after each chunk in the second half are averaged
_BATCH = 512
_DROPOUT = 0.1  # of inputs
_CALIBRATION_ROWS = 100_000


class VerifierMLP(NamedTuple):
    """Scores brackets from `inputs` [bracket, feature], the numbers of their active inputs.

    Input 0 stands for none.
    """

    weights: Array  # [input, unit]
    bias: Array  # [unit]
    output: Array  # [unit]
    offset: float  # the bias of the output

    def scores(self, inputs: Array) -> Array:
        """Return the log odds that each bracket is right."""
        units = _one_hot(inputs, inputs > 0, len(self.weights)) @ self.weights + self.bias
        scores: Array = np.maximum(units, 0) @ self.output + self.offset
        return scores.astype(float)

    def rescaled(self, slope: float, shift: float) -> "VerifierMLP":
        return self._replace(output=slope * self.output, offset=slope * self.offset + shift)

    def in_integers(self) -> tuple[Array, tuple[int, ...], tuple[int, ...], float]:
        """Return the quantised weights, bias and output, and the factor that gives log odds.

        Each unit has a step size of its own, so that its weights use the range of a byte.
        """
        steps = (
            np.maximum(np.abs(self.weights[1:]).max(0) / 127, np.abs(self.bias) / MAX_BIAS) + 1e-12
        )
        output = self.output * steps
        scale = float(np.abs(output).max()) / MAX_OUTPUT or 1.0
        return (
            np.rint(np.clip(self.weights / steps, -127, 127)).astype(np.int8),
            tuple(np.rint(self.bias / steps).astype(int).tolist()),
            tuple(np.rint(output / scale).astype(int).tolist()),
            scale,
        )


def train_mlp(inputs: Array, right: Array, size: int, seed: int) -> VerifierMLP:
    """Train a network with `size` inputs to predict `right` [bracket].

    Dropout and averaging distort its scores, so it is calibrated on the same data afterwards.
    """
    random = np.random.default_rng(seed)
    model = MLPClassifier(
        (VERIFIER_UNITS,),
        alpha=0.01,
        batch_size=min(_BATCH, max(len(right) // 256, 8)),  # small treebanks need steps too
        learning_rate_init=0.002,
        shuffle=False,
        random_state=seed % 2**32,
    )
    snapshots = []
    with threadpool_limits(1):
        for epoch in range(_EPOCHS):
            for rows in np.array_split(random.permutation(len(right)), _CHUNKS):
                kept = random.random((len(rows), inputs.shape[1]), np.float32) >= _DROPOUT
                activations = (kept & (inputs[rows] > 0)) / np.float32(1 - _DROPOUT)
                model.partial_fit(
                    _one_hot(inputs[rows], activations, size), right[rows], classes=[False, True]
                )
                if 2 * epoch >= _EPOCHS:
                    snapshots.append([array.copy() for array in model.coefs_ + model.intercepts_])
        weights, output, bias, offset = (
            np.mean(arrays, 0) for arrays in zip(*snapshots, strict=True)
        )
        mlp = VerifierMLP(weights, bias, output[:, 0], float(offset[0]))
        rows = random.permutation(len(right))[:_CALIBRATION_ROWS]
        return mlp.rescaled(*calibrate(right[rows], mlp.scores(inputs[rows])))


def calibrate(right: Array, *scores: Array) -> list[float]:
    """Return a slope for each score, then a shift, that make their sum true log odds.

    This is Platt scaling.
    """
    with threadpool_limits(1):
        model = LogisticRegression().fit(np.column_stack(scores), right)
    return [*model.coef_[0].tolist(), float(model.intercept_[0])]


def _one_hot(inputs: Array, activations: Array, size: int) -> csr_matrix:
    starts = np.arange(0, inputs.size + 1, inputs.shape[1])
    cells = activations.astype(np.float32).ravel()
    return csr_matrix((cells, inputs.ravel(), starts), (len(inputs), size))
