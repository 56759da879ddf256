import numpy as np
import pytest

import partparse
from partparse import Parser
from partparse.learning.learner import prepare
from partparse.learning.scaffold.promise import choose_theta, expect, theta_table
from partparse.learning.scaffold.verification import HeldOut
from partparse.learning.survey import Survey
from tests.conftest import CHECKOUT
from tests.helpers.treebanks import rule_texts, tree


def learn(texts, theta):
    return partparse.learn(map(tree, texts), theta, heads="penn")


def test_a_phrase_is_built_from_its_head_outward():
    rules = rule_texts(learn(["(NP DT JJ NN RP)"] * 240, 100).rules)
    assert rules == [
        "| DT NP | -> (NP DT *NP)",
        "| JJ NP | -> (NP JJ *NP)",
        "| NN RP | -> (NP NN RP)",
    ]


def test_a_phrase_that_was_never_seen_whole_can_be_built():
    parser = Parser(learn(["(NP DT NN)", "(NP DT JJ NN)", "(NP DT JJ JJ NN)"] * 16, 50))
    long = tree("(NP DT JJ JJ JJ JJ JJ NN)")
    assert parser.parse(long.tokens()) == long


def test_a_doubtful_bracket_dissolves_and_the_sure_one_above_it_stays():
    texts = ["(VP VB (NP NN) (PP IN CD))"] * 24 + ["(VP VB (NP (NP NN) (PP IN CD)))"] * 36
    grammar = learn([texts[index * 7 % 60] for index in range(60)], 20)
    parse = Parser(grammar).parse(tree(texts[0]).tokens())
    assert parse == tree(texts[0])
    assert parse.children[0].underspecified
    assert [span[:3] for span in parse.dissolved] == [("NP", 1, 4)]
    assert Parser(grammar, theta=100).parse(parse.tokens()) == tree(texts[-1])


def test_the_sample_grammar_finds_ordinary_phrases(sample_rules):
    sentence = tree("The/DT dog/NN slept/VBD in/IN the/DT garden/NN ./.").tokens()
    found = {span[:3] for span in Parser(sample_rules).parse(sentence).spans()}
    assert {("NP", 0, 2), ("PP", 3, 6), ("NP", 4, 6)} <= found


def test_the_survey_finds_punctuation_conjunctions_and_like_tags():
    survey = Survey(list(partparse.read_trees(CHECKOUT / "treebank")))
    assert {",", ".", "CC"} <= survey.joiners()
    assert not {"NN", "IN", "DT"} & survey.joiners()
    assert "NNS" in survey.classes()["NN+"]


@pytest.mark.parametrize(
    ("text", "table"),
    [
        ("(S (NP DT w{}/NN) (VP VBD))", "penn"),
        ("(C (K w{}/n ga/case) (V v{}/v da/end))", "final"),
        ("(C (K le/det w{}/n) (V a/aux v{}/v))", "learned"),
    ],
)
def test_the_head_table_is_chosen_by_the_treebank(text, table):
    trees = [tree(text.format(number, number)) for number in range(50)]
    assert prepare(trees, "scaffold", "auto")[0].frame.heads.name == table


def held_out(*bands):
    """Bands of (confidence in percent, brackets, how many of them are right)."""
    confidence = np.concatenate([[100 * percent] * size for percent, size, _ in bands])
    right = np.concatenate([np.arange(size) < good for _, size, good in bands])
    return HeldOut(confidence, right, np.arange(len(right)) % 20, gold=10_000)


def test_theta_is_the_highest_that_keeps_the_precision():
    expected = choose_theta(held_out((99, 4000, 3960), (80, 1000, 800), (60, 1000, 600)), 95)
    assert expected.theta == 39.9
    assert (expected.counts.precision, expected.counts.recall) == pytest.approx((95.2, 47.6))
    assert expected.reliable


def test_folds_that_are_too_hopeful_must_show_more():
    hopeful = held_out((99, 4000, 3960), (80, 1000, 800), (60, 1000, 600))._replace(optimism=1.15)
    assert choose_theta(hopeful, 95).theta == 19.9
    assert dict(theta_table([hopeful]))[94] == 39.9


def test_few_brackets_promise_nothing():
    assert not expect(held_out((99, 500, 495)), 11).reliable


def test_an_unreachable_precision_still_gives_a_useful_theta():
    assert choose_theta(held_out((85, 5000, 4250), (20, 5000, 1000)), 95).counts.recall == 42.5
