"""Writing a tree for each sentence of a text, into a file that a resumed run can add to."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path
from typing import BinaryIO

import torch

from partparse.formats import format_tree
from partparse.support.progress import ProgressMeter
from partparse.teaching.teacher import BatchParser, Teacher, Tokens
from partparse.teaching.text import SpooledText
from partparse.tree import Parse

BLOCK_SIZE = 2000  # sentences that are sorted into batches, and written, together


def label_text(
    teacher: Teacher, text: SpooledText, path: Path, int8: bool, threads: int, progress: bool
) -> None:
    """Append to `path` the trees that it still lacks, showing `progress` if that is true."""

    def map_batches(parse: BatchParser, batches: list[list[Tokens]]) -> Iterator[list[Parse]]:
        for batch, parses in zip(batches, pool.map(parse, batches), strict=True):
            meter.advance(sum(map(len, batch)))
            yield parses

    # Each thread takes whole batches, as threads that share a matrix product wait for each other.
    torch.set_num_threads(1)
    teacher.prepare_for_labelling(text, int8)
    pool, sentences = ThreadPoolExecutor(threads), iter(text)
    try:
        with open(path, "a+b") as file:
            tokens_done = sum(map(len, islice(sentences, _keep_whole_blocks(file))))
            with ProgressMeter(
                "labelling the text", text.tokens, tokens_done, shown=progress
            ) as meter:
                while block := list(islice(sentences, BLOCK_SIZE)):
                    parses = teacher.parse(block, map_batches)
                    file.write("".join(map(format_tree, parses)).encode())
                    file.flush()
                    os.fsync(file.fileno())
    finally:
        pool.shutdown(cancel_futures=True)


def _keep_whole_blocks(file: BinaryIO) -> int:
    """Cut off what a killed run left unfinished, and count the trees that stay."""
    file.seek(0)
    count = end = 0
    for number, line in enumerate(file, 1):
        if number % BLOCK_SIZE == 0 and line.endswith(b"\n"):
            count, end = number, file.tell()
    file.truncate(end)
    return count
