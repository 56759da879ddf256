cimport cython

from partparse.phrases.flat cimport FlatParse

@cython.locals(total=double, index=int)
cpdef double probability(list features, list weights)

@cython.locals(bracket=double, position=int, before=str, after=str)
cpdef list chunk_features(FlatParse parse, int start, int end, int head, int first, int last)

cpdef list verb_group_features(FlatParse parse, object group)

@cython.locals(after=str)
cpdef list clause_features(FlatParse parse, object predicate, int last)

cdef double _argument_doubt(FlatParse parse, object argument)

@cython.locals(bracket=int)
cdef double _bracket_confidence(FlatParse parse, int start, int end)

@cython.locals(lowest=double, position=int)
cdef double _tag_doubt(FlatParse parse, int start, int end)
