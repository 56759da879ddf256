"""Telling punctuation from words, in any tag set."""

from collections import Counter
from collections.abc import Mapping

from partparse.tree import Token

_SPELLED_BRACKETS = frozenset({"-LRB-", "-RRB-", "-LSB-", "-RSB-", "-LCB-", "-RCB-"})
_MOSTLY = 0.8


def has_text(word: str) -> bool:
    """Whether a word has a letter or digit, and is not just the Penn name of a bracket."""
    return word not in _SPELLED_BRACKETS and any(map(str.isalnum, word))


def find_punctuation(tokens: Mapping[Token, int]) -> set[str]:
    """The tags whose tokens mostly have no text. `tokens` gives how often each occurs."""
    total: Counter[str] = Counter()
    wordless: Counter[str] = Counter()
    for (word, tag), count in tokens.items():
        total[tag] += count
        wordless[tag] += count * (not has_text(word))
    return {tag for tag, count in total.items() if wordless[tag] > _MOSTLY * count}
