cimport cython
from layout_constants cimport *
from partparse.parsing.kernel.chart cimport Chart

ctypedef unsigned long long Bits

@cython.final
cdef class Agenda:
    cdef Chart chart
    cdef int tiers, longest, origin, words
    cdef int[:, ::1] entries
    cdef Bits[:, ::1] queues
    cdef int[::1] sizes, bit_numbers

    @cython.locals(tier=int, word=int, place=int)
    cdef void begin_sentence(self, int start, int end) noexcept nogil

    @cython.locals(old_tier=int, bit=Bits)
    cdef inline void move(self, int place, int tier) noexcept nogil

    @cython.locals(tier=int, word=int, bits=Bits)
    cdef int next_place(self, int cursor) noexcept nogil

    @cython.locals(child=int, _=int, other=int, distance=int)
    cdef void add_phrase(self, int node, int first, int width) noexcept nogil

    cdef inline int _place(self, int node) noexcept nogil
