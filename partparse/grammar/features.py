"""The features of a token or phrase that rules and the verifier can test. See docs/rules.md."""

import math
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from partparse.tree import escape

CONTEXT = 3  # neighbours that a rule can see on each side
MAX_SUBSTRING = 32  # elements
EDGE = ""  # the value of every attribute of a neighbour beyond the start or end of the sentence

# A token is its own head, first and last token, and child.
ATTRIBUTES = (
    "class",  # its name in a substring: the class of its tag, or else its label
    "label",
    "tag",  # this and the next three describe the head token
    "word",
    "suffix",
    "shape",
    "first_tag",
    "first_word",
    "last_tag",
    "last_word",
    "first_child",  # the label of that child
    "last_child",
    "last_child_word",
    "length",
)
TAG_ATTRIBUTES = ("tag", "first_tag", "last_tag")
LABEL_ATTRIBUTES = ("label", "first_child", "last_child")
WORD_ATTRIBUTES = frozenset({"word", "suffix", "first_word", "last_word", "last_child_word"})

# The values of `length`, each with the fewest tokens that it stands for.
LENGTHS = {"1": 1, "2": 2, "3": 3, "4": 4, "5-6": 5, "7-9": 7, "10-15": 10, "16+": 16}

# The verifier also sees a node's "doubts". Each is an error rate, put into a bin by `grade`.
_RULE_DOUBTS = (
    "doubt",  # of the rule that finished the node
    "own_doubt",  # the highest among the rules that began and grew it
    "inner_doubt",  # the highest among all rules that fired inside it
    "use_doubt",  # of the rule that made it a child
)
GUIDE_DOUBTS = (
    "step_doubt",  # the guide's probability that it is no step toward a phrase
    "phrase_doubt",  # the guide's probability that it is no phrase
    "tag_doubt",  # that of the least certain tag inside it, if the guide did the tagging
)
DOUBTS = (*_RULE_DOUBTS, *GUIDE_DOUBTS)
GRADES = 24  # the number of bins

# The nodes that the verifier can look at, relative to the bracket that it judges.
VERIFIER_PLACES = (
    "self",
    "parent",
    "grandparent",
    "first",  # its first child
    "last",
    "left",  # the highest node that ends where the bracket starts
    "right",
    "left2",
    "right2",
    "before",  # the token before it
    "after",
    "before2",
    "after2",
    "last_token",
)

SUFFIX_LENGTH = 3
SHAPE_LENGTH = 4
_REPEATED_LETTERS = re.compile(r"(?<=(.))\1+")


class _ShapeLetters(dict[int, str]):
    """A table for `str.translate` that fills itself with each character's letter in a shape."""

    def __missing__(self, code: int) -> str:
        char = chr(code)
        if char.isdigit():
            letter = "9"
        elif char.isupper() or char.islower():
            letter = "A" if char.isupper() else "a"
        elif char.isalpha():  # a script without case: H(iragana), K(atakana), C(JK), ...
            letter = unicodedata.name(char, "x")[0]
        else:
            letter = "" if unicodedata.category(char).startswith("M") else "-"
        self[code] = letter
        return letter


_SHAPE_LETTERS = _ShapeLetters({ord("\n"): "\n"})


def symbol_key(text: str) -> str:
    """Normalise a tag or label as rules spell it: NFC, with `(` as `-LRB-`."""
    return unicodedata.normalize("NFC", escape(text))


def word_key(word: str) -> str:
    """Normalise a word as rules spell it: like a tag, and in lower case."""
    return symbol_key(word).lower()


def describe_word(word: str) -> tuple[str, str, str]:
    """Return the attributes `word`, `suffix` and `shape`: `Bmp-7` gives `bmp-7`, `p-7`, `Aa-9`."""
    (key,), (suffix,), (shape,) = describe_words([word])
    return key, suffix, shape


def describe_words(words: Sequence[str]) -> tuple[list[str], list[str], list[str]]:
    """Return the lists of words, suffixes and shapes, much faster than `describe_word` on each.

    No word may contain a newline.
    """
    text, count = symbol_key("\n".join(words)), len(words)
    keys, letters = (
        text.lower().split("\n")[:count],
        text.translate(_SHAPE_LETTERS).split("\n")[:count],
    )
    return keys, [key[-SUFFIX_LENGTH:] for key in keys], list(map(_shape, letters))


@lru_cache(maxsize=4096)
def _shape(letters: str) -> str:
    return _REPEATED_LETTERS.sub("", letters)[:SHAPE_LENGTH] or "-"


def grade(error: float) -> int:
    """Put an error rate in percent into a bin, half a unit of log odds wide: 50 is 14, 10 is 10."""
    rate = min(max(error / 100, 1e-6), 1 - 1e-6)
    return min(max(round(2 * math.log(rate / (1 - rate))) + 14, 0), GRADES - 1)
