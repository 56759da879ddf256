"""Decoding, and the data that a teacher is tuned on."""

import pytest

from partparse import Span, Token, read_trees
from tests.helpers.teachers import NEWS

pytest.importorskip("partparse.teaching.stages")
from partparse.teaching.decoding import decode, learn_chains
from partparse.teaching.training_data import make_training_data

TREES = list(read_trees(NEWS))


def test_the_spans_of_any_tree_decode_to_that_tree():
    chains = learn_chains(TREES)
    assert ("S", "VP") in chains and ("VP", "S") not in chains
    for tree in TREES:
        spans = [span._replace(confidence=0.9) for span in reversed(tree.spans())]
        assert decode(tree.tokens(), spans, chains) == tree


def test_of_spans_that_clash_the_more_confident_stays():
    spans = [Span("A", 0, 2, 0.7), Span("B", 1, 3, 0.8), Span("C", 1, 3, 0.6), Span("D", 0, 3, 0.4)]
    parse = decode([Token(word, "T") for word in "xyz"], spans, [])
    assert str(parse) == "(TOP (T x) (B (T y) (T z)))"
    assert parse.dissolved == [spans[-1]]


def test_no_copy_of_a_held_out_tree_is_trained_on_and_silver_is_read_once():
    gold, silver = TREES[:40] * 2, TREES[40:]
    data = make_training_data(gold, silver, passes=3, seed=0)
    trained_on = [
        [data.tokens[type - 1] for type in examples.types[start:end]]
        for examples in data.passes
        for start, end in zip(*examples.sentences(), strict=True)
    ]
    assert len(data.held_out) == 2
    for tree in TREES:
        times = 0 if tree in data.held_out else 1 if tree in silver else 6
        assert trained_on.count(tree.tokens()) == times
