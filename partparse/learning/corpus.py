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
from partparse.learning.blocks import cuts_between_documents, even_cuts
from partparse.learning.survey import Survey
from partparse.parsing.compiling.compiler import Symbols, compile_grammar
from partparse.parsing.kernel import layout
from partparse.parsing.kernel.tables import Tables
from partparse.parsing.token_encoder import TokenEncoder
from partparse.scoring import DEFAULT_PARAMS, fit_punctuation_to_tokens
from partparse.tree import Token, Tree

Array = NDArray[Any]

_EXTRA_PART = 500  # the trees in a part of silver or tagged text
_MAX_WORDS = 40_000
_MAX_NAMES = layout.MAX_SYMBOLS - len(layout.FIXED_SYMBOLS)


class CorpusPart(NamedTuple):
    """A run of neighbouring sentences, laid out as a batch of the chart.

    A type is a distinct (word, tag) pair. Type 0 stands before and after each sentence, so
    "the cat" and "the dog" have the types [0, 1, 2, 0, 1, 3, 0].
    """

    types: Array  # [position] -> row of the lexicon
    gold: Array  # [phrase, layout.GOLD_*] in the order that they open; phrase 0 is "none"
    lowest: Array  # [position] -> the phrase that has the token as a child

    def sentence_at(self) -> Array:
        """Return the number of the sentence at each position."""
        numbers: Array = np.cumsum(self.types == 0) - 1
        return numbers


def count_tokens(parts: Iterable[CorpusPart]) -> int:
    return sum(int(np.count_nonzero(part.types)) for part in parts)


def check_names(survey: Survey) -> None:
    """Refuse a treebank whose tags and labels cannot all be symbols."""
    if len(survey.tags.keys() | survey.labels.keys()) > _MAX_NAMES:
        more_tags = len(survey.tags) >= len(survey.labels)
        noun, names = ("tags", survey.tags) if more_tags else ("labels", survey.labels)
        rare = " ".join(quote(name) for name, _ in names.most_common()[-3:])
        raise PartparseError(
            f"the treebank has {len(names):,} different {noun}, such as {rare}, and a grammar can "
            f"name at most {_MAX_NAMES:,} tags and labels; was a column misread? `partparse "
            "convert` shows how the files are read, and --columns or --from changes it"
        )


class Corpus:
    """A treebank in `parts`, with the symbols and the lexicon that they share.

    A family of trees, such as the copies of a sentence, is never divided between parts. `frame` is
    the grammar without its rules: the head table, tags and classes. Words that occur less than
    `min_count` times are unknown.
    """

    def __init__(
        self, families: Sequence[list[Tree]], survey: Survey, frame: Grammar, min_count: int
    ) -> None:
        self.frame, self.params = frame, fit_punctuation_to_tokens(DEFAULT_PARAMS, survey.tokens)
        names = Symbols([*survey.labels, *frame.tags, *frame.classes])
        words = _frequent_words(survey, min_count)[: layout.MAX_SYMBOLS - len(names)]
        self.symbols = Symbols([*names, *words])
        self._types = _TokenTypes((token, row) for row, token in enumerate(survey.tokens, 1))
        self._encoder = _TreeEncoder(self.symbols, self._types, frame)
        if frame.method == "classic":
            cuts = even_cuts(len(families))
        else:
            cuts = cuts_between_documents([family[0] for family in families])
        runs = (chain.from_iterable(families[start:end]) for start, end in pairwise(cuts))
        self.parts = list(map(self._encoder.encode, runs))
        self._update_lexicon()

    def encode(self, trees: Iterable[Tree]) -> list[CorpusPart]:
        """Encode more trees, a few at a time, and add their tokens to the lexicon."""
        rest = iter(trees)
        runs = iter(lambda: list(islice(rest, _EXTRA_PART)), [])
        parts = list(map(self._encoder.encode, runs))
        self._update_lexicon()
        return parts

    def _update_lexicon(self) -> None:
        self.names = ["", *self.symbols]  # the string of each symbol
        self.tokens = list(self._types)  # row n of the lexicon is tokens[n - 1]
        self.lexicon = np.array(TokenEncoder(self.compile([])).rows(self.tokens))

    def compile(self, rules: list[Rule], frame: Grammar | None = None) -> Tables:
        """Compile rules into tables that number their symbols as the corpus does."""
        return compile_grammar(replace(frame or self.frame, rules=rules), self.symbols)

    def lexicon_for(self, tables: Tables, tagging: bool = False) -> Array:
        """Return the lexicon with the inputs of the tables' guide. `tagging` hides the tags."""
        if not tables.guide:
            return self.lexicon
        tokens = [(word, "" if tagging else tag) for word, tag in self.tokens]
        return np.array(TokenEncoder(tables).rows(tokens))


def _frequent_words(survey: Survey, min_count: int) -> list[str]:
    """List the words, suffixes and shapes that deserve a symbol, the commonest first."""
    counts: Counter[str] = Counter()
    described = describe_words([token.word for token in survey.tokens])
    for count, *values in zip(survey.tokens.values(), *described, strict=True):
        for value in dict.fromkeys(values):
            counts[value] += count
    return [value for value, count in counts.most_common(_MAX_WORDS) if count >= min_count]


class _TokenTypes(dict[Token, int]):
    """Gives each token that it has not seen the next row of the lexicon."""

    def __missing__(self, token: Token) -> int:
        self[token] = len(self) + 1
        return len(self)


class _OpenPhrase(NamedTuple):
    number: int
    label: str
    child_labels: list[str]
    child_heads: list[int]  # positions


class _TreeEncoder:
    def __init__(self, symbols: Symbols, token_types: _TokenTypes, frame: Grammar) -> None:
        self._symbols, self._types = symbols, token_types
        self._key = cache(symbol_key)
        self._head = cache(frame.heads.head)

    def encode(self, trees: Iterable[Tree]) -> CorpusPart:
        types, lowest, gold = [0], [0], [[0] * layout.GOLD_COLUMNS]
        for tree in trees:
            stack = [_OpenPhrase(0, "", [], [])]
            for node in list(tree.walk())[1:-1]:  # without the root
                if isinstance(node, Tree):
                    label = self._key(node.label)
                    # Start, end, label, parent and head. The end and head follow when it closes.
                    gold.append([len(types), 0, self._symbols[label], stack[-1].number, 0])
                    stack.append(_OpenPhrase(len(gold) - 1, label, [], []))
                    continue
                if isinstance(node, Token):
                    label, head = self._key(node.tag), len(types)
                    types.append(self._types[node])
                    lowest.append(stack[-1].number)
                else:  # a phrase closes
                    phrase, label, labels, heads = stack.pop()
                    head = heads[self._head(label, tuple(labels))]
                    gold[phrase][layout.GOLD_END], gold[phrase][layout.GOLD_HEAD] = len(types), head
                stack[-1].child_labels.append(label)
                stack[-1].child_heads.append(head)
            types.append(0)
            lowest.append(0)
        return CorpusPart(
            np.array(types, np.intc), np.array(gold, np.intc), np.array(lowest, np.intc)
        )
