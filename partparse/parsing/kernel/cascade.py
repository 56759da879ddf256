"""Matching users' patterns, all at once, as automata with a bit for each state.

For each element, `readers[place, word]` has the states that can read it, and `live[place, word]`
those of them from which the rest of the pattern matches too. For `JJ{*} NN` over "JJ NN JJ", the
state of JJ reads both adjectives, but is live only at the first.

`live` follows from that of the next element, so one pass from the right finds every match, and a
match is then read off without backtracking. A new phrase changes `live` only as far to the left as
it makes a difference. The place after a sentence's last token stands for the sentence edge.
"""

import cython

from partparse.parsing.kernel.arrays import bit_numbers, zeros
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.tables import Tables

if not cython.compiled:
    from partparse.parsing.kernel.layout import *


class Cascade:
    """Finds the next match of a pattern.

    `priorities` is a tournament tree. Entry `leaves + place` is the highest priority of a rule that
    may match there, and entry n is the greater of 2n and 2n + 1. So entry 1 is 0 if nothing
    matches.
    """

    def __init__(self, tables: Tables, chart: Chart) -> None:
        assert tables.patterns
        self.chart, self.steps, patterns = chart, tables.steps, tables.patterns
        self.tested, self.rows = patterns.tested, patterns.rows
        self.masks, self.sets = patterns.masks, patterns.sets
        self.arcs, self.states, self.rules = patterns.arcs, patterns.states, patterns.rules
        self.words = len(patterns.sets)
        self.max_left = max(
            [patterns.rules[rule, RULE_LEFT] for rule in range(len(patterns.rules))]
        )
        self.readers, self.priorities = zeros("Q", 0, self.words), zeros("i", 2)
        self.bit_numbers = bit_numbers()

    def load(self, positions: int) -> None:
        """Make room for a batch. `priorities` needs clearing only after an unfinished one."""
        if len(self.readers) <= positions or self.priorities[1]:
            self.readers = zeros("Q", 2 * positions, self.words)
            self.live = zeros("Q", 2 * positions, self.words)
            self.priorities = zeros("i", 8 * positions)

    def begin_sentence(self, start: int, end: int) -> None:
        self.origin, self.edge_place, self.leaves = start, end - start, 1
        self.budget, self.vetoed = LONGEST_VETO * self.edge_place, False
        while self.leaves < self.edge_place:
            self.leaves *= 2
        for word in range(self.words):
            self.readers[self.edge_place, word] = self.sets[word, SET_EDGE_READERS]
            self.live[self.edge_place, word] = self.sets[word, SET_EDGE_LIVE]
        for node in range(end - 1, start - 1, -1):
            self._find_readers(node)
            self._update_live(node, False)
        for node in range(start, end):
            self._update_priority(node)

    def add_phrase(self, node: int) -> None:
        """Update the states and priorities around a new phrase."""
        self._find_readers(node)
        other, distance, changed = node, 0, True
        # A match that a null rule vetoed may be free to fire, although its own states are the same.
        while other and (changed or (self.vetoed and distance <= LONGEST_VETO + CONTEXT)):
            # Rules could be made to flip a long run again and again. Once the budget is spent,
            # far elements only lose states, so that time stays linear.
            far = distance > LONGEST_VETO
            self.budget -= far and self.budget > 0
            changed = self._update_live(other, far and self.budget == 0)
            self._update_priority(other)
            other, distance = self.chart.links[other, PREVIOUS], distance + 1
        other = self.chart.links[node, NEXT]
        for _ in range(self.max_left):
            if other:
                self._update_priority(other)
                other = self.chart.links[other, NEXT]

    def next_match(self) -> int:
        """Return the first element of the leftmost match of the highest priority, or 0.

        Its rule is left in `rule`.
        """
        while self.priorities[1]:
            index = 1
            while index < self.leaves:
                index = 2 * index + (self.priorities[2 * index] != self.priorities[1])
            node, priority = self.chart.starting[self.origin + index - self.leaves], 0
            if not self.chart.links[node, PARENT]:
                priority = self._choose(node)
            if priority == self.priorities[1]:
                return node
            # The entry was an upper bound: the element is gone, or its match is forbidden.
            self._set_priority(index - self.leaves, priority)
        return 0

    def forbidden(self, node: int) -> int:
        """Return a set of bits: bit n says that a null rule forbids n elements from `node` on.

        Bit 0 says that a null rule can start with this node, and so may match once its neighbours
        change.
        """
        widths = 0
        for word in range(self.words):
            nulls = self.readers[self._place(node), word] & self.sets[word, SET_NULLS]
            widths |= nulls != 0
            nulls &= self.live[self._place(node), word]
            while nulls:
                rule = self.states[self._lowest(word, nulls), STATE_RULE]
                nulls &= ~self._initial_states(rule)
                if self._left_matches(rule, node):
                    widths |= self._widths(rule, node)
        return widths

    def next_state(self, rule: int, node: int, state: int) -> int:
        """Return the state in which a rule reads `node`, or -1 if its substring has ended.

        `state` is the one that read the element before, or -1 at the start of the match.
        """
        word = self.rules[rule, RULE_START] >> 6
        bits = self.arcs[state, ARC_NEXT] if state >= 0 else self._initial_states(rule)
        bits &= self.sets[word, SET_INSIDE] & self.live[self._place(node), word]
        return self._lowest(word, bits) if bits else -1

    def _place(self, node: int) -> int:
        return self.chart.links[node, START] - self.origin if node else self.edge_place

    def _lowest(self, word: int, bits: int) -> int:
        """Return the lowest state among the `bits` of a word."""
        return word * 64 + self.bit_numbers[(bits & ~(bits - 1)) % 67]

    def _initial_states(self, rule: int) -> int:
        return self.arcs[self.rules[rule, RULE_START], ARC_INITIAL]

    def _value(self, node: int, column: int) -> int:
        """Return an attribute as patterns see it: with real labels, not those they count as."""
        if node >= self.chart.positions and column in (FIRST_CHILD, LAST_CHILD):
            node, column = self.chart.links[node, FIRST if column == FIRST_CHILD else LAST], LABEL
        if node >= self.chart.positions and column in (CLASS, LABEL):
            return self.steps[self.chart.links[node, STEP], STEP_LABEL]
        return self.chart.values[node, column]

    def _find_readers(self, node: int) -> None:
        place = self._place(node)
        for word in range(self.words):
            bits = self.sets[word, SET_ALL]
            for test in range(len(self.tested)):
                bits &= self.masks[self.rows[test, self._value(node, self.tested[test])], word]
            self.readers[place, word] = bits

    def _update_live(self, node: int, only_remove: bool) -> bool:
        """Compute an element's live states from the next one's, and tell whether they changed."""
        place, after = self._place(node), self.chart.links[node, END] - self.origin
        changed = False
        for word in range(self.words):
            bits, ahead = self.sets[word, SET_FINAL], self.live[after, word]
            ahead &= self.sets[word, SET_SUCCESSORS] if self.readers[place, word] else 0
            while ahead:
                bits |= self.arcs[self._lowest(word, ahead), ARC_PREVIOUS]
                ahead &= ahead - 1
            bits &= self.readers[place, word]
            if only_remove:
                bits &= self.live[place, word]
            changed |= bits != self.live[place, word]
            self.live[place, word] = bits
        return changed

    def _left_matches(self, rule: int, node: int) -> bool:
        """Tell whether the elements before `node` pass a rule's tests of its left neighbours."""
        state = self.rules[rule, RULE_START]
        for _ in range(self.rules[rule, RULE_LEFT]):
            node, state = self.chart.links[node, PREVIOUS], state - 1
            if not self.readers[self._place(node), state >> 6] >> (state & 63) & 1:
                return False
        return True

    def _update_priority(self, node: int) -> None:
        """Enter the priority of the first building rule that matches from `node` on."""
        place = self._place(node)
        for word in range(self.words):
            bits = self.live[place, word] & self.sets[word, SET_BUILDERS]
            while bits:
                rule = self.states[self._lowest(word, bits), STATE_RULE]
                if self._left_matches(rule, node):
                    self._set_priority(place, self.rules[rule, RULE_PRIORITY])
                    return
                bits &= bits - 1
        self._set_priority(place, 0)

    def _set_priority(self, place: int, priority: int) -> None:
        index = self.leaves + place
        while index and self.priorities[index] != priority:
            self.priorities[index] = priority
            priority, index = max(priority, self.priorities[index ^ 1]), index >> 1

    def _choose(self, node: int) -> int:
        """Set `rule` to the longest allowed match of the highest priority. Return that, or 0."""
        priority = longest = forbidden = 0
        for word in range(self.words):
            bits = self.sets[word, SET_BUILDERS] | self.sets[word, SET_NULLS]
            bits &= self.live[self._place(node), word]
            while bits:
                rule = self.states[self._lowest(word, bits), STATE_RULE]
                bits &= ~self._initial_states(rule)
                if self.rules[rule, RULE_PRIORITY] < priority:
                    return priority
                if not self._left_matches(rule, node):
                    continue
                if self.rules[rule, RULE_STEP] < 0:
                    forbidden |= self._widths(rule, node)
                    continue
                width = self._width(rule, node)
                if forbidden >> width & 1:
                    self.vetoed = True
                elif width > longest and (width > 1 or not self._has_label(node, rule)):
                    self.rule, priority, longest = rule, self.rules[rule, RULE_PRIORITY], width
        return priority

    def _width(self, rule: int, node: int) -> int:
        """Return the width of a rule's match, counted only as far as `LONGEST_VETO` + 1."""
        width, state = 0, self.next_state(rule, node, -1)
        while state >= 0 and width <= LONGEST_VETO:
            width, node = width + 1, self.chart.links[node, NEXT]
            state = self.next_state(rule, node, state)
        return width

    def _widths(self, rule: int, node: int) -> int:
        """Return a set of bits: bit n says that the rule matches n elements from `node` on."""
        word, widths, bit = self.rules[rule, RULE_START] >> 6, 0, 1
        bits = self._initial_states(rule) & self.live[self._place(node), word]
        for _ in range(LONGEST_VETO):
            if not bits:
                break
            ends, ahead, bit = bits & self.sets[word, SET_FINAL], 0, bit << 1
            while bits:
                ahead |= self.arcs[self._lowest(word, bits), ARC_NEXT]
                bits &= bits - 1
            node = self.chart.links[node, NEXT]
            ahead &= self.live[self._place(node), word]
            bits = ahead & self.sets[word, SET_INSIDE]
            if ends or ahead != bits:  # the pattern ends, or goes on to a right neighbour
                widths |= bit
        return widths

    def _has_label(self, node: int, rule: int) -> bool:
        """Tell whether the rule's label has stood over these tokens before. This ends cycles."""
        while node >= self.chart.positions:
            if self._value(node, LABEL) == self.rules[rule, RULE_LABEL]:
                return True
            node = self.chart.links[node, BELOW]
        return False
