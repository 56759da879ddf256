"""Tuning a teacher on its lessons, in steps that a later run can take up."""

import re
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits, cross_entropy

from partparse.learning.corpus import Array
from partparse.learning.guide.batches import pack, sample_spans
from partparse.learning.guide.lessons import Lesson
from partparse.teaching import checkpoint
from partparse.teaching.network import Network, Word
from partparse.teaching.progress import Meter
from partparse.teaching.syllabus import Syllabus
from partparse.teaching.teacher import Teacher

_BATCH, _SPANS_A_TOKEN = 320, 12
_ENCODER_RATE, _HEAD_RATE = 1.2e-4, 1.5e-3
_LAYER_DECAY = 0.92  # each layer learns so much more slowly than the one above
_WARM_UP = 0.08  # of the steps
_MASKED = 0.05  # of the words. It does the work of dropout, which is slow on a CPU.
SAVE_EVERY = 120.0  # seconds


class Tuner:
    """`untagged` is the share of the sentences whose tags the teacher has to guess."""

    def __init__(self, teacher: Teacher, syllabus: Syllabus, untagged: float, seed: int) -> None:
        self._teacher, self._untagged, self._seed = teacher, untagged, seed
        self._words = [Word((), 0), *map(teacher.word, syllabus.tokens)]
        self._steps = list(self._plan(syllabus.passes))
        groups = _groups(teacher.network)
        self._rates = [group["lr"] for group in groups]
        self._optimiser = torch.optim.AdamW(groups, betas=(0.9, 0.98), fused=True)

    def run(self, saved: Path, progress: bool) -> None:
        """Go on from the state that is saved, if there is one."""
        done, last_save = checkpoint.load(saved, self._optimiser), time.monotonic()
        with Meter("tuning the teacher", len(self._steps), done, progress) as meter:
            for step in range(done, len(self._steps)):
                self._take(step)
                meter.advance(1)
                if time.monotonic() - last_save >= SAVE_EVERY:
                    checkpoint.save(saved, self._optimiser, step + 1)
                    last_save = time.monotonic()
        self._optimiser.zero_grad()

    def _plan(self, passes: list[Lesson]) -> Iterator[tuple[Lesson, Array]]:
        sizes = np.array([len(word.pieces) for word in self._words])
        for number, lesson in enumerate(passes):
            random = np.random.default_rng((self._seed, 0, number))
            for positions in pack(lesson, _BATCH, 1, random, sizes[lesson.types]):
                yield lesson, positions

    def _take(self, step: int) -> None:
        done = (step + 1) / (len(self._steps) + 1)
        for group, rate in zip(self._optimiser.param_groups, self._rates, strict=True):
            group["lr"] = rate * min(done / _WARM_UP, (1 - done) / (1 - _WARM_UP))
        self._optimiser.zero_grad()
        random = np.random.default_rng((self._seed, 1, step))
        torch.autograd.backward(self._loss(*self._steps[step], random))
        torch.nn.utils.clip_grad_norm_(self._teacher.network.parameters(), 1.0, foreach=True)
        self._optimiser.step()

    def _loss(self, lesson: Lesson, positions: Array, random: Generator) -> Tensor:
        network, outputs = self._teacher.network, 2 * len(self._teacher.inventory.labels)
        sentences, hidden = self._disguise(lesson.types[positions], random)
        words = network.read(sentences)
        (spans,) = sample_spans(lesson, positions[None], outputs, random, _SPANS_A_TOKEN)
        starts, lengths, weights, truth = (network.tensor(own[spans.weights > 0]) for own in spans)
        scores = network.score(network.gaps(words), starts, lengths)
        of_spans = binary_cross_entropy_with_logits(
            scores, truth[:, 1::2].float(), weights[:, None], reduction="sum"
        )
        tags = network.tensor(hidden) - 1
        of_tags = cross_entropy(network.head.tags(words), tags, ignore_index=-1, reduction="sum")
        return (of_spans + of_tags) / _BATCH

    def _disguise(self, types: Array, random: Generator) -> tuple[list[list[Word]], list[int]]:
        """The sentences as the network gets them, and for each place the tag to guess, or 0."""
        sentences, hidden, mask = [], [0], self._teacher.pieces.mask
        for run in np.split(types, np.flatnonzero(types == 0)):
            if words := [self._words[type] for type in run[1:].tolist()]:
                guessed = random.random() < self._untagged
                hidden += [word.tag * guessed for word in words] + [0]
                sentences.append(
                    [
                        Word([mask] if random.random() < _MASKED else pieces, 0 if guessed else tag)
                        for pieces, tag in words
                    ]
                )
        return sentences, hidden


def _groups(network: Network) -> list[dict[str, Any]]:
    """The weights that learn, by their rate."""
    layers: dict[int, list[Tensor]] = {}
    for name, weights in network.encoder.named_parameters():
        if weights.requires_grad:
            number = re.search(r"\.(\d+)\.", name)
            layers.setdefault(int(number[1]) if number else 0, []).append(weights)
    return [
        {"params": own, "lr": _ENCODER_RATE * _LAYER_DECAY ** (max(layers) - layer)}
        for layer, own in layers.items()
    ] + [{"params": list(network.head.parameters()), "lr": _HEAD_RATE}]
