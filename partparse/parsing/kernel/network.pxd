cimport cython
from libc.stdint cimport int8_t, int16_t, int32_t, uint8_t, uint16_t

cdef extern from "vectors.h" nogil:
    enum: INPUT_ZERO

    ctypedef struct Matrix:
        const int8_t *weights
        const int32_t *biases
        int inputs, outputs

    ctypedef struct Arithmetic:
        const char *name
        void (*embed)(const int8_t *, const uint16_t *, int, int, uint8_t *) noexcept nogil
        void (*dense)(const Matrix *, const uint8_t *, int, int, int16_t *) noexcept nogil
        void (*recur)(const Matrix *, const int16_t *, int, int, uint8_t *, int) noexcept nogil
        int (*score)(const int16_t *, const int16_t *, const int16_t *, const int16_t *, int) noexcept nogil

    const Arithmetic *arithmetic_at(int index)

@cython.final
cdef class GuideNetwork:
    cdef const Arithmetic *arithmetic
    cdef Matrix matrices[14]
    cdef int embedding, hidden, layers, gap, room
    cdef const int8_t[::1] table, weights
    cdef const int16_t[::1] biases
    cdef const int16_t *lengths
    cdef int32_t[::1] offsets
    cdef int16_t[::1] outputs, sums, gaps
    cdef uint8_t[::1] embedded, states
    cdef const int[::1] types
    cdef const uint16_t[:, ::1] lexicon
    cdef readonly int16_t[:, ::1] tag_scores

    cpdef void read(self, int start, int end) noexcept nogil
    cpdef void read_tags(self, int tokens) noexcept nogil
    cpdef int score(self, int start, int end, int output) noexcept nogil
