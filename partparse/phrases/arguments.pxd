cimport cython

from partparse.phrases.flat cimport FlatParse

@cython.locals(top=int)
cpdef object noun_phrase_to(FlatParse parse, int end)

@cython.locals(owner=int)
cpdef object innermost_to(FlatParse parse, int end)

@cython.locals(bracket=int)
cpdef object noun_phrase_from(FlatParse parse, int start, int last)

@cython.locals(head=int, position=int)
cpdef object argument(FlatParse parse, int start, int end)

cpdef bint is_time(FlatParse parse, int start, int head)

@cython.locals(position=int, head=int)
cdef int _head(FlatParse parse, int start, int end)

cdef bint _begins_modifier(FlatParse parse, int position)

cdef bint _precedes_head(FlatParse parse, int position, int noun, int end)
