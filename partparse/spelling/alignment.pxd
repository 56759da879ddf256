cimport cython

cdef int MAX_ROWS, START, END, LETTER, LETTER_H, LETTER_W
cdef float UNREACHABLE
cdef const int[::1] SOUND_GROUPS

@cython.final
cdef class Aligner:
    cdef const int[::1] letter_ids
    cdef const int[:, ::1] segment_ids
    cdef const float[:, ::1] edit_costs
    cdef int[:, ::1] meant, typed
    cdef float[:, ::1] best
    cdef float swap_cost, doubling_cost, undoubling_cost

    @cython.locals(columns=int)
    cpdef list costs(self, list words, str typed)

    @cython.locals(i=int, j=int, a=int, b=int, up=int, left=int, least=float, cost=float)
    cpdef list steps(self, str word, str typed)

    @cython.locals(size=int, previous_id=int, i=int, letter=int, letter_id=int)
    cdef int _encode(self, str word, int[:, ::1] encoded) except -1

    @cython.locals(i=int, j=int, least=cython.float, cost=cython.float)
    cdef float _fill(self, int rows, int columns) noexcept

    @cython.locals(cost=cython.float, x=int, y=int)
    cdef inline float _step(self, int i, int j, int a, int b) noexcept

@cython.locals(row="int[::1]", best=int, corner=int, j=int, score=int, x=Py_UCS4)
cpdef int local_alignment(str first, str second)

@cython.locals(row="int[::1]", i=int, j=int, drop=int, corner=int, replaced=int, added=int)
cpdef int editex(str first, str second)

cdef int _substitution_cost(int x, int y) noexcept
cdef int _deletion_cost(int before, int letter) noexcept
