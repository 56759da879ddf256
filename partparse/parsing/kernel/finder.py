"""Finding the best learned rule that matches from an element on.

The trie gives the substrings that start there, and the tests of each substring's group give its
first matching rule. A match has the tier of its rule or, with a guide, the tier of the odds that
rule and guide give it together.
"""

import cython

from partparse.parsing.kernel.arrays import View, shaped, zeros
from partparse.parsing.kernel.cascade import Cascade
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.guide import GuideScorer
from partparse.parsing.kernel.tables import Tables

if not cython.compiled:
    from partparse.parsing.kernel.layout import *

# A test's four symbols lie side by side in lanes of 16 bits, and are compared at once.
LANE_ONES = 0x0001_0001_0001_0001
LANE_TOPS = 0x8000_8000_8000_8000


class MatchFinder:
    """Looks up rules. `find` returns a tier, and leaves the rest of its result in attributes.

    `step` is the first step of the best rule. `first_seen` and `last_seen` are the lowest and
    highest index in the window that the result depends on. The match starts at index `CONTEXT`.
    """

    def __init__(
        self, tables: Tables, chart: Chart, guide: GuideScorer | None, cascade: Cascade | None
    ) -> None:
        self.chart, self.tiers = chart, tables.tiers
        self.trie, self.tests, self.steps = tables.trie, tables.tests, tables.steps
        self.guided = self.has_patterns = False
        if guide is not None and tables.tier_at is not None:
            self.guided, self.guide, self.tier_at = True, guide, tables.tier_at
        if cascade is not None and tables.patterns:
            self.has_patterns, self.cascade = True, cascade
            self.null_left, self.null_right = tables.patterns.null_sight
        self.window = zeros("i", ALWAYS_EDGE + 1)  # [index] -> where its node starts in `cells`
        self.trie_rows = zeros("i", tables.longest + 1)  # [width] -> where that substring ends
        self.forbidden = self.recorded = 0
        self.step = self.first_seen = self.last_seen = 0

    def load(self, records: View | None) -> None:
        """Begin the chart's batch. Any `records` will be filled with the candidates met."""
        self.cells = shaped(self.chart.values, "H", len(self.chart.values) * VALUE_COLUMNS)
        self.recording, self.recorded = records is not None, 0
        if records is not None:
            self.records = records

    def find(self, element: int, min_width: int) -> int:
        """Return the tier of the best match of at least `min_width` elements, or `tiers`."""
        width = self._fill_window(element)
        if self.recording:
            self._record(width)
        if self.has_patterns and width:
            self.forbidden = self.cascade.forbidden(element)
            if self.forbidden:
                self._watch(width, self.null_left, self.null_right)
        if self.guided:
            return self._likeliest_match(width, min_width)
        return self._longest_match(width, min_width)

    def _longest_match(self, width: int, min_width: int) -> int:
        """Choose the longest match of the best tier."""
        tier = self.tiers
        while width >= min_width and tier:
            group = self._group(width)
            if group:
                outcome = self._decide(group)
                if outcome >> TIER_SHIFT < tier:
                    tier, self.step = outcome >> TIER_SHIFT, outcome & STEP_MASK
            width -= 1
        return tier

    def _likeliest_match(self, width: int, min_width: int) -> int:
        """Choose the longest match of a trusted rule, or else the match with the best odds."""
        tier, best, first = self.tiers, -1, self._element(0)
        while width >= min_width and best < TRUSTED_ODDS:
            group = self._group(width)
            outcome = self._decide(group) if group else self.tiers << TIER_SHIFT
            has_rule, step = outcome >> TIER_SHIFT < self.tiers, outcome & STEP_MASK
            while has_rule:
                trusted = self.steps[step, STEP_CONFIDENCE] == CERTAIN
                head, last = self._element(self.steps[step, STEP_HEAD]), self._element(width - 1)
                odds = TRUSTED_ODDS if trusted else self.guide.weigh(first, head, last, step)
                if odds > best:
                    best, tier, self.step = odds, 0 if trusted else self.tier_at[odds], step
                step = self.steps[step, STEP_ALTERNATIVE]
                has_rule = step != 0
            width -= 1
        return tier

    def _element(self, index: int) -> int:
        return self.window[CONTEXT + index] // VALUE_COLUMNS

    def _group(self, width: int) -> int:
        """Return the branch to a substring's rules; 0 if it has none or a pattern forbids it."""
        return 0 if self.forbidden >> width & 1 else self.trie[self.trie_rows[width], TRIE_GROUP]

    def _watch(self, width: int, left: int, right: int) -> None:
        """Make the result depend on so many neighbours on each side of a substring."""
        self.first_seen = CONTEXT - left
        self.last_seen = max(self.last_seen, CONTEXT + width + right - 1)

    def _fill_window(self, element: int) -> int:
        """Follow the trie as far as it goes, add the neighbours, and return the width reached."""
        left = right = element
        state, width = TRIE_ROOT, 0
        while state:
            symbol = self.cells[right * VALUE_COLUMNS + CLASS]
            if self.trie[state + symbol, TRIE_SYMBOL] != symbol or not symbol:
                break
            self.window[CONTEXT + width] = right * VALUE_COLUMNS
            width += 1
            self.trie_rows[width] = state + symbol
            state, right = self.trie[state + symbol, TRIE_TARGET], self.chart.links[right, NEXT]
        # Unless the trie ended, the element that did not fit was seen too.
        self.first_seen, self.last_seen = CONTEXT, CONTEXT + width - (state == 0)
        for distance in range(CONTEXT):
            self.window[CONTEXT + width + distance] = right * VALUE_COLUMNS
            right, left = self.chart.links[right, NEXT], self.chart.links[left, PREVIOUS]
            self.window[CONTEXT - 1 - distance] = left * VALUE_COLUMNS
        return width

    def _decide(self, branch: int) -> int:
        """Follow the branch to a group, and return the outcome of its first matching rule."""
        first_seen, last_seen = self.first_seen, self.last_seen
        while branch < DECIDED:
            while not self._passes(branch):
                branch += TEST_CELLS
            header = self.tests[branch + 1]
            first_seen = min(first_seen, header >> TEST_FIRST & 255)
            last_seen = max(last_seen, header >> TEST_LAST & 255)
            branch = header >> TEST_BRANCH
        self.first_seen, self.last_seen = first_seen, last_seen
        return branch - DECIDED

    def _passes(self, test: int) -> bool:
        header = self.tests[test + 1]
        cell = self.window[header >> TEST_POSITION & 255] + (header >> TEST_COLUMN & 255)
        symbol = self.cells[cell]
        lanes = self.tests[test] ^ symbol * LANE_ONES
        # A lane that held the symbol is zero, and subtracting one sets its top bit.
        return (lanes - LANE_ONES) & ~lanes & LANE_TOPS != 0

    def _record(self, longest: int) -> None:
        """Record the candidates in the window. They are counted even when `records` is full."""
        for width in range(1, longest + 1):
            if not self.trie[self.trie_rows[width], TRIE_GROUP]:
                continue
            if self.recorded < len(self.records):
                self.records[self.recorded, RECORD_EDGE] = self.trie_rows[width]
                self.records[self.recorded, RECORD_TIME] = self.chart.clock
                for index in range(width + 2 * CONTEXT):
                    node = self.window[index] // VALUE_COLUMNS
                    self.records[self.recorded, RECORD_WINDOW + index] = node
            self.recorded += 1
        # The learner wants every context, not only those that the current rules tell apart.
        self._watch(longest, CONTEXT, CONTEXT)
