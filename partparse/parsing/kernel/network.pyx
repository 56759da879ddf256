"""The guide's network in vector instructions. network.py has the same class, and documents it."""

import os

cimport cython
from layout_constants cimport GUIDE_INPUTS, LEXICON_COLUMNS, SPAN_LENGTHS
from libc.string cimport memset

from partparse.errors import PartparseError
from partparse.grammar.file.guide_data import bias_array
from partparse.parsing.kernel.arrays import copied, zeros


def instruction_sets():
    names = []
    while arithmetic_at(len(names)):
        names.append(arithmetic_at(len(names)).name.decode())
    return names


cdef const Arithmetic *_choose_arithmetic() except NULL:
    names = instruction_sets()
    name = os.environ.get("PARTPARSE_VECTORS") or names[len(names) - 1]
    if name not in names:
        raise PartparseError(f"PARTPARSE_VECTORS is {name}, but there are only {', '.join(names)}")
    return arithmetic_at(names.index(name))


@cython.final
cdef class GuideNetwork:
    def __init__(self, guide):
        cdef Py_ssize_t weight = 0, bias = 0, index
        self.arithmetic = _choose_arithmetic()
        self.embedding, self.hidden, self.layers, self.gap = guide.sizes
        if guide.counts() != (len(guide.weights), len(guide.biases) // 2):
            raise ValueError("the guide's weights do not fit its sizes")
        size = guide.rows * self.embedding
        self.table = memoryview(guide.weights)[:size].cast("b")
        # A copy starts at a page, so that no vector straddles two cache lines.
        self.weights = copied(guide.weights[size:], "b", len(guide.weights) - size + 1)
        self.biases = bias_array(guide)
        self.offsets = zeros("i", len(self.biases))
        for index, (inputs, outputs) in enumerate(guide.matrices()):
            self.matrices[index] = Matrix(&self.weights[weight], &self.offsets[bias], inputs, outputs)
            _fold_biases(&self.matrices[index], &self.biases[bias], &self.offsets[bias])
            weight, bias = weight + inputs * outputs, bias + outputs
        self.lengths = &self.biases[bias]  # [SPAN_LENGTHS, gap], then the bias of each output
        self.outputs = zeros("h", len(self.weights) - weight)
        for index in range(len(self.outputs)):
            self.outputs[index] = self.weights[weight + index]

    def load(self, types, lexicon, int longest):
        self.types, self.lexicon = types, lexicon
        if self.room <= longest:
            self.room = longest + 64
            rows = self.room + 8  # for the edges, and for rounding up to four
            self.embedded = zeros("B", rows * self.embedding)  # each of these is [rows, width]
            self.states = zeros("B", rows * 2 * self.hidden)
            self.sums = zeros("h", rows * 6 * self.hidden)
            self.gaps = zeros("h", rows * 2 * self.gap)
            self.tag_scores = zeros("h", rows, self.matrices[3 * self.layers + 1].outputs or 1)

    cpdef void read(self, int start, int end) noexcept nogil:
        cdef int tokens = end - start, size = self.hidden, index
        cdef const Matrix *matrix = self.matrices
        cdef uint8_t *states = &self.states[2 * size]  # after a row for the sentence edge
        cdef int16_t *sums = &self.sums[0]
        for index in range(tokens):
            self.arithmetic.embed(
                &self.table[0],
                &self.lexicon[self.types[start + index], LEXICON_COLUMNS],
                GUIDE_INPUTS,
                self.embedding,
                &self.embedded[index * self.embedding],
            )
        memset(states - 2 * size, INPUT_ZERO, 2 * size)
        memset(states + 2 * size * tokens, INPUT_ZERO, 2 * size)
        for index in range(self.layers):
            self.arithmetic.dense(
                matrix, states if index else &self.embedded[0], matrix.inputs, tokens, sums
            )
            # Forward into the first half of each row of states, then backward into the second.
            self.arithmetic.recur(matrix + 1, sums, 6 * size, tokens, states, 2 * size)
            self.arithmetic.recur(
                matrix + 2,
                sums + (6 * tokens - 3) * size,
                -6 * size,
                tokens,
                states + (2 * tokens - 1) * size,
                -2 * size,
            )
            matrix += 3
        # The rows overlap, so that each gap reads the tokens on both its sides.
        self.arithmetic.dense(matrix, states - 2 * size, 2 * size, tokens + 1, &self.gaps[0])

    cpdef void read_tags(self, int tokens) noexcept nogil:
        cdef const Matrix *matrix = &self.matrices[3 * self.layers + 1]
        self.arithmetic.dense(
            matrix, &self.states[matrix.inputs], matrix.inputs, tokens, &self.tag_scores[0, 0]
        )

    cpdef int score(self, int start, int end, int output) noexcept nogil:
        cdef int gap = self.gap
        return self.lengths[SPAN_LENGTHS * gap + output] + self.arithmetic.score(
            &self.gaps[2 * start * gap],
            &self.gaps[(2 * end + 1) * gap],
            self.lengths + (min(end - start, SPAN_LENGTHS) - 1) * gap,
            &self.outputs[output * gap],
            gap,
        )


cdef void _fold_biases(const Matrix *matrix, const int16_t *biases, int32_t *offsets) noexcept:
    """Compute what each sum starts from: its bias, half a unit to round, less the inputs' shift.

    The instructions want unsigned inputs, so each is stored with INPUT_ZERO added.
    """
    cdef int column, row, byte
    for column in range(matrix.outputs):
        offsets[column] = 16 * biases[column] + 8
    for row in range(matrix.inputs // 4):
        for byte in range(4 * matrix.outputs):
            offsets[byte >> 2] -= INPUT_ZERO * matrix.weights[4 * matrix.outputs * row + byte]
