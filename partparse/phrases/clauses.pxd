cimport cython

from partparse.phrases.flat cimport FlatParse

@cython.locals(index=int)
cpdef list find_predicates(FlatParse parse, int first, int last)

@cython.locals(start=int, top=int)
cdef void _set_object(FlatParse parse, object predicate, object following, int last)

cdef bint _is_object(FlatParse parse, object phrase, str verb, object following)

@cython.locals(position=int, top=int)
cdef object _complement(FlatParse parse, int start, int last)

@cython.locals(end=int, top=int, later=int)
cdef void _set_fronted_object(FlatParse parse, list predicates, int index, int first, int last)

cdef bint _has_stranded_preposition(FlatParse parse, int position, int last)
