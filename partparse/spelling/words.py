"""What counts as a word to check, and its letter case."""

import re
import unicodedata

LONGEST = 40  # letters; anything longer is left alone

_LETTERS = r"(?:[^\W\d_][\u0300-\u036f]*)+"
WORD = re.compile(rf"{_LETTERS}(?:['’]{_LETTERS})*")
_OPENERS, _CLOSERS = "\"'‘“„«¿¡([*_…—–\ufeff", "\"'’”“»)]*_….,;:!?—–\x1a"
_JOINERS = re.compile(r"--?|\.\.\.|[‐‑–—…]")


def fold(word: str) -> str:
    """The spelling under which a word is looked up."""
    if word.isascii():
        return word.lower()
    return unicodedata.normalize("NFC", word).lower().replace("’", "'")


def is_word(text: str) -> bool:
    return len(text.lower()) <= LONGEST and WORD.fullmatch(text) is not None


def prose_words(field: str) -> list[str]:
    """The words in text between two spaces: none if it is a number, URL, path or identifier."""
    if field.isalpha():
        return [field] if len(field.lower()) <= LONGEST else []
    parts = _JOINERS.split(field.lstrip(_OPENERS).rstrip(_CLOSERS))
    return parts if all(map(is_word, parts)) else []


def has_plain_case(word: str) -> bool:
    """Whether capitals are at most at the start, unlike in `DNA` and `iPhone`."""
    return word[1:] == word[1:].lower()


def match_case(form: str, typed: str) -> str:
    """A form from the lexicon with the capitals and apostrophe of the typed word."""
    if "’" in typed:
        form = form.replace("'", "’")
    if len(typed) > 1 and typed.isupper():
        return form.upper()
    return form[0].upper() + form[1:] if typed[0].isupper() and form.islower() else form
