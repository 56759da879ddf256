cimport cython
from layout_constants cimport *
from partparse.parsing.kernel.cascade cimport Cascade
from partparse.parsing.kernel.chart cimport Chart

cdef int SURE_GRADE

@cython.final
cdef class Shaper:
    cdef Chart chart
    cdef Cascade cascade
    cdef int[:, ::1] steps
    cdef const int[:, ::1] fitted
    cdef const int[:, ::1] shapes
    cdef const unsigned short[:, ::1] ranks
    cdef int[::1] starts
    cdef int first_step, head

    @cython.locals(rule=int, element=int, end=int, state=int)
    cdef int begin(self, int node) noexcept nogil

    @cython.locals(shape=int, position=int, first=int, width=int, best=int, node=int, rank=int)
    cdef int fit(self, int step) noexcept nogil

    @cython.locals(doubt=int, shape=int, label=int, name=int)
    cdef void disguise(self, int node) noexcept nogil

    @cython.locals(node=int)
    cpdef void reveal(self) noexcept nogil
