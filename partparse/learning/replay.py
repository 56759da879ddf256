"""Building the gold trees in the parser's own chart, so that both see the same features."""

import cython

from partparse.parsing.kernel.arrays import View
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.matcher import Matcher

if not cython.compiled:
    from partparse.parsing.kernel.layout import *


def replay(matcher: Matcher, chart: Chart, steps: View) -> None:
    """Take the steps level by level, and let the matcher examine what each level changed.

    A step's STEP_OFFSET is a position and its STEP_LINE a level. They are sorted by sentence,
    then level.
    """
    start, row, rows = 1, 0, len(steps)
    with cython.nogil:
        while start < chart.positions:
            end = matcher.begin_sentence(start)
            matcher.examine_all()
            while row < rows and steps[row, STEP_OFFSET] < end:
                chart.clock = steps[row, STEP_LINE]
                matcher.build(chart.starting[steps[row, STEP_OFFSET]], steps, row)
                row += 1
                if (
                    row == rows
                    or steps[row, STEP_OFFSET] >= end
                    or steps[row, STEP_LINE] != chart.clock
                ):
                    matcher.examine_all()
            start = end + 1
