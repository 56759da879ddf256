cimport cython
from layout_constants cimport *
from partparse.parsing.kernel.chart cimport Chart

ctypedef unsigned char Byte

@cython.locals(index=Py_ssize_t)
cdef void _copy(const Byte[::1] source, Py_ssize_t start, Byte[::1] target, Py_ssize_t target_start) noexcept nogil

@cython.final
cdef class Printer:
    cdef Chart chart
    cdef int labels, widest
    cdef bint tagging
    cdef bytearray pool
    cdef object ends
    cdef const Byte[::1] pieces
    cdef const long long[::1] piece_ends
    cdef Byte[::1] out
    cdef int[::1] closing
    cdef Py_ssize_t size

    @cython.locals(size=Py_ssize_t, position=int, piece=int)
    cdef Py_ssize_t _max_size(self) noexcept nogil

    @cython.locals(bracket=int, position=int, node=int, _=int)
    cdef void _print(self, int min_confidence) noexcept nogil

    @cython.locals(start=Py_ssize_t, length=Py_ssize_t, size=Py_ssize_t)
    cdef inline void _append(self, int piece) noexcept nogil

    @cython.locals(size=Py_ssize_t)
    cpdef bytes brackets(self, int min_confidence, bint tagging)
