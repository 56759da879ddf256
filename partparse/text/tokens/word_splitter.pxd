cimport cython

@cython.final
cdef class WordSplitter:
    cdef object _conventions, _known
    cdef frozenset _starters, _abbreviations, _recased, _doubtful, _whole, _edges, _affixes
    cdef tuple _clitics
    cdef dict _fused, _spellings

    cdef list _split(self, str text)

    @cython.locals(index=Py_ssize_t)
    cdef list _join_words(self, list atoms)

    @cython.locals(left=str, mark=str, right=str)
    cdef bint _joins(self, list atoms, Py_ssize_t index)

    @cython.locals(index=Py_ssize_t)
    cdef list _attach_marks(self, list pieces)

    cdef bint _belongs(self, str left, str right, str following)

    cdef bint _may_be_edge(self, str character)

    @cython.locals(lower=str, end=Py_ssize_t, size=Py_ssize_t)
    cdef list _split_clitics(self, str word)

cdef list _atoms(str text)

cdef bint _is_word(str atom)
