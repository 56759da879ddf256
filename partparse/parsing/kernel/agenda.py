"""The agenda: which place of a sentence the parser turns to next.

Each place that starts an element is in the queue of one tier: that of its best match, or the one
after the last if it has none. Tier 0 also holds the places that wait to be examined, so that none
is passed over. A place waits again only when an element that its rules looked at has changed.
"""

import cython

from partparse.parsing.kernel.arrays import bit_numbers, zeros
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.tables import Tables

if not cython.compiled:
    from partparse.parsing.kernel.layout import *


class Agenda:
    """Keeps a queue of places for each tier, for one sentence at a time."""

    def __init__(self, tables: Tables, chart: Chart) -> None:
        self.chart, self.tiers, self.longest = chart, tables.tiers, tables.longest
        self.entries = zeros("i", 0, ENTRY_COLUMNS)  # [place, column]
        self.sizes = zeros("i", self.tiers + 1)  # [tier] -> how many places its queue holds
        self.bit_numbers = bit_numbers()

    def load(self, positions: int) -> None:
        """Make room for a batch with this many positions."""
        if len(self.entries) <= positions:
            self.entries = zeros("i", 2 * positions, ENTRY_COLUMNS)
            # [place // 64, tier] -> a bit for each of 64 places
            self.queues = zeros("Q", positions // 32 + 1, self.tiers + 1)

    def begin_sentence(self, start: int, end: int) -> None:
        """Make every token between two positions wait to be examined."""
        self.origin, self.words = start, (end - start) // 64 + 1
        for tier in range(self.tiers + 1):
            self.sizes[tier] = 0
            for word in range(self.words):
                self.queues[word, tier] = 0
        for place in range(end - start):
            self.entries[place, ENTRY_TIER], self.entries[place, ENTRY_CYCLED] = self.tiers, False
            self.move(place, 0)

    def move(self, place: int, tier: int) -> None:
        """Move a place to the queue of a tier."""
        old_tier = self.entries[place, ENTRY_TIER]
        if old_tier == tier:
            return
        bit = 1  # in two statements, so that C shifts 64 bits
        bit <<= place & 63
        self.queues[place >> 6, old_tier] &= ~bit
        self.queues[place >> 6, tier] |= bit
        self.sizes[old_tier] -= 1
        self.sizes[tier] += 1
        self.entries[place, ENTRY_TIER] = tier

    def next_place(self, cursor: int) -> int:
        """Return the best tier's first place from `cursor` on, wrapping around; -1 if none."""
        tier = 0
        while not self.sizes[tier]:
            tier += 1
            if tier == self.tiers:
                return -1
        word = cursor >> 6
        bits = self.queues[word, tier] >> (cursor & 63) << (cursor & 63)
        while not bits:
            word = word + 1 if word + 1 < self.words else 0
            bits = self.queues[word, tier]
        return word * 64 + self.bit_numbers[(bits & ~(bits - 1)) % 67]

    def add_phrase(self, node: int, first: int, width: int) -> None:
        """Update the queues for a new phrase, which replaced `width` elements from `first` on."""
        child = first
        for _ in range(width - 1):
            child = self.chart.links[child, NEXT]
            self.move(self._place(child), self.tiers)
        self.move(self._place(node), 0)
        other = node
        for distance in range(1, self.longest + CONTEXT):
            other = self.chart.links[other, PREVIOUS]
            if not other:
                break
            if self.entries[self._place(other), ENTRY_LAST_SEEN] >= CONTEXT + distance:
                self.move(self._place(other), 0)
        other = node
        for distance in range(1, CONTEXT + 1):
            other = self.chart.links[other, NEXT]
            if not other:
                break
            if self.entries[self._place(other), ENTRY_FIRST_SEEN] <= CONTEXT - distance:
                self.move(self._place(other), 0)

    def _place(self, node: int) -> int:
        return self.chart.links[node, START] - self.origin
