"""Noticing that a file was read in the wrong format, because its words and tags look wrong."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from partparse.formats.punctuation import has_text
from partparse.formats.readers.column_layout import CHUNK_TAG, PARSE_PIECE, is_lemma_of
from partparse.tree import Token, Tree

SAMPLE_TOKENS = 1000  # from the start of a file
_MIN_TOKENS_TO_REFUSE = 20  # fewer may be odd by chance

_NUMBER = re.compile(r"[-+]?\d+([.,:-]\d+)*")
# Tags and attributes of XML, features, a place in discbracket, a tag that was left on its word,
# a piece of a tree, attributes in braces, and OntoNotes' mask for a word.
_MARKUP = re.compile(
    r"""</?(?!unk>)[a-z][^<>]*>|\w=["']|##\w+=|^\d+=.|[a-z]{2}[/_|][A-Z]{2,}\$?$"""
    r"|^\([A-Z]+[(*]|\*\)+$|^\{\w+=|^\[WORD\]$"
)
_CHUNK = re.compile(r"O|[BIES]-[A-Z]+")
_PENN_TAG = re.compile(r"CC|CD|DT|IN|JJ[RS]?|MD|NNP?S?|PRP|RB|TO|VB[DGNPZ]?")


class Anomaly(NamedTuple):
    """What is odd about a sample. It `is_severe` if no corpus could be meant that way."""

    cause: str
    is_severe: bool = False


BLANK_WORDS = Anomaly("the words are blanked out")


def find_anomaly(trees: Sequence[Tree], needs_phrases: bool) -> Anomaly | None:
    """Return the first anomaly in the trees. With `needs_phrases`, flat trees are one."""
    tokens = [token for tree in trees for token in tree.tokens()]
    for test, min_tokens, anomaly in _CHECKS:
        if len(tokens) >= min_tokens and test(tokens):
            is_chance = anomaly.is_severe and len(tokens) < _MIN_TOKENS_TO_REFUSE
            return anomaly._replace(is_severe=False) if is_chance else anomaly
    is_flat = not any(isinstance(child, Tree) for tree in trees for child in tree.children)
    if needs_phrases and is_flat and len(tokens) > 3:
        return Anomaly("the first trees have no phrase")
    return None


def _share(test: Callable[[str], object], texts: Iterable[str]) -> float:
    counts = Counter(texts)
    return sum(map(counts.__getitem__, filter(test, counts))) / max(counts.total(), 1)


def _tags_are_numbers(tokens: list[Token]) -> bool:
    return _share(_NUMBER.fullmatch, (tag for _, tag in tokens)) > 0.5


def _tags_hold_brackets(tokens: list[Token]) -> bool:
    return _share(_has_stray_bracket, (tag for word, tag in tokens if has_text(word))) > 0.1


def _has_stray_bracket(tag: str) -> bool:
    """Tell a piece of a tree from real tags with brackets: `N(soort,ev)`, `S[dcl]`, `$(`."""
    is_paired = tag.count("(") == tag.count(")") and tag.count("[") == tag.count("]")
    return "*)" in tag or not (is_paired or tag.lstrip("$") in ("(", ")", "[", "]"))


def _tags_are_lemmas(tokens: list[Token]) -> bool:
    words = {token for token in tokens if token.word.isalpha()}
    return len(words) > 2 and sum(is_lemma_of(tag, word) for word, tag in words) > len(words) / 2


def _words_are_tags(tokens: list[Token]) -> bool:
    words, tags = map(set, zip(*tokens, strict=True))
    capitals = all(word == word.upper() for word in words) and _share(str.isupper, words) > 0.5
    return 3 <= len(words) < len(tags) and capitals and _share(str.islower, tags) > 0.5


def _tags_are_like_words(tokens: list[Token]) -> bool:
    """Tell whether the tags are nearly as many as the words, and are spelt like words.

    Morphological tags can be as many, but they are codes, and begin with one of a few letters.
    """
    words, tags = map(set, zip(*tokens, strict=True))
    plain = _share(lambda tag: tag.isalpha() and tag[1:] == tag[1:].lower(), tags) > 0.7
    varied = len({tag[0].lower() for tag in tags if tag[0].isalpha()}) > 16
    return len(tags) > max(50, 0.75 * len(words)) and plain and varied


def _each_word_has_a_tag(tokens: list[Token]) -> bool:
    words, tags = map(set, zip(*tokens, strict=True))
    pairs = len(set(tokens))
    # Where few words repeat, only a long run without any repeated tag says something.
    is_telling = len(words) < 0.8 * len(tokens) or len(tags) == len(tokens)
    return is_telling and min(len(words), len(tags)) > max(150, 0.95 * pairs)


