"""`teach` from end to end: read the text, tune or load a teacher, and label the text.

Tuning and labelling keep their progress on disk, so that a stopped run can be resumed.
"""

import shutil
from collections.abc import Callable, Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import torch

from partparse.errors import InputError, PartparseError
from partparse.formats.option_hints import hints_for_teach_text
from partparse.grammar.features import symbol_key
from partparse.support.files import atomic_write
from partparse.support.fingerprints import fingerprint
from partparse.support.memory import keep_freed_memory
from partparse.teaching.encoder import PretrainedEncoder, load_encoder
from partparse.teaching.evaluation import evaluate_teacher
from partparse.teaching.labelling import label_text
from partparse.teaching.network import find_device
from partparse.teaching.quantisation import has_int8
from partparse.teaching.storage import (
    FORMAT,
    FORMAT_1,
    Provenance,
    TeacherMetadata,
    load_metadata,
    load_teacher,
    load_treebank_words,
    load_tuned_encoder,
    save_teacher,
)
from partparse.teaching.teacher import Teacher
from partparse.teaching.text import SentenceFilter, SpooledText, TextFiles
from partparse.teaching.training_data import make_training_data
from partparse.teaching.tuning import TeacherTrainer, choose_untagged_share
from partparse.teaching.workspace import Workspace
from partparse.tree import Tree

_Report = Callable[[dict[str, str]], None]


class TeachOptions(NamedTuple):
    """The inputs and settings of `partparse teach`. A setting that the user left out is `None`."""

    trees: Sequence[Tree]  # without any, the teacher in `teacher_folder` is used as it is
    silver: Sequence[Tree]
    text: TextFiles
    encoder: str | None  # a model on Hugging Face, or its folder
    passes: int | None
    seed: int | None
    teacher_folder: Path | None  # it has a teacher, or is to get one
    device: str
    int8: bool | None  # whether to label in 8 bits
    threads: int
    progress: bool  # whether to show it

    def provenance(self) -> Provenance:
        return Provenance(
            treebank=fingerprint(self.trees) if self.trees else None,
            silver=fingerprint(self.silver) if self.silver else None,
            encoder=self.encoder,
            passes=self.passes,
            seed=self.seed,
        )


def teach(options: TeachOptions, output: str, report: _Report) -> None:
    """Write trees for the text to `output`. `report` gets lines for the user, by their heading."""
    device = find_device(options.device)
    if options.int8 and not has_int8(device):
        raise PartparseError("--int8 needs an x86 processor with AVX2, and --device cpu")
    keep_freed_memory()
    torch.set_num_threads(options.threads)
    with Workspace(output) as work:
        teacher, metadata, text = _prepare(options, work, device, report)
        report(metadata.summary)
        threads = options.threads if device.type == "cpu" else 1
        # A teacher of format 1 is from a release without 8 bits, and keeps giving the same trees.
        int8_by_default = metadata.format != FORMAT_1 and has_int8(device)
        int8 = int8_by_default if options.int8 is None else options.int8
        inputs = [metadata.provenance, metadata.summary, text.fingerprint]
        trees = work.trees([*inputs, "int8"] if int8 else inputs)
        label_text(teacher, text, trees, int8, threads, options.progress)
        with open(trees, "rb") as source, atomic_write(output) as target:
            shutil.copyfileobj(source, target)


def _prepare(
    options: TeachOptions, work: Workspace, device: torch.device, report: _Report
) -> tuple[Teacher, TeacherMetadata, SpooledText]:
    """Check the encoder and the text, and only then load a teacher or spend the time to tune it."""
    requested = options.provenance()
    provenance = requested.with_defaults()
    folder, metadata = _find_teacher(options, requested, work.teacher(provenance))
    encoder = (
        load_tuned_encoder(folder, metadata) if metadata else load_encoder(str(provenance.encoder))
    )

    gold = [tree.tokens() for tree in options.trees]
    words = [[word for word, _ in tokens] for tokens in gold] or load_treebank_words(folder)
    with hints_for_teach_text():
        sentence_filter = SentenceFilter(words, encoder.subwords)
        sentences = options.text.sentences(words, options.trees)
        text = SpooledText(work.text, sentences, sentence_filter)
    text.check_tags(metadata.config.tags if metadata else {symbol_key(t) for _, t in chain(*gold)})
    report({"text": str(text)})

    if metadata:
        teacher = load_teacher(folder, encoder, metadata.config, device)
    else:
        teacher, metadata = _tune(options, provenance, encoder, text, work, device)
    destination = options.teacher_folder or folder
    if not load_metadata(destination):
        save_teacher(teacher, metadata, words, destination)
    return teacher, metadata, text


def _find_teacher(
    options: TeachOptions, requested: Provenance, work_folder: Path
) -> tuple[Path, TeacherMetadata | None]:
    """Look for a teacher in the user's folder, and else for one that a stopped run left behind."""
    folder = options.teacher_folder
    if folder and (metadata := load_metadata(folder)):
        metadata.provenance.check_matches(requested, folder)
        return folder, metadata
    if not options.trees:
        raise InputError("there is no teacher here; give a treebank to tune one", str(folder))
    return work_folder, load_metadata(work_folder)


def _tune(
    options: TeachOptions,
    provenance: Provenance,
    encoder: PretrainedEncoder,
    text: SpooledText,
    work: Workspace,
    device: torch.device,
) -> tuple[Teacher, TeacherMetadata]:
    """Tune a new teacher on the trees that fit the encoder, and score it on held-out ones."""
    gold = [tree for tree in options.trees if encoder.subwords.fits(tree.tokens())]
    silver = [tree for tree in options.silver if encoder.subwords.fits(tree.tokens())]
    too_long = len(options.trees) + len(options.silver) - len(gold) - len(silver)
    if not gold:
        raise PartparseError("every tree of the treebank is too long for the encoder")
    seed, untagged_share = provenance.seed or 0, choose_untagged_share(text.untagged_share)
    data = make_training_data(gold, silver, options.passes, seed)
    torch.manual_seed(seed)
    teacher = Teacher(encoder, data.config, device)
    checkpoint = work.checkpoint([provenance, untagged_share, FORMAT])
    TeacherTrainer(teacher, data, untagged_share, seed).run(checkpoint, options.progress)
    summary = {
        "trees": f"{len(gold):,}, of which {len(data.held_out):,} are held out to score"
        + (f", and {len(silver):,} silver" if silver else "")
        + (f"; without {too_long:,} too long for the encoder" if too_long else ""),
        "encoder": f"{provenance.encoder}; passes: {len(data.passes)}",
        **evaluate_teacher(teacher, data.held_out),
    }
    return teacher, TeacherMetadata(provenance, summary, data.config)
