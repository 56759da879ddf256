"""Recognising a legacy encoding, only where the text leaves little doubt.

General detectors always name a best guess, and on a few tagged words it is often wrong. A wrong
guess changes words, so each candidate here must give text that looks like its own script.
"""

import re

_COMMON_SYLLABLES = frozenset(
    "이다는의에을를은가하고지한로서기도사리자어아나시그들대인수게있었것적해"
)
_COMMON_HANZI = frozenset(
    "的一是不了在人有我他中大上和也到年出以地要就生你之子"
    "这个们来为国说时会对发经"  # simplified
    "這個們來為國說時會對發經"  # traditional
)
_WESTERN = frozenset(
    "áàâäãåæçéèêëíìîïñóòôöõøœúùûüÿßðþý" + "‘’“”„–—…«»¡¿€£¥¢§©®™°±µ·×÷¼½¾²³ºª•´\xa0\xad"
)
# How other code pages look when they are read as CP1252.
_NOT_WESTERN = (
    r"[À-ÿ]{4}",  # Cyrillic, Greek, Hebrew and Arabic words
    r"(?<![A-Za-zÀ-ÿ])[âãäçëìîïñòôõöùûü](?![A-Za-zÀ-ÿ])|[A-Z]{2}[ß-ÿ]",  # β and TGFβ
    r"[a-z][À-ÖØ-Þ]",  # Mac Roman
    r"[A-Za-zÀ-ÿ][¡¿£¥¢€§©±µ¼½¾²³ºª•„÷][a-zà-ÿ]|[a-z]{2}[±¿¾¼]",  # Polish, DOS
    r"õ(?!e)|ø[ìí]|ì[a-z]|\b[èê][a-df-hj-ru-z]",  # Hungarian, Czech
    r"[ÂÃ][\x80-¿]|â€",  # UTF-8
)
_ASCII = bytes(range(128))
_MIN_TO_OUTVOTE = 5  # characters beyond ASCII that must fit, for one that does not to be damage


def guess_code_page(data: bytes) -> str | None:
    """Name the one encoding that fits the bytes, or return `None` if none or several do.

    The candidates are CP1252, CP949, Shift-JIS (as cp932), GB2312 (as gb18030) and Big5 (as cp950).
    """
    if not data.translate(None, _ASCII + b"\xff"):
        return None  # FF is far more often damage than the only accent of a text
    for allows_damage in (False, True):
        fitting = [name for name in CODE_PAGES if _fits(data, name, allows_damage)]
        if fitting:
            return fitting[0] if len(fitting) == 1 else None
    return None


def mark_stray_byte(data: bytes) -> bytes | None:
    """If just one byte keeps the data from passing for CP1252, return it with a NUL there."""
    text = data.decode("cp1252", "replace")
    odd = {match.start() for match in re.finditer(r"[^\x00-\x7f]", text) if _is_foreign(match[0])}
    if not odd and (match := re.search("|".join(_NOT_WESTERN), text)):
        odd = {max(at for at in range(*match.span()) if not text[at].isascii())}
    if len(odd) != 1 or count_non_ascii(data) <= _MIN_TO_OUTVOTE:
        return None
    at = odd.pop()
    marked = data[:at] + b"\0" + data[at + 1 :]
    return marked if guess_code_page(marked) == "cp1252" else None


def count_non_ascii(data: bytes) -> int:
    return len(data.translate(None, _ASCII))


def is_mostly_utf8(data: bytes) -> bool:
    """Tell whether UTF-8 finds some characters beyond ASCII, and no more errors than those."""
    valid = data.decode(errors="ignore")
    errors = len(data.decode(errors="replace")) - len(valid)
    return len(valid) - len(valid.encode("ascii", "ignore")) >= max(errors, 1)


