cimport cython
from layout_constants cimport *
from partparse.parsing.kernel.cascade cimport Cascade
from partparse.parsing.kernel.chart cimport Chart
from partparse.parsing.kernel.guide cimport GuideScorer
from partparse.parsing.kernel.shaper cimport Shaper

ctypedef unsigned long long Bits

cdef Bits LANES, LANE_TOPS

@cython.final
cdef class Matcher:
    cdef Chart chart
    cdef readonly GuideScorer guide
    cdef Cascade cascade
    cdef Shaper shaper
    cdef bint guided, cascading
    cdef Bits forbidden
    cdef const int[::1] tier_at
    cdef const int[:, ::1] trie, steps
    cdef const Bits[::1] tests
    cdef const unsigned short[::1] cells
    cdef int longest, tiers, origin, words, null_left, null_right
    cdef int[:, ::1] seen, records
    cdef Bits[:, ::1] queues
    cdef int[::1] queued, window, edges, lowest_bit
    cdef readonly int recorded

    @cython.locals(start=int, first_phrase=int, end=int)
    cdef bint _parse_batch(self) noexcept nogil

    @cython.locals(end=int, tier=int, word=int, place=int)
    cdef int begin_sentence(self, int start) noexcept nogil

    @cython.locals(cursor=int, tier=int, place=int, node=int)
    cdef bint _parse_sentence(self) noexcept nogil

    @cython.locals(place=int)
    cdef void examine_all(self) noexcept nogil

    @cython.locals(old=int, bit=Bits)
    cdef inline void _queue(self, int place, int tier) noexcept nogil

    @cython.locals(word=int, bits=Bits)
    cdef inline int _next_queued(self, int tier, int cursor) noexcept nogil

    @cython.locals(width=int, tier=int, group=int, outcome=int)
    cdef int _examine(self, int place) noexcept nogil

    @cython.locals(tier=int, best=int, first=int, group=int, outcome=int, more=bint, step=int)
    @cython.locals(last=int, head=int, trusted=bint, odds=int)
    cdef inline int _examine_guided(self, int place, int width) noexcept nogil

    @cython.locals(first=int, node=int, state=int, width=int, label=int, distance=int)
    cdef inline int _fill_window(self, int place) noexcept nogil

    cdef inline int _group(self, int width) noexcept nogil

    cdef inline void _watch(self, int place, int width, int left, int right) noexcept nogil

    @cython.locals(element=int, step=int, more=int, node=int)
    cdef bint _apply_cascade(self) noexcept nogil

    @cython.locals(below=int)
    cdef inline bint _has_cycled(self, int node) noexcept nogil

    @cython.locals(first=Bits, last=Bits, header=Bits)
    cdef inline int _decide(self, int place, Py_ssize_t test) noexcept nogil

    @cython.locals(header=Bits, value=Bits, lanes=Bits)
    cdef inline bint _holds(self, Py_ssize_t test) noexcept nogil

    @cython.locals(width=int, index=int, node=int)
    cdef void _record(self, int place, int longest) noexcept nogil

    @cython.locals(start=int, step=int, more=int, node=int, element=int, _=int)
    cdef inline int _apply(self, int place) noexcept nogil

    @cython.locals(child=int, _=int, node=int)
    cdef int build(self, int first, const int[:, ::1] steps, int step) noexcept nogil

    @cython.locals(other=int, distance=int, place=int)
    cdef inline void _disturb(self, int node) noexcept nogil
