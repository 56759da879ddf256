"""What a teacher studies: the treebank as lessons, without some trees that test it."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from random import Random
from typing import NamedTuple

import numpy as np

from partparse.errors import PartparseError
from partparse.grammar.features import symbol_key
from partparse.learning.copies import Originals, families
from partparse.learning.guide.lessons import Lesson, choose_labels, join, make_lesson, number_labels
from partparse.learning.learner import prepare
from partparse.parsing.kernel.layout import STEP_COLUMNS
from partparse.teaching.decoding import learn_chains
from partparse.teaching.teacher import Inventory
from partparse.tree import Token, Tree

_HELD_OUT, _MOST_HELD_OUT = 0.05, 300  # the share of the trees, and their number
_MIN_NEW_TAG = 50  # times, for a tag that only the silver trees have
_NO_STEPS = np.zeros((0, STEP_COLUMNS), np.intc)  # a teacher builds whole phrases at once


class Syllabus(NamedTuple):
    inventory: Inventory
    tokens: list[Token]  # type n of a lesson is tokens[n - 1]
    passes: list[Lesson]
    held_out: list[Tree]


def make_syllabus(
    trees: Sequence[Tree], silver: Sequence[Tree], passes: int | None, seed: int
) -> Syllabus:
    """Each pass has all gold trees. Each silver tree is in one pass, and most are in early ones."""
    chance = Random(seed)
    gold, held_out = _split(trees, chance)
    corpus, survey = prepare(gold, "scaffold", "final")
    labels = choose_labels(corpus, corpus.parts)
    count = passes or _passes(survey.tags.total())
    shares: list[list[Tree]] = [[] for _ in range(count)]
    for tree in silver:
        chance.choices(shares, range(count, 0, -1))[0].append(tree)
    parts = [corpus.parts + corpus.encode(share) for share in shares]
    numbers = number_labels(corpus, labels)
    plan = [join([make_lesson(part, _NO_STEPS, numbers) for part in own]) for own in parts]
    others = Counter(symbol_key(tag) for tree in silver for _, tag in tree.tokens())
    tags = sorted({*survey.tags, *(tag for tag in others if others[tag] >= _MIN_NEW_TAG)})
    return Syllabus(Inventory(labels, tags, learn_chains(gold)), corpus.tokens, plan, held_out)


def _split(trees: Sequence[Tree], chance: Random) -> tuple[list[Tree], list[Tree]]:
    """A tree is held out together with its copies."""
    kin = families(trees, Originals())
    if len(kin) < 2:
        raise PartparseError("a teacher needs two different trees at least, and profits from 1,000")
    chance.shuffle(kin)
    count = min(round(_HELD_OUT * len(kin)) or 1, _MOST_HELD_OUT)
    return [*chain(*kin[count:])], [family[0] for family in kin[:count]]


def _passes(tokens: int) -> int:
    """A small treebank needs more. A large one would take hours for little."""
    return int(np.clip(round(5 * (35_000 / tokens) ** 0.65), 1, 12))
