"""A teacher's folder: the encoder as `transformers` stores it, the head, and a description."""

import json
import os
import shutil
from pathlib import Path
from typing import NamedTuple

import torch
from safetensors import SafetensorError
from safetensors.torch import load_file, save_file

from partparse.errors import InputError
from partparse.teaching import DEFAULT_ENCODER
from partparse.teaching.encoder import Encoder
from partparse.teaching.teacher import Inventory, Teacher
from partparse.teaching.workspace import publish

_FORMAT = "partparse teacher 1"
_DESCRIPTION, _HEAD = "teacher.json", "head.safetensors"
_DAMAGED = "this teacher is damaged; delete the folder to tune a new one"


class Schooling(NamedTuple):
    """What a teacher was made from. The treebank and the silver trees are fingerprints."""

    treebank: str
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


def save_teacher(teacher: Teacher, description: Description, folder: Path) -> None:
    """The folder must be empty, if it exists."""
    target = folder.resolve()
    draft = target.with_name(f".{target.name}.part")
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(parents=True)
    try:
        teacher.encoder.save(draft)
        save_file(teacher.network.head.state_dict(), draft / _HEAD)
        schooling, facts, inventory = description
        record = {"format": _FORMAT, "schooling": schooling._asdict(), "facts": facts}
        record["inventory"] = inventory._asdict()
        (draft / _DESCRIPTION).write_text(json.dumps(record, ensure_ascii=False) + "\n", "utf-8")
        publish(draft, target)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def describe_teacher(folder: Path) -> Description | None:
    """`None` if the folder is free for a new one."""
    path = folder / _DESCRIPTION
    if not path.exists():
        if folder.exists() and os.listdir(folder):
            cause = "this folder has no teacher, and is not empty; a pretrained model is --encoder"
            raise InputError(cause, str(folder))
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


def load_teacher(
    folder: Path, encoder: Encoder, inventory: Inventory, device: torch.device
) -> Teacher:
    try:
        teacher = Teacher(encoder, inventory, device)
        teacher.network.head.load_state_dict(load_file(folder / _HEAD))
    except (ValueError, TypeError, RuntimeError, FileNotFoundError, SafetensorError):
        raise InputError(_DAMAGED, str(folder)) from None
    return teacher
