"""Storing the guide in a rule file: a JSON header and two arrays, compressed by zlib.

The checksum catches accidental damage. A forged file can have a valid one, and the kernel trusts
the sizes, so they are checked here too.
"""

import base64
import hashlib
import json
import re
import sys
import zlib
from array import array
from collections.abc import Iterator
from typing import Any

from partparse.errors import PartparseError
from partparse.grammar.guide import (
    BLOCK,
    INPUTS,
    MAX_LAYERS,
    MAX_ROWS,
    MAX_SIZE,
    MAX_SUM,
    Guide,
    GuideSizes,
)

VERSION = 1
_MAX_BYTES = 1 << 27
_MAX_NAMES = 4096  # labels, and as many tags
_LINE_LENGTH = 1000  # base64 characters on a `data` line


def pack_guide(guide: Guide) -> bytes:
    header = [guide.sizes, guide.labels, guide.tags, guide.inputs, guide.lexicon, guide.text]
    line = json.dumps(header, ensure_ascii=False).encode()
    return zlib.compress(line + b"\n" + guide.weights + guide.biases)


def unpack_guide(packed: bytes) -> Guide:
    stream = zlib.decompressobj()
    try:
        line, _, numbers = stream.decompress(packed, _MAX_BYTES).partition(b"\n")
        sizes, labels, tags, inputs, lexicon, text = json.loads(line)
        guide = Guide(
            GuideSizes(*sizes), labels, tags, inputs, lexicon, text, weights=b"", biases=b""
        )
    except (zlib.error, ValueError, TypeError, RecursionError):
        raise _malformed("its data cannot be unpacked") from None
    _check_header(guide)
    weight_count, bias_count = guide.counts()
    if not stream.eof or len(numbers) != weight_count + 2 * bias_count:
        raise _malformed("its weights do not fit its sizes")
    guide = guide._replace(weights=numbers[:weight_count], biases=numbers[weight_count:])
    if max(map(abs, bias_array(guide))) > MAX_SUM:
        raise _malformed("a bias is out of range")
    return guide


def bias_array(guide: Guide) -> "array[int]":
    """Return the biases as 16-bit integers in this machine's byte order."""
    biases = array("h", guide.biases)
    if sys.byteorder == "big":
        biases.byteswap()
    return biases


def guide_lines(guide: Guide) -> Iterator[str]:
    """Yield the guide's lines in a rule file: `guide VERSION CHECKSUM`, then the `data` lines."""
    packed = pack_guide(guide)
    yield f"guide {VERSION} {hashlib.sha256(packed).hexdigest()}"
    text = base64.b64encode(packed).decode()
    yield from (
        f"data {text[start : start + _LINE_LENGTH]}" for start in range(0, len(text), _LINE_LENGTH)
    )


def read_guide(version: str, checksum: str, data: list[str]) -> Guide:
    """Read a guide from the values on the lines that `guide_lines` wrote."""
    if version != str(VERSION):
        raise PartparseError(
            f"this guide has format version {version[:20]}, and this partparse reads version "
            f"{VERSION}; upgrade to a newer partparse"
        )
    try:
        packed = base64.b64decode("".join(data), validate=True)
    except ValueError:
        packed = b""
    if hashlib.sha256(packed).hexdigest() != checksum:
        raise PartparseError(
            "the guide is damaged or cut off: its `data` lines do not match its checksum; "
            "restore them, or learn again"
        )
    return unpack_guide(packed)


def _check_header(guide: Guide) -> None:
    embedding, hidden, layers, gap = guide.sizes
    if not all(type(size) is int for size in guide.sizes) or not (
        0 < layers <= MAX_LAYERS
        and all(0 < size <= MAX_SIZE and size % BLOCK == 0 for size in (embedding, hidden, gap))
    ):
        raise _malformed("a size is out of range")
    for names in (guide.labels, guide.tags):
        if not (isinstance(names, list) and len(names) <= _MAX_NAMES and all(map(_is_name, names))):
            raise _malformed("its labels or tags are no list of names")
    if not (_is_table(guide.inputs) and _is_table(guide.lexicon) and isinstance(guide.text, dict)):
        raise _malformed("its words are no lists of text")
    if not guide.inputs.keys() <= {*INPUTS} or guide.rows > MAX_ROWS:
        raise _malformed("it has unknown inputs, or too many")


def _is_name(name: Any) -> bool:
    return isinstance(name, str) and bool(re.fullmatch("[^\\s\0\ud800-\udfff]+", name, re.ASCII))


def _is_table(table: Any) -> bool:
    return isinstance(table, dict) and all(
        isinstance(values, list) and set(map(type, values)) <= {str} for values in table.values()
    )


def _malformed(cause: str) -> PartparseError:
    return PartparseError(f"the guide is malformed: {cause}; restore it, or learn again")
