cimport cython
from layout_constants cimport *
from partparse.parsing.kernel.chart cimport Chart
from partparse.parsing.kernel.network cimport GuideNetwork

cdef int KEEP_HEAD_BONUS, UNARY_BONUS, PROTECTED_ODDS, WRAP_BONUS, MIN_WRAP_ODDS, TAG_SLOTS

@cython.final
cdef class GuideScorer:
    cdef readonly GuideNetwork network
    cdef Chart chart
    cdef const int[:, ::1] steps, tags
    cdef int[::1] confidences, doubts, tag_weights, tag_doubts
    cdef readonly int[:, ::1] guesses
    cdef int origin, tag_count
    cdef bint tagging

    @cython.locals(longest=int, start=int, position=int)
    cpdef load(self, bint tagging)

    @cython.locals(position=int)
    cdef void begin_sentence(self, int start, int end) noexcept nogil

    @cython.locals(best=int, runner_up=int, total=int, top=int, first=int, second=int, tag=int)
    @cython.locals(ranked=int, margin=int, confidence=int, doubt=int, symbol=int, tag_class=int)
    cdef inline void _choose_tag(self, int position, int row) noexcept nogil

    @cython.locals(top=int, output=int, start=int, end=int, odds=int, head_odds=int)
    @cython.locals(old_output=int)
    cpdef int opinion(self, int first, int head, int last, int step) noexcept nogil

    @cython.locals(odds=int)
    cpdef int weigh(self, int first, int head, int last, int step) noexcept nogil

    @cython.locals(step=int, output=int, step_odds=int, odds=int, start=int, end=int, child=int)
    @cython.locals(unary=bint)
    cdef void score_phrase(self, int node) noexcept nogil

    cdef inline bint _repeats_label(self, int node, int step) noexcept nogil

    cdef inline int _entry(self, int odds) noexcept nogil
