"""The tagger file.

    partparse tagger 1
    sha256 <of all that follows this line>
    # notes, up to an empty line

    <packed by zlib: one line of JSON, then CRFsuite's model>

CRFsuite trusts its model blindly, so nothing reaches it until the checksum holds.
"""

import hashlib
import json
import re
import zlib
from typing import NamedTuple

from partparse.errors import InputError
from partparse.text.conventions import Conventions

_MARK, _VERSION = "partparse tagger", 1
_HEAD = re.compile(rf"{_MARK} (\d{{1,9}})\s(?:sha256 (\w{{64}})\n)?".encode())
_AGAIN = "restore it, or make it again with `partparse learn --tagger`"


class Model(NamedTuple):
    """Everything that a tagger knows."""

    crf: bytes
    lexicon: dict[str, str]
    conventions: Conventions
    treebank: str  # a fingerprint of its words and tags
    notes: tuple[str, ...] = ()


def pack(model: Model) -> bytes:
    words: dict[str, list[str]] = {}
    for word, tags in sorted(model.lexicon.items()):
        words.setdefault(tags, []).append(word)
    data = {
        "treebank": model.treebank,
        "conventions": model.conventions._asdict(),
        "lexicon": words,
    }
    notes = "".join(f"# {line}\n" for note in model.notes for line in note.splitlines())
    body = f"{notes}\n".encode() + zlib.compress(f"{json.dumps(data)}\n".encode() + model.crf, 9)
    return f"{_MARK} {_VERSION}\nsha256 {hashlib.sha256(body).hexdigest()}\n".encode() + body


def unpack(data: bytes, path: str) -> Model:
    head = _HEAD.match(data)
    if not head:
        raise InputError("this is not a tagger file; `partparse learn --tagger` makes one", path)
    if (version := int(head[1])) > _VERSION:
        cause = f"this tagger has format {version}, which is too new; upgrade partparse"
        raise InputError(cause, path)
    body = data[head.end() :]
    if version < 1 or head[2] != hashlib.sha256(body).hexdigest().encode():
        raise InputError(f"this tagger file is damaged or cut short; {_AGAIN}", path)
    try:
        return _read(body)
    except (ValueError, KeyError, TypeError, AttributeError, zlib.error):
        raise InputError(f"this tagger file is malformed; {_AGAIN}", path) from None


def is_whole(crf: bytes) -> bool:
    """Whether a CRFsuite model is as long as its header says."""
    return crf[:4] == b"lCRF" and int.from_bytes(crf[4:8], "little") == len(crf) > 48


def _read(body: bytes) -> Model:
    notes, packed = (b"\n" + body).split(b"\n\n", 1)
    line, crf = zlib.decompress(packed).split(b"\n", 1)
    if not is_whole(crf):
        raise ValueError
    data = json.loads(line)
    return Model(
        crf,
        {word: tags for tags, words in data["lexicon"].items() for word in words},
        Conventions(**data["conventions"]),
        data["treebank"],
        tuple(notes.decode().split("\n# ")[1:]),
    )
