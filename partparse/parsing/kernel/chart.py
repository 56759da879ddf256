"""The nodes of a batch of sentences, and how a phrase gets its attributes from its children."""

from array import array

import cython

from partparse.grammar.features import LENGTHS
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.arrays import View, zeros
from partparse.phrases.model import Bracket

if not cython.compiled:
    from partparse.parsing.kernel.layout import *


class Chart:
    """Working memory for one thread, reused from batch to batch.

    A batch is a row of positions: tokens, with a sentence edge before, between and after the
    sentences. Node n is the token at position n. Phrases follow in the order they were built.
    `brackets` lists those that were not spliced, in the order in which they open.
    """

    def __init__(self) -> None:
        symbols = list(dict.fromkeys(layout.FIXED_SYMBOLS))
        lengths = array("i", [UNKNOWN] * (max(LENGTHS.values()) + 1))
        for name, fewest in LENGTHS.items():
            for tokens in range(fewest, len(lengths)):
                lengths[tokens] = symbols.index(name) + 1
        self.lengths = memoryview(lengths)
        self.reserve(1)

    def reserve(self, nodes: int) -> None:
        """Start over with room for this many nodes."""
        self.links, self.values = zeros("i", nodes, LINK_COLUMNS), zeros("H", nodes, VALUE_COLUMNS)
        self.starting = zeros("i", nodes + 1)  # the highest node that starts at a position
        self.ending = zeros("i", nodes + 1)
        self.brackets, self.confidence = zeros("i", nodes), zeros("i", nodes)
        self.heads = zeros("i", nodes)  # the position of a node's head token

    def load(self, types: View, positions: int, lexicon: View) -> None:
        """Begin a batch. Each position has a row of the lexicon, or 0 for a sentence edge."""
        if len(self.links) < 3 * positions:
            self.reserve(4 * positions)
        self.types, self.lexicon = types, lexicon
        self.positions = self.nodes = positions
        self.bracket_count = 0
        self._add_edge(0)

    def begin_sentence(self, start: int) -> int:
        """Make the tokens of the sentence at `start`, and return where it ends."""
        self.clock = 0
        end = start
        while self.types[end]:
            self._add_token(end)
            end += 1
        self.links[start, PREVIOUS] = self.links[end - 1, NEXT] = 0
        self._add_edge(end)
        return end

    def _add_edge(self, position: int) -> None:
        for column in range(VALUE_COLUMNS):
            self.values[position, column] = EDGE
        for column in range(LINK_COLUMNS):
            self.links[position, column] = 0
        self.starting[position] = self.ending[position + 1] = 0

    def _add_token(self, node: int) -> None:
        row = self.types[node]
        for column in range(LEXICON_COLUMNS):
            self.values[node, column] = self.lexicon[row, column]
        tag, word = self.lexicon[row, TAG], self.lexicon[row, WORD]
        self.set_tag(node, tag, self.lexicon[row, CLASS], NO_DOUBT)
        self.values[node, FIRST_WORD] = self.values[node, LAST_WORD] = word
        self.values[node, LAST_CHILD_WORD] = word
        self.values[node, LENGTH] = self.lengths[1]
        self.values[node, DOUBT] = self.values[node, OWN_DOUBT] = NO_DOUBT
        self.values[node, INNER_DOUBT] = NO_DOUBT
        self.values[node, STEP_ODDS_DOUBT] = self.values[node, PHRASE_DOUBT] = NO_DOUBT
        self._place(node, node, node + 1, node - 1, node + 1)
        self.links[node, FIRST] = self.links[node, LAST] = 0
        self.links[node, FATE] = PINNED  # a token has no bracket to give up
        self.heads[node] = node

    def set_tag(self, node: int, tag: int, tag_class: int, doubt: int) -> None:
        self.values[node, CLASS], self.values[node, TAG_DOUBT] = tag_class, doubt
        self.values[node, LABEL] = self.values[node, TAG] = tag
        self.values[node, FIRST_TAG] = self.values[node, LAST_TAG] = tag
        self.values[node, FIRST_CHILD] = self.values[node, LAST_CHILD] = tag

    def _place(self, node: int, start: int, end: int, left: int, right: int) -> None:
        self.links[node, START], self.links[node, END] = start, end
        self.links[node, PREVIOUS], self.links[node, NEXT] = left, right
        self.links[node, PARENT] = self.links[node, BELOW] = 0
        self.links[node, BORN] = self.clock
        self.values[node, USE_DOUBT] = EDGE
        self.starting[start] = self.ending[end] = node

    def build(self, first: int, steps: View, step: int) -> int:
        """Make one phrase over `first` and the elements after it."""
        node = self.nodes
        self.nodes += 1
        doubt = steps[step, STEP_DOUBT]
        own_doubt = inner_doubt = doubt
        tag_doubt = NO_DOUBT
        head = last = right = first
        for index in range(steps[step, STEP_WIDTH]):
            last, right = right, self.links[right, NEXT]
            self.links[last, PARENT] = node
            self.values[last, USE_DOUBT] = doubt
            inner_doubt = max(inner_doubt, self.values[last, INNER_DOUBT])
            tag_doubt = max(tag_doubt, self.values[last, TAG_DOUBT])
            if index == steps[step, STEP_HEAD]:
                head = last
            if steps[step, STEP_SPLICES] >> index & 1 and self.links[last, FATE] != PINNED:
                self.links[last, FATE] = SPLICED
                own_doubt = max(own_doubt, self.values[last, OWN_DOUBT])
        left = self.links[first, PREVIOUS]
        self._place(node, self.links[first, START], self.links[last, END], left, right)
        self.links[left, NEXT] = self.links[right, PREVIOUS] = node
        self.links[0, NEXT] = self.links[0, PREVIOUS] = 0  # beyond the edge is only the edge
        self.links[node, STEP] = step
        self.confidence[node] = steps[step, STEP_CONFIDENCE]
        self.links[node, FATE] = PINNED if self.confidence[node] == CERTAIN else STANDING
        self.values[node, CLASS] = self.values[node, LABEL] = steps[step, STEP_LABEL]
        self.values[node, DOUBT], self.values[node, OWN_DOUBT] = doubt, own_doubt
        self.values[node, INNER_DOUBT], self.values[node, TAG_DOUBT] = inner_doubt, tag_doubt
        self._describe(node, first, head, last)
        return node

    def _describe(self, node: int, first: int, head: int, last: int) -> None:
        self.heads[node] = self.heads[head]
        for column in range(SHAPE + 1 - TAG):
            self.values[node, TAG + column] = self.values[head, TAG + column]
        self.values[node, FIRST_TAG] = self.values[first, FIRST_TAG]
        self.values[node, FIRST_WORD] = self.values[first, FIRST_WORD]
        self.values[node, LAST_TAG] = self.values[last, LAST_TAG]
        self.values[node, LAST_WORD] = self.values[last, LAST_WORD]
        length = self.links[node, END] - self.links[node, START]
        self.values[node, LENGTH] = self.lengths[min(length, len(self.lengths) - 1)]
        first = self.links[first, FIRST] if self.links[first, FATE] == SPLICED else first
        last = self.links[last, LAST] if self.links[last, FATE] == SPLICED else last
        self.links[node, FIRST], self.links[node, LAST] = first, last
        self.values[node, FIRST_CHILD] = self.values[first, LABEL]
        self.values[node, LAST_CHILD] = self.values[last, LABEL]
        self.values[node, LAST_CHILD_WORD] = self.values[last, WORD]

    def end_sentence(self, start: int, end: int, first_phrase: int) -> None:
        """Settle the owner of each phrase, and list the brackets."""
        for node in range(self.nodes - 1, first_phrase - 1, -1):
            parent = self.links[node, PARENT]
            spliced = self.links[parent, FATE] == SPLICED
            self.links[node, OWNER] = self.links[parent, OWNER] if spliced else parent
        for node in range(first_phrase, self.nodes):
            if self.links[node, FATE] != SPLICED:
                continue
            # A phrase that grew leaves its old edges to its children.
            if self.starting[self.links[node, START]] == node:
                self.starting[self.links[node, START]] = self.links[node, FIRST]
            if self.ending[self.links[node, END]] == node:
                self.ending[self.links[node, END]] = self.links[node, LAST]
        for position in range(start, end):
            node = self.starting[position]
            while node >= first_phrase:
                self.brackets[self.bracket_count] = node
                self.bracket_count += 1
                node = self.links[node, FIRST]

    def standing(self, symbols: list[str], least: int) -> list[Bracket]:
        """The brackets that have at least this confidence."""
        found: list[Bracket] = []
        for index in range(self.bracket_count):
            node = self.brackets[index]
            if self.confidence[node] >= least:
                label, chance = symbols[self.values[node, LABEL] - 1], float(self.confidence[node])
                start, end = self.links[node, START], self.links[node, END]
                found.append((label, start, end, chance / CERTAIN, self.heads[node]))
        return found
