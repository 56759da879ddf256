"""Decoding bytes, in any encoding and with any line ending, into blocks of UTF-8 lines."""

import codecs
import logging
import os
import re
from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple, Protocol

from partparse.errors import InputError, PartparseError
from partparse.formats.input import limits
from partparse.formats.input.damage import MARK_ERRORS, without_damage
from partparse.formats.input.documents import refuse_document
from partparse.formats.input.line_decoder import LineDecoder
from partparse.formats.input.paths import (
    CHUNK_BYTES,
    STDIN_NAME,
    Path,
    Stream,
    gunzip,
    peek,
    read_chunks,
)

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
_LOOK_AHEAD_CHUNKS = 256


class Block(NamedTuple):
    """Whole lines of valid UTF-8, each ending in "\\n", and the number of the first."""

    data: bytes
    line: int


class DecodeOptions(Protocol):
    """The part of `ReadOptions` that decoding needs."""

    @property
    def encoding(self) -> str | None: ...

    @property
    def skip_bad(self) -> bool: ...


def read_text(path: Path, encoding: str | None = None) -> str:
    """Read a whole file, plain or gzipped, as text with "\\n" endings. "-" is standard input."""
    path = os.fspath(path)
    name = STDIN_NAME if path == "-" else path
    return _decode_whole(gunzip(read_chunks(path), name), name, encoding)


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """Decode bytes into text with "\\n" endings. `name` stands for them in messages."""
    chunks = (data[start : start + CHUNK_BYTES] for start in range(0, len(data), CHUNK_BYTES))
    return _decode_whole(chunks, name, encoding)


def decode_blocks(stream: Stream, options: DecodeOptions) -> Iterator[Block]:
    """Yield each run of complete lines as soon as it has arrived.

    With `options.skip_bad`, each bad byte is reported, and `DAMAGE` stands in its place.
    """
    for data, line in _decode(stream, options.encoding, _report if options.skip_bad else None):
        yield Block(data if data.endswith(b"\n") else data + b"\n", line)


def decode_pieces(stream: Stream, options: DecodeOptions) -> Iterator[str]:
    """Yield the text of JSON, which needs no line ends: a long line is cut before a comma."""
    blocks = _decode(stream, options.encoding, _report if options.skip_bad else None, cut_at=b",")
    return (block.data.decode() for block in blocks)


def decode_quietly(stream: Stream, options: DecodeOptions, cut_at: bytes = b"") -> Iterator[str]:
    """Yield the text for a look at a file. Bytes that reading it would report are left out."""
    ignore = (lambda error: None) if options.skip_bad else None
    blocks = _decode(stream, options.encoding, ignore, cut_at)
    return (without_damage(block.data.decode()) for block in blocks)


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
    for block in _decode(Stream(name, chunks), encoding):
        whole += block.data
        if len(whole) > limits.MAX_UNPACKED_BYTES:
            limit = limits.MAX_UNPACKED_BYTES >> 20
            raise InputError(f"this file is larger than the limit of {limit:,} MB", name)
    return whole.decode()


def _report(error: InputError) -> None:
    _log.warning("skipping %s", error)


def _decode(
    stream: Stream,
    encoding: str | None,
    report: Callable[[InputError], None] | None = None,
    cut_at: bytes = b"",
) -> Iterator[Block]:
    """Decode by the byte-order mark, or else the named, declared or guessed encoding."""
    name = stream.name
    start, chunks = peek(stream.chunks)
    refuse_document(start, name)
    named = encoding and check_encoding(encoding)
    marked = next((codec for mark, codec in _BYTE_ORDER_MARKS if start.startswith(mark)), None)
    if not marked and named in (None, "utf-16"):
        marked = _unmarked_utf16(start)
    encoding = display_name = marked or named or None
    declared = None
    if encoding and encoding.startswith(("utf-16", "utf-32")):
        # Lines cannot be found in these before they are decoded.
        chunks, encoding = _transcode(chunks, encoding), "utf-8"
    else:
        _refuse_binary(start, name)
        if not encoding and start.lstrip().startswith(b"<?"):
            start, chunks = peek(chunks, 200)
            declared = _declared(start, name)
    runs = _Runs(_whole_lines(chunks, name, cut_at), stream.live)
    decoder = LineDecoder(name, encoding, display_name, declared, runs.look_ahead, report)
    for data, line in runs:
        if data := decoder.to_utf8(data, line):
            yield Block(data, line)


class _Runs:
    """Runs of lines with their numbers. Unless they come `live`, one can look ahead in them."""

    def __init__(self, runs: Iterator[tuple[bytes, int]], live: bool) -> None:
        self._runs, self._live = runs, live
        self._ahead: deque[tuple[bytes, int]] = deque()
        self._error: InputError | None = None  # met ahead, and raised in its turn

    def __iter__(self) -> Iterator[tuple[bytes, int]]:
        for run in self._runs:
            yield run
            while self._ahead:
                yield self._ahead.popleft()
            if self._error:
                raise self._error

    def look_ahead(self) -> bytes:
        """Return the next run that is not ASCII, if one is near."""
        try:
            for data, line in islice(self._runs, 0 if self._live else _LOOK_AHEAD_CHUNKS):
                self._ahead.append((data, line))
                if not data.isascii():
                    return data
        except InputError as error:
            self._error = error
        return b""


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

    An error becomes an invalid byte, which `LineDecoder` then reports with its line number. Each
    line is decoded by itself, so that a lost byte does not put the rest of the file out of step.
    """
    if encoding in ("utf-16", "utf-32"):
        encoding += "-le"
    decoder = codecs.getincrementaldecoder(encoding)(MARK_ERRORS)
    newline, rest = "\n".encode(encoding), b""
    for chunk in chunks:
        *lines, rest = (rest + chunk).split(newline)
        text = "".join([decoder.decode(line, final=True) + "\n" for line in lines])
        # The last bytes wait, since they may be the start of a line end.
        text, rest = text + decoder.decode(rest[: -len(newline)]), rest[-len(newline) :]
        yield text.encode(errors="surrogateescape")
    yield decoder.decode(rest, final=True).encode(errors="surrogateescape")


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
