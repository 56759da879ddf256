"""What the guide's network means to the parser: tags, the odds of a match, and of a phrase."""

from importlib import import_module
from typing import TYPE_CHECKING, cast

import cython
from cython.cimports.libc.math import exp

from partparse.grammar.features import grade
from partparse.parsing.kernel.arrays import zeros
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.tables import Tables

if not cython.compiled:
    from partparse.parsing.kernel.layout import *

    if TYPE_CHECKING:
        from partparse.parsing.kernel.network import GuideNetwork

# Log odds, each the best of a few on held-out parts of an English and a Japanese treebank.
KEEPING = 128  # for a head that keeps its bracket, which can still be dissolved
ALONE = 128  # for a match of one element, which takes nothing from the matches above it
SAFE = 256  # above this, a phrase is not spliced into anything less likely


def _network(tables: Tables) -> "GuideNetwork":
    """Imported late: uncompiled it needs NumPy, which neither the build nor other grammars do."""
    return cast(
        "GuideNetwork", import_module("partparse.parsing.kernel.network").GuideNetwork(tables.guide)
    )


class GuideScorer:
    """Works on one sentence of a chart at a time. Odds are log odds, in 256ths."""

    def __init__(self, tables: Tables, chart: Chart) -> None:
        assert tables.guide and tables.guide_tags
        self.network, self.chart, self.steps = _network(tables), chart, tables.steps
        self.tags, self.tag_count = tables.guide_tags, len(tables.guide.tags)
        self.guesses = zeros("i", 0, GUESS_COLUMNS)
        self.chances, self.doubts = zeros("i", ODDS_ENTRIES), zeros("i", ODDS_ENTRIES)
        self.shares = zeros("i", ODDS_ENTRIES)  # of a tag that lies so far behind the best
        for entry in range(ODDS_ENTRIES):
            odds = exp((entry * ODDS_STEP - ODDS_LIMIT) * 1.0 / ODDS_ONE)
            self.chances[entry] = min(round(CERTAIN * odds / (1 + odds)), CERTAIN - 1)
            self.doubts[entry] = NO_DOUBT + grade(100 / (1 + odds))
            self.shares[entry] = round(65536 * exp(-entry * ODDS_STEP * 1.0 / ODDS_ONE))
        self.doubt_of = zeros("i", CERTAIN // 10 + 1)  # a confidence in thousandths
        for entry in range(len(self.doubt_of)):
            self.doubt_of[entry] = NO_DOUBT + max(grade(100 - entry / 10.0), 1)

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

    def opinion(self, first: int, head: int, last: int, step: int) -> int:
        """The odds that a rule's match, from one node to another, is a step of the true parse.

        `head` is the element at the step's STEP_HEAD. The answer stays the same until the next
        sentence is read.
        """
        top = step
        while self.steps[top, STEP_MORE]:
            top += 1
        output = self.steps[top, STEP_OUTPUT]
        if output < 0 or (first == last and self._repeats(first, top)):
            return self.steps[step, STEP_ODDS]
        start = self.chart.links[first, START] - self.origin
        end = self.chart.links[last, END] - self.origin
        odds = self.network.score(start, end, output)
        if top != step:
            return odds
        if self.chart.links[head, FATE] == PINNED:
            return odds
        # The span does not show whether the head keeps its bracket. The head's own odds do.
        keeps = self.chart.links[head, ODDS]
        if not self.steps[step, STEP_SPLICES]:
            return odds + min(keeps + KEEPING, 0)
        if keeps > SAFE and keeps > odds:
            return NEVER
        if first == last:  # another label over the same tokens has to be the better one
            old = self.steps[self.chart.links[head, STEP], STEP_OUTPUT]
            return odds - self.network.score(start, end, old) if old >= 0 else odds
        return odds - max(keeps + KEEPING, 0)

    def weigh(self, first: int, head: int, last: int, step: int) -> int:
        """The mean of that and the rule's own odds, as an entry of a table; -1 for `NEVER`."""
        odds = self.opinion(first, head, last, step)
        if odds == NEVER:
            return -1
        return self._entry((odds + self.steps[step, STEP_ODDS] >> 1) + ALONE * (first == last))

    def judge(self, node: int) -> None:
        """Note how likely a new phrase is."""
        step = self.chart.links[node, STEP]
        output = self.steps[step, STEP_OUTPUT]
        toward = odds = self.steps[step, STEP_ODDS]
        child = self.chart.links[node, FIRST]
        alone = child == self.chart.links[node, LAST]
        if output >= 0 and not (alone and self._repeats(child, step)):
            start = self.chart.links[node, START] - self.origin
            end = self.chart.links[node, END] - self.origin
            toward = self.network.score(start, end, output)
            odds = self.network.score(start, end, output + 1)
        self.chart.links[node, ODDS] = min(max(odds, -ODDS_LIMIT), ODDS_LIMIT)
        self.chart.values[node, STEP_ODDS_DOUBT] = self.doubts[self._entry(toward)]
        self.chart.values[node, PHRASE_DOUBT] = self.doubts[self._entry(odds)]
        if self.chart.confidence[node] != CERTAIN:
            self.chart.confidence[node] = self.chances[self._entry(odds)]

    def _repeats(self, node: int, step: int) -> bool:
        """Whether a step's label is over a node's tokens already. The guide cannot count them."""
        while self.chart.links[node, FIRST]:
            if self.chart.values[node, LABEL] == self.steps[step, STEP_LABEL]:
                return True
            if self.chart.links[node, FIRST] != self.chart.links[node, LAST]:
                break
            node = self.chart.links[node, FIRST]
        return False

    def _entry(self, odds: int) -> int:
        return (min(max(odds, -ODDS_LIMIT), ODDS_LIMIT) + ODDS_LIMIT) // ODDS_STEP
