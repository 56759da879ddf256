cimport cython

from partparse.phrases.flat cimport FlatParse

@cython.locals(last=int, start=int, end=int, head=int, core_start=int, core_end=int)
cpdef list mention_rows(FlatParse parse, double theta)

cdef bint _is_pronoun(FlatParse parse, int position)

@cython.locals(position=int)
cdef int _after_determiners(FlatParse parse, int start, int head)

cdef bint _says_little(FlatParse parse, int position)

@cython.locals(first=int, last=int)
cdef object _core(FlatParse parse, int start, int end, int head)

cdef bint _is_inside_word(FlatParse parse, int position)

@cython.locals(count=int)
cdef int _count_nouns_before(FlatParse parse, int head)

@cython.locals(position=int)
cdef str _spell(FlatParse parse, int start, int end, int head)

cdef bint _is_name(FlatParse parse, int position)
