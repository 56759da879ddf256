cimport cython
from layout_constants cimport *
from partparse.parsing.kernel.cascade cimport Cascade
from partparse.parsing.kernel.chart cimport Chart
from partparse.parsing.kernel.guide cimport GuideScorer

ctypedef unsigned long long Bits

cdef Bits LANE_ONES, LANE_TOPS

@cython.final
cdef class MatchFinder:
    cdef Chart chart
    cdef GuideScorer guide
    cdef Cascade cascade
    cdef bint guided, has_patterns, recording
    cdef Bits forbidden
    cdef const int[::1] tier_at
    cdef const int[:, ::1] trie, steps
    cdef const Bits[::1] tests
    cdef const unsigned short[::1] cells
    cdef int tiers, null_left, null_right, step, first_seen, last_seen, recorded
    cdef int[:, ::1] records
    cdef int[::1] window, trie_rows

    @cython.locals(width=int)
    cdef int find(self, int element, int min_width) noexcept nogil

    @cython.locals(tier=int, group=int, outcome=int)
    cdef inline int _longest_match(self, int width, int min_width) noexcept nogil

    @cython.locals(tier=int, best=int, first=int, group=int, outcome=int, has_rule=bint, step=int)
    @cython.locals(last=int, head=int, trusted=bint, odds=int)
    cdef inline int _likeliest_match(self, int width, int min_width) noexcept nogil

    cdef inline int _element(self, int index) noexcept nogil

    cdef inline int _group(self, int width) noexcept nogil

    cdef inline void _watch(self, int width, int left, int right) noexcept nogil

    @cython.locals(left=int, right=int, state=int, width=int, symbol=int, distance=int)
    cdef inline int _fill_window(self, int element) noexcept nogil

    @cython.locals(first_seen=Bits, last_seen=Bits, header=Bits)
    cdef inline int _decide(self, Py_ssize_t branch) noexcept nogil

    @cython.locals(header=Bits, cell=Bits, symbol=Bits, lanes=Bits)
    cdef inline bint _passes(self, Py_ssize_t test) noexcept nogil

    @cython.locals(width=int, index=int, node=int)
    cdef void _record(self, int longest) noexcept nogil
