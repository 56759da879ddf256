cimport cython
from layout_constants cimport *
from partparse.parsing.kernel.agenda cimport Agenda
from partparse.parsing.kernel.cascade cimport Cascade
from partparse.parsing.kernel.chart cimport Chart
from partparse.parsing.kernel.finder cimport MatchFinder
from partparse.parsing.kernel.fitter cimport StructureFitter
from partparse.parsing.kernel.guide cimport GuideScorer

@cython.final
cdef class Matcher:
    cdef Chart chart
    cdef Agenda agenda
    cdef MatchFinder finder
    cdef readonly GuideScorer guide
    cdef Cascade cascade
    cdef StructureFitter fitter
    cdef bint guided, has_patterns
    cdef const int[:, ::1] steps
    cdef int origin

    @cython.locals(end=int)
    cdef int begin_sentence(self, int start) noexcept nogil

    @cython.locals(place=int)
    cdef void examine_all(self) noexcept nogil

    @cython.locals(node=int)
    cdef int build(self, int first, const int[:, ::1] steps, int step) noexcept nogil

    @cython.locals(start=int, first_phrase=int, end=int)
    cdef bint _parse_batch(self) noexcept nogil

    @cython.locals(cursor=int, place=int, node=int)
    cdef bint _parse_sentence(self) noexcept nogil

    @cython.locals(min_width=int, tier=int)
    cdef inline int _examine(self, int place) noexcept nogil

    @cython.locals(start=int, step=int, more=int, node=int, element=int, _=int)
    cdef inline int _fire_rule(self, int place) noexcept nogil

    @cython.locals(element=int, step=int, more=int, node=int)
    cdef bint _fire_patterns(self) noexcept nogil

    cdef inline void _link_if_unary(self, int node, int first_element) noexcept nogil

    @cython.locals(below=int)
    cdef inline bint _has_cycled(self, int node) noexcept nogil
