cimport cython
from layout_constants cimport *
from partparse.parsing.kernel.cascade cimport Cascade
from partparse.parsing.kernel.chart cimport Chart

cdef int TRUSTED_GRADE

@cython.final
cdef class StructureFitter:
    cdef Chart chart
    cdef Cascade cascade
    cdef int[:, ::1] steps
    cdef const int[:, ::1] fitted_steps
    cdef const int[:, ::1] templates
    cdef const unsigned short[:, ::1] ranks
    cdef int[::1] starts
    cdef int first_step, head

    @cython.locals(rule=int, element=int, end=int, state=int)
    cdef int begin(self, int node) noexcept nogil

    @cython.locals(template=int, position=int, first=int, width=int, best_rank=int, node=int, rank=int)
    cdef int fit(self, int step) noexcept nogil

    @cython.locals(doubt=int, template=int, label=int, label_class=int)
    cdef void apply_counts_as(self, int node) noexcept nogil

    @cython.locals(node=int)
    cpdef void restore_labels(self) noexcept nogil
