cimport cython

cdef int MAX_VALUES, MIN_LEAF, SAMPLE, MIN_MINORITY
cdef double TEST_COST, VALUE_COST
cdef int NODE_START, NODE_END, NODE_FEATURE, NODE_YES, NODE_VALUE_COUNT, NODE_VALUES

@cython.final
cdef class Grower:
    cdef const unsigned short[:, ::1] columns
    cdef const int[::1] outcomes
    cdef double[::1] xlogx
    cdef int[::1] rows, picked, picked_outcomes, seen_values, total, yes_counts, chosen
    cdef int[:, ::1] counts, ranked, nodes, node_counts
    cdef double[:, ::1] scores
    cdef int outcome_count, node_count, examples, value_count
    cdef double min_gain, best_gain, impurity

    @cython.locals(node=int)
    cdef void _grow(self, int rows) noexcept nogil

    @cython.locals(node=int, value=int, fails=int, slot=int, outcome=int)
    cdef int _predict(self, int row) noexcept nogil

    @cython.locals(index=int, value=int, count=int, gain=double, outcome=int, yes=int)
    cdef void _try_values(self, int node, int feature) noexcept nogil

    @cython.locals(start=int, end=int, outcome=int, minority=int, stride=int, first=int, second=int)
    @cython.locals(mixed=int, feature=int, turn=int, index=int)
    cdef void _split(self, int node) noexcept nogil

    @cython.locals(outcome=int, index=int, row=int)
    cdef void _pick(self, int start, int end, int stride) noexcept nogil

    @cython.locals(best=int, outcome=int)
    cdef int _commonest(self, int other_than) noexcept nogil

    @cython.locals(values=int, outcome_count=int, index=int, value=int)
    cdef void _count(self, int feature) noexcept nogil

    @cython.locals(rate=double, slot=int, index=int, value=int, count=int, score=double, side=int)
    cdef void _rank(self, int outcome) noexcept nogil

    @cython.locals(price=double, outcome=int, size=int, taken=int, best=double, slot=int, value=int)
    @cython.locals(count=int, gain=double, yes=int)
    cdef void _try_set(self, int node, int feature, int side) noexcept nogil

    @cython.locals(start=int, end=int, slot=int, middle=int, failed=int, index=int, row=int)
    @cython.locals(holds=int, yes=int)
    cdef void _partition(self, int node) noexcept nogil

    @cython.locals(node=int)
    cpdef list grow(self, int[::1] rows)

    @cython.locals(wrong=int, fold=int, size=int, row=int)
    cpdef int cross_validate(self, const unsigned char[::1] folds, int count)

    cdef tuple _describe(self, int node)
