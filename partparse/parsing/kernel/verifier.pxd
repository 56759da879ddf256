cimport cython
from layout_constants cimport *
from partparse.parsing.kernel.chart cimport Chart

@cython.final
cdef class Verifier:
    cdef Chart chart
    cdef const int[:, ::1] features, slots
    cdef const short[:, ::1] weights
    cdef double scale, offset, lean
    cdef int[::1] nodes, rows

    @cython.locals(start=int, end=int, parent=int, left=int, right=int)
    cdef inline void _find_surroundings(self, int node) noexcept nogil

    @cython.locals(feature=int, node=int, unit=int, row=int, total=int, odds=double)
    @cython.locals(confidence=int, value=int, bias_row=int, output_row=int, guide_odds=int)
    cdef inline int _confidence(self) noexcept nogil

    @cython.locals(index=int, node=int)
    cpdef verify(self)

    @cython.locals(table=cython.int[:, ::1], index=int, place=int)
    cpdef surroundings(self)
