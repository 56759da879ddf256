"""Pieces, lessons and decoding."""

import pytest

from partparse import Span, Token, read_trees
from tests.helpers.teachers import MINILM, NEWS

pytest.importorskip("partparse.teaching.course")
from partparse.teaching.decoding import decode, learn_chains
from partparse.teaching.encoder import load_encoder
from partparse.teaching.pieces import Pieces
from partparse.teaching.syllabus import make_syllabus

TREES = list(read_trees(NEWS))


def test_the_encoder_gets_words_as_they_are_typed():
    encoder = load_encoder(MINILM)
    pieces, spell = Pieces(encoder), encoder.tokenizer.convert_ids_to_tokens
    cut = [spell(pieces.of(word)) for word in ("-LRB-", "``", "'s", "です", "[SEP]", "dogs")]
    assert cut == [["("], ['"'], ["'", "s"], ["##て", "##す"], ["[", "sep", "]"], ["dogs"]]
    assert spell(pieces.before + pieces.after) == ["[CLS]", "[SEP]"]


def test_the_spans_of_any_tree_decode_to_that_tree():
    chains = learn_chains(TREES)
    assert ("S", "VP") in chains and ("VP", "S") not in chains
    for tree in TREES:
        spans = [span._replace(confidence=0.9) for span in reversed(tree.spans())]
        assert decode(tree.tokens(), spans, chains) == tree


def test_of_spans_that_clash_the_surer_stays():
    spans = [Span("A", 0, 2, 0.7), Span("B", 1, 3, 0.8), Span("C", 1, 3, 0.6), Span("D", 0, 3, 0.4)]
    parse = decode([Token(word, "T") for word in "xyz"], spans, [])
    assert str(parse) == "(TOP (T x) (B (T y) (T z)))"
    assert parse.dissolved == [spans[-1]]


def test_no_copy_of_a_held_out_tree_is_studied_and_silver_is_read_once():
    gold, silver = TREES[:40] * 2, TREES[40:]
    syllabus = make_syllabus(gold, silver, passes=3, seed=0)
    studied = [
        [syllabus.tokens[type - 1] for type in lesson.types[start:end]]
        for lesson in syllabus.passes
        for start, end in zip(*lesson.sentences(), strict=True)
    ]
    assert len(syllabus.held_out) == 2
    for tree in TREES:
        times = 0 if tree in syllabus.held_out else 1 if tree in silver else 6
        assert studied.count(tree.tokens()) == times
