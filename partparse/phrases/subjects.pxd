cimport cython

from partparse.phrases.flat cimport FlatParse

@cython.locals(end=int)
cpdef void set_subject(FlatParse parse, object predicate, list earlier, int first, int last)

@cython.locals(end=int)
cpdef object antecedent(FlatParse parse, object phrase, int first)

cdef bint _precedes_subject(FlatParse parse, object group, int first)

@cython.locals(phrase=int, parent=int)
cdef bint _is_later_in_list(FlatParse parse, object group, int end)

cdef void _share_subject(FlatParse parse, object predicate, list earlier)

@cython.locals(clause=int)
cdef bint _has_own_clause(FlatParse parse, object group)

cdef bint _modifies_noun(FlatParse parse, object group, int end)

@cython.locals(top=int, start=int)
cdef object _subject_before(FlatParse parse, int end, int first)

cdef bint _is_afterthought(FlatParse parse, object phrase)
