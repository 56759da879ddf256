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
    """The likeliest tree for each sentence, or a flat `TOP` if the grammar has none."""
    grammar = Grammar(train)
    return [Chart(grammar, tokens).best_tree() for tokens in sentences]


class Symbol(NamedTuple):
    name: str
    is_tag: bool  # some treebanks use one name for a tag and a phrase


class Grammar:
    """Symbols, rules and trie states are numbered. State `s` of the first few is symbol `s`."""

    def __init__(self, trees: list[Tree]) -> None:
        self.numbers = {Symbol(ROOT, False): 0}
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
        self.weight = np.array([math.log(n / totals[left]) for (left, _), n in counts.items()])

        states: dict[tuple[int, ...], int] = {(s,): s for s in range(len(self.symbols))}
        for right in self.right:
            for length in range(2, len(right) + 1):
                states.setdefault(right[:length], len(states))
        self.state = np.array([states[right] for right in self.right], np.intp)
        self.parent = np.array([states.get(prefix[:-1], 0) for prefix in states], np.intp)
        self.last = np.array([prefix[-1] for prefix in states], np.intp)
        self.length = np.array([len(prefix) for prefix in states], np.intp)

    def usable_states(self, tags: list[int]) -> NDArray[np.bool_]:
        """The states that fit in a sentence and ask for no tag that it lacks."""
        present = np.array([not symbol.is_tag for symbol in self.symbols])
        present[tags] = True
        usable: NDArray[np.bool_] = present[self.last] & (self.length <= len(tags))
        for length in range(2, len(tags) + 1):
            level = self.length == length
            usable[level] &= usable[self.parent[level]]
        usable[: len(self.symbols)] = True  # so that they keep their numbers
        return usable

    def _number(self, node: Tree | Token) -> int:
        symbol = Symbol(node.label, False) if isinstance(node, Tree) else Symbol(node.tag, True)
        return self.numbers.setdefault(symbol, len(self.numbers))


class Chart:
    """`best[start, end, symbol]` is a log probability, and `rule` says which rule reached it."""

    def __init__(self, grammar: Grammar, tokens: list[Token]) -> None:
        self.grammar, self.tokens = grammar, tokens
        shape = (len(tokens) + 1, len(tokens) + 1, len(grammar.symbols))
        self.best = np.full(shape, -np.inf)
        self.rule = np.zeros(shape, np.intp)
        tags = [Symbol(token.tag, True) for token in tokens]
        if all(tag in grammar.numbers for tag in tags):
            self._fill([grammar.numbers[tag] for tag in tags])

    def best_tree(self) -> Tree:
        if self.best[0, -1, 0] == -np.inf:
            return Tree(ROOT, self.tokens)
        return self._phrase(0, 0, len(self.tokens))

    def _fill(self, tags: list[int]) -> None:
        grammar, size, symbols = self.grammar, len(tags), len(self.grammar.symbols)
        usable = grammar.usable_states(tags)
        renumbered = np.cumsum(usable) - 1
        parent = renumbered[grammar.parent[usable][symbols:]]
        last = grammar.last[usable][symbols:]
        unary = np.flatnonzero(grammar.state < symbols)
        longer = np.flatnonzero((grammar.state >= symbols) & usable[grammar.state])
        longer_states = renumbered[grammar.state[longer]] - symbols
        # For the current start: the score of each state's parent, by where the parent ends.
        before = np.empty((size + 1, len(parent)))
        for start in reversed(range(size)):
            self.best[start, start + 1, tags[start]] = 0.0
            for end in range(start + 1, size + 1):
                splits = before[start + 1 : end] + self.best[start + 1 : end, end][:, last]
                states = splits.max(axis=0, initial=-np.inf)
                cell = self.best[start, end]
                self._improve(start, end, longer, states[longer_states])
                while self._improve(start, end, unary, cell[grammar.state[unary]]):
                    pass
                before[end] = np.concatenate([cell, states])[parent]

    def _improve(self, start: int, end: int, rules: Indices, children: Floats) -> bool:
        """Apply rules, given the scores of their right-hand sides. True if the cell changed."""
        cell, left = self.best[start, end], self.grammar.left[rules]
        scores = children + self.grammar.weight[rules]
        better = scores > cell[left]
        rules, left, scores = rules[better], left[better], scores[better]
        np.maximum.at(cell, left, scores)
        won = scores == cell[left]
        self.rule[start, end, left[won]] = rules[won]
        return bool(len(rules))

    def _phrase(self, symbol: int, start: int, end: int) -> Tree:
        right = self.grammar.right[self.rule[start, end, symbol]]
        edges = self._edges(right, start, end)
        children = [
            self.tokens[i] if self.grammar.symbols[child].is_tag else self._phrase(child, i, j)
            for child, i, j in zip(right, edges, edges[1:], strict=False)
        ]
        return Tree(self.grammar.symbols[symbol].name, children)

    def _edges(self, right: tuple[int, ...], start: int, end: int) -> list[int]:
        """Where a rule's children meet. Finding that again is cheaper than storing every split."""
        reached = self.best[start, :, right[0]]
        origins = []
        for child in right[1:]:
            paths = reached[:, None] + self.best[:, :, child]
            origins.append(paths.argmax(axis=0))
            reached = paths.max(axis=0)
        edges = [end]
        for origin in reversed(origins):
            edges.append(int(origin[edges[-1]]))
        return [start, *reversed(edges)]
