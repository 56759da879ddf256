cimport cython
from layout_constants cimport *

@cython.final
cdef class Chart:
    cdef readonly int[:, ::1] links
    cdef readonly unsigned short[:, ::1] values
    cdef readonly int[::1] types, starting, ending, brackets, confidence, heads
    cdef readonly const unsigned short[:, ::1] lexicon
    cdef const int[::1] length_symbols
    cdef readonly int positions, nodes, bracket_count
    cdef int clock

    @cython.locals(end=int)
    cdef int begin_sentence(self, int start) noexcept nogil

    @cython.locals(column=int)
    cdef void _add_edge(self, int position) noexcept nogil

    @cython.locals(row=int, column=int, tag=int, word=int)
    cdef inline void _add_token(self, int node) noexcept nogil

    cdef void set_tag(self, int node, int tag, int tag_class, int doubt) noexcept nogil

    cdef inline void _link(self, int node, int start, int end, int left, int right) noexcept nogil

    @cython.locals(node=int, doubt=int, own_doubt=int, inner_doubt=int, head=int, last=int)
    @cython.locals(right=int, index=int, left=int, tag_doubt=int)
    cdef int build(self, int first, const int[:, ::1] steps, int step) noexcept nogil

    @cython.locals(column=int, length=int)
    cdef inline void _describe(self, int node, int first, int head, int last) noexcept nogil

    @cython.locals(node=int, parent=int, spliced=int, position=int)
    cdef void end_sentence(self, int start, int end, int first_phrase) noexcept nogil

    @cython.locals(index=int, node=int, confidence=double)
    cpdef list confident_brackets(self, list symbols, int min_confidence)