def _fits(data: bytes, encoding: str, allows_damage: bool) -> bool:
    if encoding == "cp1252" and is_mostly_utf8(data):
        return False
    if not allows_damage:
        try:
            return CODE_PAGES[encoding](data.decode(encoding))
        except UnicodeDecodeError:
            return False
    # A bad byte puts the rest of its word out of step, and may cause a second error at its end.
    text, errors = re.subn("\ufffd+(?:.?\ufffd+)?", " ", data.decode(encoding, "replace"))
    sound = len(text) - len(text.encode("ascii", "ignore"))
    is_slight = sound >= _MIN_TO_OUTVOTE and errors <= 1 + sound // 200
    return is_slight and not is_mostly_utf8(data) and CODE_PAGES[encoding](text)


def _is_foreign(character: str) -> bool:
    return character.lower() not in _WESTERN


def _non_ascii_letters(text: str) -> list[str]:
    return [letter for letter in re.findall(r"[^\x00-\x7f]", text) if letter.isalpha()]


def _is_korean(text: str) -> bool:
    letters = _non_ascii_letters(text)
    # Chinese and EUC-JP decode too, but as rare syllables mixed with Chinese characters.
    hangul = sum("가" <= letter <= "힣" or "ㄱ" <= letter <= "ㅣ" for letter in letters)
    common = sum(letter in _COMMON_SYLLABLES for letter in letters)
    min_letters = 30 if re.search("[。，、]", text) else 3  # a few Chinese words can pass by chance
    return (
        len(letters) >= min_letters
        and hangul >= 0.85 * len(letters)
        and common >= 0.15 * len(letters)
    )


def _is_simplified(text: str) -> bool:
    # Korean syllables decode as characters too, but only as those of the rows up to C8.
    beyond_korean = _share_in_rows(text, "gb2312", 0xC9, 0xD7) > 0.15
    return beyond_korean and _share_in_rows(text, "gb2312", 0xB0, 0xD7) > 0.9 and _is_chinese(text)


def _is_traditional(text: str) -> bool:
    return _share_in_rows(text, "big5", 0xA4, 0xC6) > 0.9 and _is_chinese(text)


def _share_in_rows(text: str, encoding: str, first: int, last: int) -> float:
    """Return the share of letters whose first byte in `encoding` is from `first` to `last`.

    Both Chinese encodings keep the characters of everyday use in one such block of rows.
    """
    letters = [letter for letter in _non_ascii_letters(text) if not "Ａ" <= letter <= "ｚ"]
    rows = [letter.encode(encoding, "replace")[0] for letter in letters]
    return sum(first <= row <= last for row in rows) / max(len(rows), 1)


def _is_chinese(text: str) -> bool:
    letters = _non_ascii_letters(text)
    common = sum(letter in _COMMON_HANZI for letter in letters)
    has_stops = len(letters) >= 3 and bool(re.search("[。，]", text))
    return has_stops or common >= max(5, 0.1 * len(letters))


def _is_japanese(text: str) -> bool:
    letters = _non_ascii_letters(text)
    kana = sum("ぁ" <= letter <= "ヺ" for letter in letters)
    return len(letters) >= 3 and kana >= 0.2 * len(letters)


def _is_western(text: str) -> bool:
    non_ascii = set("".join(set(re.findall(r"[^\x00-\x7f]", text))).lower())
    # Turkish letters decode as ð, þ and ý, so those pass only beside Icelandic vowels.
    fits_icelandic = (
        not non_ascii & set("ðþý") or {"ð", "á"} <= non_ascii or {"ð", "í"} <= non_ascii
    )
    mostly_ascii = len(_non_ascii_letters(text)) * 2 <= len(re.findall("[A-Za-z]", text))
    looks_foreign = re.search("|".join(_NOT_WESTERN), text)
    return non_ascii <= _WESTERN and fits_icelandic and mostly_ascii and not looks_foreign


# Each encoding, and a test of whether text decoded with it looks like its script.
CODE_PAGES = {
    "cp1252": _is_western,
    "cp949": _is_korean,
    "cp932": _is_japanese,
    "gb18030": _is_simplified,
    "cp950": _is_traditional,
}
