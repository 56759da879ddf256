"""Training small linear models with CRFsuite, and keeping their weights as integers.

Only the weights are stored. So CRFsuite, which trusts a model blindly, never reads one from a rule
file, and text is split alike on every processor.
"""

import os
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from itertools import repeat
from typing import NamedTuple

from partparse.errors import PartparseError

Features = Sequence[str]

_SCALE = 100  # the integer that stands for a weight of 1
_ITERATIONS = 80


class CrfWeights(NamedTuple):
    """The weights of a linear-chain conditional random field, whose labels are numbered from 0."""

    features: dict[str, list[int]]  # feature -> [label]
    transitions: list[list[int]]  # [label][next label]


def train_crf(
    sequences: Iterable[tuple[Sequence[Features], Sequence[int]]], labels: int, l1: float, l2: float
) -> CrfWeights:
    """Train on sequences of features and their labels. `l1` and `l2` are the penalties."""
    import pycrfsuite

    settings = {"c1": l1, "c2": l2, "max_iterations": _ITERATIONS}
    trainer = pycrfsuite.Trainer("lbfgs", settings, verbose=False)
    trainer.set("feature.possible_states", True)
    numbers: dict[str, str] = {}  # the weights are read from a dump, which odd names would garble
    for items, answers in sequences:
        numbered = [[numbers.setdefault(f, str(len(numbers))) for f in item] for item in items]
        trainer.append(numbered, list(map(str, answers)))
    with tempfile.TemporaryDirectory(prefix="partparse-") as folder:
        trainer.train(path := os.path.join(folder, "model"))
        try:
            with (tagger := pycrfsuite.Tagger()).open(path):
                dump = tagger.info()
        except (OSError, ValueError):  # CRFsuite does not report a failed write
            cause = f"cannot write a model in {os.path.dirname(folder)}; is it full?"
            raise PartparseError(cause) from None
    names = list(numbers)
    weights = CrfWeights({}, [[0] * labels for _ in range(labels)])
    for (number, label), weight in dump.state_features.items():
        if rounded := round(weight * _SCALE):
            weights.features.setdefault(names[int(number)], [0] * labels)[int(label)] = rounded
    for (label, following), weight in dump.transitions.items():
        weights.transitions[int(label)][int(following)] = round(weight * _SCALE)
    return weights


def train_classifier(examples: Sequence[tuple[Features, bool]]) -> dict[str, int]:
    """Train a logistic regression, whose `score` is positive where the answer is likely true."""
    answers = {answer for _, answer in examples}
    if len(answers) < 2:
        return {"": _SCALE} if True in answers else {}
    sequences = (([["", *features]], [int(answer)]) for features, answer in examples)
    weights = train_crf(sequences, labels=2, l1=0.02, l2=0.2).features
    return {feature: yes - no for feature, (no, yes) in weights.items()}


def score(weights: Mapping[str, int], features: Features) -> int:
    """Sum the weights of these features, and the bias, which is the weight of the empty string."""
    return sum(map(weights.get, features, repeat(0)), weights.get("", 0))
