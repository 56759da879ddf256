"""Finding the words of a sentence that may be misspelt."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from partparse.spelling.contractions import find_contraction
from partparse.spelling.lexicon import Lexicon
from partparse.spelling.words import WORD, fold, has_plain_case, prose_words
from partparse.text.batch import Word


class Suspect(NamedTuple):
    """An unknown word: all of a token, or a part between hyphens. `start` is within the token.

    Only a contraction runs on into the next token.
    """

    token: int
    start: int
    text: str

    def put(self, replacement: str, token: str) -> str:
        return token[: self.start] + replacement + token[self.start + len(self.text) :]


def is_shouted(words: Sequence[Word], is_known: Callable[[str], bool]) -> bool:
    """Whether a sentence is written in capitals, so that they mark no acronym."""
    if not "".join(word.text for word in words).isupper():
        return False
    return any(len(word.text) > 1 and is_known(fold(word.text)) for word in words)


def find_suspects(words: Sequence[Word], lexicon: Lexicon) -> Iterator[Suspect]:
    """Words are judged as they were typed, between spaces: `ca` in `can't` is no suspect."""
    field, is_known = "", lexicon.__contains__
    shouted = is_shouted(words, is_known)
    for first, last in _fields(words):
        continues = field[-2:-1].isalpha() and field[-1] in "-‐\xad"  # broken at a line's end
        field = "".join(word.text for word in words[first:last])
        if continues or all(is_known(fold(word)) for word in prose_words(field)):
            continue
        for match in WORD.finditer(field):
            start = words[first].start + match.start()
            token = next(i for i in range(first, last) if words[i].end > start)
            text = match[0][: words[token].end - start].removesuffix("'s").removesuffix("’s")
            known = is_known(fold(match[0])) or is_known(fold(text))
            if find_contraction(match[0], lexicon):
                text, known = match[0], False
            plain = shouted or has_plain_case(text)
            if not known and len(text) > 1 and plain and not _is_code(words, token):
                yield Suspect(token, start - words[token].start, text)


def _fields(words: Sequence[Word]) -> Iterator[tuple[int, int]]:
    first = 0
    for index, word in enumerate(words, 1):
        if index == len(words) or word.end < words[index].start:
            yield first, index
            first = index


def _is_code(words: Sequence[Word], token: int) -> bool:
    """An abbreviation with its full stop, or a unit after a number."""
    text = words[token].text
    return text.endswith(".") or (len(text) <= 3 and _follows_number(words, token))


def _follows_number(words: Sequence[Word], token: int) -> bool:
    # A year is followed by ordinary words.
    before = words[token - 1].text if token else ""
    return before[-1:].isdigit() and not (len(before) == 4 and before.isdigit())
