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
    cdef States[:, ::1] readers, live
    cdef int[::1] priorities, bit_numbers
    cdef int words, origin, edge_place, leaves, budget, rule, max_left
    cdef bint vetoed

    @cython.locals(word=int, node=int)
    cdef void begin_sentence(self, int start, int end) noexcept nogil

    @cython.locals(other=int, distance=int, changed=bint, far=bint, _=int)
    cdef void add_phrase(self, int node) noexcept nogil

    @cython.locals(index=int, node=int, priority=int)
    cdef int next_match(self) noexcept nogil

    @cython.locals(widths=States, word=int, nulls=States, rule=int)
    cdef States forbidden(self, int node) noexcept nogil

    @cython.locals(word=int, bits=States)
    cdef int next_state(self, int rule, int node, int state) noexcept nogil

    cdef inline int _place(self, int node) noexcept nogil

    cdef inline int _lowest(self, int word, States bits) noexcept nogil

    cdef inline States _initial_states(self, int rule) noexcept nogil

    cdef inline int _value(self, int node, int column) noexcept nogil

    @cython.locals(place=int, word=int, test=int, bits=States)
    cdef inline void _find_readers(self, int node) noexcept nogil

    @cython.locals(place=int, after=int, changed=bint, word=int, bits=States, ahead=States)
    cdef inline bint _update_live(self, int node, bint only_remove) noexcept nogil

    @cython.locals(state=int, _=int)
    cdef inline bint _left_matches(self, int rule, int node) noexcept nogil

    @cython.locals(place=int, word=int, bits=States, rule=int)
    cdef inline void _update_priority(self, int node) noexcept nogil

    @cython.locals(index=int)
    cdef inline void _set_priority(self, int place, int priority) noexcept nogil

    @cython.locals(priority=int, longest=int, forbidden=States, word=int, bits=States, rule=int)
    @cython.locals(width=int)
    cdef int _choose(self, int node) noexcept nogil

    @cython.locals(width=int, state=int)
    cdef int _width(self, int rule, int node) noexcept nogil

    @cython.locals(word=int, widths=States, bit=States, bits=States, ends=States, ahead=States)
    @cython.locals(_=int)
    cdef States _widths(self, int rule, int node) noexcept nogil

    cdef bint _has_label(self, int node, int rule) noexcept nogil
