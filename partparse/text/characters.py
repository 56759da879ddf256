"""The plain spelling of typed characters: no ligatures, entities or invisible ones, and in NFC."""

import re
import unicodedata
from collections.abc import Callable, Sequence

# What `markup` writes over typed characters, one for one, so that offsets stay as they are.
HIDDEN = "\x01"  # not there at all
BREAK = "\x02"  # no sentence goes across this
CODE = "\x03"  # on each side of a token that must stay whole
ITEM_ENDS = {".": "\x04", ")": "\x05"}  # after the number of a list item
SIGNS = BREAK + CODE + "".join(ITEM_ENDS.values())

_ACCENT, _JOINERS = "\u0300", "\u200c\u200d"
_UNITS = re.compile(r"&#?\w{1,31};|[!-%'-~]+(?![\u0300\u200c\u200d])|.[\u0300\u200c\u200d]*", re.S)
_SPECIAL = {"‐": "-", "‑": "-", "﹣": "-", "\u2029": BREAK, "\xad": ""}
_BLANKS = "\u034f\u115f\u1160\u3164\uffa0\u2800\ufffc"  # invisible, though not by category
# Not `<super>` or `<fraction>`: 10² is not 102, nor 6½ 61/2.
_FOLDED = ("<compat", "<font", "<wide", "<narrow", "<small", "<init", "<medi", "<final", "<isol")
_KEPT = re.compile("[µ…\u0e00-\u0fff\u3130-\u318f]")  # treebanks have these as they are typed
_TABLE_SIZE = 1 << 14


class _Table(dict[int, str]):
    """For `str.translate`, filled as characters are met."""

    def __init__(self, rule: Callable[[str], str]) -> None:
        self._rule = rule

    def __missing__(self, code: int) -> str:
        if len(self) > _TABLE_SIZE:
            self.clear()
        found = self[code] = self._rule(chr(code))
        return found


def _fold(character: str) -> str:
    if character in _SPECIAL:
        return _SPECIAL[character]
    if character.isspace() or character in SIGNS or character in _JOINERS or _is_tag(character):
        return character
    if unicodedata.category(character) in ("Cc", "Cf") or character in _BLANKS:
        return ""
    if unicodedata.decomposition(character).startswith(_FOLDED) and not _KEPT.match(character):
        folded = unicodedata.normalize("NFKC", character)
        return character if " " in folded else folded
    return character


def _is_tag(character: str) -> bool:
    """These spell the region of a flag."""
    return "\U000e0020" <= character <= "\U000e007f"


def _stand_in(character: str) -> str:
    category = unicodedata.category(character)
    modifies = "🏻" <= character <= "🏿" or "\u1161" <= character <= "\u11ff" or _is_tag(character)
    if category[0] == "M" or modifies or character in "ﾞﾟ":
        return _ACCENT
    return "¤" if category == "No" else character


_FOLDS, _STAND_INS = _Table(_fold), _Table(_stand_in)


def outline(text: str) -> str:
    """The text for `re`, which has no Unicode categories: all that combines becomes U+0300."""
    return text if text.isascii() else text.translate(_STAND_INS)


def normalize(text: str) -> tuple[str, Sequence[int], Sequence[int]]:
    """The plain text, and where each of its characters starts and ends in the typed one."""
    if _is_plain(text):
        return text, range(len(text)), range(1, len(text) + 1)
    parts: list[str] = []
    starts: list[int] = []
    ends: list[int] = []
    for match in _UNITS.finditer(outline(text)):
        start, end = match.span()
        parts.append(plain := _normalize_unit(text[start:end]))
        if plain == text[start:end]:
            starts += range(start, end)
            ends += range(start + 1, end + 1)
        else:
            starts += [start] * len(plain)
            ends += [end] * len(plain)
    return "".join(parts), starts, ends


def normalize_word(word: str) -> str:
    """The form of a token that the user cut. One that has nothing to show stays as it is."""
    if _is_plain(word):
        return word
    plain = normalize(word)[0].translate(dict.fromkeys(map(ord, SIGNS)))
    return re.sub("[ \t-\r]", "\xa0", plain) or word


def _is_plain(text: str) -> bool:
    if "&" in text or not text.isprintable():
        return False
    return text.isascii() or (
        text.translate(_FOLDS) == text == outline(text) and unicodedata.is_normalized("NFC", text)
    )


def _normalize_unit(unit: str) -> str:
    """An entity, a run of ASCII, or a character with all that combines with it."""
    if unit[0] == "&" and unit[-1] == ";":
        unit = _unescape(unit)
    plain = unit.translate(_FOLDS)
    # Joiners and selectors shape emoji and some scripts. Elsewhere they are just invisible.
    if plain and (plain[0] < "\u0590" or unicodedata.category(plain[0])[0] in "CPZ"):
        plain = "".join(character for character in plain if not _only_shapes(character))
    elif plain and _only_shapes(plain[0]):
        return ""
    return unicodedata.normalize("NFC", plain)


def _only_shapes(character: str) -> bool:
    return character in _JOINERS or "\ufe00" <= character <= "\ufe0f" or _is_tag(character)


def _unescape(entity: str) -> str:
    from html import entities, unescape

    is_entity = entity[1:] in entities.html5 or re.fullmatch(r"&#(\d+|[xX][\da-fA-F]+);", entity)
    return unescape(entity) if is_entity else entity
