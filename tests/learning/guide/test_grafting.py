import numpy as np
import pytest

import partparse
from partparse.learning.guide.grafting import graft
from partparse.learning.guide.span_examples import (
    concatenate_examples,
    make_span_examples,
    number_labels,
)
from partparse.learning.learner import prepare_corpus
from partparse.learning.scaffold.examples import ExampleBuilder
from partparse.parallel.workers import Workers
from tests.conftest import CHECKOUT
from tests.helpers.treebanks import tree

CAT = "(S (NP the/D cat/N) (VP sleeps/V))"
DOG = "(S (NP a/D (AP big/A) dog/N) (VP barks/V) !/P)"


def lesson_of(trees):
    """Return the lesson, its corpus, its labels, and the tag of each type as its class."""
    corpus, survey = prepare_corpus(trees, "scaffold", "final")
    labels = sorted(survey.labels)
    steps = ExampleBuilder(corpus, set(), 0, Workers(1, False)).steps
    numbers = number_labels(corpus, labels)
    lesson = concatenate_examples(
        [make_span_examples(*pair, numbers) for pair in zip(corpus.parts, steps, strict=True)]
    )
    classes = np.unique(["", *(tag for _, tag in corpus.tokens)], return_inverse=True)[1]
    return lesson, corpus, labels, classes


def sentences(lesson, corpus, labels):
    """List each sentence's words, and its spans as (start, end, label, whether a whole phrase)."""
    starts = np.repeat(np.arange(len(lesson.types)), lesson.counts)
    spans = np.array([starts, starts + lesson.lengths, lesson.outputs]).T
    return [
        (
            " ".join(corpus.tokens[type - 1].word for type in lesson.types[first:end]),
            sorted(
                (a - first, b - first, labels[output // 2], output % 2 == 1)
                for a, b, output in spans[(first <= starts) & (starts < end)].tolist()
            ),
        )
        for first, end in zip(*(edges.tolist() for edges in lesson.sentences()), strict=True)
        if first < end
    ]


def ungrafted(texts):
    return sentences(*lesson_of([*map(tree, texts)])[:3])


def grafted(texts, share=0.5):
    lesson, corpus, labels, classes = lesson_of([*map(tree, texts)])
    return sentences(graft(lesson, classes, share, np.random.default_rng(0)), corpus, labels)


def test_a_grafted_sentence_has_the_phrases_and_steps_of_its_own_tree():
    crossed = [
        "(S (NP the/D cat/N) (VP barks/V) !/P)",
        "(S (NP the/D cat/N) (VP sleeps/V) !/P)",
        "(S (NP the/D cat/N) (VP barks/V))",
        "(S (NP a/D (AP big/A) dog/N) (VP sleeps/V) !/P)",
        "(S (NP a/D (AP big/A) dog/N) (VP sleeps/V))",
        "(S (NP a/D (AP big/A) dog/N) (VP barks/V))",
    ]
    expected = dict(ungrafted([CAT, DOG, *crossed]))
    actual = grafted([CAT, DOG] * 100)
    assert {words for words, _ in actual} == set(expected)
    assert all(spans == expected[words] for words, spans in actual)


@pytest.mark.parametrize(
    "other",
    [
        "(S (XP a/D dog/N) barks/V)",
        "(S (XP (NP a/D dog/N)) barks/V)",
        "(S (NP dog/N food/N) smells/V)",
        "(S (NP the/D poor/A) suffer/V)",
        "(S (NP a/D big/A old/A dog/N) barks/V)",
        "(S see/V (NP a/D dog/N))",
        "(NP a/D dog/N)",
    ],
    ids=["label", "chain", "first", "last", "length", "place", "whole"],
)
def test_unlike_phrases_are_not_exchanged(other):
    assert len({words for words, _ in grafted([CAT, other] * 20, share=1)}) == 2


def test_real_trees_stay_trees_and_about_as_long():
    lesson, corpus, labels, classes = lesson_of(list(partparse.read_trees(CHECKOUT / "treebank")))
    before = sentences(lesson, corpus, labels)
    after = sentences(graft(lesson, classes, 0.5, np.random.default_rng(0)), corpus, labels)
    assert len(after) == len(before)
    assert sum(old != new for old, new in zip(before, after, strict=True)) > len(before) / 2
    old_size, new_size = (sum(len(words.split()) for words, _ in text) for text in (before, after))
    assert new_size == pytest.approx(old_size, rel=0.05)
    for words, spans in after:
        assert all(0 <= start < end <= len(words.split()) for start, end, *_ in spans)
        assert not any(a < c < b < d for a, b, *_ in spans for c, d, *_ in spans)


def test_sentences_without_inner_phrases_stay_as_they_are():
    texts = ["(NP a/D dog/N)", "the/D cat/N"]
    assert grafted(texts, share=1) == ungrafted(texts)
