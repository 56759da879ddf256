"""What counts as a word to check, and its letter case."""

import re
import unicodedata

MAX_WORD_LENGTH = 40  # letters; anything longer is left alone

_LETTERS = r"(?:[^\W\d_][\u0300-\u036f]*)+"
WORD = re.compile(rf"{_LETTERS}(?:['’]{_LETTERS})*")
_OPENERS, _CLOSERS = "\"'‘“„«¿¡([*_…—–\ufeff", "\"'’”“»)]*_….,;:!?—–\x1a"
_JOINERS = re.compile(r"--?|\.\.\.|[‐‑–—…]")


def fold(word: str) -> str:
    """Return the spelling under which a word is looked up: in lower case, in NFC, with ' for ’."""
    if word.isascii():
        return word.lower()
    return unicodedata.normalize("NFC", word).lower().replace("’", "'")


def is_word(text: str) -> bool:
    return len(text.lower()) <= MAX_WORD_LENGTH and WORD.fullmatch(text) is not None


def prose_words(field: str) -> list[str]:
    """Return the words of a field, the text between two spaces.

    "(well-known)," gives ["well", "known"]. A number, URL, path or identifier gives none.
    """
    if field.isalpha():
        return [field] if len(field.lower()) <= MAX_WORD_LENGTH else []
    parts = _JOINERS.split(field.lstrip(_OPENERS).rstrip(_CLOSERS))
    return parts if all(map(is_word, parts)) else []


def has_plain_case(word: str) -> bool:
    """Whether capitals are at most at the start, unlike in `DNA` and `iPhone`."""
    return word[1:] == word[1:].lower()


def match_case(form: str, typed: str) -> str:
    """Give a form the capitals and apostrophe of the typed word: "the" for "Teh" is "The"."""
    if "’" in typed:
        form = form.replace("'", "’")
    if len(typed) > 1 and typed.isupper():
        return form.upper()
    return form[0].upper() + form[1:] if typed[0].isupper() and form.islower() else form
