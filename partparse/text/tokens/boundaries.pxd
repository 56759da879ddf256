cimport cython

cdef int AFTER_BREAK, AFTER_NEWLINE, AFTER_SPACE, AMBIGUOUS, CLOSER, CLOSING_BRACKET, CONTINUER
cdef int DOT, ENDS_IN_ALNUM, ENDS_IN_DOT, HAS_CAPITAL, HAS_LETTER, LOWER_CASE, MISCASED
cdef int MISSING_SPACE, NEVER_FINAL, NUMBER, RELEASES_DOT, SMILEY, SPEECH_VERB, STARTER
cdef int STRONG_STARTER, TERMINATOR, TITLE_CASE, UNKNOWN, AMPERSAND, SHORT_TITLE, UNIT
cdef int TYPE, ALTERNATE, START, END, CUES, COLUMNS, MAX_TOKENS, MAX_TRAILING, LOOKAHEAD

@cython.final
cdef class BoundaryFinder:
    cdef int[:, ::1] tokens
    cdef int[::1] cues
    cdef readonly int[::1] types, starts, ends
    cdef readonly int open_start
    cdef int count, last_gap, sentence_start, position, sentence_cues, undotted_type, dot_type

    cpdef int split(self, int dot_type, bint final)

    @cython.locals(count=int, offset=int, segment_index=int, gap=int, in_segment=bint, index=int, byte=int, cell=int)
    cdef int _load(
        self, const unsigned char[::1] text, int[::1] segments, int[::1] cells, int[::1] segment_ends
    ) noexcept nogil

    cdef inline void _store(self, int token, int[::1] cells, int cell, int offset, int gap) noexcept nogil

    @cython.locals(token=int, whole_lines=bint)
    cdef void _split(self, bint final) noexcept nogil

    @cython.locals(token_type=int, alternate=int, cues=int, taken=int, end=int)
    cdef inline int _add_token(self, int token) noexcept nogil

    cdef inline void _append(self, int token_type, int start, int end, int cues) noexcept nogil

    @cython.locals(end=int)
    cdef void _end_sentence(self) noexcept nogil

    @cython.locals(cues=int, following=int, sentence_cues=int, is_unit=bint)
    cdef bint _takes_dot(self, int token) noexcept nogil

    @cython.locals(cues=int, last=int, length=int, distance=int)
    cdef inline bint _ends_before(self, int token) noexcept nogil

    @cython.locals(before=int, follows_one=bint)
    cdef bint _is_in_run(self, int cues, int following, int third) noexcept nogil

    cdef bint _case_is_informative(self, int token) noexcept nogil

    @cython.locals(cues=int)
    cdef bint _is_starter(self, int token) noexcept nogil

    @cython.locals(cues=int, last=int)
    cdef bint _continues(self, int token, int distance) noexcept nogil

    @cython.locals(last=int, distance=int, cues=int)
    cdef inline int _terminator_distance(self) noexcept nogil

    cdef int _cues_ahead(self, int token) noexcept nogil
