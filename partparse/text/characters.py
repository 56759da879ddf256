"""Unicode normalisation that keeps offsets: NFC, without ligatures, entities or invisibles."""

import re
import unicodedata
from collections.abc import Callable, Sequence

# The control characters that `markup` writes over the text, one for one, so that offsets stay.
HIDDEN = "\x01"  # read as if it were not there
BREAK = "\x02"  # no sentence goes across this
CODE = "\x03"  # on each side of a token that must stay whole
ITEM_ENDS = {".": "\x04", ")": "\x05"}  # after the number of a list item
CONTROLS = BREAK + CODE + "".join(ITEM_ENDS.values())

_ACCENT, _JOINERS = "\u0300", "\u200c\u200d"
_UNITS = re.compile(r"&#?\w{1,31};|[!-%'-~]+(?![\u0300\u200c\u200d])|.[\u0300\u200c\u200d]*", re.S)
_SPECIAL_FOLDS = {"‐": "-", "‑": "-", "﹣": "-", "\u2029": BREAK, "\xad": ""}
_BLANKS = "\u034f\u115f\u1160\u3164\uffa0\u2800\ufffc"  # invisible, though not by category
# Not `<super>` or `<fraction>`: 10² is not 102, nor 6½ 61/2.
_FOLDED_DECOMPOSITIONS = (
    "<compat",
    "<font",
    "<wide",
    "<narrow",
    "<small",
    "<init",
    "<medi",
    "<final",
    "<isol",
)
_NEVER_FOLDED = re.compile(
    "[µ…\u0e00-\u0fff\u3130-\u318f]"
)  # treebanks have these as they are typed
_TABLE_SIZE = 1 << 14


class _LazyTranslation(dict[int, str]):
    """A table for `str.translate` that asks `rule` about each character when it is first met."""

    def __init__(self, rule: Callable[[str], str]) -> None:
        self._rule = rule

    def __missing__(self, code: int) -> str:
        if len(self) > _TABLE_SIZE:
            self.clear()
        replacement = self[code] = self._rule(chr(code))
        return replacement


def _fold(character: str) -> str:
    """Return what replaces one character: itself, its compatibility form, or nothing."""
    if character in _SPECIAL_FOLDS:
        return _SPECIAL_FOLDS[character]
    if (
        character.isspace()
        or character in CONTROLS
        or character in _JOINERS
        or _is_flag_tag(character)
    ):
        return character
    if unicodedata.category(character) in ("Cc", "Cf") or character in _BLANKS:
        return ""
    if unicodedata.decomposition(character).startswith(
        _FOLDED_DECOMPOSITIONS
    ) and not _NEVER_FOLDED.match(character):
        folded = unicodedata.normalize("NFKC", character)
        return character if " " in folded else folded
    return character


def _is_flag_tag(character: str) -> bool:
    """Return whether this is one of the tag characters that spell the region of a flag emoji."""
    return "\U000e0020" <= character <= "\U000e007f"


def _representative(character: str) -> str:
    category = unicodedata.category(character)
    modifies = (
        "🏻" <= character <= "🏿" or "\u1161" <= character <= "\u11ff" or _is_flag_tag(character)
    )
    if category[0] == "M" or modifies or character in "ﾞﾟ":
        return _ACCENT
    return "¤" if category == "No" else character


_FOLDS, _REPRESENTATIVES = _LazyTranslation(_fold), _LazyTranslation(_representative)


def simplify_categories(text: str) -> str:
    """Prepare text for `re`, which has no Unicode categories. The length stays the same.

    Each combining character becomes U+0300, and a number such as `½` becomes a symbol.
    """
    return text if text.isascii() else text.translate(_REPRESENTATIVES)


def normalize(text: str) -> tuple[str, Sequence[int], Sequence[int]]:
    """Return the normalised text, and where each of its characters starts and ends in `text`.

    >>> normalize("ﬁt&amp;")
    ('fit&', [0, 0, 1, 2], [1, 1, 2, 7])
    """
    if _is_normalized(text):
        return text, range(len(text)), range(1, len(text) + 1)
    parts: list[str] = []
    starts: list[int] = []
    ends: list[int] = []
    for match in _UNITS.finditer(simplify_categories(text)):
        start, end = match.span()
        parts.append(normalized := _normalize_unit(text[start:end]))
        if normalized == text[start:end]:
            starts += range(start, end)
            ends += range(start + 1, end + 1)
        else:
            starts += [start] * len(normalized)
            ends += [end] * len(normalized)
    return "".join(parts), starts, ends


def normalize_word(word: str) -> str:
    """Normalise a token of tokenised input. One that would vanish stays as it is."""
    if _is_normalized(word):
        return word
    normalized = normalize(word)[0].translate(dict.fromkeys(map(ord, CONTROLS)))
    return re.sub("[ \t-\r]", "\xa0", normalized) or word


def _is_normalized(text: str) -> bool:
    if "&" in text or not text.isprintable():
        return False
    return text.isascii() or (
        text.translate(_FOLDS) == text == simplify_categories(text)
        and unicodedata.is_normalized("NFC", text)
    )


def _normalize_unit(unit: str) -> str:
    """Normalise an entity, a run of ASCII, or a character with all that combines with it."""
    if unit[0] == "&" and unit[-1] == ";":
        unit = _unescape(unit)
    normalized = unit.translate(_FOLDS)
    # Joiners and selectors shape emoji and some scripts. Elsewhere they are just invisible.
    if normalized and (normalized[0] < "\u0590" or unicodedata.category(normalized[0])[0] in "CPZ"):
        normalized = "".join(character for character in normalized if not _is_shaping(character))
    elif normalized and _is_shaping(normalized[0]):
        return ""
    return unicodedata.normalize("NFC", normalized)


def _is_shaping(character: str) -> bool:
    return character in _JOINERS or "\ufe00" <= character <= "\ufe0f" or _is_flag_tag(character)


def _unescape(entity: str) -> str:
    from html import entities, unescape

    is_entity = entity[1:] in entities.html5 or re.fullmatch(r"&#(\d+|[xX][\da-fA-F]+);", entity)
    return unescape(entity) if is_entity else entity
