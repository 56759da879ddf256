"""Converting the lines of one file to UTF-8: settling its encoding, and meeting its bad bytes."""

import logging
import re
from collections.abc import Callable

from partparse.errors import InputError, printable
from partparse.formats.input.codepages import (
    count_non_ascii,
    guess_code_page,
    is_mostly_utf8,
    mark_stray_byte,
)
from partparse.formats.input.damage import DAMAGE, MARK_ERRORS, UNDECODABLE

_log = logging.getLogger(__name__)
# What CP1252 would silently decode to wrong words: Latin letters, quotes, or any two characters.
_UTF8 = rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]|(?:[\xc4-\xf4][\x80-\xbf]{1,3}){2}"
_MAX_STRAY_BYTES = 3  # so few bytes beyond ASCII may be damage, and do not prove a code page
# So many bad lines, if they are also this share of all lines so far, mean a wrong encoding.
_MANY_BAD_LINES, _MAX_BAD_SHARE = 10, 0.25


class LineDecoder:
    """Converts runs of whole lines, in order.

    If `encoding` is `None`, the first bytes beyond ASCII settle it for the whole file. If those are
    few, `look_ahead` is asked for the next lines that have any. `display_name` is the encoding that
    errors name, and `declared` is that of an XML declaration. With `report`, the error about a line
    is passed to that instead of being raised, and its bad bytes become `DAMAGE`.
    """

    def __init__(
        self,
        name: str,
        encoding: str | None,
        display_name: str | None,
        declared: str | None,
        look_ahead: Callable[[], bytes],
        report: Callable[[InputError], None] | None,
    ) -> None:
        self._name, self._encoding, self._display_name = name, encoding, display_name
        self._declared, self._look_ahead, self._report = declared, look_ahead, report
        # An editor that saves Latin text as UTF-8 leaves the declaration, and the bytes show it.
        if declared and not declared.startswith(("iso8859", "cp1252", "ascii")):
            self._encoding = self._display_name = declared
        self._is_guessed = False
        self._evidence = self._bad_lines = 0  # the first counts the bytes that bear out a guess

    def to_utf8(self, data: bytes, line: int) -> bytes:
        if self._encoding in (None, "utf-8") and data.isascii() and b"\0" not in data:
            return data
        if self._encoding is None and not data.isascii():
            data = self._settle_encoding(data)
        if self._is_guessed and self._evidence <= _MAX_STRAY_BYTES:
            self._review_guess(data, line)
        try:
            text = data.decode(self._encoding or "utf-8")
            is_sound = "\0" not in text and not self._is_stray_utf8(data)
        except UnicodeError:
            is_sound = False
        if not is_sound:
            lines = enumerate(data.split(b"\n"), line)
            text = "\n".join(self._decode_line(raw, number) for number, raw in lines)
        if "\ufeff" in text:  # files joined with `cat` have a mark at the start of each
            return re.sub("(?m)^\ufeff+", "", text).encode()
        return data if is_sound and self._encoding == "utf-8" else text.encode()

    def _settle_encoding(self, data: bytes) -> bytes:
        """Choose the encoding. Return the data, with a NUL for a byte that stood in the way."""
        encoding = self._detect(data)
        if encoding is None and self._report and (marked := mark_stray_byte(data)):
            encoding, data = "cp1252", marked
        self._encoding = self._display_name = encoding or "utf-8"
        self._is_guessed = self._encoding not in ("utf-8", self._declared)
        if self._is_guessed:
            _log.warning("%s is not UTF-8; reading it as %s (see --encoding)", self._name, encoding)
        elif self._declared and encoding == "utf-8":
            _log.warning("%s declares %s, but is UTF-8; reading it so", self._name, self._declared)
        return data

    def _detect(self, data: bytes) -> str | None:
        try:
            data.decode()
            return "utf-8"
        except UnicodeDecodeError as error:
            earlier_lines = data[: data.rfind(b"\n", 0, error.start) + 1]
        if count_non_ascii(data) <= _MAX_STRAY_BYTES:
            more = self._look_ahead()
            if is_mostly_utf8(data + more):
                return "utf-8"
            if not self._declared and (guess := guess_code_page(data + more)):
                return guess
        if self._declared:
            return "utf-8" if is_mostly_utf8(data) else self._declared
        return guess_code_page(data) if earlier_lines.isascii() else "utf-8"

    def _review_guess(self, data: bytes, line: int) -> None:
        """Take back a guess that rests on stray bytes. On a pipe, there was no looking ahead."""
        if self._report and self._evidence and is_mostly_utf8(data):
            cause = "%s:%d: reading it as UTF-8 from here on; an earlier line had a bad byte"
            _log.warning(cause, self._name, line)
            self._encoding = self._display_name = "utf-8"
            self._is_guessed = False
        self._evidence += count_non_ascii(data)

    def _is_stray_utf8(self, data: bytes) -> bool:
        return self._is_guessed and self._encoding == "cp1252" and bool(re.search(_UTF8, data))

    def _decode_line(self, data: bytes, line: int) -> str:
        text = data.decode(self._encoding or "utf-8", MARK_ERRORS)
        if self._is_stray_utf8(data):
            text = re.sub(_UTF8, b"\0", data).decode("cp1252", MARK_ERRORS)
            cause = "this line is UTF-8, but earlier lines are not"
        elif "\0" in text:
            cause = "this line has a NUL or another stray byte, which is not text"
        elif UNDECODABLE in text:
            cause = (
                f"this line is not valid {str(self._display_name).upper()}; if the file is not "
                "damaged, name its encoding with --encoding (such as cp1252, cp949 or shift_jis)"
            )
        else:
            return text
        text = text.replace(UNDECODABLE, DAMAGE)
        at = text.find(DAMAGE)
        error = InputError(cause, self._name, line, printable(text[max(at - 40, 0) : at + 40]))
        self._bad_lines += 1
        if not self._report or self._bad_lines > max(_MANY_BAD_LINES, _MAX_BAD_SHARE * line):
            raise error
        self._report(error)
        return text
