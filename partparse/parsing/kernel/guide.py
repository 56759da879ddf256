"""Turning the outputs of the guide's network into tags, and odds of matches and phrases."""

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

# Log odds in 256ths, tuned on held-out parts of an English and a Japanese treebank.
KEEP_HEAD_BONUS = 128  # for a head that keeps its bracket, which can still be dissolved
UNARY_BONUS = 128  # for a match of one element, which takes nothing from the matches above it
PROTECTED_ODDS = 256  # a phrase above this is not spliced into anything less likely
# These two are for an open rule that wraps one element in a new bracket, and were tuned on English.
WRAP_BONUS = 512  # if the guide expects that bracket
MIN_WRAP_ODDS = -1024  # below this, the bracket would only be built to be dissolved
TAG_SLOTS = 4096  # a power of two, and no fewer than the tags that a guide may have


def _load_network(tables: Tables) -> "GuideNetwork":
    """Import the network late: uncompiled, it needs NumPy, which the build does without."""
    return cast(
        "GuideNetwork", import_module("partparse.parsing.kernel.network").GuideNetwork(tables.guide)
    )


class GuideScorer:
    """Scores one sentence of a chart at a time. All odds are log odds, in 256ths."""

    def __init__(self, tables: Tables, chart: Chart) -> None:
        assert tables.guide and tables.guide_tags
        self.network, self.chart, self.steps = _load_network(tables), chart, tables.steps
        self.tags, self.tag_count = tables.guide_tags, len(tables.guide.tags)
        self.guesses = zeros("i", 0, GUESS_COLUMNS)  # [position, column]
        # [entry for some log odds] -> their confidence, and the symbol of their grade of doubt
        self.confidences, self.doubts = zeros("i", ODDS_ENTRIES), zeros("i", ODDS_ENTRIES)
        # [margin // ODDS_STEP] -> exp(-margin) in 65536ths, for the softmax over tags
        self.tag_weights = zeros("i", ODDS_ENTRIES)
        for entry in range(ODDS_ENTRIES):
            odds = exp((entry * ODDS_STEP - ODDS_LIMIT) * 1.0 / ODDS_ONE)
            self.confidences[entry] = min(round(CERTAIN * odds / (1 + odds)), CERTAIN - 1)
            self.doubts[entry] = NO_DOUBT + grade(100 / (1 + odds))
            self.tag_weights[entry] = round(65536 * exp(-entry * ODDS_STEP * 1.0 / ODDS_ONE))
        self.tag_doubts = zeros("i", CERTAIN // 10 + 1)  # [confidence // 10] -> symbol
        for entry in range(len(self.tag_doubts)):
            self.tag_doubts[entry] = NO_DOUBT + max(grade(100 - entry / 10.0), 1)

    def load(self, tagging: bool) -> None:
        """Begin the chart's batch. With `tagging`, its tokens have no tags yet."""
        longest = start = 0
        for position in range(self.chart.positions):
            if not self.chart.types[position]:
                longest, start = max(longest, position - start), position
        self.network.load(self.chart.types, self.chart.lexicon, longest)
        self.tagging = tagging
        if tagging and len(self.guesses) < self.chart.positions:
            self.guesses = zeros("i", 2 * self.chart.positions, GUESS_COLUMNS)

    def begin_sentence(self, start: int, end: int) -> None:
        """Run the network over the tokens between two positions, and tag them if need be."""
        self.origin = start
        self.network.read(start, end)
        if self.tagging:
            self.network.read_tags(end - start)
            for position in range(start, end):
                self._choose_tag(position, position - start)

    def _choose_tag(self, position: int, row: int) -> None:
        """Give a token its likeliest tag, by a softmax over a row of the network's tag scores."""
        # Each score is ranked with its tag's number in the low bits, which needs no branches.
        first = second = -65536 * TAG_SLOTS + TAG_SLOTS - 1
        for tag in range(self.tag_count):
            ranked = self.network.tag_scores[row, tag] * TAG_SLOTS + TAG_SLOTS - 1 - tag
            second, first = max(second, min(first, ranked)), max(first, ranked)
        best, runner_up = ~first & TAG_SLOTS - 1, ~second & TAG_SLOTS - 1
        top, total = self.network.tag_scores[row, best], 0
        for tag in range(self.tag_count):
            margin = min(top - self.network.tag_scores[row, tag], 2 * ODDS_LIMIT)
            total += self.tag_weights[margin // ODDS_STEP]
        confidence = CERTAIN * 65536 // total
        self.guesses[position, GUESS_TAG], self.guesses[position, GUESS_RIVAL] = best, runner_up
        self.guesses[position, GUESS_CONFIDENCE] = confidence
        doubt = self.tag_doubts[confidence // 10]
        symbol, tag_class = self.tags[best, GUIDE_TAG_SYMBOL], self.tags[best, GUIDE_TAG_CLASS]
        self.chart.set_tag(position, symbol, tag_class, doubt)

    def opinion(self, first: int, head: int, last: int, step: int) -> int:
        """Return the guide's odds that a match is a step of the true parse, or `NEVER`.

        The match runs from node `first` to node `last`, `step` is its rule's first, and `head` is
        the element at that step's STEP_HEAD. The answer holds until the next sentence begins.
        """
        top = step
        while self.steps[top, STEP_MORE]:
            top += 1
        output = self.steps[top, STEP_OUTPUT]
        if output < 0 or (first == last and self._repeats_label(first, top)):
            return self.steps[step, STEP_ODDS]
        start = self.chart.links[first, START] - self.origin
        end = self.chart.links[last, END] - self.origin
        odds = self.network.score(start, end, output)
        if top != step:  # in a nested structure, `head` need not be the head of the top phrase
            return odds
        if self.chart.links[head, FATE] == PINNED:
            return odds
        # The span does not show whether the head keeps its bracket. The head's own odds do.
        head_odds = self.chart.links[head, ODDS]
        if not self.steps[step, STEP_SPLICES]:
            return odds + min(head_odds + KEEP_HEAD_BONUS, 0)
        if head_odds > PROTECTED_ODDS and head_odds > odds:
            return NEVER
        if first == last:  # another label over the same tokens has to be the better one
            old_output = self.steps[self.chart.links[head, STEP], STEP_OUTPUT]
            return odds - self.network.score(start, end, old_output) if old_output >= 0 else odds
        return odds - max(head_odds + KEEP_HEAD_BONUS, 0)

    def weigh(self, first: int, head: int, last: int, step: int) -> int:
        """Return the odds by which a match is ranked, as a table entry, or -1 if it may not fire.

        They are mostly the mean of `opinion` and the rule's odds.
        """
        odds = self.opinion(first, head, last, step)
        if odds == NEVER:
            return -1
        if first == last and self.steps[step, STEP_OPEN] and not self.steps[step, STEP_SPLICES]:
            # Such a rule has a small share, so a longer match would take the element away first.
            if odds > 0:
                return self._entry(odds + WRAP_BONUS)
            # A token needs even a poor guess, for the phrases above it. A phrase does not.
            if odds < MIN_WRAP_ODDS and self.chart.links[first, FIRST]:
                return -1
        return self._entry(
            (odds + self.steps[step, STEP_ODDS] >> 1) + UNARY_BONUS * (first == last)
        )

    def score_phrase(self, node: int) -> None:
        """Set a new phrase's odds, confidence and doubts from the guide's scores."""
        step = self.chart.links[node, STEP]
        output = self.steps[step, STEP_OUTPUT]
        step_odds = odds = self.steps[step, STEP_ODDS]
        child = self.chart.links[node, FIRST]
        unary = child == self.chart.links[node, LAST]
        if output >= 0 and not (unary and self._repeats_label(child, step)):
            start = self.chart.links[node, START] - self.origin
            end = self.chart.links[node, END] - self.origin
            step_odds = self.network.score(start, end, output)
            odds = self.network.score(start, end, output + TO_PHRASE_OUTPUT)
        self.chart.links[node, ODDS] = min(max(odds, -ODDS_LIMIT), ODDS_LIMIT)
        self.chart.values[node, STEP_ODDS_DOUBT] = self.doubts[self._entry(step_odds)]
        self.chart.values[node, PHRASE_DOUBT] = self.doubts[self._entry(odds)]
        if self.chart.confidence[node] != CERTAIN:
            self.chart.confidence[node] = self.confidences[self._entry(odds)]

    def _repeats_label(self, node: int, step: int) -> bool:
        """Tell whether a step would put the same label over a node's tokens twice.

        The guide scores a span and a label, so it cannot tell the second bracket from the first.
        """
        while self.chart.links[node, FIRST]:
            if self.chart.values[node, LABEL] == self.steps[step, STEP_LABEL]:
                return True
            if self.chart.links[node, FIRST] != self.chart.links[node, LAST]:
                break
            node = self.chart.links[node, FIRST]
        return False

    def _entry(self, odds: int) -> int:
        """Return the index for some odds in a table with `ODDS_ENTRIES` entries."""
        return (min(max(odds, -ODDS_LIMIT), ODDS_LIMIT) + ODDS_LIMIT) // ODDS_STEP
