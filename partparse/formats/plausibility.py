"""Whether what a reader made of a file looks like language. One check serves all formats."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from partparse.formats.punctuation import has_text
from partparse.formats.readers.grid import CHUNK_TAG, is_lemma_of
from partparse.tree import Token, Tree

SAMPLE_TOKENS = 1000
_ENOUGH_TO_REFUSE = 20  # tokens; fewer may be odd by chance

_NUMBER = re.compile(r"[-+]?\d+([.,:-]\d+)*")
# Tags and attributes of XML, features, a place in discbracket, a tag that was left on its word,
# a piece of a tree, and what OntoNotes has for a word that it may not give away.
_MARKUP = re.compile(
    r"""</?(?!unk>)[a-z][^<>]*>|\w=["']|##\w+=|^\d+=.|[a-z]{2}[/_|][A-Z]{2,}\$?$"""
    r"|^\([A-Z]+[(*]|\*\)+$|^\[WORD\]$"
)


class Doubt(NamedTuple):
    """What is odd about a sample. It is `grave` if no corpus could be meant that way."""

    cause: str
    grave: bool = False


def find_doubt(trees: Sequence[Tree], needs_phrases: bool) -> Doubt | None:
    """The first thing that is odd about a file's first sentences."""
    tokens = [token for tree in trees for token in tree.tokens()]
    for is_odd, least, doubt in _CHECKS:
        if len(tokens) >= least and is_odd(tokens):
            return doubt._replace(grave=doubt.grave and len(tokens) >= _ENOUGH_TO_REFUSE)
    is_flat = not any(isinstance(child, Tree) for tree in trees for child in tree.children)
    if needs_phrases and is_flat and len(tokens) > 5:
        return Doubt("the first trees have no phrase")
    return None


def _share(test: Callable[[str], object], texts: Iterable[str]) -> float:
    results = [bool(test(text)) for text in texts]
    return sum(results) / max(len(results), 1)


def _tags_are_numbers(tokens: list[Token]) -> bool:
    return _share(_NUMBER.fullmatch, (tag for _, tag in tokens)) > 0.5


def _tags_hold_brackets(tokens: list[Token]) -> bool:
    return _share(_has_stray_bracket, (tag for word, tag in tokens if has_text(word))) > 0.1


def _has_stray_bracket(tag: str) -> bool:
    """Real tags have brackets too, in pairs or for a bracket: `N(soort,ev)`, `S[dcl]`, `$(`."""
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
    """Morphological tags can be as many, but they are codes, and begin with a few word classes."""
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
    is_varied = len(tokens) >= _ENOUGH_TO_REFUSE or len({tag for _, tag in tokens}) > 2
    return is_varied and all(_NUMBER.fullmatch(word) for word, _ in tokens)


def _words_hold_markup(tokens: list[Token]) -> bool:
    words = ["" if "://" in word else word[:200] for word, _ in tokens]
    has_fields = _share(re.compile(r".[/|].").search, words) > 0.9  # as from word/lemma/TAG
    return has_fields or _share(_MARKUP.search, words) > 0.3


def _tags_are_chunks(tokens: list[Token]) -> bool:
    tags = {tag for _, tag in tokens}
    return len(tags) > 1 and all(map(CHUNK_TAG.fullmatch, tags))


def _tags_are_blank(tokens: list[Token]) -> bool:
    return all(tag in ("_", "-", "--", "*") for _, tag in tokens)


# Each test, the fewest tokens that it can judge, and what it means.
_CHECKS = (
    (_words_hold_markup, 3, Doubt("the words hold leftover markup", grave=True)),
    (_tags_hold_brackets, 2, Doubt("the tags hold brackets", grave=True)),
    (_tags_are_numbers, 2, Doubt("the tags are numbers", grave=True)),
    (_words_are_numbers, 3, Doubt("the words are all numbers", grave=True)),
    (_words_are_tags, 3, Doubt("what is read as words looks like tags", grave=True)),
    (_tags_are_lemmas, 3, Doubt("the tags look like words or lemmas", grave=True)),
    (_tags_are_like_words, 50, Doubt("there are nearly as many tags as words", grave=True)),
    (_each_word_has_a_tag, 150, Doubt("there are nearly as many tags as words")),
    (_tags_are_chunks, 3, Doubt("the tags look like chunk tags")),
    (_tags_are_blank, _ENOUGH_TO_REFUSE, Doubt("the words have no tags")),
)
