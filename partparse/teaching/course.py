"""`teach` from end to end. Each stage leaves its result on disk, where a later run finds it."""

import shutil
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import torch

from partparse.files import atomic_write
from partparse.grammar.features import symbol_key
from partparse.memory import keep_freed_memory
from partparse.teaching.encoder import load_encoder
from partparse.teaching.labelling import label
from partparse.teaching.network import find_device
from partparse.teaching.pieces import Pieces
from partparse.teaching.schooling import School, check_schooling, fingerprint
from partparse.teaching.storage import Schooling, describe_teacher, load_teacher, save_teacher
from partparse.teaching.text import Sieve, Text, TextFiles
from partparse.teaching.workspace import Workspace
from partparse.tree import Tree


class Machine(NamedTuple):
    device: str
    threads: int
    progress: bool


def teach(
    trees: Sequence[Tree],
    silver: Sequence[Tree],
    files: TextFiles,
    wanted: Schooling,
    kept: Path | None,
    work: Workspace,
    machine: Machine,
    report: Callable[[dict[str, str]], None],
) -> None:
    """The teacher in `kept` is used if there is one. Else a new one is tuned, and stored there."""
    device = find_device(machine.device)
    keep_freed_memory()
    torch.set_num_threads(machine.threads)
    schooling = wanted.with_defaults()
    folder = work.teacher(fingerprint(schooling))
    if kept and describe_teacher(kept):
        folder = kept
    if description := describe_teacher(folder):
        check_schooling(wanted, description.schooling, folder)
    encoder = load_encoder(str(folder if description else schooling.encoder))
    text = Text(work.text, files.sentences([*trees, *silver]), Sieve(trees, Pieces(encoder)))
    text.check_tags({symbol_key(tag) for tree in trees for _, tag in tree.tokens()}.__contains__)
    report({"text": str(text)})
    if description:
        teacher = load_teacher(folder, encoder, description.inventory, device)
    else:
        school = School(trees, silver, schooling, text.untagged)
        saved = work.tuning(fingerprint([schooling, school.untagged]))
        teacher, description = school.tune(encoder, device, saved, machine.progress)
    if not describe_teacher(kept or folder):
        save_teacher(teacher, description, kept or folder)
    report(description.facts)
    labelled = work.trees(fingerprint([description.schooling, description.facts, text.fingerprint]))
    label(teacher, text, labelled, machine.threads if device.type == "cpu" else 1, machine.progress)
    with open(labelled, "rb") as source, atomic_write(work.output) as target:
        shutil.copyfileobj(source, target)
