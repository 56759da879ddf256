"""The guide's network in vector instructions. network.py has the same class, and documents it."""

import os

cimport cython
from layout_constants cimport GUIDE_INPUTS, LEXICON_COLUMNS, SPAN_LENGTHS
from libc.stdint cimport uint32_t
from libc.string cimport memcmp, memcpy, memset

from partparse.errors import PartparseError
from partparse.grammar.file.guide_data import bias_array
from partparse.parsing.kernel.arrays import copied, zeros

cdef enum:
    CACHE_BITS = 12  # the first layer's sums are kept for 4,096 kinds of token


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
        self.runs = zeros("B", len(self.biases) // STRIP)
        for index, (inputs, outputs) in enumerate(guide.matrices()):
            self.matrices[index] = Matrix(
                &self.weights[weight],
                &self.biases[bias],
                &self.offsets[bias],
                &self.runs[bias // STRIP],
                inputs,
                outputs,
            )
            find_runs(&self.matrices[index], &self.runs[bias // STRIP])
            _fold_biases(&self.matrices[index], &self.offsets[bias])
            weight, bias = weight + inputs * outputs, bias + outputs
        self.lengths = &self.biases[bias]  # [SPAN_LENGTHS, gap], then the bias of each output
        self.outputs = zeros("h", len(self.weights) - weight)
        for index in range(len(self.outputs)):
            self.outputs[index] = self.weights[weight + index]
        self.is_cached = zeros("B", 1 << CACHE_BITS)
        self.cached_inputs = zeros("H", 1 << CACHE_BITS, GUIDE_INPUTS)
        self.cached_sums = zeros("h", 6 * self.hidden << CACHE_BITS)

    def load(self, types, lexicon, int longest):
        self.types, self.lexicon = types, lexicon
        if self.room <= longest:
            self.room = longest + 64
            rows = self.room + 2  # for the edges
            self.embedded = zeros("B", rows * self.embedding)  # each of these is [rows, width]
            self.states = zeros("B", rows * 2 * self.hidden)
            self.sums = zeros("h", rows * 6 * self.hidden)
            self.new_sums = zeros("h", rows * 6 * self.hidden)
            self.new_tokens = zeros("i", rows)
            self.gaps = zeros("h", rows * 2 * self.gap)
            self.tag_scores = zeros("h", rows, self.matrices[3 * self.layers + 1].outputs or 1)

    cdef void _project_tokens(self, int start, int tokens) noexcept nogil:
        """Fill `sums` for the first layer. They depend on a token alone, so most are in the cache."""
        cdef Py_ssize_t width = 6 * self.hidden, size = width * sizeof(int16_t), entry
        cdef Py_ssize_t key_size = GUIDE_INPUTS * sizeof(uint16_t)
        cdef int token, index, new = 0
        cdef const uint16_t *inputs
        for token in range(tokens):
            inputs = &self.lexicon[self.types[start + token], LEXICON_COLUMNS]
            entry = _cache_entry(inputs)
            if self.is_cached[entry] and not memcmp(&self.cached_inputs[entry, 0], inputs, key_size):
                memcpy(&self.sums[token * width], &self.cached_sums[entry * width], size)
                continue
            self.arithmetic.embed(
                &self.table[0], inputs, GUIDE_INPUTS, self.embedding, &self.embedded[new * self.embedding]
            )
            self.new_tokens[new] = token
            new += 1
        self.arithmetic.dense(self.matrices, &self.embedded[0], self.embedding, new, &self.new_sums[0])
        for index in range(new):
            token = self.new_tokens[index]
            inputs = &self.lexicon[self.types[start + token], LEXICON_COLUMNS]
            entry = _cache_entry(inputs)
            self.is_cached[entry] = True
            memcpy(&self.cached_inputs[entry, 0], inputs, key_size)
            memcpy(&self.cached_sums[entry * width], &self.new_sums[index * width], size)
            memcpy(&self.sums[token * width], &self.new_sums[index * width], size)

    cpdef void read(self, int start, int end) noexcept nogil:
        cdef int tokens = end - start, size = self.hidden, index
        cdef const Matrix *matrix = self.matrices
        cdef uint8_t *states = &self.states[2 * size]  # after a row for the sentence edge
        cdef int16_t *sums = &self.sums[0]
        self._project_tokens(start, tokens)
        memset(states - 2 * size, INPUT_ZERO, 2 * size)
        memset(states + 2 * size * tokens, INPUT_ZERO, 2 * size)
        for index in range(self.layers):
            if index:
                self.arithmetic.dense(matrix, states, matrix.inputs, tokens, sums)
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


cdef inline Py_ssize_t _cache_entry(const uint16_t *inputs) noexcept nogil:
    """Hash a token's rows of the embedding, by Fibonacci hashing."""
    cdef uint32_t hashed = 0
    cdef int index
    for index in range(GUIDE_INPUTS):
        hashed = (hashed + inputs[index]) * 2654435761U
    return hashed >> 32 - CACHE_BITS


cdef void _fold_biases(const Matrix *matrix, int32_t *offsets) noexcept:
    """Compute what each sum starts from: its bias, half a unit to round, less the inputs' shift.

    The instructions want unsigned inputs, so each is stored with INPUT_ZERO added.
    """
    cdef int column, row, byte
    for column in range(matrix.outputs):
        offsets[column] = 16 * matrix.biases[column] + 8
    for row in range(matrix.inputs // 4):
        for byte in range(4 * matrix.outputs):
            offsets[byte >> 2] -= INPUT_ZERO * matrix.weights[4 * matrix.outputs * row + byte]
