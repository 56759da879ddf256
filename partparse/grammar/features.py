"""What a rule can ask about an element: a token or a phrase that is already built."""

import math
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from partparse.tree import escape

CONTEXT = 3  # neighbours that a rule can see on each side
MAX_SUBSTRING = 32
EDGE = ""  # every attribute of what lies beyond the sentence

# A token is its own head, first and last token, and child.
ATTRIBUTES = (
    "class",  # what a substring calls it: the class of its tag, or else its label
    "label",
    "tag",  # this and the next three describe the head token
    "word",
    "suffix",
    "shape",
    "first_tag",
    "first_word",
    "last_tag",
    "last_word",
    "first_child",  # its label
    "last_child",
    "last_child_word",
    "length",
)
TAG_ATTRIBUTES = ("tag", "first_tag", "last_tag")
LABEL_ATTRIBUTES = ("label", "first_child", "last_child")
WORD_ATTRIBUTES = frozenset({"word", "suffix", "first_word", "last_word", "last_child_word"})

# The values of `length`, each with the fewest tokens that it stands for.
LENGTHS = {"1": 1, "2": 2, "3": 3, "4": 4, "5-6": 5, "7-9": 7, "10-15": 10, "16+": 16}

# The verifier also sees how doubtful the rules around a node were, in grades of their error rate.
DOUBTS = (
    "doubt",  # of the rule that finished it
    "own_doubt",  # the worst of those that began and grew it
    "inner_doubt",  # the worst anywhere inside
    "use_doubt",  # of the rule that made it a child
    "step_doubt",  # the guide's, that it is a step toward a phrase
    "phrase_doubt",  # the guide's, that it is a phrase
    "tag_doubt",  # the worst of the guide's about the tags inside, if it gave them
)
GUIDE_DOUBTS = DOUBTS[-3:]
GRADES = 24

# The nodes that the verifier can look at, from a bracket.
PLACES = (
    "self",
    "parent",
    "grandparent",
    "first",  # child
    "last",
    "left",  # the highest node that ends where the bracket starts
    "right",
    "left2",
    "right2",
    "before",  # token
    "after",
    "before2",
    "after2",
    "last_token",
)

_SUFFIX_LENGTH = 3
_SHAPE_LENGTH = 4
_REPEATS = re.compile(r"(?<=(.))\1+")


class _CharacterKinds(dict[int, str]):
    def __missing__(self, code: int) -> str:
        char = chr(code)
        if char.isdigit():
            kind = "9"
        elif char.isupper() or char.islower():
            kind = "A" if char.isupper() else "a"
        elif char.isalpha():  # a script without case: H(iragana), K(atakana), C(JK), ...
            kind = unicodedata.name(char, "x")[0]
        else:
            kind = "" if unicodedata.category(char).startswith("M") else "-"
        self[code] = kind
        return kind


_KINDS = _CharacterKinds({ord("\n"): "\n"})


def symbol_key(text: str) -> str:
    """A tag or label as rules spell it: NFC, with `(` as `-LRB-`."""
    return unicodedata.normalize("NFC", escape(text))


def word_key(word: str) -> str:
    """A word as rules spell it: like a tag, and in lower case."""
    return symbol_key(word).lower()


def describe_word(word: str) -> tuple[str, str, str]:
    """The attributes `word`, `suffix` and `shape`: `Bmp-7` gives `bmp-7`, `p-7` and `Aa-9`."""
    (key,), (suffix,), (shape,) = describe_words([word])
    return key, suffix, shape


def describe_words(words: Sequence[str]) -> tuple[list[str], list[str], list[str]]:
    """The same three for many words, which is much faster. No word has a line end."""
    text, count = symbol_key("\n".join(words)), len(words)
    keys, kinds = text.lower().split("\n")[:count], text.translate(_KINDS).split("\n")[:count]
    return keys, [key[-_SUFFIX_LENGTH:] for key in keys], list(map(_shape, kinds))


@lru_cache(maxsize=4096)
def _shape(kinds: str) -> str:
    return _REPEATS.sub("", kinds)[:_SHAPE_LENGTH] or "-"


def grade(error: float) -> int:
    """An error rate in percent as a grade of doubt. A grade is half a unit of log odds."""
    rate = min(max(error / 100, 1e-6), 1 - 1e-6)
    return min(max(round(2 * math.log(rate / (1 - rate))) + 14, 0), GRADES - 1)
