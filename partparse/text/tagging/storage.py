"""The tagger file.

    partparse tagger <version>
    sha256 <of all that follows this line>
    # notes, up to an empty line

    <packed by zlib: one line of JSON, then CRFsuite's model (version 1) or a guide's (2)>

CRFsuite trusts its model blindly, so nothing reaches it until the checksum holds.
"""

import hashlib
import json
import re
import zlib
from typing import NamedTuple

from partparse.errors import InputError
from partparse.grammar.file.guide_data import pack_guide, unpack_guide
from partparse.grammar.guide import Guide
from partparse.text.tokens.conventions import Conventions

_MARK, _VERSION = "partparse tagger", 2
_HEAD = re.compile(rf"{_MARK} (\d{{1,9}})\s(?:sha256 (\w{{64}})\n)?".encode())
_AGAIN = "restore it, or make it again with `partparse learn --tagger`"


class Model(NamedTuple):
    """Everything that a conditional random field knows."""

    crf: bytes
    lexicon: dict[str, str]
    conventions: Conventions
    treebank: str  # a fingerprint of its words and tags
    notes: tuple[str, ...] = ()


def pack(model: Model | Guide) -> bytes:
    if isinstance(model, Guide):
        return _frame(2, (), pack_guide(model))
    words: dict[str, list[str]] = {}
    for word, tags in sorted(model.lexicon.items()):
        words.setdefault(tags, []).append(word)
    data = {
        "treebank": model.treebank,
        "conventions": model.conventions._asdict(),
        "lexicon": words,
    }
    return _frame(1, model.notes, zlib.compress(f"{json.dumps(data)}\n".encode() + model.crf, 9))


def _frame(version: int, notes: tuple[str, ...], packed: bytes) -> bytes:
    comments = "".join(f"# {line}\n" for note in notes for line in note.splitlines())
    body = f"{comments}\n".encode() + packed
    return f"{_MARK} {version}\nsha256 {hashlib.sha256(body).hexdigest()}\n".encode() + body


def unpack(data: bytes, path: str) -> Model | Guide:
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
        return _read(body, version)
    except (ValueError, KeyError, TypeError, AttributeError, zlib.error):
        raise InputError(f"this tagger file is malformed; {_AGAIN}", path) from None


def is_whole(crf: bytes) -> bool:
    """Whether a CRFsuite model is as long as its header says."""
    return crf[:4] == b"lCRF" and int.from_bytes(crf[4:8], "little") == len(crf) > 48


def _read(body: bytes, version: int) -> Model | Guide:
    notes, packed = (b"\n" + body).split(b"\n\n", 1)
    if version == 2:
        if not (guide := unpack_guide(packed)).tags:
            raise ValueError
        return guide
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
