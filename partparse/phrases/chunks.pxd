cimport cython

from partparse.phrases.flat cimport FlatParse

@cython.locals(start=int, end=int, head=int)
cpdef list find_noun_chunks(FlatParse parse, int first, int last)

@cython.locals(word_class=str, label=str, following=str)
cdef bint _can_begin(FlatParse parse, int position, int last)

@cython.locals(head=int, end=int, position=int, word_class=str)
cdef tuple _extent(FlatParse parse, int start, int last)

@cython.locals(opening=str, closing=int)
cdef int _after_enclosure(FlatParse parse, int position, int last)

@cython.locals(before=str, word_class=str)
cdef bint _continues(FlatParse parse, int start, int position, int last, bint has_noun)

cdef bint _is_within_date(FlatParse parse, int position)

cdef bint _is_inner_mark(FlatParse parse, int position, int last)

@cython.locals(before=str, following=str)
cdef bint _joins_modifiers(FlatParse parse, int position, int last)

cdef bint _is_in_idiom(FlatParse parse, int position, int first, int last)

cdef bint _in_one_phrase(FlatParse parse, int position)

@cython.locals(bracket=int)
cdef int _noun_phrase(FlatParse parse, int position)

@cython.locals(label=str, parent=int)
cdef bint _is_part_of_noun_phrase(FlatParse parse, int bracket)

@cython.locals(opening=int)
cdef bint _ends_part_of_word(FlatParse parse, int start, int position, int last)
