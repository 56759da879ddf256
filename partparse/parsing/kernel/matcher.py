"""The parser proper: longest match through a trie, in tiers, until nothing changes.

Each step takes the next match of the best tier that has any, going left to right from where the
last step ended and starting over at the end of the sentence. A position is examined again only
when an element that it looked at has changed, and only when the sweep comes by.
A match has the tier of its rule or, with a guide, the tier of the odds that both give it.
People's rules are in the cascade, whose matches come before all of these.
"""

import cython

from partparse.parsing.kernel.arrays import View, bit_numbers, shaped, zeros
from partparse.parsing.kernel.cascade import Cascade
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.guide import GuideScorer
from partparse.parsing.kernel.shaper import Shaper
from partparse.parsing.kernel.tables import Tables

if not cython.compiled:
    from partparse.parsing.kernel.layout import *

COMPILED = cython.compiled

# Four symbols lie side by side in 64 bits, and are compared at once.
LANES = 0x0001_0001_0001_0001
LANE_TOPS = 0x8000_8000_8000_8000


class Matcher:
    """Parses batches into a chart. A `place` is a position counted from its sentence's start."""

    def __init__(self, tables: Tables, chart: Chart) -> None:
        self.chart = chart
        self.trie, self.tests, self.steps = tables.trie, tables.tests, tables.steps
        self.longest, self.tiers = tables.longest, tables.tiers
        self.guided = False
        if tables.tier_at is not None:
            self.guided, self.guide, self.tier_at = True, GuideScorer(tables, chart), tables.tier_at
        self.cascading, self.forbidden = tables.patterns is not None, 0
        if tables.patterns:
            self.null_left, self.null_right = tables.patterns.null_sight
            self.cascade = Cascade(tables, chart)
            self.shaper = Shaper(tables, chart, self.cascade)
        self.window = zeros("i", ALWAYS_EDGE + 1)  # where context and substring lie in `cells`
        self.edges = zeros("i", self.longest + 1)  # of the trie, for each element
        self.seen = zeros("i", 0, SEEN_COLUMNS)
        self.queued = zeros("i", self.tiers + 1)  # how many places each tier holds
        self.lowest_bit = bit_numbers()
        self.recorded = -1

    def load(self, types: View, positions: int, lexicon: View, records: View | None = None) -> None:
        """Begin a batch, as in `Chart.load`. Any `records` are filled with the candidates met."""
        self.chart.load(types, positions, lexicon)
        self.cells = shaped(self.chart.values, "H", len(self.chart.values) * VALUE_COLUMNS)
        if len(self.seen) <= positions:
            self.seen = zeros("i", 2 * positions, SEEN_COLUMNS)
            # A bit for each place. Tier 0 also holds the places that wait to be examined.
            self.queues = zeros("Q", positions // 32 + 1, self.tiers + 1)
        self.recorded = -1
        if records is not None:
            self.records, self.recorded = records, 0

    def parse(
        self,
        types: View,
        positions: int,
        lexicon: View,
        records: View | None = None,
        tagging: bool = False,
    ) -> None:
        """Load a batch and parse it. With `tagging`, the guide gives the tokens their tags."""
        while True:
            self.load(types, positions, lexicon, records)
            if self.guided:
                self.guide.load(tagging)
            if self.cascading:
                self.cascade.load(positions)
            with cython.nogil:
                fits = self._parse_batch()
            if fits:
                return
            self.chart.reserve(2 * len(self.chart.links))

    def reveal(self) -> None:
        """After the verifier, which like the learned rules sees what a new label counts as."""
        if self.cascading:
            self.shaper.reveal()

    def _parse_batch(self) -> bool:
        start = 1
        while start < self.chart.positions:
            first_phrase = self.chart.nodes
            end = self.begin_sentence(start)
            if self.guided:
                self.guide.read(start, end)
            if self.cascading:
                self.cascade.begin_sentence(start, end)
            if not self._parse_sentence():
                return False
            self.chart.end_sentence(start, end, first_phrase)
            start = end + 1
        return True

    def begin_sentence(self, start: int) -> int:
        """Queue every token of the sentence at `start`, and return where it ends."""
        end = self.chart.begin_sentence(start)
        self.origin, self.words = start, (end - start) // 64 + 1
        for tier in range(self.tiers + 1):
            self.queued[tier] = 0
            for word in range(self.words):
                self.queues[word, tier] = 0
        for place in range(end - start):
            self.seen[place, SEEN_TIER], self.seen[place, SEEN_CYCLED] = self.tiers, False
            self._queue(place, 0)
        return end

    def _parse_sentence(self) -> bool:
        """False if the chart has no room."""
        cursor = 0
        while True:
            if self.cascading and self.cascade.turns[1] and not self._apply_cascade():
                return False
            tier = 0
            while not self.queued[tier]:
                tier += 1
                if tier == self.tiers:
                    return True
            place = self._next_queued(tier, cursor)
            if tier == 0 and self._examine(place) != 0:
                continue
            node = self._apply(place)
            if not node:
                return False
            cursor = self.chart.links[node, END] - self.origin

    def examine_all(self) -> None:
        """Examine every waiting place. For a grammar of null rules, which only records."""
        place = 0
        while self.queued[0]:
            place = self._next_queued(0, place)
            self._examine(place)

    def _queue(self, place: int, tier: int) -> None:
        """Move a place to a tier. The tier after the last holds those without a match."""
        old = self.seen[place, SEEN_TIER]
        bit = 1
        bit <<= place & 63
        self.queues[place >> 6, old] &= ~bit
        self.queues[place >> 6, tier] |= bit
        self.queued[old] -= 1
        self.queued[tier] += 1
        self.seen[place, SEEN_TIER] = tier

    def _next_queued(self, tier: int, cursor: int) -> int:
        word = cursor >> 6
        bits = self.queues[word, tier] >> (cursor & 63) << (cursor & 63)
        while not bits:
            word = word + 1 if word + 1 < self.words else 0
            bits = self.queues[word, tier]
        return word * 64 + self.lowest_bit[(bits & ~(bits - 1)) % 67]

    def _examine(self, place: int) -> int:
        """Find the longest match of the best tier at a place, queue it, and return its tier."""
        width = self._fill_window(place)
        if self.recorded >= 0:
            self._record(place, width)
        if self.cascading and width:
            self.forbidden = self.cascade.forbidden(self.chart.starting[self.origin + place])
            if self.forbidden:
                self._watch(place, width, self.null_left, self.null_right)
        if self.guided:
            return self._examine_guided(place, width)
        tier = self.tiers
        while width > self.seen[place, SEEN_CYCLED] and tier:
            group = self._group(width)
            if group:
                outcome = self._decide(place, group)
                if outcome >> TIER_SHIFT < tier:
                    tier = outcome >> TIER_SHIFT
                    self.seen[place, SEEN_STEP] = outcome - (tier << TIER_SHIFT)
            width -= 1
        self._queue(place, tier)
        return tier

    def _examine_guided(self, place: int, width: int) -> int:
        """The same for the match with the best odds, or the longest that a person trusts."""
        tier, best, first = self.tiers, -1, self.window[CONTEXT] // VALUE_COLUMNS
        while width > self.seen[place, SEEN_CYCLED] and best < TRUSTED_ODDS:
            group = self._group(width)
            outcome = self._decide(place, group) if group else self.tiers << TIER_SHIFT
            more, step = outcome >> TIER_SHIFT < self.tiers, outcome & (1 << TIER_SHIFT) - 1
            last = self.window[CONTEXT + width - 1] // VALUE_COLUMNS
            while more:
                trusted = self.steps[step, STEP_CONFIDENCE] == CERTAIN
                head = self.window[CONTEXT + self.steps[step, STEP_HEAD]] // VALUE_COLUMNS
                odds = TRUSTED_ODDS if trusted else self.guide.weigh(first, head, last, step)
                if odds > best:
                    best, tier = odds, 0 if trusted else self.tier_at[odds]
                    self.seen[place, SEEN_STEP] = step
                step = self.steps[step, STEP_ALTERNATIVE]
                more = step != 0
            width -= 1
        self._queue(place, tier)
        return tier

    def _group(self, width: int) -> int:
        return 0 if self.forbidden >> width & 1 else self.trie[self.edges[width], EDGE_GROUP]

    def _watch(self, place: int, width: int, left: int, right: int) -> None:
        """Examine a place again if one of so many neighbours changes."""
        self.seen[place, SEEN_FIRST] = CONTEXT - left
        self.seen[place, SEEN_LAST] = max(self.seen[place, SEEN_LAST], CONTEXT + width + right - 1)

    def _fill_window(self, place: int) -> int:
        """Follow the trie as far as it goes, add the context, and return the elements passed."""
        first = node = self.chart.starting[self.origin + place]
        state, width = TRIE_ROOT, 0
        while state:
            label = self.cells[node * VALUE_COLUMNS + CLASS]
            if self.trie[state + label, EDGE_LABEL] != label or not label:
                break
            self.window[CONTEXT + width] = node * VALUE_COLUMNS
            width += 1
            self.edges[width] = state + label
            state, node = self.trie[state + label, EDGE_STATE], self.chart.links[node, NEXT]
        self.seen[place, SEEN_FIRST] = CONTEXT
        self.seen[place, SEEN_LAST] = CONTEXT + width - (state == 0)
        for distance in range(CONTEXT):
            self.window[CONTEXT + width + distance] = node * VALUE_COLUMNS
            node = self.chart.links[node, NEXT]
            first = self.chart.links[first, PREVIOUS]
            self.window[CONTEXT - 1 - distance] = first * VALUE_COLUMNS
        return width

    def _decide(self, place: int, test: int) -> int:
        """The outcome of the first rule that matches, in the group that starts at `test`."""
        first, last = self.seen[place, SEEN_FIRST], self.seen[place, SEEN_LAST]
        while test < DECIDED:
            while not self._holds(test):
                test += 2
            header = self.tests[test + 1]
            first = min(first, header >> TEST_FIRST & 255)
            last = max(last, header >> TEST_LAST & 255)
            test = header >> TEST_BRANCH
        self.seen[place, SEEN_FIRST], self.seen[place, SEEN_LAST] = first, last
        return test - DECIDED

    def _holds(self, test: int) -> bool:
        header = self.tests[test + 1]
        value = self.cells[self.window[header & 255] + (header >> TEST_COLUMN & 255)]
        lanes = self.tests[test] ^ value * LANES
        # Subtracting one sets the top bit of a lane that was zero.
        return (lanes - LANES) & ~lanes & LANE_TOPS != 0

    def _record(self, place: int, longest: int) -> None:
        """Note the candidates at a place. They are counted even when `records` is full."""
        for width in range(1, longest + 1):
            if not self.trie[self.edges[width], EDGE_GROUP]:
                continue
            if self.recorded < len(self.records):
                self.records[self.recorded, RECORD_EDGE] = self.edges[width]
                self.records[self.recorded, RECORD_TIME] = self.chart.clock
                for index in range(width + 2 * CONTEXT):
                    node = self.window[index] // VALUE_COLUMNS
                    self.records[self.recorded, RECORD_WINDOW + index] = node
            self.recorded += 1
        # The learner wants every context, not only those that today's rules tell apart.
        self._watch(place, longest, CONTEXT, CONTEXT)

    def _apply(self, place: int) -> int:
        """Build the structure of the rule at a place, and return its top; 0 if there is no room."""
        start, step, more = self.origin + place, self.seen[place, SEEN_STEP], 1
        node = element = self.chart.starting[start]
        self.chart.clock += 1
        while more:
            if self.chart.nodes == len(self.chart.links):
                return 0
            node = self.chart.starting[start]
            for _ in range(self.steps[step, STEP_OFFSET]):
                node = self.chart.links[node, NEXT]
            node = self.build(node, self.steps, step)
            step, more = step + 1, self.steps[step, STEP_MORE]
        if self.chart.links[node, END] == self.chart.links[element, END]:
            self.chart.links[node, BELOW] = element
        self.seen[place, SEEN_CYCLED] = self._has_cycled(node)
        return node

    def _apply_cascade(self) -> bool:
        """Fire people's rules until none matches. False if the chart has no room."""
        element = self.cascade.next_match()
        while element:
            step, more, node = self.shaper.begin(element), 1, 0
            self.chart.clock += 1
            while more:
                if self.chart.nodes == len(self.chart.links):
                    return False
                node = self.shaper.fit(step)
                if node:
                    node = self.build(node, self.shaper.fitted, step)
                    self.shaper.disguise(node)
                step, more = step + 1, self.steps[step, STEP_MORE]
            if self.chart.links[node, END] == self.chart.links[element, END]:
                self.chart.links[node, BELOW] = element
            self.seen[self.chart.links[node, START] - self.origin, SEEN_CYCLED] = False
            element = self.cascade.next_match()
        return True

    def _has_cycled(self, node: int) -> bool:
        """Whether this label was rewritten over the same tokens before. That ends unary cycles."""
        below = self.chart.links[node, BELOW]
        while below and self.chart.values[below, LABEL] != self.chart.values[node, LABEL]:
            below = self.chart.links[below, BELOW]
        return below != 0

    def build(self, first: int, steps: View, step: int) -> int:
        """As `Chart.build`, and keep the queues up to date."""
        child = first
        for _ in range(steps[step, STEP_WIDTH] - 1):
            child = self.chart.links[child, NEXT]
            self._queue(self.chart.links[child, START] - self.origin, self.tiers)
        node = self.chart.build(first, steps, step)
        if self.guided:
            self.guide.judge(node)
        if self.cascading:
            self.cascade.notice(node)
        self._disturb(node)
        return node

    def _disturb(self, node: int) -> None:
        """Queue a new phrase, and every place that looked at what it replaced."""
        self._queue(self.chart.links[node, START] - self.origin, 0)
        other = node
        for distance in range(1, self.longest + CONTEXT):
            other = self.chart.links[other, PREVIOUS]
            if not other:
                break
            place = self.chart.links[other, START] - self.origin
            if self.seen[place, SEEN_LAST] >= CONTEXT + distance:
                self._queue(place, 0)
        other = node
        for distance in range(1, CONTEXT + 1):
            other = self.chart.links[other, NEXT]
            if not other:
                break
            place = self.chart.links[other, START] - self.origin
            if self.seen[place, SEEN_FIRST] <= CONTEXT - distance:
                self._queue(place, 0)
