cimport cython
from layout_constants cimport *
from partparse.parsing.kernel.chart cimport Chart
from partparse.parsing.kernel.matcher cimport Matcher

@cython.locals(start=int, row=int, rows=int, end=int)
cpdef replay(Matcher matcher, Chart chart, const int[:, ::1] steps)
