"""Fine-tuning a teacher, with checkpoints from which a stopped run resumes."""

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
from partparse.learning.guide.batches import pack_sentences, sample_spans
from partparse.learning.guide.span_examples import SpanExamples
from partparse.support.progress import ProgressMeter
from partparse.teaching import checkpoint
from partparse.teaching.network import EncodedWord, TeacherNetwork
from partparse.teaching.teacher import Teacher
from partparse.teaching.training_data import TrainingData

_BATCH_SLOTS, _SPANS_PER_TOKEN = 320, 12
_ENCODER_LEARNING_RATE, _HEAD_LEARNING_RATE = 1.2e-4, 1.5e-3
_LAYER_DECAY = 0.92  # a layer's learning rate, as a share of that of the layer above
_WARM_UP = 0.08  # the share of the steps in which the learning rate rises
_MAX_GRADIENT_NORM = 1.0
_MASKED_SHARE = 0.05  # of the words. Masking does the work of dropout, which is slow on a CPU.
_PACKING_STREAM, _STEP_STREAM = 0, 1  # parts of the seeds, which keep the random numbers apart
CHECKPOINT_SECONDS = 120.0


def choose_untagged_share(share_in_text: float) -> float:
    """Return the share of training sentences to show without tags, from that of the text's tokens.

    Training is mostly like the text, but a stored teacher may later get the other form.
    """
    return 0.85 if share_in_text > 0.5 else 0.25


class TeacherTrainer:
    """Tunes a teacher in place. It must predict the tags in `untagged_share` of the sentences.

    Each step has a seed of its own, so a resumed run ends with the same weights.
    """

    def __init__(
        self, teacher: Teacher, data: TrainingData, untagged_share: float, seed: int
    ) -> None:
        self._teacher, self._untagged_share, self._seed = teacher, untagged_share, seed
        self._word_of_type = [EncodedWord((), 0), *map(teacher.encode_token, data.tokens)]
        self._batches = list(self._make_batches(data.passes))
        groups = _parameter_groups(teacher.network)
        self._peak_learning_rates = [group["lr"] for group in groups]
        self._optimiser = torch.optim.AdamW(groups, betas=(0.9, 0.98), fused=True)

    def run(self, checkpoint_path: Path, progress: bool) -> None:
        """Take all the steps, or those after the checkpoint if there is one."""
        done, last_save = checkpoint.load(checkpoint_path, self._optimiser), time.monotonic()
        with ProgressMeter("tuning the teacher", len(self._batches), done, shown=progress) as meter:
            for step in range(done, len(self._batches)):
                self._train_step(step)
                meter.advance(1)
                if time.monotonic() - last_save >= CHECKPOINT_SECONDS:
                    checkpoint.save(checkpoint_path, self._optimiser, step + 1)
                    last_save = time.monotonic()
        self._optimiser.zero_grad()

    def _make_batches(self, passes: list[SpanExamples]) -> Iterator[tuple[SpanExamples, Array]]:
        """Yield each batch as the examples of its pass, and [slot] -> a position in those."""
        sizes = np.array([len(word.subwords) for word in self._word_of_type])
        for number, examples in enumerate(passes):
            random = np.random.default_rng((self._seed, _PACKING_STREAM, number))
            for positions in pack_sentences(
                examples, _BATCH_SLOTS, 1, random, sizes[examples.types]
            ):
                yield examples, positions

    def _train_step(self, step: int) -> None:
        done = (step + 1) / (len(self._batches) + 1)
        schedule = min(done / _WARM_UP, (1 - done) / (1 - _WARM_UP))
        for group, peak in zip(
            self._optimiser.param_groups, self._peak_learning_rates, strict=True
        ):
            group["lr"] = peak * schedule
        self._optimiser.zero_grad()
        random = np.random.default_rng((self._seed, _STEP_STREAM, step))
        torch.autograd.backward(self._loss(*self._batches[step], random))
        parameters = self._teacher.network.parameters()
        torch.nn.utils.clip_grad_norm_(parameters, _MAX_GRADIENT_NORM, foreach=True)
        self._optimiser.step()

    def _loss(self, examples: SpanExamples, positions: Array, random: Generator) -> Tensor:
        network, outputs = self._teacher.network, 2 * len(self._teacher.config.labels)
        sentences, target_tags = self._add_noise(examples.types[positions], random)
        words = network.encode(sentences)
        [spans] = sample_spans(examples, positions[None], outputs, random, _SPANS_PER_TOKEN)
        drawn = spans.weights > 0  # the rest is padding
        starts, lengths, weights, truth = (network.tensor(column[drawn]) for column in spans)
        is_phrase = truth[:, 1::2]  # the even outputs are the guide's, for steps
        scores = network.score_spans(network.gaps(words), starts, lengths)
        span_loss = binary_cross_entropy_with_logits(
            scores, is_phrase.float(), weights[:, None], reduction="sum"
        )
        tags = network.tensor(target_tags) - 1
        tag_loss = cross_entropy(network.head.tags(words), tags, ignore_index=-1, reduction="sum")
        return (span_loss + tag_loss) / _BATCH_SLOTS

    def _add_noise(
        self, types: Array, random: Generator
    ) -> tuple[list[list[EncodedWord]], list[int]]:
        """Mask words and hide tags. Return the sentences, and [slot] -> tag to predict, or 0."""
        sentences, target_tags, mask = [], [0], [self._teacher.encoder.subwords.mask_id]
        for sentence in np.split(types, np.flatnonzero(types == 0)):
            if words := [self._word_of_type[type] for type in sentence.tolist() if type]:
                untagged = random.random() < self._untagged_share
                target_tags += [word.tag if untagged else 0 for word in words] + [0]
                noisy = [
                    EncodedWord(
                        subwords=mask if random.random() < _MASKED_SHARE else word.subwords,
                        tag=0 if untagged else word.tag,
                    )
                    for word in words
                ]
                sentences.append(noisy)
        return sentences, target_tags


def _parameter_groups(network: TeacherNetwork) -> list[dict[str, Any]]:
    """Group the trainable weights by learning rate: each layer of the encoder, then the head."""
    layers: dict[int, list[Tensor]] = {}
    for name, parameter in network.encoder.named_parameters():
        if parameter.requires_grad:
            number = re.search(r"\.(\d+)\.", name)  # as in "encoder.layer.3.output.dense.bias"
            layers.setdefault(int(number[1]) if number else 0, []).append(parameter)
    return [
        {"params": parameters, "lr": _ENCODER_LEARNING_RATE * _LAYER_DECAY ** (max(layers) - layer)}
        for layer, parameters in layers.items()
    ] + [{"params": list(network.head.parameters()), "lr": _HEAD_LEARNING_RATE}]
