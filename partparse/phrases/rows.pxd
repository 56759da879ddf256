cimport cython

@cython.locals(labels=frozenset, base=bint, outermost=bint, nesting=list)
@cython.locals(index=Py_ssize_t, covered=object)
cpdef list select(list brackets, object wanted, list matches=*)

@cython.locals(index=Py_ssize_t)
cdef list _nesting(list brackets, object aliases)

@cython.locals(text=str, starts="const int[::1]", ends="const int[::1]", first=int, last=int)
@cython.locals(start=int, end=int, head=int, left=int, right=int)
cpdef list make_rows(list brackets, object source)
