"""The parser's main loop: fire one rule after another until none matches. Start reading here.

The `Agenda` says which place comes next, the `MatchFinder` which learned rule matches there, and
the `Chart` builds the phrase. The next match is always one of the best tier that has any: the first
to the right of the last phrase built, starting over at the end of the sentence. Users' patterns are
matched by the `Cascade`, and fire before all of these. `layout` defines the terms.
"""

import cython

from partparse.parsing.kernel.agenda import Agenda
from partparse.parsing.kernel.arrays import View
from partparse.parsing.kernel.cascade import Cascade
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.finder import MatchFinder
from partparse.parsing.kernel.fitter import StructureFitter
from partparse.parsing.kernel.guide import GuideScorer
from partparse.parsing.kernel.tables import Tables

if not cython.compiled:
    from partparse.parsing.kernel.layout import *

COMPILED = cython.compiled


class Matcher:
    """Parses batches of sentences into a chart."""

    def __init__(self, tables: Tables, chart: Chart) -> None:
        self.chart, self.steps = chart, tables.steps
        self.guided, self.has_patterns = tables.tier_at is not None, tables.patterns is not None
        guide = cascade = None
        if self.guided:
            self.guide = guide = GuideScorer(tables, chart)
        if self.has_patterns:
            self.cascade = cascade = Cascade(tables, chart)
            self.fitter = StructureFitter(tables, chart, cascade)
        self.agenda, self.finder = Agenda(tables, chart), MatchFinder(tables, chart, guide, cascade)

    @property
    def recorded(self) -> int:
        """The number of candidates met in this batch, which may be more than `records` holds."""
        return self.finder.recorded

    def load(self, types: View, positions: int, lexicon: View, records: View | None = None) -> None:
        """Begin a batch, as in `Chart.load`. Any `records` are filled with the candidates met."""
        self.chart.load(types, positions, lexicon)
        self.agenda.load(positions)
        self.finder.load(records)

    def parse(
        self,
        types: View,
        positions: int,
        lexicon: View,
        records: View | None = None,
        tagging: bool = False,
    ) -> None:
        """`load` a batch and parse it. With `tagging`, the guide gives the tokens their tags."""
        while True:
            self.load(types, positions, lexicon, records)
            if self.guided:
                self.guide.load(tagging)
            if self.has_patterns:
                self.cascade.load(positions)
            with cython.nogil:
                had_room = self._parse_batch()
            if had_room:
                return
            self.chart.reserve(2 * len(self.chart.links))

    def reveal(self) -> None:
        """Give phrases such as `DATE=NP` their real labels. The verifier must have run first."""
        if self.has_patterns:
            self.fitter.restore_labels()

    def begin_sentence(self, start: int) -> int:
        """Make and queue the tokens of the sentence at `start`, and return where it ends."""
        end = self.chart.begin_sentence(start)
        self.origin = start
        self.agenda.begin_sentence(start, end)
        return end

    def examine_all(self) -> None:
        """Examine every waiting place. The learner records candidates so, with only null rules."""
        place = 0
        while self.agenda.sizes[0]:
            place = self.agenda.next_place(place)
            self._examine(place)

    def build(self, first: int, steps: View, step: int) -> int:
        """Build a phrase as `Chart.build` does, and tell the guide, the cascade and the agenda."""
        node = self.chart.build(first, steps, step)
        if self.guided:
            self.guide.score_phrase(node)
        if self.has_patterns:
            self.cascade.add_phrase(node)
        self.agenda.add_phrase(node, first, steps[step, STEP_WIDTH])
        return node

    def _parse_batch(self) -> bool:
        """Parse every sentence. Return False if the chart runs out of room."""
        start = 1
        while start < self.chart.positions:
            first_phrase = self.chart.nodes
            end = self.begin_sentence(start)
            if self.guided:
                self.guide.begin_sentence(start, end)
            if self.has_patterns:
                self.cascade.begin_sentence(start, end)
            if not self._parse_sentence():
                return False
            self.chart.end_sentence(start, end, first_phrase)
            start = end + 1
        return True

    def _parse_sentence(self) -> bool:
        """Fire rules until none matches. Return False if the chart runs out of room."""
        cursor = 0
        while True:
            if self.has_patterns and not self._fire_patterns():
                return False
            place = self.agenda.next_place(cursor)
            if place < 0:
                return True
            # A place in tier 0 may only be waiting. It fires if it stays there when examined.
            if self.agenda.entries[place, ENTRY_TIER] == 0 and self._examine(place) != 0:
                continue
            node = self._fire_rule(place)
            if not node:
                return False
            cursor = self.chart.links[node, END] - self.origin

    def _examine(self, place: int) -> int:
        """Find the best match at a place, enter it in the agenda, and return its tier."""
        min_width = 1 + self.agenda.entries[place, ENTRY_CYCLED]
        tier = self.finder.find(self.chart.starting[self.origin + place], min_width)
        self.agenda.entries[place, ENTRY_STEP] = self.finder.step
        self.agenda.entries[place, ENTRY_FIRST_SEEN] = self.finder.first_seen
        self.agenda.entries[place, ENTRY_LAST_SEEN] = self.finder.last_seen
        if tier:
            self.agenda.move(place, tier)
        return tier

    def _fire_rule(self, place: int) -> int:
        """Build the structure of the match at a place. Return its top, or 0 if there is no room."""
        start, step, more = self.origin + place, self.agenda.entries[place, ENTRY_STEP], 1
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
        self._link_if_unary(node, element)
        self.agenda.entries[place, ENTRY_CYCLED] = self._has_cycled(node)
        return node

    def _fire_patterns(self) -> bool:
        """Fire users' patterns until none matches. Return False if the chart runs out of room."""
        while self.cascade.priorities[1]:
            element = self.cascade.next_match()
            if not element:
                break
            step, more, node = self.fitter.begin(element), 1, 0
            self.chart.clock += 1
            while more:
                if self.chart.nodes == len(self.chart.links):
                    return False
                node = self.fitter.fit(step)
                if node:
                    node = self.build(node, self.fitter.fitted_steps, step)
                    self.fitter.apply_counts_as(node)
                step, more = step + 1, self.steps[step, STEP_MORE]
            self._link_if_unary(node, element)
            self.agenda.entries[self.chart.links[node, START] - self.origin, ENTRY_CYCLED] = False
        return True

    def _link_if_unary(self, node: int, first_element: int) -> None:
        if self.chart.links[node, END] == self.chart.links[first_element, END]:
            self.chart.links[node, BELOW] = first_element

    def _has_cycled(self, node: int) -> bool:
        """Tell whether an element with this label has stood over the same tokens before."""
        below = self.chart.links[node, BELOW]
        while below and self.chart.values[below, LABEL] != self.chart.values[node, LABEL]:
            below = self.chart.links[below, BELOW]
        return below != 0
