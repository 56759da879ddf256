"""People's rules: patterns that are all matched at once, with a bit for each state.

For each element, `fits` has the states that can read it, and `reach` those of them from which the
rest of the pattern matches too. `reach` follows from that of the next element, so one pass from
the right finds every match, and a match is then read off without backtracking. A new phrase
changes `reach` only as far to the left as it makes a difference.

A `place` is a position counted from its sentence's start. The place after the last is the edge.
"""

import cython

from partparse.parsing.kernel.arrays import bit_numbers, zeros
from partparse.parsing.kernel.chart import Chart
from partparse.parsing.kernel.tables import Tables

if not cython.compiled:
    from partparse.parsing.kernel.layout import *


class Cascade:
    """Finds the next match. `turns` is a tournament tree over the places, of the best turn."""

    def __init__(self, tables: Tables, chart: Chart) -> None:
        assert tables.patterns
        self.chart, self.steps, own = chart, tables.steps, tables.patterns
        self.tested, self.rows, self.masks, self.sets = own.tested, own.rows, own.masks, own.sets
        self.arcs, self.states, self.rules = own.arcs, own.states, own.rules
        self.words = len(own.sets)
        self.most_left = max([own.rules[rule, RULE_LEFT] for rule in range(len(own.rules))])
        self.fits, self.turns = zeros("Q", 0, self.words), zeros("i", 2)
        self.lowest_bit = bit_numbers()

    def load(self, positions: int) -> None:
        """Begin a batch. A sentence that was parsed to its end leaves `turns` empty."""
        if len(self.fits) <= positions or self.turns[1]:
            self.fits = zeros("Q", 2 * positions, self.words)
            self.reach = zeros("Q", 2 * positions, self.words)
            self.turns = zeros("i", 8 * positions)

    def begin_sentence(self, start: int, end: int) -> None:
        self.origin, self.edge, self.leaves = start, end - start, 1
        self.budget, self.vetoed = LONGEST_VETO * self.edge, False
        while self.leaves < self.edge:
            self.leaves *= 2
        for word in range(self.words):
            self.fits[self.edge, word] = self.sets[word, SET_EDGE_FITS]
            self.reach[self.edge, word] = self.sets[word, SET_EDGE_REACH]
        for node in range(end - 1, start - 1, -1):
            self._describe(node)
            self._connect(node, False)
        for node in range(start, end):
            self._rank(node)

    def notice(self, node: int) -> None:
        """Take in a new phrase."""
        self._describe(node)
        other, distance, changed = node, 0, True
        while other and (changed or (self.vetoed and distance <= LONGEST_VETO + CONTEXT)):
            # Rules could be made to flip a long run again and again. Once the budget is spent,
            # far elements only lose states, so that time stays linear.
            far = distance > LONGEST_VETO
            self.budget -= far and self.budget > 0
            changed = self._connect(other, far and self.budget == 0)
            self._rank(other)
            other, distance = self.chart.links[other, PREVIOUS], distance + 1
        other = self.chart.links[node, NEXT]
        for _ in range(self.most_left):
            if other:
                self._rank(other)
                other = self.chart.links[other, NEXT]

    def next_match(self) -> int:
        """The first element of the leftmost match of the best turn, or 0. `rule` is its rule."""
        while self.turns[1]:
            index = 1
            while index < self.leaves:
                index = 2 * index + (self.turns[2 * index] != self.turns[1])
            node, turn = self.chart.starting[self.origin + index - self.leaves], 0
            if not self.chart.links[node, PARENT]:
                turn = self._choose(node)
            if turn == self.turns[1]:
                return node
            self._enter(index - self.leaves, turn)
        return 0

    def forbidden(self, node: int) -> int:
        """A bit for each width that null rules forbid from here. Bit 0: one might, later."""
        widths = 0
        for word in range(self.words):
            nulls = self.fits[self._place(node), word] & self.sets[word, SET_NULLS]
            widths |= nulls != 0
            nulls &= self.reach[self._place(node), word]
            while nulls:
                rule = self.states[self._lowest(word, nulls), STATE_RULE]
                nulls &= ~self._first_states(rule)
                if self._left_fits(rule, node):
                    widths |= self._widths(rule, node)
        return widths

    def read(self, rule: int, node: int, state: int) -> int:
        """The state in which a rule reads an element after `state`, or first after -1; or -1."""
        word = self.rules[rule, RULE_START] >> 6
        bits = self.arcs[state, ARC_NEXT] if state >= 0 else self._first_states(rule)
        bits &= self.sets[word, SET_INSIDE] & self.reach[self._place(node), word]
        return self._lowest(word, bits) if bits else -1

    def _place(self, node: int) -> int:
        return self.chart.links[node, START] - self.origin if node else self.edge

    def _lowest(self, word: int, bits: int) -> int:
        return word * 64 + self.lowest_bit[(bits & ~(bits - 1)) % 67]

    def _first_states(self, rule: int) -> int:
        return self.arcs[self.rules[rule, RULE_START], ARC_FIRST]

    def _value(self, node: int, column: int) -> int:
        """People's rules see a phrase's own label, not the one that it counts as."""
        if node >= self.chart.positions and FIRST_CHILD <= column <= LAST_CHILD:
            node, column = self.chart.links[node, FIRST if column == FIRST_CHILD else LAST], LABEL
        if node >= self.chart.positions and column <= LABEL:
            return self.steps[self.chart.links[node, STEP], STEP_LABEL]
        return self.chart.values[node, column]

    def _describe(self, node: int) -> None:
        place = self._place(node)
        for word in range(self.words):
            bits = self.sets[word, SET_ALL]
            for test in range(len(self.tested)):
                bits &= self.masks[self.rows[test, self._value(node, self.tested[test])], word]
            self.fits[place, word] = bits

    def _connect(self, node: int, only_lose: bool) -> bool:
        """Work out `reach` from the next element's, and tell whether it changed."""
        place, after = self._place(node), self.chart.links[node, END] - self.origin
        changed = False
        for word in range(self.words):
            bits, ahead = self.sets[word, SET_LAST], self.reach[after, word]
            ahead &= self.sets[word, SET_LED_TO] if self.fits[place, word] else 0
            while ahead:
                bits |= self.arcs[self._lowest(word, ahead), ARC_PREVIOUS]
                ahead &= ahead - 1
            bits &= self.fits[place, word]
            if only_lose:
                bits &= self.reach[place, word]
            changed |= bits != self.reach[place, word]
            self.reach[place, word] = bits
        return changed

    def _left_fits(self, rule: int, node: int) -> bool:
        """The states of the left neighbours lie just below a rule's others."""
        state = self.rules[rule, RULE_START]
        for _ in range(self.rules[rule, RULE_LEFT]):
            node, state = self.chart.links[node, PREVIOUS], state - 1
            if not self.fits[self._place(node), state >> 6] >> (state & 63) & 1:
                return False
        return True

    def _rank(self, node: int) -> None:
        """Enter the turn of the first rule that would build something from here."""
        place = self._place(node)
        for word in range(self.words):
            bits = self.reach[place, word] & self.sets[word, SET_BUILDERS]
            while bits:
                rule = self.states[self._lowest(word, bits), STATE_RULE]
                if self._left_fits(rule, node):
                    self._enter(place, self.rules[rule, RULE_TURN])
                    return
                bits &= bits - 1
        self._enter(place, 0)

    def _enter(self, place: int, turn: int) -> None:
        index = self.leaves + place
        while index and self.turns[index] != turn:
            self.turns[index] = turn
            turn, index = max(turn, self.turns[index ^ 1]), index >> 1

    def _choose(self, node: int) -> int:
        """Set `rule` to the longest match from here of the best turn, and return that, or 0."""
        turn = longest = forbidden = 0
        for word in range(self.words):
            bits = self.sets[word, SET_BUILDERS] | self.sets[word, SET_NULLS]
            bits &= self.reach[self._place(node), word]
            while bits:
                rule = self.states[self._lowest(word, bits), STATE_RULE]
                bits &= ~self._first_states(rule)
                if self.rules[rule, RULE_TURN] < turn:
                    return turn
                if not self._left_fits(rule, node):
                    continue
                if self.rules[rule, RULE_STEP] < 0:
                    forbidden |= self._widths(rule, node)
                    continue
                width = self._width(rule, node)
                if forbidden >> width & 1:
                    self.vetoed = True
                elif width > longest and (width > 1 or not self._has_label(node, rule)):
                    self.rule, turn, longest = rule, self.rules[rule, RULE_TURN], width
        return turn

    def _width(self, rule: int, node: int) -> int:
        """Of a rule's match, counted only until no null rule could forbid it."""
        width, state = 0, self.read(rule, node, -1)
        while state >= 0 and width <= LONGEST_VETO:
            width, node = width + 1, self.chart.links[node, NEXT]
            state = self.read(rule, node, state)
        return width

    def _widths(self, rule: int, node: int) -> int:
        """A bit for the width of each match of a rule from here."""
        word, widths, bit = self.rules[rule, RULE_START] >> 6, 0, 1
        bits = self._first_states(rule) & self.reach[self._place(node), word]
        for _ in range(LONGEST_VETO):
            if not bits:
                break
            ends, ahead, bit = bits & self.sets[word, SET_LAST], 0, bit << 1
            while bits:
                ahead |= self.arcs[self._lowest(word, bits), ARC_NEXT]
                bits &= bits - 1
            node = self.chart.links[node, NEXT]
            ahead &= self.reach[self._place(node), word]
            bits = ahead & self.sets[word, SET_INSIDE]
            if ends or ahead != bits:  # the rest are states of a right neighbour
                widths |= bit
        return widths

    def _has_label(self, node: int, rule: int) -> bool:
        """Whether a phrase over these tokens already has the rule's label. That ends cycles."""
        while node >= self.chart.positions:
            if self._value(node, LABEL) == self.rules[rule, RULE_LABEL]:
                return True
            node = self.chart.links[node, BELOW]
        return False
