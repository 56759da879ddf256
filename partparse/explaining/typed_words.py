"""Finding words in a sentence as a person typed them, before they were split into tokens."""

import re
from collections.abc import Sequence
from itertools import accumulate

from partparse.grammar.features import word_key
from partparse.tree import Token

# The ways in which keyboards, typesetters and treebanks spell the same mark.
_SPELLINGS = {
    '"': ("``", "''", "“", "”", "„", "«", "»"),
    "'": ("`", "\N{LEFT SINGLE QUOTATION MARK}", "\N{RIGHT SINGLE QUOTATION MARK}"),
    "-": ("---", "--", "\N{EM DASH}", "\N{EN DASH}"),
    "...": ("…",),
    "[": ("-lsb-",),
    "]": ("-rsb-",),
    "{": ("-lcb-",),
    "}": ("-rcb-",),
    "(": ("-lrb-",),
    ")": ("-rrb-",),
    "/": ("\\/",),
}
_PLAIN = {spelling: plain for plain, spellings in _SPELLINGS.items() for spelling in spellings}
_SPELLING = re.compile("|".join(map(re.escape, sorted(_PLAIN, key=len, reverse=True))))


def occurrences(tokens: list[Token], words: Sequence[str]) -> list[tuple[int, int]]:
    """Return the start and end of each span that spells these words, in any letter case.

    A word may stand for several tokens, as `$20` does for `$` and `20`.
    """
    keys, wanted = [_plain(token.word) for token in tokens], list(map(_plain, words))
    offsets = list(accumulate(map(len, keys), initial=0))
    token_at = {offset: index for index, offset in enumerate(offsets)}
    text, sought = "".join(keys), "".join(wanted)
    word_ends = list(accumulate(map(len, wanted)))
    return [
        (start, token_at[offset + len(sought)])
        for start, offset in enumerate(offsets)
        if text.startswith(sought, offset) and all(offset + end in token_at for end in word_ends)
    ]


def _plain(word: str) -> str:
    return _SPELLING.sub(lambda match: _PLAIN[match[0]], word_key(word))
