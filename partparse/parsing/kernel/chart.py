"""The nodes of a batch of sentences, and how a phrase gets its attributes from its children."""

from array import array

import cython

from partparse.grammar.features import LENGTHS
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.arrays import View, copied, zeros
from partparse.phrases.model import Bracket

if not cython.compiled:
    from partparse.parsing.kernel.layout import *


class Chart:
    """Holds the nodes of one batch. Each thread has its own, and reuses it.

    A batch is a row of positions: tokens, with a sentence edge before, between and after the
    sentences. Node n is the token at position n. Phrases follow in the order they were built.

        values[node, column]  its attributes, as symbols; `layout` explains the columns
        links[node, column]   its span, neighbours, children and parent
        confidence[node]      from 0 to CERTAIN, for a phrase
        heads[node]           the position of its head token
        starting[position]    the highest node that starts there
        ending[position]      the highest node that ends there
        brackets[index]       the `bracket_count` unspliced phrases, in the order they open
        clock                 how many rules have fired in this sentence
    """

    def __init__(self) -> None:
        symbols = list(dict.fromkeys(layout.FIXED_SYMBOLS))
        length_symbols = array("i", [UNKNOWN] * (max(LENGTHS.values()) + 1))
        for name, fewest in LENGTHS.items():
            for tokens in range(fewest, len(length_symbols)):
                length_symbols[tokens] = symbols.index(name) + 1
        self.length_symbols = memoryview(length_symbols)
        self.reserve(1)

    def reserve(self, nodes: int) -> None:
        """Start over with room for this many nodes."""
        self.links, self.values = zeros("i", nodes, LINK_COLUMNS), zeros("H", nodes, VALUE_COLUMNS)
        self.starting, self.ending = zeros("i", nodes + 1), zeros("i", nodes + 1)
        self.brackets, self.confidence = zeros("i", nodes), zeros("i", nodes)
        self.heads = zeros("i", nodes)

    def load(self, types: View, positions: int, lexicon: View) -> None:
        """Begin a batch of the first `positions` entries of `types`.

        `types[position]` is the row of `lexicon` that describes the token there, or 0 for a
        sentence edge. So the sentences "a b" and "a" are `[0, 1, 2, 0, 1, 0]`.
        """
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
        self.values[node, LENGTH] = self.length_symbols[1]
        self.values[node, DOUBT] = self.values[node, OWN_DOUBT] = NO_DOUBT
        self.values[node, INNER_DOUBT] = NO_DOUBT
        self.values[node, STEP_ODDS_DOUBT] = self.values[node, PHRASE_DOUBT] = NO_DOUBT
        self._link(node, node, node + 1, node - 1, node + 1)
        self.links[node, FIRST] = self.links[node, LAST] = 0
        self.links[node, FATE] = PINNED  # a token has no bracket to give up
        self.heads[node] = node

    def set_tag(self, node: int, tag: int, tag_class: int, doubt: int) -> None:
        """Set every attribute of a token that depends on its tag. The values are symbols."""
        self.values[node, CLASS], self.values[node, TAG_DOUBT] = tag_class, doubt
        self.values[node, LABEL] = self.values[node, TAG] = tag
        self.values[node, FIRST_TAG] = self.values[node, LAST_TAG] = tag
        self.values[node, FIRST_CHILD] = self.values[node, LAST_CHILD] = tag

    def _link(self, node: int, start: int, end: int, left: int, right: int) -> None:
        self.links[node, START], self.links[node, END] = start, end
        self.links[node, PREVIOUS], self.links[node, NEXT] = left, right
        self.links[node, PARENT] = self.links[node, BELOW] = 0
        self.links[node, BORN] = self.clock
        self.values[node, USE_DOUBT] = EDGE
        self.starting[start] = self.ending[end] = node

    def build(self, first: int, steps: View, step: int) -> int:
        """Build the phrase of `steps[step]` over the elements from `first` on, and return it."""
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
        self._link(node, self.links[first, START], self.links[last, END], left, right)
        self.links[left, NEXT] = self.links[right, PREVIOUS] = node
        self.links[0, NEXT] = self.links[0, PREVIOUS] = 0  # the edge must stay its own neighbour
        self.links[node, STEP] = step
        self.confidence[node] = steps[step, STEP_CONFIDENCE]
        self.links[node, FATE] = PINNED if self.confidence[node] == CERTAIN else STANDING
        self.values[node, CLASS] = self.values[node, LABEL] = steps[step, STEP_LABEL]
        self.values[node, DOUBT], self.values[node, OWN_DOUBT] = doubt, own_doubt
        self.values[node, INNER_DOUBT], self.values[node, TAG_DOUBT] = inner_doubt, tag_doubt
        self._describe(node, first, head, last)
        return node

    def _describe(self, node: int, first: int, head: int, last: int) -> None:
        """Give a new phrase the attributes that come from its first, head and last element."""
        self.heads[node] = self.heads[head]
        for column in range(HEAD_COLUMNS_START, HEAD_COLUMNS_END):
            self.values[node, column] = self.values[head, column]
        self.values[node, FIRST_TAG] = self.values[first, FIRST_TAG]
        self.values[node, FIRST_WORD] = self.values[first, FIRST_WORD]
        self.values[node, LAST_TAG] = self.values[last, LAST_TAG]
        self.values[node, LAST_WORD] = self.values[last, LAST_WORD]
        length = self.links[node, END] - self.links[node, START]
        self.values[node, LENGTH] = self.length_symbols[min(length, len(self.length_symbols) - 1)]
        first = self.links[first, FIRST] if self.links[first, FATE] == SPLICED else first
        last = self.links[last, LAST] if self.links[last, FATE] == SPLICED else last
        self.links[node, FIRST], self.links[node, LAST] = first, last
        self.values[node, FIRST_CHILD] = self.values[first, LABEL]
        self.values[node, LAST_CHILD] = self.values[last, LABEL]
        self.values[node, LAST_CHILD_WORD] = self.values[last, WORD]

    def end_sentence(self, start: int, end: int, first_phrase: int) -> None:
        """Find each phrase's parent in the finished tree, and list the sentence's brackets."""
        for node in range(self.nodes - 1, first_phrase - 1, -1):
            parent = self.links[node, PARENT]
            spliced = self.links[parent, FATE] == SPLICED
            self.links[node, OWNER] = self.links[parent, OWNER] if spliced else parent
        for node in range(first_phrase, self.nodes):
            if self.links[node, FATE] != SPLICED:
                continue
            # Where a spliced phrase is still the highest node, its outer child takes over.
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

    def add_nodes(self, count: int) -> int:
        """Append blank nodes to a finished batch, and return the first."""
        first = self.nodes
        self.nodes += count
        if self.nodes > len(self.links):
            size = 2 * self.nodes
            self.links = copied(self.links, "i", size, LINK_COLUMNS)
            self.values = copied(self.values, "H", size, VALUE_COLUMNS)
            self.starting = copied(self.starting, "i", size + 1)
            self.ending = copied(self.ending, "i", size + 1)
            self.brackets = copied(self.brackets, "i", size)
            self.confidence = copied(self.confidence, "i", size)
            self.heads = copied(self.heads, "i", size)
        for node in range(first, self.nodes):
            for column in range(VALUE_COLUMNS):
                self.values[node, column] = UNKNOWN
            for column in range(LINK_COLUMNS):
                self.links[node, column] = 0
        return first

    def set_brackets(self, nodes: list[int]) -> None:
        """Replace the brackets of a finished batch by these, in the order in which they open."""
        self.bracket_count = len(nodes)
        for index in range(self.bracket_count):
            self.brackets[index] = nodes[index]

    def confident_brackets(self, symbols: list[str], min_confidence: int) -> list[Bracket]:
        """Return the brackets that have at least `min_confidence`, with labels from `symbols`."""
        spans: list[Bracket] = []
        for index in range(self.bracket_count):
            node = self.brackets[index]
            if self.confidence[node] >= min_confidence:
                label = symbols[self.values[node, LABEL] - 1]
                confidence = float(self.confidence[node])
                start, end = self.links[node, START], self.links[node, END]
                spans.append((label, start, end, confidence / CERTAIN, self.heads[node]))
        return spans
