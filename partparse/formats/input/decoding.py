"""Decoding bytes, in any encoding and with any line ending, into blocks of UTF-8 lines."""

import codecs
import logging
import os
import re
from collections.abc import Iterator
from typing import NamedTuple

from partparse.errors import InputError, PartparseError, printable
from partparse.formats.input import limits
from partparse.formats.input.codepages import guess_code_page
from partparse.formats.input.documents import refuse_document
from partparse.formats.input.paths import CHUNK_BYTES, STDIN_NAME, Path, gunzip, peek, read_chunks

_log = logging.getLogger(__name__)
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DECLARATION = rb"""\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"'>]+)"""
# Files that declare one of these encodings often use characters of its superset.
_SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950", "euc_kr": "cp949"}
_ARCHIVE_SIGNATURES = (
    b"BZh9",
    b"\xfd7zXZ",
    b"\x28\xb5\x2f\xfd",
    b"7z\xbc\xaf",
    b"Rar!\x1a",
    b"PK\x03\x04",
)
_TAR_SIGNATURE_OFFSET = 257
_XML_STARTS = (b"<?xml", b"<corp", b"<alp")


class Block(NamedTuple):
    """Whole lines of valid UTF-8, each ending in "\\n", and the number of the first."""

    data: bytes
    line: int


def read_text(path: Path, encoding: str | None = None) -> str:
    """Read a whole file, plain or gzipped, as text with "\\n" endings. "-" is standard input."""
    path = os.fspath(path)
    name = STDIN_NAME if path == "-" else path
    return _decode_whole(gunzip(read_chunks(path), name), name, encoding)


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """Decode bytes into text with "\\n" endings. `name` stands for them in messages."""
    chunks = (data[start : start + CHUNK_BYTES] for start in range(0, len(data), CHUNK_BYTES))
    return _decode_whole(chunks, name, encoding)


def decode_blocks(chunks: Iterator[bytes], name: str, encoding: str | None) -> Iterator[Block]:
    """Yield each run of complete lines as soon as it has arrived."""
    for data, line in _decode(chunks, name, encoding):
        yield Block(data if data.endswith(b"\n") else data + b"\n", line)


def decode_pieces(chunks: Iterator[bytes], name: str, encoding: str | None) -> Iterator[str]:
    """Yield the text of JSON, which needs no line ends: a long line is cut before a comma."""
    return (block.data.decode() for block in _decode(chunks, name, encoding, cut_at=b","))


def check_encoding(encoding: str) -> str:
    """Return Python's name for a text encoding, or raise an error if there is no such encoding."""
    try:
        "a".encode(encoding)
        return codecs.lookup(encoding).name
    except (LookupError, ValueError):
        examples = "utf-8, cp1252, cp949, shift_jis"
        raise PartparseError(f"unknown encoding {encoding!r}; examples: {examples}") from None


def _decode_whole(chunks: Iterator[bytes], name: str, encoding: str | None) -> str:
    # Unlike blocks, this keeps a missing last line end: it can show that a file was cut short.
    whole = bytearray()
    for block in _decode(chunks, name, encoding):
        whole += block.data
        if len(whole) > limits.MAX_UNPACKED_BYTES:
            limit = limits.MAX_UNPACKED_BYTES >> 20
            raise InputError(f"this file is larger than the limit of {limit:,} MB", name)
    return whole.decode()


def _decode(
    chunks: Iterator[bytes], name: str, encoding: str | None, cut_at: bytes = b""
) -> Iterator[Block]:
    """Decode by the byte-order mark, or else the named, declared or guessed encoding."""
    start, chunks = peek(chunks)
    refuse_document(start, name)
    named = encoding and check_encoding(encoding)
    marked = next((codec for mark, codec in _BYTE_ORDER_MARKS if start.startswith(mark)), None)
    if not marked and named in (None, "utf-16"):
        marked = _unmarked_utf16(start)
    encoding = marked or named or None
    if encoding and encoding.startswith(("utf-16", "utf-32")):
        # Lines cannot be found in these before they are decoded.
        chunks = _transcode(chunks, encoding)
        decoder = _Decoder(name, "utf-8", display_name=encoding)
    else:
        _refuse_binary(start, name)
        declared = None
        if not encoding and start.lstrip().startswith(b"<?"):
            start, chunks = peek(chunks, 200)
            declared = _declared(start, name)
        decoder = _Decoder(name, encoding, display_name=encoding, declared=declared)
    for data, line in _whole_lines(chunks, name, cut_at):
        if data := decoder.to_utf8(data, line):
            yield Block(data, line)


def _declared(start: bytes, name: str) -> str | None:
    """Return the legacy encoding that an XML declaration names, if any.

    One that names UTF-16 is wrong, since it could be read as ASCII.
    """
    match = re.match(_DECLARATION, start)
    try:
        encoding = match and check_encoding(match[1].decode("latin-1"))
    except PartparseError as error:
        raise InputError(f"{error}; name the right one with --encoding", name, 1) from None
    return (
        None if not encoding or encoding.startswith("utf") else _SUPERSETS.get(encoding, encoding)
    )


