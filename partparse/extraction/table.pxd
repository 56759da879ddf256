cimport cython

ctypedef unsigned char Byte

cdef str _FORMULA_STARTS
cdef dict _decimals

@cython.final
cdef class _Writer:
    cdef bint is_json, is_csv
    cdef list prefixes
    cdef Byte[::1] out, may_need_quotes
    cdef Py_ssize_t size

    @cython.locals(row=tuple, column=Py_ssize_t)
    cpdef bytes lines(self, list rows)

    @cython.locals(start=Py_ssize_t, may_need_quotes=int)
    cdef void _put_text(self, str text)

    @cython.locals(special=Py_UCS4)
    cdef str _quoted(self, str text)

    @cython.locals(number=int, digits=int, rest=int, back=int)
    cdef void _put_number(self, object value)

    @cython.locals(length=Py_ssize_t)
    cdef inline int _put(self, bytes data) except -1

    cdef int _grow(self, Py_ssize_t more) except -1

@cython.locals(found=int, index=Py_ssize_t)
cdef inline int _copy(
    const Byte *data, Py_ssize_t length, Byte[::1] out, Py_ssize_t place, Byte[::1] may_need_quotes
) noexcept

cdef bytes _encoded(str text)

cdef bytes _decimal(object value)
