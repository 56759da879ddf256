"""The baseline: a relative-frequency treebank PCFG over gold tags, parsed by exact Viterbi CKY.

Right-hand sides share their prefixes in a trie, which binarises the grammar without changing any
probability. Time grows with the cube of a sentence's length, so give it short sentences.
"""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from partparse.tree import ROOT, Token, Tree

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


def pcfg_parses(train: list[Tree], sentences: list[list[Token]]) -> list[Tree]:
    """Return the likeliest tree for each sentence, or a flat `TOP` if the grammar has none."""
    grammar = Pcfg(train)
    return [CkyChart(grammar, tokens).best_tree() for tokens in sentences]


class PcfgSymbol(NamedTuple):
    name: str
    is_tag: bool  # some treebanks use one name for a tag and a phrase


class Pcfg:
    """A grammar whose symbols, rules and trie states are numbered. Symbol 0 is `TOP`.

    A state is a prefix of a right-hand side. The first states are the single symbols, so state `s`
    is symbol `s` for each `s` below `len(symbols)`.

    right: for each rule, the symbols of its right-hand side.
    left, log_probability, state: shape (rules,). `state` is that of the whole right-hand side.
    parent, last, length: shape (states,). The state without its last symbol, that symbol, and the
        number of symbols.
    """

    def __init__(self, trees: list[Tree]) -> None:
        self.numbers = {PcfgSymbol(ROOT, is_tag=False): 0}
        counts = Counter(
            (self._number(node), tuple(map(self._number, node.children)))
            for tree in trees
            for node in tree.walk()
            if isinstance(node, Tree) and node.children
        )
        totals = Counter(left for left, _ in counts.elements())
        self.symbols = list(self.numbers)
        self.right = [right for _, right in counts]
        self.left = np.array([left for left, _ in counts], np.intp)
        self.log_probability = np.array(
            [math.log(n / totals[left]) for (left, _), n in counts.items()]
        )

        states: dict[tuple[int, ...], int] = {(s,): s for s in range(len(self.symbols))}
        for right in self.right:
            for length in range(2, len(right) + 1):
                states.setdefault(right[:length], len(states))
        self.state = np.array([states[right] for right in self.right], np.intp)
        self.parent = np.array([states.get(prefix[:-1], 0) for prefix in states], np.intp)
        self.last = np.array([prefix[-1] for prefix in states], np.intp)
        self.length = np.array([len(prefix) for prefix in states], np.intp)

    def usable_states(self, tags: list[int]) -> NDArray[np.bool_]:
        """Mark the states that fit in a sentence and need no tag that it lacks. Shape (states,)."""
        present = np.array([not symbol.is_tag for symbol in self.symbols])
        present[tags] = True
        usable: NDArray[np.bool_] = present[self.last] & (self.length <= len(tags))
        for length in range(2, len(tags) + 1):
            level = self.length == length
            usable[level] &= usable[self.parent[level]]
        usable[: len(self.symbols)] = True  # so that they keep their numbers
        return usable

    def _number(self, node: Tree | Token) -> int:
        symbol = (
            PcfgSymbol(node.label, False) if isinstance(node, Tree) else PcfgSymbol(node.tag, True)
        )
        return self.numbers.setdefault(symbol, len(self.numbers))


class CkyChart:
    """The Viterbi chart of one sentence. Both arrays have shape (tokens + 1, tokens + 1, symbols).

    best[start, end, symbol]: the log probability of the best such phrase, or -inf.
    rule[start, end, symbol]: the rule that builds it.
    """

    def __init__(self, grammar: Pcfg, tokens: list[Token]) -> None:
        self.grammar, self.tokens = grammar, tokens
        shape = (len(tokens) + 1, len(tokens) + 1, len(grammar.symbols))
        self.best = np.full(shape, -np.inf)
        self.rule = np.zeros(shape, np.intp)
        tags = [PcfgSymbol(token.tag, True) for token in tokens]
        if all(tag in grammar.numbers for tag in tags):
            self._fill([grammar.numbers[tag] for tag in tags])

    def best_tree(self) -> Tree:
        root, end = self.grammar.numbers[PcfgSymbol(ROOT, is_tag=False)], len(self.tokens)
        if self.best[0, end, root] == -np.inf:
            return Tree(ROOT, self.tokens)
        return self._phrase(root, 0, end)

    def _fill(self, tags: list[int]) -> None:
        grammar, size, symbols = self.grammar, len(tags), len(self.grammar.symbols)
        # Only the usable states of two or more symbols are scored, so they are numbered anew.
        usable = grammar.usable_states(tags)
        renumbered = np.cumsum(usable) - 1
        parent = renumbered[grammar.parent[usable][symbols:]]
        last = grammar.last[usable][symbols:]
        unary = np.flatnonzero(grammar.state < symbols)
        longer = np.flatnonzero((grammar.state >= symbols) & usable[grammar.state])
        longer_states = renumbered[grammar.state[longer]] - symbols
        # Item [end, state] is the score of the state's parent, from the current start to `end`.
        prefix_scores = np.empty((size + 1, len(parent)))
        for start in reversed(range(size)):
            self.best[start, start + 1, tags[start]] = 0.0
            for end in range(start + 1, size + 1):
                splits = prefix_scores[start + 1 : end] + self.best[start + 1 : end, end][:, last]
                states = splits.max(axis=0, initial=-np.inf)
                cell = self.best[start, end]
                self._improve(start, end, longer, states[longer_states])
                while self._improve(start, end, unary, cell[grammar.state[unary]]):
                    pass
                prefix_scores[end] = np.concatenate([cell, states])[parent]

    def _improve(self, start: int, end: int, rules: Indices, children: Floats) -> bool:
        """Apply rules, given the scores of their right-hand sides. Tell if the cell changed."""
        cell, left = self.best[start, end], self.grammar.left[rules]
        scores = children + self.grammar.log_probability[rules]
        better = scores > cell[left]
        rules, left, scores = rules[better], left[better], scores[better]
        np.maximum.at(cell, left, scores)
        is_best = scores == cell[left]
        self.rule[start, end, left[is_best]] = rules[is_best]
        return bool(len(rules))

    def _phrase(self, symbol: int, start: int, end: int) -> Tree:
        right = self.grammar.right[self.rule[start, end, symbol]]
        boundaries = self._child_boundaries(right, start, end)
        children = [
            self.tokens[i] if self.grammar.symbols[child].is_tag else self._phrase(child, i, j)
            for child, i, j in zip(right, boundaries, boundaries[1:], strict=False)
        ]
        return Tree(self.grammar.symbols[symbol].name, children)

    def _child_boundaries(self, right: tuple[int, ...], start: int, end: int) -> list[int]:
        """Find where a rule's children begin and end, which is cheaper than storing each split."""
        reached = self.best[start, :, right[0]]
        origins = []
        for child in right[1:]:
            paths = reached[:, None] + self.best[:, :, child]
            origins.append(paths.argmax(axis=0))
            reached = paths.max(axis=0)
        boundaries = [end]
        for origin in reversed(origins):
            boundaries.append(int(origin[boundaries[-1]]))
        return [start, *reversed(boundaries)]
