"""What the guide's network means to the parser: tags, the odds of a match, and of a phrase."""

from importlib import import_module
from typing import Any

import cython
from cython.cimports.libc.math import exp

from partparse.grammar.features import grade
from partparse.parsing.kernel.arrays import zeros
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.tables import Tables

if not cython.compiled:
    from partparse.parsing.kernel.layout import *

KNOBS = zeros("i", 8)
KNOBS[1], KNOBS[2], KNOBS[3] = 8, 8, 3


def _network(tables: Tables) -> Any:
    """Imported late: uncompiled it needs NumPy, which neither the build nor other grammars do."""
    return import_module("partparse.parsing.kernel.network").Network(tables.guide)


class Guide:
    """Works on one sentence of a chart at a time. Odds are log odds, in 256ths."""

    def __init__(self, tables: Tables, chart: Chart) -> None:
        assert tables.guide and tables.guide_tags
        self.network, self.chart, self.steps = _network(tables), chart, tables.steps
        self.tags, self.tag_count = tables.guide_tags, len(tables.guide.tags)
        self.knobs = KNOBS
        self.guesses = zeros("i", 0, GUESS_COLUMNS)
        entries = 2 * ODDS_LIMIT // ODDS_STEP + 1
        self.chances, self.doubts = zeros("i", entries), zeros("i", entries)
        self.shares = zeros("i", entries)  # of a tag that lies so far behind the best
        for entry in range(entries):
            odds = exp((entry * ODDS_STEP - ODDS_LIMIT) * 1.0 / ODDS_ONE)
            self.chances[entry] = min(round(CERTAIN * odds / (1 + odds)), CERTAIN - 1)
            self.doubts[entry] = NO_DOUBT + grade(100 / (1 + odds))
            self.shares[entry] = round(65536 * exp(-entry * ODDS_STEP * 1.0 / ODDS_ONE))
        self.doubt_of = zeros("i", CERTAIN // 10 + 1)  # a confidence in thousandths
        for entry in range(len(self.doubt_of)):
            self.doubt_of[entry] = NO_DOUBT + max(grade(100 - entry / 10), 1)

    def load(self, tagging: bool) -> None:
        """Begin the batch that the chart has. With `tagging`, its tokens have no tags yet."""
        longest = start = 0
        for position in range(self.chart.positions):
            if not self.chart.types[position]:
                longest, start = max(longest, position - start), position
        self.network.load(self.chart.types, self.chart.lexicon, longest)
        self.tagging = tagging
        if tagging and len(self.guesses) < self.chart.positions:
            self.guesses = zeros("i", 2 * self.chart.positions, GUESS_COLUMNS)

    def read(self, start: int, end: int) -> None:
        """Begin a sentence, whose tokens the chart has made."""
        self.origin = start
        self.network.read(start, end)
        if self.tagging:
            self.network.read_tags(end - start)
            for position in range(start, end):
                self._tag(position, position - start)

    def _tag(self, position: int, row: int) -> None:
        best = rival = total = 0
        top = second = -65536
        for tag in range(self.tag_count):
            score = self.network.tag_scores[row, tag]
            if score > top:
                best, top, rival, second = tag, score, best, top
            elif score > second:
                rival, second = tag, score
        for tag in range(self.tag_count):
            behind = min(top - self.network.tag_scores[row, tag], 2 * ODDS_LIMIT)
            total += self.shares[behind // ODDS_STEP]
        confidence = CERTAIN * 65536 // total
        self.guesses[position, GUESS_TAG], self.guesses[position, GUESS_RIVAL] = best, rival
        self.guesses[position, GUESS_CONFIDENCE] = confidence
        doubt = self.doubt_of[confidence // 10]
        self.chart.set_tag(position, self.tags[best, 0], self.tags[best, 1], doubt)

    def opinion(self, first: int, last: int, step: int) -> int:
        """The odds that a rule's match, from one node to another, is a step of the true parse."""
        top = step
        while self.steps[top, STEP_MORE]:
            top += 1
        output = self.steps[top, STEP_OUTPUT]
        if output < 0:
            return self.steps[step, STEP_ODDS]
        start = self.chart.links[first, START] - self.origin
        end = self.chart.links[last, END] - self.origin
        odds = self.network.score(start, end, output)
        if top != step:
            return odds
        head = first
        for _ in range(self.steps[step, STEP_HEAD]):
            head = self.chart.links[head, NEXT]
        if self.chart.links[head, FATE] == PINNED:
            return odds
        # The span does not show whether the head keeps its bracket. The head's own odds do.
        keeps = self.chart.links[head, ODDS]
        if not self.steps[step, STEP_SPLICES]:
            return odds + min(keeps + self.knobs[0], 0) * self.knobs[1] // 8
        if first == last:  # another label over the same tokens has to be the better one
            old = self.steps[self.chart.links[head, STEP], STEP_OUTPUT]
            return odds - (self.network.score(start, end, old) if old >= 0 else 0) - self.knobs[4]
        return odds - max(keeps + self.knobs[0], 0) * self.knobs[2] // 8

    def weigh(self, first: int, last: int, step: int) -> int:
        """The mean of that opinion and the rule's own odds, as an entry of a table over odds."""
        return self._entry(
            (
                (8 - self.knobs[3]) * self.opinion(first, last, step)
                + self.knobs[3] * self.steps[step, STEP_ODDS]
                >> 3
            )
            + (self.knobs[5] if first == last else 0)
        )

    def judge(self, node: int) -> None:
        """Note how likely a new phrase is."""
        step = self.chart.links[node, STEP]
        output = self.steps[step, STEP_OUTPUT]
        toward = odds = self.steps[step, STEP_ODDS]
        if output >= 0:
            start = self.chart.links[node, START] - self.origin
            end = self.chart.links[node, END] - self.origin
            toward = self.network.score(start, end, output)
            odds = self.network.score(start, end, output + 1)
        self.chart.links[node, ODDS] = min(max(odds, -ODDS_LIMIT), ODDS_LIMIT)
        self.chart.values[node, STEP_ODDS_DOUBT] = self.doubts[self._entry(toward)]
        self.chart.values[node, PHRASE_DOUBT] = self.doubts[self._entry(odds)]
        if self.chart.confidence[node] != CERTAIN:
            self.chart.confidence[node] = self.chances[self._entry(odds)]

    def _entry(self, odds: int) -> int:
        return (min(max(odds, -ODDS_LIMIT), ODDS_LIMIT) + ODDS_LIMIT) // ODDS_STEP
