cimport cython
from layout_constants cimport *
from partparse.parsing.kernel.chart cimport Chart

cdef int MAX_JOINERS, GOLD_STEP_START, GOLD_STEP_END, GOLD_STEP_LEVEL, GOLD_STEP_COLUMNS

@cython.final
cdef class Oracle:
    cdef const int[:, ::1] gold
    cdef const int[::1] lowest
    cdef const unsigned char[::1] joiners
    cdef Chart chart
    cdef int[::1] closed_at
    cdef int next_start, next_end
    cdef bint spurious

    @cython.locals(first=int, limit=int, left=int, right=int)
    cdef void _find_next_span(self, int phrase, int start, int end) noexcept nogil

    cdef inline bint _is_joiner(self, int token, int phrase) noexcept nogil

    @cython.locals(child=int, above=int)
    cdef int _child_at(self, int token, int phrase) noexcept nogil

    @cython.locals(time=int, first=int, phrase=int, head_node=int, splices=int, last=int, index=int)
    @cython.locals(head=int)
    cdef int _outcome(self, const int[:, ::1] records, int row, int width) noexcept nogil

    @cython.locals(end=int, phrase=int, depth=int, link=int, level=int, gold_twin=int, _=int, label=int)
    cdef int _target_phrase(self, int node, int time) noexcept nogil

    cdef inline bint _same_span(self, int phrase, int node) noexcept nogil

    @cython.locals(steps=cython.int[:, ::1], levels=cython.int[::1], row=int, phrase=int, start=int)
    @cython.locals(end=int, child=int, level=int, begun=bint, before=int, after=int)
    cpdef derive(self, const int[::1] delays)

    @cython.locals(node=int, parent=int, row=int)
    cpdef judge(self, Chart chart, const int[:, ::1] records, const int[::1] widths, int[::1] outcomes)
