cimport cython

cdef int ROOM, START, END
cdef float FAR
cdef const int[::1] SOUNDS

@cython.final
cdef class Aligner:
    cdef const int[::1] codes
    cdef const int[:, ::1] pieces
    cdef const float[:, ::1] table
    cdef int[:, ::1] meant, typed
    cdef float[:, ::1] best
    cdef float swapping, doubling, undoubling

    @cython.locals(columns=int)
    cpdef list costs(self, list words, str typed)

    @cython.locals(i=int, j=int, a=int, b=int, up=int, left=int, least=float, cost=float)
    cpdef list steps(self, str word, str typed)

    @cython.locals(size=int, last=int, i=int, letter=int, code=int)
    cdef int _load(self, str word, int[:, ::1] cells) except -1

    @cython.locals(i=int, j=int, least=cython.float, cost=cython.float)
    cdef float _fill(self, int rows, int columns) noexcept

    @cython.locals(cost=cython.float, x=int, y=int)
    cdef inline float _step(self, int i, int j, int a, int b) noexcept

@cython.locals(row="int[::1]", best=int, corner=int, j=int, score=int, x=Py_UCS4)
cpdef int local_alignment(str first, str second)

@cython.locals(row="int[::1]", i=int, j=int, drop=int, corner=int, replaced=int, added=int)
cpdef int editex(str first, str second)

cdef int _replacing(int x, int y) noexcept
cdef int _dropping(int before, int letter) noexcept
