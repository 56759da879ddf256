"""The guide's network in NumPy, for an install without a C compiler.

Where network.pyx is compiled it takes this module's place, and gives the same integers. Sums count
in 256ths, states in 4096ths, and a matrix's inputs and weights in 64ths.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from partparse.grammar.guide import MAX_SUM, SPAN_LENGTH_BINS, Guide
from partparse.parsing.kernel.arrays import View
from partparse.parsing.kernel.layout import LEXICON_COLUMNS

_Array = NDArray[Any]


def instruction_sets() -> list[str]:
    """Return the values that PARTPARSE_VECTORS can have on this machine, slowest first."""
    return []


class GuideNetwork:
    """Runs a guide over one sentence at a time. Each thread needs its own."""

    def __init__(self, guide: Guide) -> None:
        self._sizes = sizes = guide.sizes
        weights = np.frombuffer(guide.weights, np.int8)
        biases = np.frombuffer(guide.biases, "<i2").astype(int)
        embedding, weights = np.split(weights, [guide.rows * sizes.embedding])
        self._embedding = embedding.reshape(guide.rows, -1).copy()
        self._embedding[0] = 0
        self._matrices = []
        for inputs, outputs in guide.matrices():
            blocks, weights = np.split(weights, [inputs * outputs])
            bias, biases = np.split(biases, [outputs])
            # Doubles hold these sums exactly, and multiply much faster than NumPy's integers.
            matrix = blocks.reshape(inputs // 4, outputs, 4).swapaxes(1, 2).reshape(inputs, outputs)
            self._matrices.append((matrix.astype(float), bias))
        # Each layer has three matrices: from its input, and from the state of each direction.
        self._gap_matrix, self._tag_matrix = 3 * sizes.layers, 3 * sizes.layers + 1
        self._outputs = weights.reshape(-1, sizes.gap).astype(int)
        lengths, self._output_biases = np.split(biases, [SPAN_LENGTH_BINS * sizes.gap])
        self._lengths = lengths.reshape(SPAN_LENGTH_BINS, -1)

    def load(self, types: View, lexicon: View, longest: int) -> None:
        """Begin a batch, as in `Chart.load`. No sentence has more than `longest` tokens."""
        self._types, self._inputs = np.asarray(types), np.asarray(lexicon)[:, LEXICON_COLUMNS:]

    def read(self, start: int, end: int) -> None:
        """Run the GRU over the sentence between two positions.

        It leaves `_states[token, 2 * hidden]`, and `_starts` and `_ends`, each `[tokens + 1, gap]`.
        """
        rows = self._embedding[self._inputs[self._types[start:end]]]
        states = _as_input(_tanh(4 * rows.sum(1, dtype=int)))
        for layer in range(self._sizes.layers):
            forward, backward = np.split(self._dense(3 * layer, states), 2, 1)
            backward = self._recur(3 * layer + 2, backward[::-1])[::-1]
            states = np.hstack([self._recur(3 * layer + 1, forward), backward])
        self._states, padded = states, np.pad(states, ((1, 1), (0, 0)))
        gaps = self._dense(self._gap_matrix, np.hstack([padded[:-1], padded[1:]]))
        self._starts, self._ends = np.split(gaps, 2, 1)

    def read_tags(self, tokens: int) -> None:
        """Fill `tag_scores[token, tag]` for the sentence that was read."""
        self.tag_scores: Any = self._dense(self._tag_matrix, self._states).data

    def score(self, start: int, end: int, output: int) -> int:
        """Return the log odds, in 256ths, of an output for tokens `start:end` of that sentence."""
        units = (
            self._starts[start]
            + self._ends[end]
            + self._lengths[min(end - start, SPAN_LENGTH_BINS) - 1]
        )
        total = np.maximum(units, 0) @ self._outputs[output]
        return int((total >> 6) + self._output_biases[output])

    def _dense(self, matrix: int, inputs: _Array) -> _Array:
        weights, bias = self._matrices[matrix]
        return _clamp(((inputs @ weights).astype(int) + 8 >> 4) + bias, MAX_SUM)

    def _recur(self, matrix: int, sums: _Array) -> _Array:
        """Run a GRU over `sums[token, 3 * hidden]`, and return its states, `[token, hidden]`."""
        state, states = np.zeros(self._sizes.hidden, int), []
        for from_input in sums.reshape(len(sums), 3, -1):
            from_state = self._dense(matrix, _as_input(state)).reshape(3, -1)
            update, reset = _sigmoid(from_input[:2] + from_state[:2])
            change = _tanh(from_input[2] + (reset * from_state[2] >> 14)) - state
            state = _clamp(state + (update * change >> 14), 4095)
            states.append(state)
        return _as_input(np.array(states))


def _clamp(values: _Array, limit: int) -> _Array:
    clamped: _Array = np.maximum(np.minimum(values, limit), -limit)
    return clamped


def _tanh(sums: _Array) -> _Array:
    """Approximate tanh by two parabolas, from 256ths to 4096ths."""
    clamped = _clamp(sums, 512)
    squashed: _Array = 16 * clamped - (clamped * np.abs(clamped) >> 6)
    return squashed


def _sigmoid(sums: _Array) -> _Array:
    """Approximate the logistic function, from 256ths to 16384ths."""
    gates: _Array = 8192 + 2 * _tanh(sums >> 1)
    return gates


def _as_input(states: _Array) -> _Array:
    """Round states from 4096ths to 64ths."""
    inputs: _Array = np.minimum(states + 32 >> 6, 63)
    return inputs
