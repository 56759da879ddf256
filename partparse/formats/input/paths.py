"""From the paths that a user names to streams of bytes: folders, archives, standard input."""

import logging
import os
import re
import sys
import zlib
from collections.abc import Iterable, Iterator
from io import BufferedIOBase
from itertools import chain
from typing import NamedTuple, cast

from partparse.errors import InputError, PartparseError
from partparse.formats.input import limits
from partparse.formats.input.documents import document_kind
from partparse.support.files import file_id

Path = str | os.PathLike[str]
Paths = Path | Iterable[Path]

CHUNK_BYTES = 1 << 16
STDIN_NAME = "<stdin>"

_log = logging.getLogger(__name__)
_GZIP, _ZIP = b"\x1f\x8b", (b"PK\x03\x04", b"PK\x05\x06")
_GZIP_WBITS = 16 + zlib.MAX_WBITS  # tells zlib to expect a gzip header
_NOT_DATA = re.compile(
    r"\..*|__MACOSX|Thumbs\.db|desktop\.ini|.*\.md|.*~"
    r"|\d*_?(read_?me|licen[cs]e|copying|copyright|changelog|citation)([-_. ].*)?",
    re.IGNORECASE,
)


class Stream(NamedTuple):
    """A file's name and unpacked bytes. `live` is true for a pipe or terminal."""

    name: str
    chunks: Iterator[bytes]
    live: bool = False


def list_paths(paths: Paths) -> list[str]:
    """Return one path or several as a list, and raise an error at once if one does not exist."""
    several = isinstance(paths, Iterable) and not isinstance(paths, str | bytes)
    names = []
    for path in cast(Iterable[object], paths if several else [paths]):
        if not isinstance(path, str | os.PathLike):
            raise PartparseError(f"expected a path or a list of paths, got {type(path).__name__}")
        names.append(os.fspath(path))
        if names[-1] != "-" and not os.path.exists(path):
            raise InputError("no such file or folder", names[-1])
    return names


def open_streams(paths: Paths) -> Iterator[Stream]:
    """Yield a stream for each file at or below the paths. Folders and archives are sorted."""
    output = file_id(sys.stdout)
    for path in list_paths(paths):
        for file in files_at(path):
            if output and file != path and file_id(file) == output:
                _log.info("passing over %s, which takes the output", file)
                continue
            name = STDIN_NAME if file == "-" else file
            start, chunks = peek(read_chunks(file))
            if start.startswith(_ZIP) and not document_kind(start):  # a workbook is a zip too
                yield from _unzip(file, name)
            else:
                yield Stream(name, gunzip(chunks, name), file == "-" or not os.path.isfile(file))


def files_at(path: str, quiet: bool = False) -> Iterable[str]:
    """List the data files below a folder in sorted order, or else just the path itself.

    Files such as READMEs are passed over, with a notice unless `quiet`.
    """
    return _walk(path, set(), quiet) if path != "-" and os.path.isdir(path) else [path]


def read_chunks(path: str) -> Iterator[bytes]:
    """Yield the bytes of a file, or of standard input for "-", as soon as they arrive."""
    try:
        if path != "-":
            with open(path, "rb") as file:
                yield from _read_as_available(file)
        elif sys.stdin is not None:
            yield from _read_as_available(cast(BufferedIOBase, sys.stdin.buffer))
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise InputError(cause, STDIN_NAME if path == "-" else path) from None


def peek(chunks: Iterator[bytes], size: int = 4) -> tuple[bytes, Iterator[bytes]]:
    """Return the first `size` bytes or more (or a shorter first line), and all the chunks again."""
    start = b""
    for chunk in chunks:
        start += chunk
        if len(start) >= size or b"\n" in start:
            break
    return start, chain([start], chunks)


