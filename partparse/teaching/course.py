"""`teach` from end to end. Each stage leaves its result on disk, where a later run finds it."""

import shutil
from collections.abc import Callable, Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import torch

from partparse.errors import InputError
from partparse.formats.advice import advising_on_text
from partparse.grammar.features import symbol_key
from partparse.support.files import atomic_write
from partparse.support.memory import keep_freed_memory
from partparse.teaching.encoder import load_encoder
from partparse.teaching.labelling import label
from partparse.teaching.network import find_device
from partparse.teaching.pieces import Pieces
from partparse.teaching.schooling import School, check_schooling, fingerprint
from partparse.teaching.storage import (
    Description,
    Schooling,
    describe_teacher,
    load_own_encoder,
    load_teacher,
    load_words,
    save_teacher,
)
from partparse.teaching.teacher import Teacher
from partparse.teaching.text import Sieve, Text, TextFiles
from partparse.teaching.workspace import Workspace
from partparse.tree import Tree

_Report = Callable[[dict[str, str]], None]


class Course(NamedTuple):
    """What the user asks for. Without `trees`, the teacher in `kept` is used as it is."""

    trees: Sequence[Tree]
    silver: Sequence[Tree]
    files: TextFiles
    encoder: str | None
    passes: int | None
    seed: int | None
    kept: Path | None  # a folder with a teacher, or for one

    def schooling(self) -> Schooling:
        trees, silver = (fingerprint(own) if own else None for own in (self.trees, self.silver))
        return Schooling(trees, silver, self.encoder, self.passes, self.seed)


class Machine(NamedTuple):
    device: str
    threads: int
    progress: bool


def teach(course: Course, output: str, machine: Machine, report: _Report) -> None:
    device = find_device(machine.device)
    keep_freed_memory()
    torch.set_num_threads(machine.threads)
    with Workspace(output) as work:
        teacher, description, text = _prepare(course, work, device, machine.progress, report)
        report(description.facts)
        trees = work.trees(
            fingerprint([description.schooling, description.facts, text.fingerprint])
        )
        label(
            teacher, text, trees, machine.threads if device.type == "cpu" else 1, machine.progress
        )
        with open(trees, "rb") as source, atomic_write(output) as target:
            shutil.copyfileobj(source, target)


def _prepare(
    course: Course, work: Workspace, device: torch.device, progress: bool, report: _Report
) -> tuple[Teacher, Description, Text]:
    """A teacher is tuned only when the encoder and the text are known to be good."""
    wanted = course.schooling()
    schooling = wanted.with_defaults()
    folder, found = _find_teacher(course, wanted, work.teacher(fingerprint(schooling)))
    encoder = load_own_encoder(folder) if found else load_encoder(str(schooling.encoder))
    gold = [tree.tokens() for tree in course.trees]
    words = [[word for word, _ in tokens] for tokens in gold] or load_words(folder)
    with advising_on_text():
        text = Text(work.text, course.files.sentences(words), Sieve(words, Pieces(encoder)))
    text.check_tags(found.inventory.tags if found else {symbol_key(t) for _, t in chain(*gold)})
    report({"text": str(text)})
    if found:
        teacher = load_teacher(folder, encoder, found.inventory, device)
    else:
        school = School(course.trees, course.silver, schooling, text.untagged)
        saved = work.tuning(fingerprint([schooling, school.untagged]))
        teacher, found = school.tune(encoder, device, saved, progress)
    if not describe_teacher(course.kept or folder):
        save_teacher(teacher, found, words, course.kept or folder)
    return teacher, found, text


def _find_teacher(course: Course, wanted: Schooling, own: Path) -> tuple[Path, Description | None]:
    """The one that the user keeps, or else the one that a stopped run left in its `own` folder."""
    if course.kept and (found := describe_teacher(course.kept)):
        check_schooling(wanted, found.schooling, course.kept)
        return course.kept, found
    if not course.trees:
        raise InputError("there is no teacher here; give a treebank to tune one", str(course.kept))
    return own, describe_teacher(own)
