import re

import pytest

import partparse
from partparse import Parser
from partparse.learning.guide import data as guide_data
from partparse.learning.learner import prepare_corpus
from partparse.learning.scaffold import method
from partparse.learning.scaffold.examples import ExampleBuilder
from partparse.learning.scaffold.growing import grow_rules
from partparse.learning.scaffold.sure import standards_for
from partparse.learning.survey import Survey
from partparse.parallel.workers import Workers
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
    # Different words, since copies of one sentence would leave nothing to hold out.
    varied = [re.sub("VB|NN|CD", rf"\g<0>{n}/\g<0>", texts[n * 7 % 60]) for n in range(60)]
    grammar = learn(varied, 20)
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


def test_a_class_is_named_after_its_tags_and_keeps_punctuation_apart():
    texts = [
        "(NP the/DT NN)",
        "(NP my/PRP$ NN)",
        "(NP the/DT NNS)",
        "(X NP1 and/CC NP1)",
        "(X NP1 ,/, NP1)",
    ]
    texts += ["(X NP1 ;/: NP1)"]
    classes = Survey([*map(tree, texts)] * 30).classes()
    assert classes == {"DT+PRP$": ("DT", "PRP$"), "NN+": ("NN", "NNS"), ",+": (",", ":")}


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
    assert prepare_corpus(trees, "scaffold", "auto")[0].frame.heads.name == table


def treebank_of(labels):
    """Make a sentence for each label. No two are copies, so of 24 each is a part by itself."""
    return [tree(f"({label} v{n}/a w{n}/b)") for n, label in enumerate(labels)]


def labels_of_rules(labels, left_out, guided=True):
    corpus, _ = prepare_corpus(treebank_of(labels), "scaffold", "final")
    builder = ExampleBuilder(corpus, set(), 0, Workers())
    standards = standards_for(500, None, guided)
    rule_sets = grow_rules(builder, "", builder.examples("", None), left_out, standards)
    return [[rule.structure.label for rule in rules] for rules in rule_sets]


def test_the_rules_for_a_held_out_fold_have_not_seen_it():
    labels = "XXXY" * 3 + "XZZY" * 3  # Y only in fold 3
    assert labels_of_rules(labels, [None, 3]) == [["X", "Y", "Z"], ["X", "Z"]]


def test_open_rules_stand_likeliest_first_and_without_a_guide_that_one_is_the_guess():
    labels = "W" * 3 + "X" * 10 + "Y" * 4 + "Z" * 7
    assert labels_of_rules(labels, [None]) == [["X", "Z", "Y", "W"]]
    assert labels_of_rules(labels, [None], guided=False) == [["X"]]


def test_the_guide_for_a_held_out_fold_has_not_seen_it(monkeypatch):
    seen = []

    def train_guides(corpus, data, derive, training_sets, seed, workers):
        seen.extend(training_sets)
        return [None] * len(training_sets)

    monkeypatch.setattr(guide_data, "MIN_TOKENS", 0)
    monkeypatch.setattr(method, "train_guides", train_guides)
    partparse.learn(treebank_of("X" * 24))
    unseen = [sorted(set(range(24)) - set(parts)) for parts in seen]
    assert unseen == [[], *(list(range(fold, 24, 4)) for fold in range(3))]
