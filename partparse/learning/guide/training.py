"""The plan of a guide's training: its size, what it reads, and for how long."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np

from partparse.grammar.guide import Guide, Sizes
from partparse.learning.corpus import Array, Corpus, Part
from partparse.learning.guide.batches import row_length
from partparse.learning.guide.lessons import (
    MAX_LABELS,
    Lesson,
    choose_labels,
    join,
    make_lesson,
    number_labels,
)
from partparse.learning.guide.passes import Course, in_integers, run_pass
from partparse.learning.guide.vocabulary import choose_inputs, encode_tokens, word_counts
from partparse.parallel.workers import Workers


class Recipe(NamedTuple):
    sizes: Sizes
    passes: int  # over half a million tokens; a smaller text gets more, and a larger a few less
    rate: float = 0.006


RECIPES = {"small": Recipe(Sizes(64, 96, 1, 96), 14), "large": Recipe(Sizes(96, 128, 2, 128), 16)}
_MIN_NEW_TAG = 200  # times, for a tag that the gold trees lack
# Once the gold trees join in: the silver tokens of a pass for each gold one, and at least.
_SILVER_SHARE, _LEAST_SILVER = 1.5, 250_000
_GRAFTED, _FEW_TOKENS = 0.2, 400_000  # a share of the phrases, in a text with fewer tokens


class Syllabus(NamedTuple):
    """What a guide is to be. With `text`, as in `Guide`, it also learns to tag."""

    recipe: Recipe
    text: dict[str, Any] | None = None
    lexicon: Mapping[str, list[str]] = {}


Derived = Sequence[tuple[Part, Array]]  # each with the steps of its derivation


def train_guides(
    corpus: Corpus,
    gold: Derived,
    extras: Sequence[Derived],
    choices: Sequence[Sequence[int]],
    syllabus: Syllabus,
    seed: int,
    workers: Workers,
) -> list[Guide]:
    """A guide for each choice of gold parts. All begin with the same passes over the `extras`.

    Those are the silver trees and the tagged text. Later passes draw from each of them alike.
    """
    guide = _blank_guide(corpus, gold, [*chain(*extras)], syllabus)
    numbers = number_labels(corpus, guide.labels)
    golden, *kinds = ([make_lesson(*own, numbers) for own in parts] for parts in (gold, *extras))
    silvern = [*chain(*kinds)]
    course = _course(corpus, guide, golden, _size(golden + silvern), syllabus.recipe)
    owns = [[golden[number] for number in choice] for choice in choices]
    counts = [word_counts(course.inputs, join(own + silvern).types) for own in owns]
    plan = list(_plan(_size(golden), [*filter(None, kinds)], syllabus.recipe, seed))
    done = np.cumsum([0] + [_size(extra + golden * with_gold) for extra, with_gold in plan])
    stages = enumerate(zip(plan, pairwise((done / done[-1]).tolist()), strict=True))
    states: list[Any] = [None] * len(choices)
    for number, ((extra, with_gold), progress) in workers.showing(
        "training the guide", stages, len(plan)
    ):
        tasks = [
            (course, state, extra + own * with_gold, count, progress, (seed, 2, number))
            for state, own, count in zip(states, owns, counts, strict=True)
        ][: len(choices) if with_gold else 1]
        states = workers.map(None, run_pass, tasks, len(tasks), prefer="processes")
        states *= len(choices) // len(states)
    return [in_integers(guide, state) for state in states]


def _size(lessons: list[Lesson]) -> int:
    return sum(len(lesson.types) for lesson in lessons)


def _passes(tokens: int, recipe: Recipe) -> int:
    return round(recipe.passes * float(np.clip((5e5 / tokens) ** 0.35, 0.75, 1.8)))


def _plan(
    gold: int, kinds: list[list[Lesson]], recipe: Recipe, seed: int
) -> Iterator[tuple[list[Lesson], bool]]:
    """For each pass, its silver lessons, and whether it has the gold ones too."""
    if not (silver := [*chain(*kinds)]):
        yield from [([], True)] * _passes(gold, recipe)
        return
    yield from [(silver, False)] * (_passes(_size(silver), recipe) * 2 // 3 or 1)
    random = np.random.default_rng((seed, 3))
    tokens = min(max(_SILVER_SHARE * gold, _LEAST_SILVER), _size(silver))
    counts = [round(len(kind) * tokens / len(kinds) / _size(kind)) or 1 for kind in kinds]
    for _ in range(_passes(gold + int(tokens), recipe) * 3 // 4 or 1):
        drawn = zip(kinds, counts, strict=True)
        yield (
            [kind[n] for kind, count in drawn for n in random.permutation(len(kind))[:count]],
            True,
        )


def _blank_guide(corpus: Corpus, gold: Derived, silver: Derived, syllabus: Syllabus) -> Guide:
    """Labels are those of the gold trees. Words and tags come from everywhere."""
    in_gold, in_all = (
        np.bincount(np.concatenate([p.types for p, _ in parts]), minlength=len(corpus.lexicon))[1:]
        for parts in (gold, [*gold, *silver])
    )
    reads_words = syllabus.text is not None
    tags = {corpus.tokens[index].tag for index in np.flatnonzero(in_gold).tolist()}
    everywhere: Counter[str] = Counter()
    for (_, tag), count in zip(corpus.tokens, in_all.tolist(), strict=True):
        everywhere[tag] += count
    tags.update(tag for tag, count in everywhere.most_common(MAX_LABELS) if count >= _MIN_NEW_TAG)
    return Guide(
        syllabus.recipe.sizes,
        choose_labels(corpus, [part for part, _ in gold]),
        sorted(tags) if reads_words else [],
        choose_inputs(corpus.tokens, in_all, reads_words, syllabus.lexicon),
        dict(syllabus.lexicon),
        syllabus.text or {},
        b"",
        b"",
    )


def _course(
    corpus: Corpus, guide: Guide, gold: list[Lesson], tokens: int, recipe: Recipe
) -> Course:
    """The less text, the smaller the batches and the more that is dropped and grafted."""
    length = row_length(join(gold))
    scale = np.log10(tokens)
    batch, dropout, decay, hiding = (
        float(np.interp(scale, (4.5, 5.7, 6.3), values))
        for values in ((512, 1100, 1400), (0.3, 0.2, 0.05), (0.2, 0.12, 0.03), (2, 3, 1))
    )
    blank = guide._replace(inputs={}, lexicon={}, text={})
    inputs = encode_tokens(corpus.tokens, guide)
    shape = length, round(batch / length)
    grafting = _GRAFTED if tokens < _FEW_TOKENS else 0.0
    return Course(blank, guide.rows, inputs, shape, recipe.rate, dropout, decay, hiding, grafting)
