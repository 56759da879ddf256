cimport cython
from partparse.parsing.kernel.chart cimport Chart
from partparse.parsing.kernel.matcher cimport Matcher

cdef int GOLD_STEP_START, GOLD_STEP_LEVEL

@cython.locals(start=int, row=int, rows=int, end=int)
cpdef replay(Matcher matcher, Chart chart, const int[:, ::1] steps)
