"""Finding the words of a sentence that may be misspelt."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from partparse.spelling.contractions import find_contraction
from partparse.spelling.lexicon import SpellingLexicon
from partparse.spelling.words import WORD, fold, has_plain_case, prose_words
from partparse.text.batch import Word


class UnknownWord(NamedTuple):
    """A word that the lexicon lacks: all of a token, or a part between hyphens.

    Only a contraction runs on into the next token.
    """

    token_index: int
    offset: int  # in characters, within the token
    text: str

    def replace_in(self, token: str, replacement: str) -> str:
        """Return the text of the word's token, with `replacement` in the word's place."""
        return token[: self.offset] + replacement + token[self.offset + len(self.text) :]


def is_all_capitals(words: Sequence[Word], lexicon: SpellingLexicon) -> bool:
    """Whether a sentence is written in capitals, and is not made of acronyms alone."""
    if not "".join(word.text for word in words).isupper():
        return False
    return any(len(word.text) > 1 and fold(word.text) in lexicon for word in words)


def find_unknown_words(words: Sequence[Word], lexicon: SpellingLexicon) -> Iterator[UnknownWord]:
    """Yield the words of a sentence that may be misspelt.

    Words are judged as they were typed, between spaces, so the token `ca` of `can't` is known.
    """
    field = ""
    all_capitals = is_all_capitals(words, lexicon)
    for first, end in _fields(words):
        after_line_break = field[-2:-1].isalpha() and field[-1] in "-‐\xad"  # as in `gov- ernment`
        field = "".join(word.text for word in words[first:end])
        if after_line_break or all(fold(word) in lexicon for word in prose_words(field)):
            continue
        for match in WORD.finditer(field):
            start = words[first].start + match.start()
            index = next(i for i in range(first, end) if words[i].end > start)
            text = match[0][: words[index].end - start].removesuffix("'s").removesuffix("’s")
            known = fold(match[0]) in lexicon or fold(text) in lexicon
            if find_contraction(match[0], lexicon):
                text, known = match[0], False
            plain = all_capitals or has_plain_case(text)
            if not known and len(text) > 1 and plain and not _is_abbreviation(words, index):
                yield UnknownWord(index, start - words[index].start, text)


def _fields(words: Sequence[Word]) -> Iterator[tuple[int, int]]:
    """Yield the start and end of each run of tokens that has no space in it."""
    first = 0
    for index, word in enumerate(words, 1):
        if index == len(words) or word.end < words[index].start:
            yield first, index
            first = index


def _is_abbreviation(words: Sequence[Word], index: int) -> bool:
    """Whether a token ends in a full stop, or looks like a unit after a number."""
    text = words[index].text
    return text.endswith(".") or (len(text) <= 3 and _follows_quantity(words, index))


def _follows_quantity(words: Sequence[Word], index: int) -> bool:
    before = words[index - 1].text if index else ""
    is_year = len(before) == 4 and before.isdigit()
    return before[-1:].isdigit() and not is_year
