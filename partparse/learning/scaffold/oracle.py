"""What the scaffold parser should do in any state, also after it has made mistakes.

A phrase is built from its head outward, one child a step: first to the right, then to the left,
then over the joiners (punctuation and conjunctions) at its edges. Joiners between children come
along with the next child. Every step after the first splices the phrase so far. So substrings
are short and few, and a phrase never seen whole can still be built.

(NP DT JJ NN RP), with the head NN, takes the steps (NP NN RP), (NP JJ *NP) and (NP DT *NP).
"""

import cython

from partparse.learning.gold_steps import (
    GOLD_STEP_COLUMNS,
    GOLD_STEP_END,
    GOLD_STEP_LEVEL,
    GOLD_STEP_START,
)
from partparse.parsing.kernel.arrays import View, zeros
from partparse.parsing.kernel.chart import Chart

if not cython.compiled:
    from partparse.parsing.kernel.layout import *

MAX_JOINERS = 2  # that one step passes over


class Oracle:
    """A dynamic oracle for one part of the corpus.

    `gold` and `lowest` are as in `CorpusPart`. `joiners` [position] is 1 where the token is one.
    """

    def __init__(self, gold: View, lowest: View, joiners: View) -> None:
        self.gold, self.lowest, self.joiners = gold, lowest, joiners

    def derive(self, delays: View) -> View:
        """Return the steps that build the gold trees, in the columns of `gold_steps`.

        Step n waits `delays[n]` levels longer than it must. There is a row for each delay, and
        those that are left over are zeros.
        """
        steps = zeros("i", len(delays), GOLD_STEP_COLUMNS)
        levels = zeros("i", len(self.gold))  # at which each phrase is complete
        row = 0
        for phrase in range(len(self.gold) - 1, 0, -1):  # children before their parents
            start = end = self.gold[phrase, GOLD_HEAD]
            child = self._child_at(start, phrase)
            start = self.gold[child, GOLD_START] if child else start
            end = self.gold[child, GOLD_END] if child else end + 1
            level, begun = levels[child], False
            while not begun or end - start < (
                self.gold[phrase, GOLD_END] - self.gold[phrase, GOLD_START]
            ):
                self._find_next_span(phrase, start, end)
                before = after = 0
                while start > self.next_start:
                    child = self._child_at(start - 1, phrase)
                    start = self.gold[child, GOLD_START] if child else start - 1
                    level, before = max(level, levels[child]), before + 1
                while end < self.next_end:
                    child = self._child_at(end, phrase)
                    end = self.gold[child, GOLD_END] if child else end + 1
                    level, after = max(level, levels[child]), after + 1
                level += 1 + delays[row]
                steps[row, GOLD_STEP_START], steps[row, STEP_WIDTH] = start, before + 1 + after
                steps[row, STEP_LABEL] = self.gold[phrase, GOLD_LABEL]
                steps[row, STEP_HEAD], steps[row, STEP_SPLICES] = before, begun << before
                steps[row, GOLD_STEP_END], steps[row, GOLD_STEP_LEVEL] = end, level
                row, begun = row + 1, True
            levels[phrase] = level
        return memoryview(steps)

    def _find_next_span(self, phrase: int, start: int, end: int) -> None:
        """Set `next_start` and `next_end` to the tokens that a phrase's next step must reach.

        So far the phrase is built from `start` to `end`.
        """
        first, limit = self.gold[phrase, GOLD_START], self.gold[phrase, GOLD_END]
        left, right = start - 1, end
        while right < limit and self._is_joiner(right, phrase):
            right += 1
        while left >= first and self._is_joiner(left, phrase):
            left -= 1
        self.next_start, self.next_end = start, end
        if right < limit:
            self.next_end = right + 1 if right - end <= MAX_JOINERS else end + 1
        elif left >= first:
            self.next_start = left if start - 1 - left <= MAX_JOINERS else start - 1
        else:
            self.next_start, self.next_end = max(first, start - 1), min(limit, end + 1)

    def _is_joiner(self, token: int, phrase: int) -> bool:
        return self.joiners[token] != 0 and self.lowest[token] == phrase

    def _child_at(self, token: int, phrase: int) -> int:
        """Return the child of a phrase that holds a token, or 0 if the token is that child."""
        child, above = 0, self.lowest[token]
        while above != phrase:
            child, above = above, self.gold[above, GOLD_PARENT]
        return child

    def judge(self, chart: Chart, records: View, widths: View, outcomes: View) -> None:
        """Fill in `outcomes` [candidate] with what each of the chart's candidates should build.

        That is 0 for null, or else `label << SPLICE_BITS` with a bit for each element to splice.
        """
        self.chart = chart
        # When each gap between tokens came to lie inside a phrase; 0 if it never did.
        self.closed_at = zeros("i", chart.positions + 1)
        with cython.nogil:
            for node in range(1, chart.nodes):
                parent = chart.links[node, PARENT]
                if parent and chart.links[parent, START] < chart.links[node, START]:
                    self.closed_at[chart.links[node, START]] = chart.links[parent, BORN]
            for row in range(len(widths)):
                outcomes[row] = self._outcome(records, row, widths[row])

    def _outcome(self, records: View, row: int, width: int) -> int:
        time = records[row, RECORD_TIME]
        first = records[row, RECORD_WINDOW + CONTEXT]
        phrase = self._target_phrase(first, time)
        if not phrase or (width == 1) != self._same_span(phrase, first):
            return 0
        head_node = splices = last = 0
        for index in range(width):
            last = records[row, RECORD_WINDOW + CONTEXT + index]
            if index and self._target_phrase(last, time) != phrase:
                return 0
            head = self.gold[phrase, GOLD_HEAD]
            if self.chart.links[last, START] <= head < self.chart.links[last, END]:
                head_node, splices = last, self.spurious << index
        if not head_node:
            return 0
        self._find_next_span(
            phrase, self.chart.links[head_node, START], self.chart.links[head_node, END]
        )
        if (
            self.chart.links[first, START] <= self.next_start < self.chart.links[first, END]
            and self.chart.links[last, START] < self.next_end <= self.chart.links[last, END]
        ):
            return self.gold[phrase, GOLD_LABEL] << SPLICE_BITS | splices
        return 0

    def _target_phrase(self, node: int, time: int) -> int:
        """Return the lowest gold phrase over an element that can still be built at this time.

        Set `spurious` if the element is a phrase but not a gold one, and so should be spliced.
        """
        end = self.chart.links[node, END]
        phrase = self.lowest[self.chart.links[node, START]]
        while phrase and self.gold[phrase, GOLD_END] < end:
            phrase = self.gold[phrase, GOLD_PARENT]
        depth, link = 0, node
        while self.chart.links[link, FIRST] and self.chart.links[link, END] == end:
            depth, link = depth + 1, self.chart.links[link, FIRST]
        self.spurious = False
        # Match the element's unary chain with the gold one, from the bottom.
        for level in range(depth - 1, -1, -1):
            link, gold_twin = node, phrase
            for _ in range(level):
                link = self.chart.links[link, FIRST]
            label = self.chart.values[link, LABEL]
            while self._same_span(gold_twin, node) and self.gold[gold_twin, GOLD_LABEL] != label:
                gold_twin = self.gold[gold_twin, GOLD_PARENT]
            self.spurious = not self._same_span(gold_twin, node)
            if not self.spurious:
                phrase = self.gold[gold_twin, GOLD_PARENT]
        # A phrase is lost once one of its edges lies inside something that was built.
        while phrase and (
            0 < self.closed_at[self.gold[phrase, GOLD_START]] <= time
            or 0 < self.closed_at[self.gold[phrase, GOLD_END]] <= time
        ):
            phrase = self.gold[phrase, GOLD_PARENT]
        return phrase

    def _same_span(self, phrase: int, node: int) -> bool:
        return (
            self.gold[phrase, GOLD_START] == self.chart.links[node, START]
            and self.gold[phrase, GOLD_END] == self.chart.links[node, END]
        )
