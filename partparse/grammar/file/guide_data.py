"""The guide in a file: a line of JSON and two arrays, packed by zlib.

The checksum stops accidents. The checks here stop the rest, since the kernel trusts the sizes.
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
    Sizes,
)

VERSION = 1
_MAX_BYTES = 1 << 27
_MAX_NAMES = 4096  # of labels, and of tags
_LINE = 1000  # characters


def pack_guide(guide: Guide) -> bytes:
    *head, weights, biases = guide
    return zlib.compress(json.dumps(head, ensure_ascii=False).encode() + b"\n" + weights + biases)


def unpack_guide(packed: bytes) -> Guide:
    stream = zlib.decompressobj()
    try:
        line, _, numbers = stream.decompress(packed, _MAX_BYTES).partition(b"\n")
        sizes, labels, tags, inputs, lexicon, text = json.loads(line)
        guide = Guide(Sizes(*sizes), labels, tags, inputs, lexicon, text, b"", b"")
    except (zlib.error, ValueError, TypeError, RecursionError):
        raise _malformed("its data cannot be unpacked") from None
    _check_head(guide)
    weights, biases = guide.counts()
    if not stream.eof or len(numbers) != weights + 2 * biases:
        raise _malformed("its weights do not fit its sizes")
    guide = guide._replace(weights=numbers[:weights], biases=numbers[weights:])
    if max(map(abs, bias_array(guide))) > MAX_SUM:
        raise _malformed("a bias is out of range")
    return guide


def bias_array(guide: Guide) -> "array[int]":
    biases = array("h", guide.biases)
    if sys.byteorder == "big":
        biases.byteswap()
    return biases


def guide_lines(guide: Guide) -> Iterator[str]:
    """As a rule file has it."""
    packed = pack_guide(guide)
    yield f"guide {VERSION} {hashlib.sha256(packed).hexdigest()}"
    text = base64.b64encode(packed).decode()
    yield from (f"data {text[start : start + _LINE]}" for start in range(0, len(text), _LINE))


def read_guide(version: str, checksum: str, data: list[str]) -> Guide:
    """The reverse of `guide_lines`."""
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


def _check_head(guide: Guide) -> None:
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