def _unmarked_utf16(start: bytes) -> str | None:
    """Recognise UTF-16 that has no byte-order mark.

    Tags and brackets are ASCII, so many bytes are zero, nearly all at even or all at odd offsets.
    """
    even, odd = start[0:1024:2].count(0), start[1:1024:2].count(0)
    if max(even, odd) < max(2, min(len(start), 1024) // 8) or min(even, odd) * 4 > max(even, odd):
        return None
    encoding = "utf-16-le" if odd > even else "utf-16-be"
    return None if re.search("[\0-\x08]", start[:1024].decode(encoding, "ignore")) else encoding


def _refuse_binary(start: bytes, name: str) -> None:
    if name == STDIN_NAME and start.startswith(b"PK\x03\x04"):
        raise InputError("a zip archive cannot be read from a pipe; give its path", name)
    if start.startswith(_ARCHIVE_SIGNATURES) or start.startswith(b"ustar", _TAR_SIGNATURE_OFFSET):
        raise InputError("this kind of archive is not read; unpack it first", name)
    sample = start[:1024]
    controls = len(re.findall(rb"[\x00-\x08\x0e-\x19\x7f]", sample))
    if controls > max(2, len(sample) // 50):
        raise InputError("this is a binary file, not text", name)


def _transcode(chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    """Convert UTF-16 or UTF-32 to UTF-8.

    An error becomes an invalid byte, which `_Decoder` then reports with its line number.
    """
    if encoding in ("utf-16", "utf-32"):
        encoding += "-le"
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for chunk in chunks:
            yield decoder.decode(chunk).encode()
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        yield error.object[: error.start].decode(encoding).encode() + b"\xff"


def _whole_lines(chunks: Iterator[bytes], name: str, cut_at: bytes) -> Iterator[tuple[bytes, int]]:
    """Regroup chunks into runs of whole lines, each with the number of its first line.

    A long line may be cut before the byte `cut_at`, and its parts then share its number.
    """
    line = 1
    pending = bytearray()
    for number, chunk in enumerate(chunks):
        if not number and chunk.removeprefix(codecs.BOM_UTF8).startswith(_XML_STARTS):
            cut_at = b"<"  # XML needs no line ends
        # A carriage return at the very end waits, since the next chunk may begin with a line feed.
        end = max(chunk.rfind(b"\n"), chunk.rstrip(b"\r").rfind(b"\r")) + 1
        if end:
            data = _unify_endings(bytes(pending) + chunk[:end])
            yield data, line
            line += data.count(b"\n")
            pending.clear()
        pending += chunk[end:]
        if cut_at and len(pending) > CHUNK_BYTES and (end := pending.rfind(cut_at)) > 0:
            yield bytes(pending[:end]), line
            del pending[:end]
        if len(pending) > limits.MAX_LINE_BYTES:
            cause = f"this line is longer than the limit of {limits.MAX_LINE_BYTES >> 20} MB"
            raise InputError(cause, name, line)
    yield _unify_endings(bytes(pending).removesuffix(b"\x1a")), line  # DOS's end-of-file mark


def _unify_endings(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    # The first form is what a Windows program makes of text that had CRLF already.
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


class _Decoder:
    """Converts the lines of one file to UTF-8.

    If `encoding` is `None`, the first bytes beyond ASCII settle it for the whole file.
    `display_name` is the encoding that errors name, and `declared` is that of an XML declaration.
    """

    def __init__(
        self, name: str, encoding: str | None, display_name: str | None, declared: str | None = None
    ) -> None:
        self._name, self._encoding, self._display_name = name, encoding, display_name
        self._declared = declared
        # An editor that saves Latin text as UTF-8 leaves the declaration, and the bytes show it.
        if declared and not declared.startswith(("iso8859", "cp1252", "ascii")):
            self._encoding = self._display_name = declared
        self._is_guessed = False

    def to_utf8(self, data: bytes, line: int) -> bytes:
        if b"\0" in data:
            line += data.count(b"\n", 0, data.index(0))
            raise InputError("this line has a NUL byte: a binary or damaged file", self._name, line)
        if self._encoding in (None, "utf-8") and data.isascii():
            return data
        if self._encoding is None:
            self._encoding = self._display_name = self._detect(data)
            self._is_guessed = self._encoding != "utf-8"
        if self._is_guessed and self._encoding == "cp1252":
            self._refuse_utf8(data, line)
        try:
            text = data.decode(self._encoding)
            if "\ufeff" in text:  # files joined with `cat` have a mark at the start of each
                return re.sub("(?m)^\ufeff+", "", text).encode()
            return data if self._encoding == "utf-8" else text.encode()
        except UnicodeError as error:
            raise self._decoding_error(data, line, getattr(error, "start", 0)) from None

    def _detect(self, data: bytes) -> str:
        try:
            data.decode()
        except UnicodeDecodeError as error:
            if self._declared:
                return self._declared
            earlier_lines = data[: data.rfind(b"\n", 0, error.start) + 1]
            if earlier_lines.isascii() and (guess := guess_code_page(data)):
                _log.warning(
                    "%s is not UTF-8; reading it as %s (see --encoding)", self._name, guess
                )
                return guess
        if self._declared:
            _log.warning("%s declares %s, but is UTF-8; reading it so", self._name, self._declared)
        return "utf-8"

    def _refuse_utf8(self, data: bytes, line: int) -> None:
        """Refuse a later part in UTF-8, which CP1252 would silently decode to wrong words."""
        if match := re.search(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]", data):
            line += data.count(b"\n", 0, match.start())
            raise InputError("this line is UTF-8, but earlier lines are not", self._name, line)

    def _decoding_error(self, data: bytes, line: int, offset: int) -> InputError:
        start = max(data.rfind(b"\n", 0, offset) + 1, offset - 40)
        excerpt = data[start : offset + 40].partition(b"\n")[0].decode(errors="replace")
        cause = (
            f"this line is not valid {str(self._display_name).upper()}; if the file is not "
            "damaged, name its encoding with --encoding (such as cp1252, cp949 or shift_jis)"
        )
        return InputError(
            cause, self._name, line + data.count(b"\n", 0, offset), printable(excerpt)
        )
