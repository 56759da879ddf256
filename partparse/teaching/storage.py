"""A teacher's folder: the encoder as `transformers` stores it, the head, and metadata."""

import json
from pathlib import Path
from typing import NamedTuple

import torch
from safetensors import SafetensorError
from safetensors.torch import load_file, save_file

from partparse.errors import InputError
from partparse.formats.output_paths import check_outputs
from partparse.teaching import DEFAULT_ENCODER
from partparse.teaching.encoder import PretrainedEncoder, read_encoder
from partparse.teaching.network import TeacherConfig
from partparse.teaching.subwords import SubwordTokenizer, Version1SubwordTokenizer
from partparse.teaching.teacher import Teacher, TreebankWords
from partparse.teaching.workspace import staged_files

FORMAT_1, FORMAT = "partparse teacher 1", "partparse teacher 2"
# The formats differ only in how the encoder gets its words.
_SUBWORDS = {FORMAT_1: Version1SubwordTokenizer, FORMAT: SubwordTokenizer}
_METADATA, _HEAD = "teacher.json", "head.safetensors"
_WORDS = "words.json"  # of the treebank, to tokenize and filter text when no treebank is given
_DAMAGED = "this teacher is damaged; delete the folder to tune a new one"
_MISMATCHES = {
    "treebank": "another treebank",
    "silver": "other --silver",
    "encoder": "another --encoder",
    "passes": "other --passes",
    "seed": "another --seed",
}


class Provenance(NamedTuple):
    """What a teacher is tuned from, with fingerprints for trees. The fields are stored keys."""

    treebank: str | None
    silver: str | None
    encoder: str | None
    passes: int | None
    seed: int | None

    def with_defaults(self) -> "Provenance":
        return self._replace(encoder=self.encoder or DEFAULT_ENCODER, seed=self.seed or 0)

    def check_matches(self, requested: "Provenance", folder: Path) -> None:
        """Refuse the teacher in `folder` if the user asks for another. `None` matches anything."""
        for field, mismatch in _MISMATCHES.items():
            if getattr(requested, field) not in (None, getattr(self, field)):
                advice = "name a new folder, or leave that out"
                raise InputError(f"this teacher was tuned with {mismatch}; {advice}", str(folder))

    def __str__(self) -> str:
        """Spell it for `fingerprint`. With any other text, a stopped run's files are not found."""
        return "Schooling" + repr(self).removeprefix(type(self).__name__)


class TeacherMetadata(NamedTuple):
    """The content of `teacher.json`."""

    provenance: Provenance
    summary: dict[str, str]  # the lines that `teach` prints on its data and scores, by heading
    config: TeacherConfig
    format: str = FORMAT


def save_teacher(
    teacher: Teacher, metadata: TeacherMetadata, words: TreebankWords, folder: Path
) -> None:
    """Store a teacher. The metadata arrive last, so a folder that has them is complete."""
    record = {
        "format": metadata.format,
        "schooling": metadata.provenance._asdict(),
        "facts": metadata.summary,
        "inventory": metadata.config._asdict(),
    }
    with staged_files(folder, last=_METADATA) as staging:
        teacher.encoder.save(staging)
        save_file(teacher.network.head.state_dict(), staging / _HEAD)
        (staging / _WORDS).write_text(json.dumps(words, ensure_ascii=False) + "\n", "utf-8")
        (staging / _METADATA).write_text(json.dumps(record, ensure_ascii=False) + "\n", "utf-8")


def load_metadata(folder: Path) -> TeacherMetadata | None:
    """Return the metadata of the teacher in a folder, or `None` if a new one can go there."""
    path = folder / _METADATA
    if not path.exists():
        if any(folder.glob("[!.]*")):
            cause = "this folder has no teacher, and is not empty; a pretrained model is --encoder"
            raise InputError(cause, str(folder))
        check_outputs([path], [])
        return None
    try:
        record = json.loads(path.read_text("utf-8"))
        if record["format"] in _SUBWORDS:
            return TeacherMetadata(
                provenance=Provenance(**record["schooling"]),
                summary=dict(record["facts"]),
                config=TeacherConfig(**record["inventory"]),
                format=record["format"],
            )
    except (ValueError, KeyError, TypeError):
        raise InputError(_DAMAGED, str(path)) from None
    raise InputError("this teacher is from a later release; upgrade partparse", str(path))


def load_treebank_words(folder: Path) -> TreebankWords:
    try:
        return [[str(word) for word in row] for row in json.loads((folder / _WORDS).read_bytes())]
    except (ValueError, TypeError, FileNotFoundError):
        raise InputError(_DAMAGED, str(folder)) from None


def load_tuned_encoder(folder: Path, metadata: TeacherMetadata) -> PretrainedEncoder:
    """Read a kept encoder, even of a kind that would no longer be taken for a new teacher."""
    try:
        return read_encoder(str(folder), str(folder), _SUBWORDS[metadata.format])
    except InputError:
        raise InputError(_DAMAGED, str(folder)) from None


def load_teacher(
    folder: Path, encoder: PretrainedEncoder, config: TeacherConfig, device: torch.device
) -> Teacher:
    """Put the stored head on the `encoder`, which `load_tuned_encoder` got from the same folder."""
    try:
        teacher = Teacher(encoder, config, device)
        teacher.network.head.load_state_dict(load_file(folder / _HEAD))
    except (ValueError, TypeError, RuntimeError, FileNotFoundError, SafetensorError):
        raise InputError(_DAMAGED, str(folder)) from None
    return teacher
