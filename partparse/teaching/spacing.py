"""Guessing how a treebank's words were typed, which is how an encoder knows them.

Only the words decide, so that a sentence is the same in a treebank, with tags and as plain text.
A kept teacher depends on these guesses, so a change here needs a new version of its format.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from partparse.text.tokens.conventions import FUSED, UNSPACED

_UNESCAPED = {"``": '"', "''": '"', "`": "'", "\\/": "/", "\\*": "*"}
_UNESCAPED |= {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_ESCAPE = re.compile("|".join(map(re.escape, _UNESCAPED)))
# A word of a script without spaces, or one of its marks.
is_unspaced = re.compile(rf"[\u3001-\u3011\uff01-\uff5e]|{UNSPACED}").match
_is_closing = re.compile(r"[.,;:!?%)\]}”’»…।،؛؟]+|n['’]t|['’][a-z]{1,2}", re.IGNORECASE).fullmatch
_is_elided = re.compile(r"\w+(?<!in)['’] [aeiouyhàâéèêîôœ]", re.IGNORECASE).match  # l' eau
_is_amount = re.compile(r"[A-Z]{0,2}[$£€¥#] \.?\d").match
_OPENING = {"``", "-LRB-", "-LSB-", "-LCB-", *"`([{“‘„«¿¡"}
_JOINING = ("-", "/", "\\/")  # between two words, as in "long - term"


def unescape(word: str) -> str:
    """Undo the Penn Treebank's spellings, such as `-LRB-`."""
    return _ESCAPE.sub(lambda match: _UNESCAPED[match[0]], word)


def spaces_before(words: Sequence[str]) -> list[bool]:
    """Tell for each word whether it follows a space. In most scripts the first one does."""
    sides = list(_attached_sides(words))
    spaces = [not (before[1] or after[0]) for before, after in pairwise([(False, False), *sides])]
    for index, pair in enumerate(map(" ".join, pairwise(words)), 1):
        if pair.lower() in FUSED or _is_elided(pair) or _is_amount(pair):
            spaces[index] = False
    return spaces


def _attached_sides(words: Sequence[str]) -> Iterator[tuple[bool, bool]]:
    """Yield whether each word clings to the one before it, and to the one after it."""
    awaited: set[str] = set()  # the marks that would close the quotations that are open
    for before, word, after in zip(["", *words], words, [*words[1:], ""], strict=False):
        if word in awaited:
            awaited.remove(word)
            yield True, False
        elif word in ('"', "'"):
            is_possessive = word == "'" and before.endswith(("s", "S"))
            opens = bool(after) and not (is_possessive or _is_closing(after))
            awaited |= {word} if opens else set()
            yield not opens, opens
        elif word in _OPENING:
            awaited |= {"„": {"“"}, "`": {"'"}}.get(word, set())
            yield False, True
        elif word in _JOINING:
            joins = unescape(before)[-1:].isalnum() and after[:1].isalnum()
            yield joins, joins
        else:
            yield bool(word == "''" or _is_closing(unescape(word)) or is_unspaced(word)), False
