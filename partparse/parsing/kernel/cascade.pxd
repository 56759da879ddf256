cimport cython
from layout_constants cimport *
from partparse.parsing.kernel.chart cimport Chart

ctypedef unsigned long long States

@cython.final
cdef class Cascade:
    cdef Chart chart
    cdef const int[::1] tested
    cdef const int[:, ::1] steps, rows, states, rules
    cdef const States[:, ::1] masks, sets, arcs
    cdef States[:, ::1] fits, reach
    cdef int[::1] turns, lowest_bit
    cdef int words, origin, edge, leaves, budget, rule, most_left
    cdef bint vetoed

    @cython.locals(word=int, node=int)
    cdef void begin_sentence(self, int start, int end) noexcept nogil

    @cython.locals(other=int, distance=int, changed=bint, far=bint, _=int)
    cdef void notice(self, int node) noexcept nogil

    @cython.locals(index=int, node=int, turn=int)
    cdef int next_match(self) noexcept nogil

    @cython.locals(widths=States, word=int, nulls=States, rule=int)
    cdef States forbidden(self, int node) noexcept nogil

    @cython.locals(word=int, bits=States)
    cdef int read(self, int rule, int node, int state) noexcept nogil

    cdef inline int _place(self, int node) noexcept nogil

    cdef inline int _lowest(self, int word, States bits) noexcept nogil

    cdef inline States _first_states(self, int rule) noexcept nogil

    cdef inline int _value(self, int node, int column) noexcept nogil

    @cython.locals(place=int, word=int, test=int, bits=States)
    cdef inline void _describe(self, int node) noexcept nogil

    @cython.locals(place=int, after=int, changed=bint, word=int, bits=States, ahead=States)
    cdef inline bint _connect(self, int node, bint only_lose) noexcept nogil

    @cython.locals(state=int, _=int)
    cdef inline bint _left_fits(self, int rule, int node) noexcept nogil

    @cython.locals(place=int, word=int, bits=States, rule=int)
    cdef inline void _rank(self, int node) noexcept nogil

    @cython.locals(index=int)
    cdef inline void _enter(self, int place, int turn) noexcept nogil

    @cython.locals(turn=int, longest=int, forbidden=States, word=int, bits=States, rule=int)
    @cython.locals(width=int)
    cdef int _choose(self, int node) noexcept nogil

    @cython.locals(width=int, state=int)
    cdef int _width(self, int rule, int node) noexcept nogil

    @cython.locals(word=int, widths=States, bit=States, bits=States, ends=States, ahead=States)
    @cython.locals(_=int)
    cdef States _widths(self, int rule, int node) noexcept nogil

    cdef bint _has_label(self, int node, int rule) noexcept nogil
