cimport cython
from layout_constants cimport *
from partparse.parsing.chart cimport Chart

ctypedef unsigned long long Bits

cdef Bits LANES, LANE_TOPS

@cython.final
cdef class Matcher:
    cdef Chart chart
    cdef const int[:, ::1] trie, tests, actions, steps
    cdef const Bits[:, ::1] test_values
    cdef const int[::1] roots
    cdef int longest, tiers, origin, words
    cdef int[:, ::1] seen, records
    cdef Bits[:, ::1] queues
    cdef int[::1] queued, window, states, lowest_bit
    cdef readonly int recorded

    @cython.locals(start=int, first_phrase=int, end=int)
    cdef bint _parse_batch(self) noexcept nogil

    @cython.locals(end=int, tier=int, word=int, place=int)
    cdef int begin_sentence(self, int start) noexcept nogil

    @cython.locals(cursor=int, tier=int, place=int, action=int, phrases=int)
    cdef bint _parse_sentence(self) noexcept nogil

    @cython.locals(place=int)
    cdef void examine_all(self) noexcept nogil

    @cython.locals(old=int, bit=Bits)
    cdef inline void _queue(self, int place, int tier) noexcept nogil

    @cython.locals(word=int, bits=Bits)
    cdef inline int _next_queued(self, int tier, int cursor) noexcept nogil

    @cython.locals(first=int, width=int, tier=int, action=int)
    cdef int _examine(self, int place) noexcept nogil

    @cython.locals(node=int, state=int, width=int, distance=int)
    cdef inline int _fill_window(self, int first) noexcept nogil

    @cython.locals(mask=int, slot=Py_ssize_t)
    cdef inline int _follow(self, int state, int label) noexcept nogil

    @cython.locals(below=int)
    cdef inline bint _has_cycled(self, int node) noexcept nogil

    @cython.locals(low=int, high=int, position=int, value=Bits, front=Bits, back=Bits, holds=int)
    cdef inline int _decide(self, int place, int test) noexcept nogil

    @cython.locals(width=int, index=int)
    cdef void _record(self, int place, int longest) noexcept nogil

    @cython.locals(start=int, node=int, element=int, step=int, _=int)
    cdef inline int _apply(self, int place, int action) noexcept nogil

    @cython.locals(child=int, _=int, node=int)
    cdef int build(self, int first, const int[:, ::1] steps, int step) noexcept nogil

    @cython.locals(other=int, distance=int, place=int)
    cdef inline void _disturb(self, int node) noexcept nogil
