# cython: boundscheck=True, wraparound=True
"""The terms of a noun chunk: what it is about, whatever its determiner, number or letter case.

"my two Bad Batteries" has the terms "bad battery" and "battery". Nouns that modify a noun stay
with it, so "rude customer service" has "rude customer service" and "customer service".
"""

from typing import NamedTuple

from partparse.phrases.chunk_rows import chunk_brackets
from partparse.phrases.english import INDEFINITE_PRONOUNS, QUANTIFIERS, UNITS
from partparse.phrases.flat import FlatParse
from partparse.phrases.model import Row

_NOUNS = ("NOUN", "PROPN")
_QUOTES = ("``", "''")
_MIN_NAME_CONFIDENCE = 0.7  # where any word would have a capital


class Mention(NamedTuple):
    """One occurrence of a term. `wording` is its chunk as typed, without the determiners."""

    file: str | None
    record: int | str | None
    term: str
    wording: str


def mention_rows(parse: FlatParse, theta: float) -> list[Row]:
    """The values of a `Mention` for each term of each chunk that θ keeps."""
    rows: list[Row] = []
    places, last, record = iter(parse.source.places), 0, None
    for _, start, end, _, head in chunk_brackets(parse, theta, False):
        while start >= last:
            _, last, record, _, _ = next(places)
        if parse.classes[head] not in _NOUNS or _is_pronoun(parse, head):
            continue
        start = _after_determiners(parse, start, head)
        wording = " ".join(parse.text(start, end).split())
        core_start, core_end = _core(parse, start, end, head)
        term = _spell(parse, core_start, core_end, head)
        if len(term) < 2 and term.isascii():
            continue
        rows.append((parse.source.file, record, term, wording))
        if core_start > start or core_end < end:
            rows.append((parse.source.file, record, _spell(parse, start, end, head), wording))
    return rows


def _is_pronoun(parse: FlatParse, position: int) -> bool:
    return parse.is_english and parse.word(position) in INDEFINITE_PRONOUNS


def _after_determiners(parse: FlatParse, start: int, head: int) -> int:
    """Where a chunk goes on after its possessor, determiners and numbers."""
    for position in range(head - 1, start - 1, -1):
        word_class = parse.classes[position]
        is_amount = word_class in ("NUM", "SYM") and parse.classes[position - 1] not in _NOUNS
        is_in_word = _is_inside_word(parse, position) or parse.tags[position + 1] == "HYPH"
        if (is_amount or word_class in ("POSS", "DET", "PRON", "WH", "PART")) and not is_in_word:
            start = position + 1
            break
    while start < head and not parse.is_attached(start + 1) and _says_little(parse, start):
        start += 1
    return start + (start < head and parse.words[start] == ",")


def _says_little(parse: FlatParse, position: int) -> bool:
    if parse.classes[position] in ("ADV", "ADP", "NUM", "CCONJ"):
        return parse.word(position) not in ("not", "never")
    word = parse.word(position)
    is_unit = word in UNITS and parse.classes[position - 1] == "NUM"  # "2 tbsp olive oil"
    return parse.is_english and (is_unit or word in QUANTIFIERS)


def _core(parse: FlatParse, start: int, end: int, head: int) -> tuple[int, int]:
    """The head with the nouns beside it, without the adjectives around them."""
    first, last = head, head + 1
    while first > start and (parse.classes[first - 1] in _NOUNS or _is_inside_word(parse, first)):
        first -= 1
    if first < head and parse.classes[first] not in _NOUNS and not parse.is_attached(head):
        first = head - _count_nouns_before(parse, head)  # the hyphenated word was an adjective
    while last < end and (parse.is_english or parse.classes[last] in ("NOUN", "PROPN", "NUM")):
        last += 1
    return first, last


def _is_inside_word(parse: FlatParse, position: int) -> bool:
    """Whether a hyphen ties a token to the one before it."""
    return parse.tags[position] == "HYPH" or parse.tags[position - 1] == "HYPH"


def _count_nouns_before(parse: FlatParse, head: int) -> int:
    count = 0
    while parse.classes[head - count - 1] in _NOUNS and not _is_inside_word(
        parse, head - count - 1
    ):
        count += 1
    return count


def _spell(parse: FlatParse, start: int, end: int, head: int) -> str:
    """Names as typed, the head as its lemma, and other words in lower case."""
    term = ""
    for position in range(start, end):
        if position > start and not parse.is_attached(position):
            term += " "
        if _is_name(parse, position):
            term += parse.text(position, position + 1)
        elif position == head:
            term += parse.lemma(position)
        elif parse.classes[position] == "PUNCT":
            term += "" if parse.tags[position] in _QUOTES else parse.text(position, position + 1)
        else:
            term += parse.word(position)
    return " ".join(term.split())


def _is_name(parse: FlatParse, position: int) -> bool:
    """Whether a word's capitals belong to it: "Paris" and "iOS", but not those of a headline."""
    word, before = parse.words[position], parse.words[position - 1]
    if word[:1].islower() and word[1:2].isupper():
        return True
    if parse.classes[position] != "PROPN":
        return False
    is_in_headline = before[:1].isupper() and parse.classes[position - 1] == "NOUN"
    has_capital_anyway = not before or is_in_headline
    return not has_capital_anyway or parse.tag_confidences[position] >= _MIN_NAME_CONFIDENCE
