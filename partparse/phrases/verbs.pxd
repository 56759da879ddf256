cimport cython

from partparse.phrases.flat cimport FlatParse

@cython.locals(position=int)
cpdef list find_verb_groups(FlatParse parse, int first, int last)

cdef bint _is_verb(FlatParse parse, int position)

cdef object _read_group(FlatParse parse, int position, int first, int last)

@cython.locals(comma=int)
cdef int _after_insertion(FlatParse parse, int position, int last)

cdef bint _is_auxiliary_of(FlatParse parse, int auxiliary, int verb)

cdef bint _makes_passive(FlatParse parse, int auxiliary, int verb)

@cython.locals(subject_end=int)
cdef bint _adopt_auxiliary(FlatParse parse, list groups, object group, int first)

@cython.locals(position=int)
cdef bint _is_negated(FlatParse parse, object group, int first)

cpdef bint is_inverted(FlatParse parse, object group, int first)

@cython.locals(position=int)
cdef bint _is_noun_phrase(FlatParse parse, int start, int end)

cpdef int skip_adverbs(FlatParse parse, int position, int last)

cpdef int skip_adverbs_left(FlatParse parse, int position, int first)

cdef bint _is_adverb(FlatParse parse, int position)
