cimport cython

ctypedef unsigned char Byte

cdef unsigned int HASH_START, HASH_FACTOR, HASH_MASK

@cython.final
cdef class Scanner:
    cdef const Byte[::1] text
    cdef Byte[::1] pool
    cdef int[::1] slots, ends
    cdef readonly int[::1] types
    cdef readonly int count, longest

    @cython.locals(positions=int, sentence_start=int, start=int, hash_code=cython.uint, index=int, byte=int)
    cdef int _scan(self) noexcept nogil

    @cython.locals(mask=int, slot=int, used=int, index=int)
    cdef inline int _look_up(self, int start, int end, unsigned int hash_code) noexcept nogil

    @cython.locals(first=int, index=int)
    cdef inline bint _is_spelled(self, int word_type, int start, int end) noexcept nogil

    @cython.locals(positions=int)
    cpdef int scan(self, bytes text)

    cpdef int edge_from(self, int position)

    cpdef list spellings(self, int known)
