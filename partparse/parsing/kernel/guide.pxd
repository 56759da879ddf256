cimport cython
from layout_constants cimport *
from partparse.parsing.kernel.chart cimport Chart
from partparse.parsing.kernel.network cimport GuideNetwork

cdef int KEEPING, ALONE, SAFE

@cython.final
cdef class GuideScorer:
    cdef readonly GuideNetwork network
    cdef Chart chart
    cdef const int[:, ::1] steps, tags
    cdef int[::1] chances, doubts, shares, doubt_of
    cdef readonly int[:, ::1] guesses
    cdef int origin, tag_count
    cdef bint tagging

    @cython.locals(longest=int, start=int, position=int)
    cpdef load(self, bint tagging)

    @cython.locals(position=int)
    cdef void read(self, int start, int end) noexcept nogil

    @cython.locals(best=int, rival=int, total=int, top=int, second=int, tag=int, score=int)
    @cython.locals(behind=int, confidence=int, doubt=int)
    cdef inline void _tag(self, int position, int row) noexcept nogil

    @cython.locals(top=int, output=int, start=int, end=int, odds=int, keeps=int)
    @cython.locals(old=int)
    cpdef int opinion(self, int first, int head, int last, int step) noexcept nogil

    @cython.locals(odds=int)
    cpdef int weigh(self, int first, int head, int last, int step) noexcept nogil

    @cython.locals(step=int, output=int, toward=int, odds=int, start=int, end=int, child=int)
    @cython.locals(alone=bint)
    cdef void judge(self, int node) noexcept nogil

    cdef inline bint _repeats(self, int node, int step) noexcept nogil

    cdef inline int _entry(self, int odds) noexcept nogil
