"""Telling punctuation from words, in any tag set."""

from collections import Counter
from collections.abc import Mapping

from partparse.tree import Token

_PENN_BRACKETS = frozenset({"-LRB-", "-RRB-", "-LSB-", "-RSB-", "-LCB-", "-RCB-"})
_PUNCTUATION_SHARE = 0.8


def has_text(word: str) -> bool:
    """Tell whether a word has a letter or digit, and is not just the Penn name of a bracket."""
    return word not in _PENN_BRACKETS and any(map(str.isalnum, word))


def find_punctuation(tokens: Mapping[Token, int]) -> set[str]:
    """Return the tags whose words mostly lack text. `tokens` maps each token to its frequency."""
    total: Counter[str] = Counter()
    without_text: Counter[str] = Counter()
    for (word, tag), count in tokens.items():
        total[tag] += count
        without_text[tag] += count * (not has_text(word))
    return {tag for tag, count in total.items() if without_text[tag] > _PUNCTUATION_SHARE * count}
