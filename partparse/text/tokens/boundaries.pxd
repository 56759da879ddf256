cimport cython

cdef int BEGINS, BRACKET, CAPITAL, CLOSER, CONTINUER, DOT, DOUBTFUL, FREES, GLUED, LEADS, LETTER
cdef int LOWER, NEW, NEWLINE, NUMBER, OPEN_END, OPENER, RECASED, SMILEY, SPACE, SPEECH, STARTER
cdef int STOP, TITLE, TRAILS
cdef int TYPE, OTHER, START, END, CUES, COLUMNS, LONGEST, TAIL, AHEAD

@cython.final
cdef class Boundaries:
    cdef int[:, ::1] tokens
    cdef int[::1] cues
    cdef readonly int[::1] types, starts, ends
    cdef readonly int rest
    cdef int count, last_gap, first, position, seen, stem, full_stop

    cpdef int split(self, int full_stop, bint final)

    @cython.locals(count=int, offset=int, place=int, gap=int, inside=bint, index=int, byte=int, cell=int)
    cdef int _expand(
        self, const unsigned char[::1] text, int[::1] chunks, int[::1] cells, int[::1] chunk_ends
    ) noexcept nogil

    cdef inline void _store(self, int token, int[::1] cells, int cell, int offset, int gap) noexcept nogil

    @cython.locals(token=int, whole_lines=bint)
    cdef void _split(self, bint final) noexcept nogil

    @cython.locals(kind=int, other=int, cues=int, taken=int)
    cdef inline int _take(self, int token) noexcept nogil

    cdef inline void _put(self, int kind, int start, int end, int cues) noexcept nogil

    @cython.locals(end=int)
    cdef void _close(self) noexcept nogil

    @cython.locals(cues=int, following=int, seen=int, is_unit=bint)
    cdef bint _is_abbreviated(self, int token) noexcept nogil

    @cython.locals(cues=int, last=int, distance=int)
    cdef inline bint _ends_before(self, int token) noexcept nogil

    cdef bint _shows_case(self, int token) noexcept nogil

    @cython.locals(cues=int)
    cdef bint _starts(self, int token) noexcept nogil

    @cython.locals(cues=int, last=int)
    cdef bint _goes_on(self, int token, int distance) noexcept nogil

    @cython.locals(last=int, distance=int, cues=int)
    cdef inline int _stop(self) noexcept nogil

    cdef int _ahead(self, int token) noexcept nogil
