"""Writing a tree for each sentence of a text, into a file that a later run can add to."""

import os
from itertools import islice
from pathlib import Path
from typing import BinaryIO

import torch
from joblib import Parallel, delayed

from partparse.formats import format_tree
from partparse.teaching.progress import Meter
from partparse.teaching.teacher import Sentence, Teacher
from partparse.teaching.text import Text

RUN = 500  # sentences that are sorted into batches together


def label(teacher: Teacher, text: Text, trees: Path, threads: int, progress: bool) -> None:
    """Each thread takes runs of its own, so that none waits for another."""
    teacher.network.settle()
    torch.set_num_threads(1)
    with open(trees, "a+b") as file:
        sentences = iter(text)
        done = sum(map(len, islice(sentences, _keep_whole_runs(file))))
        runs = iter(lambda: list(islice(sentences, RUN)), [])
        pool = Parallel(threads, backend="threading", return_as="generator", batch_size=1)
        with Meter("labelling the text", text.tokens, done, progress) as meter:
            for lines, tokens in pool(delayed(_label_run)(teacher, run) for run in runs):
                file.write(lines)
                file.flush()
                os.fsync(file.fileno())
                meter.advance(tokens)


def _keep_whole_runs(file: BinaryIO) -> int:
    """Cut off what a killed run left unfinished, and count the trees that stay."""
    file.seek(0)
    count = end = 0
    for number, line in enumerate(file, 1):
        if number % RUN == 0 and line.endswith(b"\n"):
            count, end = number, file.tell()
    file.truncate(end)
    return count


def _label_run(teacher: Teacher, run: list[Sentence]) -> tuple[bytes, int]:
    return "".join(map(format_tree, teacher.parse(run))).encode(), sum(map(len, run))
