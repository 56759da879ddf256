"""The verifier's network: one hidden layer over one-hot inputs, trained by scikit-learn."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from sklearn.linear_model import LogisticRegression
from sklearn.neural_network import MLPClassifier
from threadpoolctl import threadpool_limits

from partparse.grammar.content import MAX_BIAS, MAX_OUTPUT, UNITS
from partparse.learning.corpus import Array

_EPOCHS = 4
_CHUNKS = 8  # of an epoch; the weights after each chunk in the second half are averaged
_BATCH = 512
_DROPOUT = 0.1  # of inputs
_CALIBRATION_ROWS = 100_000


class Network(NamedTuple):
    """Takes a row of input numbers for each bracket. Input 0 stands for none."""

    weights: Array  # [input, unit]
    bias: Array
    output: Array
    offset: float

    def scores(self, inputs: Array) -> Array:
        """Log odds."""
        units = _one_hot(inputs, inputs > 0, len(self.weights)) @ self.weights + self.bias
        scores: Array = np.maximum(units, 0) @ self.output + self.offset
        return scores.astype(float)

    def rescaled(self, slope: float, shift: float) -> "Network":
        return self._replace(output=slope * self.output, offset=slope * self.offset + shift)

    def in_integers(self) -> tuple[Array, tuple[int, ...], tuple[int, ...], float]:
        """Weights as bytes, bias, output, and the scale of the sum. A unit has its own step."""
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


def train(inputs: Array, right: Array, size: int, seed: int) -> Network:
    """A network that is calibrated on its own training data."""
    random = np.random.default_rng(seed)
    model = MLPClassifier(
        (UNITS,),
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
                strengths = (kept & (inputs[rows] > 0)) / np.float32(1 - _DROPOUT)
                model.partial_fit(
                    _one_hot(inputs[rows], strengths, size), right[rows], classes=[False, True]
                )
                if 2 * epoch >= _EPOCHS:
                    snapshots.append([array.copy() for array in model.coefs_ + model.intercepts_])
        weights, output, bias, offset = (np.mean(own, 0) for own in zip(*snapshots, strict=True))
        network = Network(weights, bias, output[:, 0], float(offset[0]))
        rows = random.permutation(len(right))[:_CALIBRATION_ROWS]
        return network.rescaled(*calibrate(right[rows], network.scores(inputs[rows])))


def calibrate(right: Array, *scores: Array) -> list[float]:
    """The slope of each score, and the shift, that make their sum true log odds (Platt scaling)."""
    with threadpool_limits(1):
        model = LogisticRegression().fit(np.column_stack(scores), right)
    return [*model.coef_[0].tolist(), float(model.intercept_[0])]


def _one_hot(inputs: Array, strengths: Array, size: int) -> csr_matrix:
    starts = np.arange(0, inputs.size + 1, inputs.shape[1])
    cells = strengths.astype(np.float32).ravel()
    return csr_matrix((cells, inputs.ravel(), starts), (len(inputs), size))
