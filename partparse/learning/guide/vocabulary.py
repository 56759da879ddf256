"""The guide's vocabulary, its tokens as embedding rows, and the noise that training adds to them.

A type is the number of a distinct token in a corpus, from 1. Type 0 is the edge of a sentence.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from partparse.grammar.features import describe_words, symbol_key
from partparse.grammar.guide import INPUTS, MAX_ROWS, Guide, input_rows, input_values
from partparse.learning.contacts import has_contact
from partparse.learning.corpus import Array
from partparse.tree import Token

# The most values of each input, in a guide that is given tags and in one that predicts them.
# Together they stay under MAX_ROWS. Single characters tell much of a new word in Chinese.
_MAX_VALUES = {"word": 40_000, "shape": 500, "suffix2": 2_000, "suffix3": 5_000, "tag": 4_000}
_MAX_VALUES_TAGGING = _MAX_VALUES | {
    "tag": 1_000,
    "suffix1": 2_000,
    "suffix4": 8_000,
    "initial": 2_000,
    "prefix": 4_000,
    "kinds": 1_000,
}
_MIN_COUNT, _MIN_AFFIX_COUNT = 2, 5  # the first is for words and tags, the second for the rest
_COMMON_WORD_SHARE = 0.001  # of the tokens
_WORD, _SHAPE, _TAG = map(INPUTS.index, ("word", "shape", "tag"))

# A guide that tags is trained with these shares of the sentences untagged, and in another case.
_UNTAGGED_SHARE, _RECASED_SHARE = 0.7, 0.24
_CASINGS: tuple[Callable[[str], str], ...] = (
    str,  # as it is
    str.lower,
    str.upper,
    lambda word: word[0].upper() + word[1:],  # Every Word Of A Title
    lambda word: word[0].upper() + word[1:] if len(word) > 3 else word,  # Long Words of a Title
)
_CASING_SHARES = [1 - _RECASED_SHARE, *(_RECASED_SHARE * np.array([3, 3, 1, 1]) / 8)]


class EncodedTypes(NamedTuple):
    """What the guide reads for each type of a corpus, and the tag that it should predict."""

    rows: Array  # [type, input] -> embedding row
    shapes: Array  # [casing, type] -> the embedding row of its shape in that casing
    tags: Array  # [type] -> an index into `Guide.tags`, or -1


def choose_inputs(
    tokens: Sequence[Token], counts: Array, reads_words: bool, lexicon: Mapping[str, list[str]]
) -> dict[str, list[str]]:
    """Return the vocabulary, `Guide.inputs`: the commonest values of each input.

    `counts` says how often each of the `tokens` occurs. A guide that `reads_words` without their
    tags gets more affixes, and the keys of the `lexicon`, which is as in `Guide`.
    """
    words, _, shapes = describe_words([word for word, _ in tokens])
    tags = [symbol_key(tag) for _, tag in tokens]
    inputs = {}
    for name, limit in (_MAX_VALUES_TAGGING if reads_words else _MAX_VALUES).items():
        seen: Counter[str] = Counter()
        values = input_values(name, words, shapes, tags)
        for value, count in zip(values, counts.tolist(), strict=True):
            seen[value] += count
        if name not in ("shape", "tag"):
            seen -= Counter({value: n for value, n in seen.items() if _is_private(value)})
        min_count = _MIN_COUNT if name in ("word", "tag") else _MIN_AFFIX_COUNT
        inputs[name] = [value for value, count in seen.most_common(limit) if count >= min_count]
    if reads_words:
        inputs["kinds"] = list(lexicon)[: _MAX_VALUES_TAGGING["kinds"]]
    return inputs


def _is_private(value: str) -> bool:
    return len(value) > 1 and has_contact(value)  # "@" alone is a word


def encode_tokens(tokens: Sequence[Token], guide: Guide) -> EncodedTypes:
    """Look the tokens up in the guide's vocabulary. `tokens[n - 1]` becomes type n."""
    spellings = [word for word, _ in tokens]
    words, _, shapes = describe_words(spellings)
    tags = [symbol_key(tag) for _, tag in tokens]
    vocabulary = input_rows(guide)

    def look_up(name: str, shapes: list[str]) -> list[int]:
        rows = vocabulary.get(name, {})
        return [0, *(rows.get(value, 0) for value in input_values(name, words, shapes, tags))]

    def shape_rows(casing: Callable[[str], str]) -> list[int]:
        _, _, recased_shapes = describe_words([*map(casing, spellings)])
        return look_up("shape", recased_shapes)

    tag_numbers = {tag: number for number, tag in enumerate(guide.tags)}
    return EncodedTypes(
        rows=np.array([look_up(name, shapes) for name in INPUTS], np.int32).T,
        shapes=np.array([shape_rows(casing) for casing in (_CASINGS if guide.tags else [str])]),
        tags=np.array([-1, *(tag_numbers.get(tag, -1) for _, tag in tokens)], np.int32),
    )


def word_counts(inputs: EncodedTypes, types: Array) -> Array:
    """Return [type] -> how often its word occurs in the text `types`, in any case, with any tag."""
    words = inputs.rows[:, _WORD]
    counts: Array = np.bincount(words[types], minlength=words.max() + 1)[words]
    return counts


def classify_tokens(inputs: EncodedTypes, types: Array) -> Array:
    """Return [type] -> a number for its class, by which `graft` tells similar tokens.

    The class is the tag, or the word and the tag if the word is common in the text `types`.
    """
    is_common = word_counts(inputs, types) >= _COMMON_WORD_SHARE * len(types)
    common_words = inputs.rows[:, _WORD] * is_common
    classes: Array = common_words * np.int64(MAX_ROWS + 1) + inputs.rows[:, _TAG]
    return classes


def encode_with_noise(
    inputs: EncodedTypes, types: Array, odds: Array, random: Generator
) -> tuple[Array, Array]:
    """Encode a batch with noise: [slot, input] -> embedding row, and [slot] -> tag to predict.

    `types` is [slot]. `odds` is [type] -> the odds that its word escapes word dropout. For a guide
    that tags, some sentences are recased, and some lose their tags. Elsewhere the target is -1.
    """
    rows, targets = inputs.rows[types], np.full(len(types), -1, np.int32)
    rows[random.random(len(types)) * (1 + odds[types]) < 1, _WORD] = 0
    predicts_tags = len(inputs.shapes) > 1
    if predicts_tags:
        sentence = np.cumsum(types == 0) - 1
        sentence_count = sentence[-1] + 1
        casing = random.choice(len(_CASINGS), sentence_count, p=_CASING_SHARES)[sentence]
        rows[:, _SHAPE] = inputs.shapes[casing, types]
        untagged = (random.random(sentence_count) < _UNTAGGED_SHARE)[sentence]
        rows[untagged, _TAG], targets[untagged] = 0, inputs.tags[types[untagged]]
    return rows, targets
