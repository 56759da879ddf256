cimport cython
from libc.stdint cimport int8_t, int16_t, int32_t, uint8_t, uint16_t

cdef extern from "vectors.h" nogil:
    enum: INPUT_ZERO, STRIP

    ctypedef struct Matrix:
        const int8_t *weights
        const int16_t *biases
        const int32_t *offsets
        const uint8_t *runs
        int inputs, outputs

    ctypedef struct Arithmetic:
        const char *name
        void (*embed)(const int8_t *, const uint16_t *, int, int, uint8_t *) noexcept nogil
        void (*dense)(const Matrix *, const uint8_t *, int, int, int16_t *) noexcept nogil
        void (*recur)(const Matrix *, const int16_t *, int, int, uint8_t *, int) noexcept nogil
        int (*score)(const int16_t *, const int16_t *, const int16_t *, const int16_t *, int) noexcept nogil

    const Arithmetic *arithmetic_at(int index)
    void find_runs(const Matrix *matrix, uint8_t *runs)

@cython.final
cdef class GuideNetwork:
    cdef const Arithmetic *arithmetic
    cdef Matrix matrices[14]
    cdef int embedding, hidden, layers, gap, room
    cdef const int8_t[::1] table, weights
    cdef const int16_t[::1] biases
    cdef const int16_t *lengths
    cdef int32_t[::1] offsets
    cdef int16_t[::1] outputs, sums, gaps, new_sums, cached_sums
    cdef uint8_t[::1] runs, embedded, states, is_cached
    cdef uint16_t[:, ::1] cached_inputs
    cdef int[::1] new_tokens
    cdef const int[::1] types
    cdef const uint16_t[:, ::1] lexicon
    cdef readonly int16_t[:, ::1] tag_scores

    cdef void _project_tokens(self, int start, int tokens) noexcept nogil
    cpdef void read(self, int start, int end) noexcept nogil
    cpdef void read_tags(self, int tokens) noexcept nogil
    cpdef int score(self, int start, int end, int output) noexcept nogil
