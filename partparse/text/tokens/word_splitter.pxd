cimport cython

@cython.final
cdef class WordSplitter:
    cdef object _conventions, _known, _lists, _segment, _kept
    cdef frozenset _starters, _abbreviations, _lower_abbreviations, _ambiguous, _whole, _edge_characters, _affixes
    cdef tuple _clitics
    cdef bint _hangs_before_words, _has_bare_clitics
    cdef dict _fused, _spellings

    cpdef list split(self, str text)

    @cython.locals(token=str)
    cpdef str form(self, list tokens, Py_ssize_t index)

    cdef list _split_unprotected(self, str text)

    cdef list _split_ordinary(self, str text)

    @cython.locals(index=Py_ssize_t)
    cdef list _join_words(self, list atoms)

    @cython.locals(left=str, mark=str, right=str)
    cdef bint _mark_joins(self, list atoms, Py_ssize_t index)

    @cython.locals(index=Py_ssize_t)
    cdef list _attach_marks(self, list parts)

    cdef bint _attaches(self, str left, str right, str following)

    cdef bint _may_be_edge(self, str character)

    @cython.locals(lower=str, end=Py_ssize_t, size=Py_ssize_t)
    cdef list _split_clitics(self, str word)

cdef list _atoms(str text)

cdef bint _is_word(str atom)
