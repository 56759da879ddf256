"""What the tagger sees of each word, in training and in use.

Stored taggers depend on every detail here. To change one, raise the version of the tagger file and
keep these features for version 1.
"""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from partparse.tree import escape

Lexicon = Mapping[str, str]  # a spelling -> its usual tags, the commonest first
ADDRESS = "www.address"  # the spelling of every web and mail address

_STRAIGHT = str.maketrans("’ʼ", "''")
_REPEATS = re.compile(r"(?<=(.))\1+")
_DIGITS = re.compile(r"\d")
_is_address = re.compile(r"[a-z]+://|www\.|[\w.+-]+@\w").match
_LONGEST = 40  # characters of a word that count
_CACHED_WORDS = 1 << 15


class _Views(NamedTuple):
    """A word's features as seen from itself and from each neighbour, and parts of joint ones."""

    own: list[bytes]
    as_previous: list[bytes]
    as_next: list[bytes]
    as_second_previous: list[bytes]
    as_second_next: list[bytes]
    key: bytes
    tags: bytes
    case: bytes


def spelling(word: str) -> str:
    """A word as the lexicon has it."""
    if _is_address(word):
        return ADDRESS
    if len(word) > _LONGEST:
        word = word[: _LONGEST // 2] + word[-_LONGEST // 2 :]
    plain = unicodedata.normalize("NFC", escape(word))
    return _DIGITS.sub("0", plain.translate(_STRAIGHT) if len(plain) > 1 else plain)


class Features:
    """Turns a sentence into CRFsuite's items."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._views = lru_cache(_CACHED_WORDS)(self._describe)

    def __call__(self, words: Sequence[str]) -> list[list[bytes]]:
        edge = self._views("")
        views = [edge, edge, *map(self._views, words), edge, edge]
        style = b"style" + _style([view.case for view in views[3:-2]])
        items = []
        quoted = False
        for far_left, left, view, right, far_right in zip(
            views, views[1:], views[2:], views[3:], views[4:], strict=False
        ):
            item = [
                *view.own,
                *left.as_previous,
                *right.as_next,
                *far_left.as_second_previous,
                *far_right.as_second_next,
                b"-w %b %b" % (left.key, view.key),
                b"+w %b %b" % (view.key, right.key),
                b"-wt %b %b" % (left.tags, view.key),
                b"+wt %b %b" % (view.key, right.tags),
                b"-tt %b %b" % (left.tags, view.tags),
                b"+tt %b %b" % (view.tags, right.tags),
                b"++tt %b %b" % (right.tags, far_right.tags),
                b"cases %b%b%b" % (left.case, view.case, right.case),
                style + view.case,
            ]
            if view.key == b'"':
                item.append(b"closing" if quoted else b"opening")
                quoted = not quoted
            items.append(item)
        return items

    def _describe(self, word: str) -> _Views:
        exact = spelling(word)
        lower, shape = exact.lower(), _shape(exact)
        tags = self._lexicon.get(exact) or self._lexicon.get(lower, "")
        # A word that the lexicon lacks has no features of its own in use, so nor in training.
        key = lower if tags or not word else "?"
        usual = ",".join(tags.split()[:2]) or f"?{shape[:2]}"
        own = [f"w {key}", f"t {tags}", f"u {usual}", f"s {shape}"]
        own += [f"may {tag}" for tag in tags.split()]
        own += [f"-{size} {lower[-size:]}" for size in range(1, min(len(lower), 6))]
        own += [f"+{size} {lower[:size]}" for size in range(1, min(len(lower), 4))]
        if exact != lower:
            own += [f"W {exact}"] * (exact in self._lexicon)
            own += [f"lower {shape[:2]} {self._lexicon.get(lower, '')}"]
        if not tags:
            own += [f"new {shape[:2]} {lower[-2:]}", f"length {shape[:2]} {min(len(lower), 8)}"]
        own += self._relatives(lower)
        near = [f"w {key}", f"t {usual}", f"s {shape[:3]}", f"e {lower[-2:]}"]
        return _Views(
            _encode("", own),
            _encode("<", near),
            _encode(">", near),
            _encode("<<", near[:2]),
            _encode(">>", near[:2]),
            *_encode("", [key, usual, shape[:1] if shape[:1] in "Aa9" else "-"]),
        )

    def _relatives(self, word: str) -> list[str]:
        """The tags of the word without its ending, and of its last part."""
        found = []
        for size in range(1, min(len(word) - 2, 5)):
            if tags := self._lexicon.get(word[:-size]):
                found.append(f"stem {word[-size:]} {tags.split()[0]}")
        for start in range(2, len(word) - 3):
            if tags := self._lexicon.get(word[start:]):
                return [*found, f"part {tags.split()[0]}"]
        return found


def _shape(word: str) -> str:
    kinds = (
        "A" if c.isupper() else "a" if c.isalpha() else "9" if c.isdigit() else c for c in word
    )
    return _REPEATS.sub("", "".join(kinds))[:6]


def _style(cases: list[bytes]) -> bytes:
    """In a title, a capital says little."""
    return b"T" if cases.count(b"A") > cases.count(b"a") else b"t"


def _encode(prefix: str, features: list[str]) -> list[bytes]:
    return [(prefix + feature).encode(errors="replace") for feature in features]
