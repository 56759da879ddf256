"""The guide's network in NumPy, for an install without a C compiler.

Where network.pyx is compiled it takes this module's place, and gives the same integers. Sums count
in 256ths, states in 4096ths, and a matrix's inputs and weights in 64ths.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from partparse.grammar.guide import LENGTHS, MAX_SUM, Guide
from partparse.parsing.kernel.arrays import View
from partparse.parsing.kernel.layout import LEXICON_COLUMNS

_Array = NDArray[Any]


def instruction_sets() -> list[str]:
    """The values that PARTPARSE_VECTORS can have here, from the slowest."""
    return []


class GuideNetwork:
    """Working memory for one thread. It holds one sentence at a time."""

    def __init__(self, guide: Guide) -> None:
        self._sizes = sizes = guide.sizes
        weights = np.frombuffer(guide.weights, np.int8)
        biases = np.frombuffer(guide.biases, "<i2").astype(int)
        embedding, weights = np.split(weights, [guide.rows * sizes.embedding])
        self._embedding = embedding.reshape(guide.rows, -1).copy()
        self._embedding[0] = 0
        self._matrices = []
        for inputs, outputs in guide.matrices():
            own, weights = np.split(weights, [inputs * outputs])
            bias, biases = np.split(biases, [outputs])
            # Doubles hold these sums exactly, and multiply much faster than NumPy's integers.
            matrix = own.reshape(inputs // 4, outputs, 4).swapaxes(1, 2).reshape(inputs, outputs)
            self._matrices.append((matrix.astype(float), bias))
        self._outputs = weights.reshape(-1, sizes.gap).astype(int)
        lengths, self._output_biases = np.split(biases, [LENGTHS * sizes.gap])
        self._lengths = lengths.reshape(LENGTHS, -1)

    def load(self, types: View, lexicon: View, longest: int) -> None:
        """Begin a batch, as in `Chart.load`. No sentence has more than `longest` tokens."""
        self._types, self._inputs = np.asarray(types), np.asarray(lexicon)[:, LEXICON_COLUMNS:]

    def read(self, start: int, end: int) -> None:
        """Run over the sentence between two positions."""
        rows = self._embedding[self._inputs[self._types[start:end]]]
        states = _as_input(_squash(4 * rows.sum(1, dtype=int)))
        for layer in range(self._sizes.layers):
            forward, backward = np.split(self._dense(3 * layer, states), 2, 1)
            backward = self._recur(3 * layer + 2, backward[::-1])[::-1]
            states = np.hstack([self._recur(3 * layer + 1, forward), backward])
        self._states, padded = states, np.pad(states, ((1, 1), (0, 0)))
        gaps = self._dense(-2, np.hstack([padded[:-1], padded[1:]]))
        self._starts, self._ends = np.split(gaps, 2, 1)

    def read_tags(self, tokens: int) -> None:
        """Fill `tag_scores[token, tag]` for the sentence that was read."""
        self.tag_scores: Any = self._dense(-1, self._states).data

    def score(self, start: int, end: int, output: int) -> int:
        """The log odds of an output for tokens `start` to `end` of that sentence, in 256ths."""
        units = self._starts[start] + self._ends[end] + self._lengths[min(end - start, LENGTHS) - 1]
        total = np.maximum(units, 0) @ self._outputs[output]
        return int((total >> 6) + self._output_biases[output])

    def _dense(self, matrix: int, inputs: _Array) -> _Array:
        weights, bias = self._matrices[matrix]
        return _clamp(((inputs @ weights).astype(int) + 8 >> 4) + bias, MAX_SUM)

    def _recur(self, matrix: int, sums: _Array) -> _Array:
        """A gated recurrent unit."""
        state, states = np.zeros(self._sizes.hidden, int), []
        for given in sums.reshape(len(sums), 3, -1):
            own = self._dense(matrix, _as_input(state)).reshape(3, -1)
            update, reset = _gate(given[:2] + own[:2])
            change = _squash(given[2] + (reset * own[2] >> 14)) - state
            state = _clamp(state + (update * change >> 14), 4095)
            states.append(state)
        return _as_input(np.array(states))


def _clamp(values: _Array, limit: int) -> _Array:
    clamped: _Array = np.maximum(np.minimum(values, limit), -limit)
    return clamped


def _squash(sums: _Array) -> _Array:
    """Two parabolas in the place of tanh."""
    clamped = _clamp(sums, 512)
    squashed: _Array = 16 * clamped - (clamped * np.abs(clamped) >> 6)
    return squashed


def _gate(sums: _Array) -> _Array:
    """From 0 to 1, in 16384ths."""
    gates: _Array = 8192 + 2 * _squash(sums >> 1)
    return gates


def _as_input(states: _Array) -> _Array:
    inputs: _Array = np.minimum(states + 32 >> 6, 63)
    return inputs