def gunzip(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    """Unpack gzip data, and pass any other data through."""
    start, chunks = peek(chunks)
    return _inflate(chunks, name) if start.startswith(_GZIP) else chunks


def _read_as_available(file: BufferedIOBase) -> Iterator[bytes]:
    while chunk := file.read1(CHUNK_BYTES):
        yield chunk


def _walk(folder: str, seen: set[str], quiet: bool) -> Iterator[str]:
    seen.add(os.path.realpath(folder))  # symbolic links can form a loop
    for entry in sorted(os.listdir(folder)):
        path, is_data = os.path.join(folder, entry), not _NOT_DATA.fullmatch(entry)
        if is_data and (os.path.isfile(path) or not os.path.exists(path)):
            yield path  # a broken link is an error
        elif is_data and os.path.isdir(path) and os.path.realpath(path) not in seen:
            yield from _walk(path, seen, quiet)
        elif not quiet:
            _log.info("passing over %s", path)


def _inflate(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    member = zlib.decompressobj(wbits=_GZIP_WBITS)
    packed = unpacked = 0
    try:
        for data in chunks:
            packed += len(data)
            pieces = []  # unpacked ahead of the reader, so that a bomb is refused at once
            while True:
                if member.eof:  # `cat a.gz b.gz` is one valid file, and padding is allowed
                    if not (data := data.lstrip(b"\0")):
                        break
                    member = zlib.decompressobj(wbits=_GZIP_WBITS)
                chunk = member.decompress(data, CHUNK_BYTES)
                unpacked += len(chunk)
                _check_size(packed, unpacked, name)
                data = member.unused_data if member.eof else member.unconsumed_tail
                if not chunk and not data:
                    break
                pieces.append(chunk)
            yield from pieces
    except zlib.error as error:
        raise InputError(f"this gzip file is damaged ({error})", name) from None
    if not member.eof:
        raise InputError("this gzip file is cut short", name)


def _unzip(path: str, name: str) -> Iterator[Stream]:
    import zipfile

    zip_errors = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError)
    unpacked = 0

    def read(member: zipfile.ZipInfo) -> Iterator[bytes]:
        try:
            with archive.open(member) as file:
                while chunk := file.read(CHUNK_BYTES):
                    yield chunk
        except (*zip_errors, ValueError) as error:
            raise InputError(f"cannot unpack {member.filename} ({error})", name) from None

    def counted(chunks: Iterator[bytes]) -> Iterator[bytes]:
        nonlocal unpacked
        for chunk in chunks:
            unpacked += len(chunk)
            _check_size(size, unpacked, name)
            yield chunk

    if path == "-" or not os.path.isfile(path):
        raise InputError("a zip archive cannot be read from a pipe; give its path", name)
    try:
        archive = zipfile.ZipFile(path)
    except (*zip_errors, ValueError) as error:
        raise InputError(f"this zip archive is damaged ({error})", name) from None
    with archive:
        size = os.path.getsize(path)
        members = [member for member in archive.infolist() if member.filename[-1:] != "/"]
        _check_size(size, sum(member.file_size for member in members), name)
        for member in sorted(members, key=lambda member: member.filename.split("/")):
            inner = f"{name}/{member.filename}"
            parts = [part for part in member.filename.split("/") if part not in (".", "..")]
            if any(map(_NOT_DATA.fullmatch, parts)):
                _log.info("passing over %s", inner)
            elif member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                # zipfile unpacks the other methods without a bound on memory.
                raise InputError("packed by a method other than deflate; unpack it first", inner)
            else:
                yield Stream(inner, counted(gunzip(read(member), inner)))


def _check_size(packed: int, unpacked: int, name: str) -> None:
    if unpacked > limits.MAX_UNPACKED_BYTES:
        limit = f"{limits.MAX_UNPACKED_BYTES >> 20:,} MB"
    elif unpacked > max(limits.RATIO_APPLIES_FROM_BYTES, packed * limits.MAX_PACKING_RATIO):
        limit = f"{limits.MAX_PACKING_RATIO} times its size"
    else:
        return
    raise InputError(f"this file unpacks to more than the limit of {limit}; unpack it first", name)
