"""Writing and reading the tagger file, which has this layout:

    partparse tagger <version>
    sha256 <of all that follows this line>
    # notes, up to an empty line

    <packed by zlib: one line of JSON, then CRFsuite's model (versions 1, 3) or a guide's (2, 4)>

Versions 3 and 4 added the lemmas, and the fields of `Conventions` that have defaults.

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
from partparse.text.tagging.lemmas import PackedLemmas
from partparse.text.tokens.conventions import Conventions

_MAGIC = "partparse tagger"
_CRF_VERSIONS, _GUIDE_VERSIONS = (1, 3), (2, 4)
TEXT_VERSION = 2  # of `Guide.text`, which changed with those
_HEADER = re.compile(
    rf"{_MAGIC} (?P<version>\d{{1,9}})\s(?:sha256 (?P<digest>\w{{64}})\n)?".encode()
)
_REMEDY = "restore it, or make it again with `partparse learn --tagger`"


class CrfModel(NamedTuple):
    """A trained conditional random field, with all else that its tagger needs."""

    crf: bytes  # CRFsuite's model file
    lexicon: dict[str, str]  # see `features.Lexicon`
    conventions: Conventions
    treebank: str  # a fingerprint of the words and tags that it learned from
    lemmas: PackedLemmas
    notes: tuple[str, ...] = ()


def pack_tagger(model: CrfModel | Guide) -> bytes:
    """Return the content of a tagger file."""
    if isinstance(model, Guide):
        return _with_header(_GUIDE_VERSIONS[-1], (), pack_guide(model))
    words: dict[str, list[str]] = {}
    for word, tags in sorted(model.lexicon.items()):
        words.setdefault(tags, []).append(word)
    data = {
        "treebank": model.treebank,
        "conventions": model.conventions._asdict(),
        "lexicon": words,
        "lemmas": model.lemmas,
    }
    packed = zlib.compress(f"{json.dumps(data)}\n".encode() + model.crf, level=9)
    return _with_header(_CRF_VERSIONS[-1], model.notes, packed)


def _with_header(version: int, notes: tuple[str, ...], packed: bytes) -> bytes:
    comments = "".join(f"# {line}\n" for note in notes for line in note.splitlines())
    body = f"{comments}\n".encode() + packed
    return f"{_MAGIC} {version}\nsha256 {hashlib.sha256(body).hexdigest()}\n".encode() + body


def unpack_tagger(data: bytes, path: str) -> CrfModel | Guide:
    """Check and read the content of a tagger file. `path` is for messages."""
    header = _HEADER.match(data)
    if not header:
        raise InputError("this is not a tagger file; `partparse learn --tagger` makes one", path)
    if (version := int(header["version"])) > _GUIDE_VERSIONS[-1]:
        cause = f"this tagger has format {version}, which is too new; upgrade partparse"
        raise InputError(cause, path)
    body = data[header.end() :]
    if version < _CRF_VERSIONS[0] or header["digest"] != hashlib.sha256(body).hexdigest().encode():
        raise InputError(f"this tagger file is damaged or cut short; {_REMEDY}", path)
    try:
        return _read_body(body, version)
    except (ValueError, KeyError, TypeError, AttributeError, zlib.error):
        raise InputError(f"this tagger file is malformed; {_REMEDY}", path) from None


def is_complete_crf(crf: bytes) -> bool:
    """Return whether a CRFsuite model is as long as its header says."""
    return crf[:4] == b"lCRF" and int.from_bytes(crf[4:8], "little") == len(crf) > 48


def _read_body(body: bytes, version: int) -> CrfModel | Guide:
    notes, packed = (b"\n" + body).split(b"\n\n", 1)
    if version in _GUIDE_VERSIONS:
        if not (guide := unpack_guide(packed)).tags:
            raise ValueError
        return guide
    line, crf = zlib.decompress(packed).split(b"\n", 1)
    if not is_complete_crf(crf):
        raise ValueError
    data = json.loads(line)
    return CrfModel(
        crf=crf,
        lexicon={word: tags for tags, words in data["lexicon"].items() for word in words},
        conventions=Conventions(**data["conventions"]),
        treebank=data["treebank"],
        lemmas=data.get("lemmas", {}),
        notes=tuple(notes.decode().split("\n# ")[1:]),
    )
