cimport cython

@cython.final
cdef class Spellings:
    cdef readonly object scanner, cells, ends
    cdef readonly list forms
    cdef dict _types, _word_cues, _cues
    cdef object _cutter
    cdef Py_ssize_t _characters

    cpdef type_of(self, str form)

    @cython.locals(plain=str, cells=list)
    cdef list _describe(self, str chunk)

    @cython.locals(index=Py_ssize_t, token=str, found=int, end=Py_ssize_t)
    cdef _add(self, list cells, list tokens, Py_ssize_t start, int gap, starts, ends)

    cdef _cues_of(self, str token)

    @cython.locals(word=str)
    cdef bint _is_glued(self, list tokens, Py_ssize_t index)
