cimport cython

from partparse.phrases.flat cimport FlatParse

cpdef list chunk_rows(FlatParse parse, double theta, bint verbs)

@cython.locals(lowest=double, first=int, last=int, label=str, start=int, end=int, head=int)
cpdef list chunk_brackets(FlatParse parse, double theta, bint verbs)

@cython.locals(start=int, end=int, head=int)
cdef list _noun_chunks(FlatParse parse, int first, int last)

@cython.locals(position=int, start=int, end=int, head=int, label=str)
cdef list _with_verb_groups(FlatParse parse, list nouns, int first, int last)

@cython.locals(lowest=double, first=int, last=int, own_subject=int, start=int, end=int)
cpdef list clause_rows(FlatParse parse, double theta)

cdef object _clause_confidence(FlatParse parse, object predicate, int last)

cdef object _text(FlatParse parse, object argument)

cdef object _offset(FlatParse parse, int position, object shift)
