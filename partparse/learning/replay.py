"""Building the gold trees in the parser's own chart, so that both see the same features."""

import cython

from partparse.learning.gold_steps import GOLD_STEP_LEVEL, GOLD_STEP_START
from partparse.parsing.kernel.arrays import View
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.matcher import Matcher


def replay(matcher: Matcher, chart: Chart, steps: View) -> None:
    """Take the steps level by level, and let the matcher examine what each level changed.

    `steps` is a gold derivation, sorted by sentence and then by level.
    """
    start, row, rows = 1, 0, len(steps)
    with cython.nogil:
        while start < chart.positions:
            end = matcher.begin_sentence(start)
            matcher.examine_all()
            while row < rows and steps[row, GOLD_STEP_START] < end:
                chart.clock = steps[row, GOLD_STEP_LEVEL]
                matcher.build(chart.starting[steps[row, GOLD_STEP_START]], steps, row)
                row += 1
                if (
                    row == rows
                    or steps[row, GOLD_STEP_START] >= end
                    or steps[row, GOLD_STEP_LEVEL] != chart.clock
                ):
                    matcher.examine_all()
            start = end + 1
