"""A teacher's folder: the encoder as `transformers` stores it, the head, and a description."""

import json
from pathlib import Path
from typing import NamedTuple

import torch
from safetensors import SafetensorError
from safetensors.torch import load_file, save_file

from partparse.errors import InputError
from partparse.formats.output_paths import check_outputs
from partparse.teaching import DEFAULT_ENCODER
from partparse.teaching.encoder import Encoder, load_encoder
from partparse.teaching.teacher import Inventory, Teacher, Words
from partparse.teaching.workspace import drafting

_FORMAT = "partparse teacher 1"
_DESCRIPTION, _HEAD = "teacher.json", "head.safetensors"
_WORDS = "words.json"  # of the treebank's sentences
_DAMAGED = "this teacher is damaged; delete the folder to tune a new one"


class Schooling(NamedTuple):
    """What a teacher was made from, with trees as fingerprints. In a wish, `None` is anything."""

    treebank: str | None
    silver: str | None
    encoder: str | None
    passes: int | None
    seed: int | None

    def with_defaults(self) -> "Schooling":
        return self._replace(encoder=self.encoder or DEFAULT_ENCODER, seed=self.seed or 0)


class Description(NamedTuple):
    schooling: Schooling
    facts: dict[str, str]  # its scores
    inventory: Inventory


def save_teacher(teacher: Teacher, description: Description, words: Words, folder: Path) -> None:
    schooling, facts, inventory = description
    record = {
        "format": _FORMAT,
        "schooling": schooling._asdict(),
        "facts": facts,
        "inventory": inventory._asdict(),
    }
    with drafting(folder, _DESCRIPTION) as draft:
        teacher.encoder.save(draft)
        save_file(teacher.network.head.state_dict(), draft / _HEAD)
        (draft / _WORDS).write_text(json.dumps(words, ensure_ascii=False) + "\n", "utf-8")
        (draft / _DESCRIPTION).write_text(json.dumps(record, ensure_ascii=False) + "\n", "utf-8")


def describe_teacher(folder: Path) -> Description | None:
    """`None` if the folder is free for a new one."""
    path = folder / _DESCRIPTION
    if not path.exists():
        if any(folder.glob("[!.]*")):
            cause = "this folder has no teacher, and is not empty; a pretrained model is --encoder"
            raise InputError(cause, str(folder))
        check_outputs([path], [])
        return None
    try:
        record = json.loads(path.read_text("utf-8"))
        if record["format"] == _FORMAT:
            schooling, inventory = (
                Schooling(**record["schooling"]),
                Inventory(**record["inventory"]),
            )
            return Description(schooling, dict(record["facts"]), inventory)
    except (ValueError, KeyError, TypeError):
        raise InputError(_DAMAGED, str(path)) from None
    raise InputError("this teacher is from a later release; upgrade partparse", str(path))


def load_words(folder: Path) -> Words:
    try:
        return [[str(word) for word in row] for row in json.loads((folder / _WORDS).read_bytes())]
    except (ValueError, TypeError, FileNotFoundError):
        raise InputError(_DAMAGED, str(folder)) from None


def load_own_encoder(folder: Path) -> Encoder:
    try:
        return load_encoder(str(folder))
    except InputError:
        raise InputError(_DAMAGED, str(folder)) from None


def load_teacher(
    folder: Path, encoder: Encoder, inventory: Inventory, device: torch.device
) -> Teacher:
    try:
        teacher = Teacher(encoder, inventory, device)
        teacher.network.head.load_state_dict(load_file(folder / _HEAD))
    except (ValueError, TypeError, RuntimeError, FileNotFoundError, SafetensorError):
        raise InputError(_DAMAGED, str(folder)) from None
    return teacher
