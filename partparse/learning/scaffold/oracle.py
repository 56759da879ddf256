"""What the scaffold parser should do in any state, also after it has made mistakes.

A phrase is built from its head outward, one child a step: first to the right, then to the left,
then over the joiners (punctuation and conjunctions) at its edges. Joiners between children come
along with the next child. Every step after the first splices the phrase so far. So substrings
are short and few, and a phrase never seen whole can still be built.
"""

import cython

from partparse.parsing.kernel.arrays import View, zeros
from partparse.parsing.kernel.chart import Chart

if not cython.compiled:
    from partparse.parsing.kernel.layout import *

MAX_JOINERS = 2  # that one step passes over


class Oracle:
    """Knows the gold phrases of a batch, and for each position the lowest of them."""

    def __init__(self, gold: View, lowest: View, joiners: View) -> None:
        self.gold, self.lowest, self.joiners = gold, lowest, joiners

    def derive(self, delays: View) -> View:
        """The steps that build the gold trees, each as early as its delay allows.

        A step's STEP_OFFSET is a position, its STEP_MORE the position where it ends, and its
        STEP_LINE a level. Unused rows are zeros.
        """
        steps = zeros("i", len(delays), STEP_COLUMNS)
        levels = zeros("i", len(self.gold))
        row = 0
        for phrase in range(len(self.gold) - 1, 0, -1):
            start = end = self.gold[phrase, GOLD_HEAD]
            child = self._child_at(start, phrase)
            start = self.gold[child, GOLD_START] if child else start
            end = self.gold[child, GOLD_END] if child else end + 1
            level, begun = levels[child], False
            while not begun or end - start < (
                self.gold[phrase, GOLD_END] - self.gold[phrase, GOLD_START]
            ):
                self._reach(phrase, start, end)
                before = after = 0
                while start > self.low:
                    child = self._child_at(start - 1, phrase)
                    start = self.gold[child, GOLD_START] if child else start - 1
                    level, before = max(level, levels[child]), before + 1
                while end < self.high:
                    child = self._child_at(end, phrase)
                    end = self.gold[child, GOLD_END] if child else end + 1
                    level, after = max(level, levels[child]), after + 1
                level += 1 + delays[row]
                steps[row, STEP_OFFSET], steps[row, STEP_WIDTH] = start, before + 1 + after
                steps[row, STEP_LABEL] = self.gold[phrase, GOLD_LABEL]
                steps[row, STEP_HEAD], steps[row, STEP_SPLICES] = before, begun << before
                steps[row, STEP_MORE], steps[row, STEP_LINE] = end, level
                row, begun = row + 1, True
            levels[phrase] = level
        return memoryview(steps)

    def _reach(self, phrase: int, start: int, end: int) -> None:
        """Set `low` and `high` to the tokens that a phrase needs next, if it has start to end."""
        first, limit = self.gold[phrase, GOLD_START], self.gold[phrase, GOLD_END]
        left, right = start - 1, end
        while right < limit and self._joins(right, phrase):
            right += 1
        while left >= first and self._joins(left, phrase):
            left -= 1
        self.low, self.high = start, end
        if right < limit:
            self.high = right + 1 if right - end <= MAX_JOINERS else end + 1
        elif left >= first:
            self.low = left if start - 1 - left <= MAX_JOINERS else start - 1
        else:
            self.low, self.high = max(first, start - 1), min(limit, end + 1)

    def _joins(self, token: int, phrase: int) -> bool:
        return self.joiners[token] != 0 and self.lowest[token] == phrase

    def _child_at(self, token: int, phrase: int) -> int:
        """The child of a phrase that contains a token, or 0 if the token itself is the child."""
        child, above = 0, self.lowest[token]
        while above != phrase:
            child, above = above, self.gold[above, GOLD_PARENT]
        return child

    def judge(self, chart: Chart, records: View, widths: View, outcomes: View) -> None:
        """Fill in each candidate's outcome: 0 for null, or a label and the bits of its splices."""
        self.chart = chart
        # When each gap between tokens came to lie inside a phrase; 0 if it never did.
        self.closed = zeros("i", chart.positions + 1)
        with cython.nogil:
            for node in range(1, chart.nodes):
                parent = chart.links[node, PARENT]
                if parent and chart.links[parent, START] < chart.links[node, START]:
                    self.closed[chart.links[node, START]] = chart.links[parent, BORN]
            for row in range(len(widths)):
                outcomes[row] = self._outcome(records, row, widths[row])

    def _outcome(self, records: View, row: int, width: int) -> int:
        time = records[row, RECORD_TIME]
        first = records[row, RECORD_WINDOW + CONTEXT]
        phrase = self._owner(first, time)
        if not phrase or (width == 1) != self._same_span(phrase, first):
            return 0
        core = splices = last = 0
        for index in range(width):
            last = records[row, RECORD_WINDOW + CONTEXT + index]
            if index and self._owner(last, time) != phrase:
                return 0
            head = self.gold[phrase, GOLD_HEAD]
            if self.chart.links[last, START] <= head < self.chart.links[last, END]:
                core, splices = last, self.wrong << index
        if not core:
            return 0
        self._reach(phrase, self.chart.links[core, START], self.chart.links[core, END])
        if (
            self.chart.links[first, START] <= self.low < self.chart.links[first, END]
            and self.chart.links[last, START] < self.high <= self.chart.links[last, END]
        ):
            return self.gold[phrase, GOLD_LABEL] << SPLICE_BITS | splices
        return 0

    def _owner(self, node: int, time: int) -> int:
        """The lowest gold phrase over an element that can still be built.

        Sets `wrong` if the element is a phrase but not a gold one, and so should be spliced.
        """
        end = self.chart.links[node, END]
        phrase = self.lowest[self.chart.links[node, START]]
        while phrase and self.gold[phrase, GOLD_END] < end:
            phrase = self.gold[phrase, GOLD_PARENT]
        depth, link = 0, node
        while self.chart.links[link, FIRST] and self.chart.links[link, END] == end:
            depth, link = depth + 1, self.chart.links[link, FIRST]
        self.wrong = False
        # Tick the element's unary chain off against the gold one, from the bottom.
        for level in range(depth - 1, -1, -1):
            link, twin = node, phrase
            for _ in range(level):
                link = self.chart.links[link, FIRST]
            label = self.chart.values[link, LABEL]
            while self._same_span(twin, node) and self.gold[twin, GOLD_LABEL] != label:
                twin = self.gold[twin, GOLD_PARENT]
            self.wrong = not self._same_span(twin, node)
            if not self.wrong:
                phrase = self.gold[twin, GOLD_PARENT]
        while phrase and (
            0 < self.closed[self.gold[phrase, GOLD_START]] <= time
            or 0 < self.closed[self.gold[phrase, GOLD_END]] <= time
        ):
            phrase = self.gold[phrase, GOLD_PARENT]
        return phrase

    def _same_span(self, phrase: int, node: int) -> bool:
        return (
            self.gold[phrase, GOLD_START] == self.chart.links[node, START]
            and self.gold[phrase, GOLD_END] == self.chart.links[node, END]
        )
