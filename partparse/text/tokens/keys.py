"""The normalised spellings under which words are looked up.

Stored taggers hold words in these spellings, so a change here needs a new version of their file.
"""

import re
import unicodedata

from partparse.tree import escape

ADDRESS = "www.address"  # the key of every web and mail address

_STRAIGHT_APOSTROPHES = str.maketrans("’ʼ", "''")
_DIGITS = re.compile(r"\d")
_is_address = re.compile(r"[a-z]+://|www\.|[\w.+-]+@\w").match
_MAX_LENGTH = 40  # characters; a longer word loses its middle
_is_simple = re.compile(rf"[A-Za-z'()\[\]*-]{{1,{_MAX_LENGTH}}}").fullmatch


def lexicon_key(word: str) -> str:
    """Return a word as a tagger's lexicon spells it.

    >>> [lexicon_key(word) for word in ["B-52’s", "(", "ann@example.org"]]
    ["B-00's", '-LRB-', 'www.address']
    """
    if word.isascii() and word.isalpha() and len(word) <= _MAX_LENGTH:  # most words
        return word
    if _is_address(word):
        return ADDRESS
    if len(word) > _MAX_LENGTH:
        word = word[: _MAX_LENGTH // 2] + word[-_MAX_LENGTH // 2 :]
    plain = escape(word)
    if not plain.isascii():
        plain = unicodedata.normalize("NFC", plain)
        plain = plain.translate(_STRAIGHT_APOSTROPHES) if len(plain) > 1 else plain
    return _DIGITS.sub("0", plain)


def convention_key(word: str) -> str:
    """Return a word as `Conventions` spells it: in lower case, and without Penn's escaped slash."""
    if _is_simple(word):  # most words with a mark
        return escape(word).lower()
    return lexicon_key(word).lower().replace("\\/", "/")