def _words_are_numbers(tokens: list[Token]) -> bool:
    is_varied = len(tokens) >= _MIN_TOKENS_TO_REFUSE or len({tag for _, tag in tokens}) > 2
    return is_varied and all(_NUMBER.fullmatch(word) for word, _ in tokens)


def _words_hold_markup(tokens: list[Token]) -> bool:
    words = ["" if "://" in word else word[:200] for word, _ in tokens]
    # As from word/lemma/TAG, where punctuation may have no lemma.
    has_fields = _share(re.compile(r".[/|_].").search, filter(has_text, words)) > 0.9
    return (has_fields and len(words) > 2) or _share(_MARKUP.search, words) > 0.3


def _words_are_fillers(tokens: list[Token]) -> bool:
    """Tell whether most words are what other columns hold: `*`, `-`, `(NP*`, `B-NP` or `O`.

    A row of stars or dashes in a text has one tag, and not many.
    """
    fillers = [tag for word, tag in tokens if _is_filler(word)]
    return len(fillers) > 0.6 * len(tokens) and len(set(fillers)) > 2


def _is_filler(word: str) -> bool:
    return word in ("-", "--") or bool(PARSE_PIECE.fullmatch(word) or _CHUNK.fullmatch(word))


def _words_are_blank(tokens: list[Token]) -> bool:
    return _share("_".__eq__, (word for word, _ in tokens)) > 0.9


def _words_are_alike(tokens: list[Token]) -> bool:
    """Tell whether one word has many tags, as the name of a document or speaker would."""
    [(commonest, count)] = Counter(word for word, _ in tokens).most_common(1)
    tags = {tag for word, tag in tokens if word == commonest}
    return count > 0.8 * len(tokens) and len(tags) > 3


def _words_are_penn_tags(tokens: list[Token]) -> bool:
    # A treebank that may not give its words away repeats the tags instead, and means to.
    words = ("" if word == tag else word for word, tag in tokens if word.isalpha())
    return _share(_PENN_TAG.fullmatch, words) > 0.6


def _tags_are_field_names(tokens: list[Token]) -> bool:
    """Tell leaves such as (N (ORTHO cats) (LEMMA cat)), of which each field was read as a word."""
    return _share(("ortho", "lemma").__contains__, (tag.lower() for _, tag in tokens)) > 0.3


def _tags_are_alike(tokens: list[Token]) -> bool:
    words, tags = map(set, zip(*tokens, strict=True))
    return len(tags) == 1 and len(words) >= _MIN_TOKENS_TO_REFUSE


def _tags_are_chunks(tokens: list[Token]) -> bool:
    tags = {tag for _, tag in tokens}
    return len(tags) > 1 and all(map(CHUNK_TAG.fullmatch, tags))


def _tags_are_blank(tokens: list[Token]) -> bool:
    return all(tag in ("_", "-", "--", "*") for _, tag in tokens)


# Each test, the fewest tokens that it can judge, and what it means.
_CHECKS = (
    (_words_are_fillers, 3, Anomaly("the words are fillers, such as * or -", is_severe=True)),
    (_words_hold_markup, 2, Anomaly("the words hold leftover markup", is_severe=True)),
    (_tags_are_field_names, 2, Anomaly("the tags are the names of fields", is_severe=True)),
    (_tags_hold_brackets, 2, Anomaly("the tags hold brackets", is_severe=True)),
    (_tags_are_numbers, 2, Anomaly("the tags are numbers", is_severe=True)),
    (_words_are_numbers, 3, Anomaly("the words are all numbers", is_severe=True)),
    (_words_are_tags, 3, Anomaly("what is read as words looks like tags", is_severe=True)),
    (_words_are_penn_tags, 3, Anomaly("what is read as words looks like tags", is_severe=True)),
    (_tags_are_lemmas, 3, Anomaly("the tags look like words or lemmas", is_severe=True)),
    (_tags_are_like_words, 50, Anomaly("there are nearly as many tags as words", is_severe=True)),
    (_each_word_has_a_tag, 150, Anomaly("there are nearly as many tags as words")),
    (_tags_are_chunks, 3, Anomaly("the tags look like chunk tags")),
    (_tags_are_blank, _MIN_TOKENS_TO_REFUSE, Anomaly("the words have no tags")),
    (_tags_are_alike, _MIN_TOKENS_TO_REFUSE, Anomaly("all words have the same tag")),
    (_words_are_blank, 3, BLANK_WORDS),
    (_words_are_alike, 4, Anomaly("nearly all words are the same")),
)
