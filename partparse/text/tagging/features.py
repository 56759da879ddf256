"""The features that the conditional random field sees of each word.

Stored taggers depend on every detail here. To change one, raise the version of the tagger file and
keep these features for version 1.
"""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from partparse.text.tokens.keys import lexicon_key

Lexicon = Mapping[str, str]  # a `lexicon_key` -> its usual tags, the commonest first: "NN VB"

_REPEATS = re.compile(r"(?<=(.))\1+")
_CACHED_WORDS = 1 << 15


class _WordFeatures(NamedTuple):
    """The features that a word gives to each position near it, and the parts of joint ones."""

    as_current: list[bytes]
    as_previous: list[bytes]
    as_next: list[bytes]
    as_second_previous: list[bytes]
    as_second_next: list[bytes]
    key: bytes  # the word in lower case, or `?` if it is unknown
    tags: bytes  # its two commonest
    case: bytes  # `A`, `a`, `9` or `-`, by its first character


class FeatureExtractor:
    """Turns a sentence into a list of binary features for each word, as CRFsuite takes them."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._word_features = lru_cache(_CACHED_WORDS)(self._describe)

    def __call__(self, words: Sequence[str]) -> list[list[bytes]]:
        edge = self._word_features("")
        described = [edge, edge, *map(self._word_features, words), edge, edge]
        after_first = described[3:-2]  # the first word has a capital anyway
        sentence_case = b"style" + _sentence_case([word.case for word in after_first])
        items = []
        quoted = False
        for far_left, left, current, right, far_right in zip(
            described, described[1:], described[2:], described[3:], described[4:], strict=False
        ):
            item = [
                *current.as_current,
                *left.as_previous,
                *right.as_next,
                *far_left.as_second_previous,
                *far_right.as_second_next,
                b"-w %b %b" % (left.key, current.key),
                b"+w %b %b" % (current.key, right.key),
                b"-wt %b %b" % (left.tags, current.key),
                b"+wt %b %b" % (current.key, right.tags),
                b"-tt %b %b" % (left.tags, current.tags),
                b"+tt %b %b" % (current.tags, right.tags),
                b"++tt %b %b" % (right.tags, far_right.tags),
                b"cases %b%b%b" % (left.case, current.case, right.case),
                sentence_case + current.case,
            ]
            if current.key == b'"':
                item.append(b"closing" if quoted else b"opening")
                quoted = not quoted
            items.append(item)
        return items

    def _describe(self, word: str) -> _WordFeatures:
        exact = lexicon_key(word)
        lower, shape = exact.lower(), _shape(exact)
        tags = self._lexicon.get(exact) or self._lexicon.get(lower, "")
        # An unknown word's identity has no weight when tagging, so training must not see it either.
        key = lower if tags or not word else "?"
        top_tags = ",".join(tags.split()[:2]) or f"?{shape[:2]}"
        # w: word, t: tags, u: usual tags, s: shape, -2: suffix, +2: prefix, e: ending.
        features = [f"w {key}", f"t {tags}", f"u {top_tags}", f"s {shape}"]
        features += [f"may {tag}" for tag in tags.split()]
        features += [f"-{size} {lower[-size:]}" for size in range(1, min(len(lower), 6))]
        features += [f"+{size} {lower[:size]}" for size in range(1, min(len(lower), 4))]
        if exact != lower:
            if exact in self._lexicon:
                features.append(f"W {exact}")
            features += [f"lower {shape[:2]} {self._lexicon.get(lower, '')}"]
        if not tags:
            features += [
                f"new {shape[:2]} {lower[-2:]}",
                f"length {shape[:2]} {min(len(lower), 8)}",
            ]
        features += self._stem_features(lower)
        far = [f"w {key}", f"t {top_tags}"]
        near = [*far, f"s {shape[:3]}", f"e {lower[-2:]}"]
        return _WordFeatures(
            as_current=_encode("", features),
            as_previous=_encode("<", near),
            as_next=_encode(">", near),
            as_second_previous=_encode("<<", far),
            as_second_next=_encode(">>", far),
            key=key.encode(errors="replace"),
            tags=top_tags.encode(errors="replace"),
            case=shape[:1].encode() if shape[:1] in "Aa9" else b"-",
        )

    def _stem_features(self, word: str) -> list[str]:
        """Return the tags of the word without its ending, and of its longest known last part."""
        features = []
        for size in range(1, min(len(word) - 2, 5)):
            if tags := self._lexicon.get(word[:-size]):
                features.append(f"stem {word[-size:]} {tags.split()[0]}")
        for start in range(2, len(word) - 3):
            if tags := self._lexicon.get(word[start:]):
                return [*features, f"part {tags.split()[0]}"]
        return features


def _shape(word: str) -> str:
    """Return the classes of a word's characters, without repeats.

    >>> _shape("McCoy-52")
    'AaAa-9'
    """
    classes = (
        "A" if c.isupper() else "a" if c.isalpha() else "9" if c.isdigit() else c for c in word
    )
    return _REPEATS.sub("", "".join(classes))[:6]


def _sentence_case(cases: list[bytes]) -> bytes:
    """Return `T` for a sentence in title case, where a capital says little, and otherwise `t`."""
    return b"T" if cases.count(b"A") > cases.count(b"a") else b"t"


def _encode(prefix: str, features: list[str]) -> list[bytes]:
    return [(prefix + feature).encode(errors="replace") for feature in features]
