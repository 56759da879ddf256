"""What a teacher is tuned on: the spans of the trees for each pass, and held-out trees."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from random import Random
from typing import NamedTuple

import numpy as np

from partparse.errors import PartparseError
from partparse.grammar.features import symbol_key
from partparse.learning.copies import CopyIndex, group_copies
from partparse.learning.corpus import CorpusPart
from partparse.learning.guide.span_examples import (
    SpanExamples,
    choose_labels,
    concatenate_examples,
    make_span_examples,
    number_labels,
)
from partparse.learning.learner import prepare_corpus
from partparse.parsing.kernel.layout import STEP_COLUMNS
from partparse.teaching.decoding import learn_chains
from partparse.teaching.network import TeacherConfig
from partparse.tree import Token, Tree

_HELD_OUT_SHARE, _MAX_HELD_OUT = 0.05, 300
_MIN_SILVER_TAG_COUNT = 50  # for a tag that only the silver trees have
_NO_STEPS = np.zeros((0, STEP_COLUMNS), np.intc)  # a teacher builds whole phrases at once


class TrainingData(NamedTuple):
    config: TeacherConfig
    tokens: list[Token]  # type n in the passes is tokens[n - 1]
    passes: list[SpanExamples]
    held_out: list[Tree]


def make_training_data(
    trees: Sequence[Tree], silver: Sequence[Tree], passes: int | None, seed: int
) -> TrainingData:
    """Give each pass all gold `trees` but the held-out ones, and each `silver` tree to one pass.

    Early passes get more of the silver trees. Without `passes`, the treebank's size decides.
    """
    random = Random(seed)
    gold, held_out = _hold_out(trees, random)
    # This groups the copies again, which is not idle: in the shuffled order it finds slightly
    # other families, and they decide the order of the sentences.
    corpus, survey = prepare_corpus(gold, "scaffold", "final")
    labels = choose_labels(corpus, corpus.parts)
    passes = passes or _default_passes(survey.tags.total())
    silver_by_pass: list[list[Tree]] = [[] for _ in range(passes)]
    for tree in silver:
        [share] = random.choices(silver_by_pass, weights=range(passes, 0, -1))
        share.append(tree)
    silver_parts = [corpus.encode(share) for share in silver_by_pass]
    label_numbers = number_labels(corpus, labels)  # only now, as silver trees may add labels

    def examples(parts: list[CorpusPart]) -> list[SpanExamples]:
        return [make_span_examples(part, _NO_STEPS, label_numbers) for part in parts]

    gold_examples = examples(corpus.parts)
    silver_tags = Counter(symbol_key(tag) for tree in silver for _, tag in tree.tokens())
    common_tags = (tag for tag, count in silver_tags.items() if count >= _MIN_SILVER_TAG_COUNT)
    return TrainingData(
        config=TeacherConfig(labels, sorted({*survey.tags, *common_tags}), learn_chains(gold)),
        tokens=corpus.tokens,
        passes=[concatenate_examples(gold_examples + examples(parts)) for parts in silver_parts],
        held_out=held_out,
    )


def _hold_out(trees: Sequence[Tree], random: Random) -> tuple[list[Tree], list[Tree]]:
    """Split into training and held-out trees. The copies of a held-out tree are in neither."""
    groups = group_copies(trees, CopyIndex())
    if len(groups) < 2:
        raise PartparseError("a teacher needs two different trees at least, and profits from 1,000")
    random.shuffle(groups)
    count = min(round(_HELD_OUT_SHARE * len(groups)) or 1, _MAX_HELD_OUT)
    return [*chain(*groups[count:])], [original for original, *_ in groups[:count]]


def _default_passes(tokens: int) -> int:
    """Return 5 for 35,000 tokens. A small treebank needs more, and a large one gains little."""
    return int(np.clip(round(5 * (35_000 / tokens) ** 0.65), 1, 12))
