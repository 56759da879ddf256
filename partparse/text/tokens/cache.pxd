cimport cython
from partparse.text.tokens.word_splitter cimport WordSplitter

@cython.final
cdef class TokenCache:
    cdef readonly object scanner, cells, segment_ends
    cdef readonly list forms
    cdef dict _types, _word_cues, _cues
    cdef WordSplitter _word_splitter
    cdef Py_ssize_t _characters
    cdef bint _spaced

    cpdef type_of(self, str form)

    @cython.locals(plain=str, cells=list)
    cdef list _token_rows(self, str segment)

    @cython.locals(index=Py_ssize_t, token=str, flags=int, end=Py_ssize_t)
    @cython.locals(word_splitter=WordSplitter)
    cdef _add_rows(self, list cells, list tokens, Py_ssize_t start, int gap, starts, ends)

    cdef _cues_of(self, str token)

    @cython.locals(word=str)
    cdef bint _lacks_space_before(self, list tokens, Py_ssize_t index)

    cdef bint _follows_terminator(self, list tokens, Py_ssize_t index)

@cython.locals(character=Py_UCS4)
cdef bint _is_plain_ascii(str segment)
