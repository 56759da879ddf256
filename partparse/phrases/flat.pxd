cimport cython

cdef dict _DEPTHS

@cython.final
cdef class FlatParse:
    cdef readonly list words, tags, classes, tag_confidences, owners
    cdef readonly list labels, starts, ends, confidences, parents
    cdef readonly object source, tag_set, forbidden
    cdef readonly bint is_english, has_confidences
    cdef str _text
    cdef const int[::1] _char_starts, _char_ends

    cpdef str word(self, int position)
    cpdef str text(self, int start, int end)
    cpdef bint is_attached(self, int position)

    @cython.locals(found=int, bracket=int)
    cpdef int highest_from(self, int position)

    @cython.locals(found=int, bracket=int)
    cpdef int highest_to(self, int end)

    @cython.locals(index=int, current=int, position=int, bracket=int, start=int, end=int)
    cdef void _add_brackets(self, list brackets)

    cdef bint _is_inside(self, int bracket, str label, int start, int end)
