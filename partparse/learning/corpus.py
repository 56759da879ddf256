"""A treebank as arrays, in parts that the kernel takes one at a time."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain, islice, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from partparse.errors import PartparseError
from partparse.formats.readers.base import quote
from partparse.grammar.features import describe_words, symbol_key
from partparse.grammar.model import Grammar
from partparse.grammar.rules import Rule
from partparse.learning.survey import Survey
from partparse.parsing.compiling.compiler import Symbols, compile_grammar
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.tables import Tables
from partparse.parsing.token_encoder import TokenEncoder
from partparse.scoring import DEFAULT_PARAMS, fit_to_tokens
from partparse.tree import Token, Tree

Array = NDArray[Any]

_PARTS = 24
_EXTRA_PART = 500  # trees
_MAX_WORDS = 40_000
_MAX_NAMES = layout.MAX_SYMBOLS - len(layout.FIXED_SYMBOLS)


class Part(NamedTuple):
    """A run of neighbouring sentences, laid out as a batch of the chart."""

    types: Array  # for each position, its row of the lexicon
    gold: Array  # the phrases, in the order they open; `layout` names the columns
    lowest: Array  # for each position, the phrase that has it as a child

    def sentence_at(self) -> Array:
        """For each position, the number of its sentence."""
        numbers: Array = np.cumsum(self.types == 0) - 1
        return numbers


def count_tokens(parts: Iterable[Part]) -> int:
    return sum(int(np.count_nonzero(part.types)) for part in parts)


def check_names(survey: Survey) -> None:
    """Refuse a treebank whose tags and labels cannot all be symbols."""
    if len(survey.tags.keys() | survey.labels.keys()) > _MAX_NAMES:
        kind, names = max(("tags", survey.tags), ("labels", survey.labels), key=lambda n: len(n[1]))
        rare = " ".join(quote(name) for name, _ in names.most_common()[-3:])
        raise PartparseError(
            f"the treebank has {len(names):,} different {kind}, such as {rare}, and a grammar can "
            f"name at most {_MAX_NAMES:,} tags and labels; was a column misread? `partparse "
            "convert` shows how the files are read, and --columns or --from changes it"
        )


class Corpus:
    """`frame` is a grammar without rules. Words seen less than `min_count` times are unknown.

    The trees come in families, and no family is divided between parts.
    """

    def __init__(
        self, families: Sequence[list[Tree]], survey: Survey, frame: Grammar, min_count: int
    ) -> None:
        self.frame, self.params = frame, fit_to_tokens(DEFAULT_PARAMS, survey.tokens)
        names = Symbols([*survey.labels, *frame.tags, *frame.classes])
        words = _frequent_words(survey, min_count)[: layout.MAX_SYMBOLS - len(names)]
        self.symbols = Symbols([*names, *words])
        self._rows = _Rows((token, row) for row, token in enumerate(survey.tokens, 1))
        self._encoder = _Encoder(self.symbols, self._rows, frame)
        cuts = dict.fromkeys(len(families) * part // _PARTS for part in range(_PARTS + 1))
        runs = (chain.from_iterable(families[start:end]) for start, end in pairwise(cuts))
        self.parts = list(map(self._encoder.encode, runs))
        self._look_up_tokens()

    def encode(self, trees: Iterable[Tree]) -> list[Part]:
        """More trees over the same lexicon, of which only a few are in memory at a time."""
        rest = iter(trees)
        runs = iter(lambda: list(islice(rest, _EXTRA_PART)), [])
        parts = list(map(self._encoder.encode, runs))
        self._look_up_tokens()
        return parts

    def _look_up_tokens(self) -> None:
        self.names = ["", *self.symbols]
        self.tokens = list(self._rows)  # row n of the lexicon is tokens[n - 1]
        self.lexicon = np.array(TokenEncoder(self.compile([])).rows(self.tokens))

    def compile(self, rules: list[Rule]) -> Tables:
        """Tables whose symbols are the corpus's."""
        return compile_grammar(replace(self.frame, rules=rules), self.symbols)


def _frequent_words(survey: Survey, min_count: int) -> list[str]:
    counts: Counter[str] = Counter()
    described = describe_words([token.word for token in survey.tokens])
    for count, *values in zip(survey.tokens.values(), *described, strict=True):
        for value in dict.fromkeys(values):
            counts[value] += count
    return [value for value, count in counts.most_common(_MAX_WORDS) if count >= min_count]


class _Rows(dict[Token, int]):
    def __missing__(self, token: Token) -> int:
        self[token] = len(self) + 1
        return len(self)


class _Encoder:
    def __init__(self, symbols: Symbols, rows: _Rows, frame: Grammar) -> None:
        self._symbols, self._rows = symbols, rows
        self._key = cache(symbol_key)
        self._head = cache(frame.heads.head)

    def encode(self, trees: Iterable[Tree]) -> Part:
        types, lowest, gold = [0], [0], [[0] * layout.GOLD_COLUMNS]
        for tree in trees:
            # For each open phrase: its number and label, and its children's labels and head tokens.
            stack: list[tuple[int, str, list[str], list[int]]] = [(0, "", [], [])]
            for node in list(tree.walk())[1:-1]:
                if isinstance(node, Tree):
                    label = self._key(node.label)
                    gold.append([len(types), 0, self._symbols[label], stack[-1][0], 0])
                    stack.append((len(gold) - 1, label, [], []))
                    continue
                if isinstance(node, Token):
                    label, head = self._key(node.tag), len(types)
                    types.append(self._rows[node])
                    lowest.append(stack[-1][0])
                else:
                    phrase, label, labels, heads = stack.pop()
                    head = heads[self._head(label, tuple(labels))]
                    gold[phrase][layout.GOLD_END], gold[phrase][layout.GOLD_HEAD] = len(types), head
                stack[-1][2].append(label)
                stack[-1][3].append(head)
            types.append(0)
            lowest.append(0)
        return Part(np.array(types, np.intc), np.array(gold, np.intc), np.array(lowest, np.intc))
