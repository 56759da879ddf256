"""Writing a tree for each sentence of a text, into a file that a later run can add to."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path
from typing import BinaryIO

import torch

from partparse.formats import format_tree
from partparse.teaching.progress import Meter
from partparse.teaching.teacher import BatchParser, Sentence, Teacher
from partparse.teaching.text import Text
from partparse.tree import Parse

RUN = 2000  # sentences that are sorted into batches, and written, together


def label(teacher: Teacher, text: Text, trees: Path, threads: int, progress: bool) -> None:
    """Each thread takes whole batches. Threads that share a product wait for each other."""

    def each(parse: BatchParser, batches: list[list[Sentence]]) -> Iterator[list[Parse]]:
        for batch, parses in zip(batches, pool.map(parse, batches), strict=True):
            meter.advance(sum(map(len, batch)))
            yield parses

    teacher.network.settle()
    torch.set_num_threads(1)
    pool, sentences = ThreadPoolExecutor(threads), iter(text)
    try:
        with open(trees, "a+b") as file:
            done = sum(map(len, islice(sentences, _keep_whole_runs(file))))
            with Meter("labelling the text", text.tokens, done, progress) as meter:
                while run := list(islice(sentences, RUN)):
                    file.write("".join(map(format_tree, teacher.parse(run, each))).encode())
                    file.flush()
                    os.fsync(file.fileno())
    finally:
        pool.shutdown(cancel_futures=True)


def _keep_whole_runs(file: BinaryIO) -> int:
    """Cut off what a killed run left unfinished, and count the trees that stay."""
    file.seek(0)
    count = end = 0
    for number, line in enumerate(file, 1):
        if number % RUN == 0 and line.endswith(b"\n"):
            count, end = number, file.tell()
    file.truncate(end)
    return count
