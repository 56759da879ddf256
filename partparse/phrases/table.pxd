cimport cython

cdef int CONTROL, QUOTE, SEPARATOR
cdef str _FORMULA_STARTS

@cython.final
@cython.auto_pickle(False)
cdef class Table:
    cdef str _format
    cdef tuple _columns
    cdef bint _is_json, _is_csv
    cdef list _leads, _numbers

    @cython.locals(parts=list, values=list, cells=list, row=tuple, column=Py_ssize_t)
    cpdef bytes lines(self, list rows)

    @cython.locals(lead=str, numbers=dict)
    cdef str _cell(self, Py_ssize_t column, object value)

    @cython.locals(found=int)
    cdef str _quoted(self, str text)

@cython.locals(found=int, character=Py_UCS4)
cdef int _specials(str text)
