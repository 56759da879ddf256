"""The values that a guide gets to know, and how tokens are disguised while it learns."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from partparse.grammar.features import describe_words, symbol_key
from partparse.grammar.guide import INPUTS, MAX_ROWS, Guide, input_rows, input_values
from partparse.learning.corpus import Array
from partparse.tree import Token

# The most values of each input. Together they stay under MAX_ROWS.
_WITH_TAGS = {"word": 40_000, "shape": 500, "suffix2": 2_000, "suffix3": 5_000, "tag": 4_000}
_WITHOUT_TAGS = _WITH_TAGS | {"suffix4": 8_000, "prefix": 4_000, "kinds": 1_000}
_MIN_COUNT, _MIN_AFFIX_COUNT = 2, 5
_COMMON_WORD = 0.001  # of the tokens
_WORD, _SHAPE, _TAG = map(INPUTS.index, ("word", "shape", "tag"))

# Shares of the sentences, for a guide that is to read raw text.
_UNTAGGED, _RECASED = 0.7, 0.24
_CASES: tuple[Callable[[str], str], ...] = (
    str,
    str.lower,
    str.upper,
    lambda word: word[0].upper() + word[1:],
    lambda word: word[0].upper() + word[1:] if len(word) > 3 else word,
)
_CASE_SHARES = [1 - _RECASED, *(_RECASED * np.array([3, 3, 1, 1]) / 8)]


class Inputs(NamedTuple):
    """For each row of a corpus's lexicon, what the guide reads and should say."""

    rows: Array  # [type, input] -> row of the embedding
    shapes: Array  # [letter case, type] -> the same
    tags: Array  # the number of its tag, or -1


def choose_inputs(
    tokens: Sequence[Token], counts: Array, reads_words: bool, lexicon: Mapping[str, list[str]]
) -> dict[str, list[str]]:
    """The commonest values of each input. `counts` has each token's."""
    words, _, shapes = describe_words([word for word, _ in tokens])
    tags = [symbol_key(tag) for _, tag in tokens]
    inputs = {}
    for name, most in (_WITHOUT_TAGS if reads_words else _WITH_TAGS).items():
        seen: Counter[str] = Counter()
        values = input_values(name, words, shapes, tags)
        for value, count in zip(values, counts.tolist(), strict=True):
            seen[value] += count
        least = _MIN_COUNT if name in ("word", "tag") else _MIN_AFFIX_COUNT
        inputs[name] = [value for value, count in seen.most_common(most) if count >= least]
    if reads_words:
        inputs["kinds"] = list(lexicon)[: _WITHOUT_TAGS["kinds"]]
    return inputs


def encode_tokens(tokens: Sequence[Token], guide: Guide) -> Inputs:
    spellings = [word for word, _ in tokens]
    words, _, shapes = describe_words(spellings)
    tags = [symbol_key(tag) for _, tag in tokens]
    known = input_rows(guide)

    def column(name: str, shapes: list[str]) -> list[int]:
        rows = known.get(name, {})
        return [0, *(rows.get(value, 0) for value in input_values(name, words, shapes, tags))]

    cases = _CASES if guide.tags else _CASES[:1]
    numbers = {tag: number for number, tag in enumerate(guide.tags)}
    return Inputs(
        np.array([column(name, shapes) for name in INPUTS], np.int32).T,
        np.array([column("shape", describe_words([*map(c, spellings)])[2]) for c in cases]),
        np.array([-1, *(numbers.get(tag, -1) for _, tag in tokens)], np.int32),
    )


def word_counts(inputs: Inputs, types: Array) -> Array:
    """How often the word of each type occurs among these, in any case and with any tag."""
    words = inputs.rows[:, _WORD]
    counts: Array = np.bincount(words[types], minlength=words.max() + 1)[words]
    return counts


def token_kinds(inputs: Inputs, types: Array) -> Array:
    """For each type, a number for its tag, and for its word too if that is common among these."""
    common = word_counts(inputs, types) >= _COMMON_WORD * len(types)
    kinds: Array = inputs.rows[:, _WORD] * common * np.int64(MAX_ROWS + 1) + inputs.rows[:, _TAG]
    return kinds


def disguise(inputs: Inputs, types: Array, odds: Array, random: Generator) -> tuple[Array, Array]:
    """A batch's rows and the tags to guess. Each type's word is known at these odds, as if new."""
    rows, tags = inputs.rows[types], np.full(len(types), -1, np.int32)
    rows[random.random(len(types)) * (1 + odds[types]) < 1, _WORD] = 0
    if len(inputs.shapes) > 1:
        sentence = np.cumsum(types == 0) - 1
        case = random.choice(len(_CASES), sentence[-1] + 1, p=_CASE_SHARES)[sentence]
        rows[:, _SHAPE] = inputs.shapes[case, types]
        untagged = (random.random(sentence[-1] + 1) < _UNTAGGED)[sentence]
        rows[untagged, _TAG], tags[untagged] = 0, inputs.tags[types[untagged]]
    return rows, tags
