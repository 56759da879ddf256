import pickle
import re
from pathlib import Path

import pytest

import partparse
from partparse import InputError, PartparseError, Span, TextParser, Token, Tree
from partparse.scoring.sweep import Sweep
from partparse.text.tagging.loading import Guess
from partparse.text.tagging.uncertainty import alternative_taggings, discount_confidences

CHECKOUT = Path(__file__).parents[2]
TEXT = 'The nurse said "no".\r\nThe blick daxes wugs near a fep.'


@pytest.fixture(scope="module")
def parser(sample_rules, sample_tagger):
    return TextParser(sample_rules, tagger=sample_tagger)


def test_offsets_index_the_string_as_given(parser):
    first, second = parser.parse(TEXT)
    assert " ".join(word for word, _ in first.tokens()) == "The nurse said `` no '' ."
    assert " ".join(TEXT[start:end] for start, end in first.offsets) == 'The nurse said " no " .'
    assert second.offsets[0] == (22, 25)
    assert len(second.tag_confidences) == len(second.tokens())


def test_doubt_only_lowers_confidences_and_theta_applies_after_it(parser, sample_rules):
    for parse in parser.parse(TEXT):
        certain = partparse.Parser(sample_rules, 100).parse(parse.tokens()).spans()
        given = {span[:3]: span.confidence for span in certain}
        found = {span[:3]: span.confidence for span in parse.spans() + parse.dissolved}
        assert found.keys() == given.keys() and found != given
        assert all(found[key] <= given[key] for key in given)
        assert all(span.confidence >= 0.89 for span in parse.spans())
        assert all(span.confidence < 0.89 for span in parse.dissolved)


def test_a_bracket_loses_what_it_owes_to_a_doubtful_tag():
    guesses = [Guess("DT", 0.99, None), Guess("NN", 0.6, "VB")]
    assert alternative_taggings([Token("a", "DT"), Token("b", "NN")], guesses) == [
        [("a", "DT"), ("b", "VB")]
    ]
    spans = [Span(label, 0, 2, 0.9) for label in ("same", "halved", "gone")]
    rival = [Span("same", 0, 2, 0.9), Span("halved", 0, 2, 0.45)]
    assert [span.confidence for span in discount_confidences(spans, guesses, [rival])] == [
        0.9,
        0.792,
        0.684,
    ]


def test_tags_that_were_not_tried_count_against_their_brackets():
    guesses = [Guess("NN", 0.5, "VB"), *[Guess("NN", 1, None)] * 2]
    spans = [Span("NP", start, start + 1, 0.8) for start in range(3)]
    assert [span.confidence for span in discount_confidences(spans, guesses, [])] == [
        0.56,
        0.56,
        0.8,
    ]


def test_an_added_rule_is_never_dissolved(parser, sample_rules, sample_tagger, tmp_path):
    words = ["blick", "daxes"]
    parse = parser.parse_words(words)
    assert min(parse.tag_confidences) < 0.9
    rule = " ".join(tag for _, tag in parse.tokens()) + " -> MINE\n"
    (tmp_path / "my.rules").write_bytes(sample_rules.read_bytes() + rule.encode())
    (span,) = TextParser(tmp_path / "my.rules", 0, tagger=sample_tagger).parse_words(words).spans()
    assert span[:4] == ("MINE", 0, 2, 1)


def test_the_promise_holds_with_predicted_tags(corpora):
    parser = TextParser()
    trees = list(partparse.read_trees(corpora / "gum" / "dev.mrg"))
    gold_tags = partparse.sweep(trees, partparse.Parser()).at(parser.theta)
    curve = Sweep((t, parser.parse_words(word for word, _ in t.tokens())) for t in trees)
    assert curve.at(parser.theta).precision > gold_tags.precision - 1
    assert curve.calibration_error() < 0.04


def test_no_text_gives_no_trees(parser):
    assert parser.parse(" \n") == []
    assert parser.parse_words([]) == Tree("TOP")


def test_parser_and_parses_can_be_pickled(parser):
    copies = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(parser)).parse(TEXT)))
    assert [(p, p.offsets) for p in copies] == [(p, p.offsets) for p in parser.parse(TEXT)]


@pytest.mark.parametrize(
    ("method", "argument", "cause"),
    [
        ("parse", ["It", "rains"], "one string"),
        ("parse", b"It rains", "one string"),
        ("parse", "It\0rains", "offset 2"),
        ("parse", "It \ud800", "offset 3"),
        ("parse_words", "It rains", "list of words"),
        ("parse_words", [("It", "PRP")], "list of words"),
        ("parse_words", ["New York"], "without white space"),
        ("parse_words", ["a"] * 20_001, "limit"),
    ],
)
def test_wrong_arguments(parser, method, argument, cause):
    with pytest.raises(PartparseError, match=cause):
        getattr(parser, method)(argument)


def test_a_missing_tagger_says_how_to_get_one(sample_rules):
    with pytest.raises(InputError, match=r"sample\.tagger: no such tagger.*learn --tagger"):
        TextParser(sample_rules)


def test_a_tagger_with_another_tag_set_is_refused(sample_rules, tmp_path):
    tokens = [Token("rain", "NOUN"), Token("fell", "VERB"), Token(".", ".")]
    partparse.learn_tagger([Tree("S", tokens)], tmp_path / "t")
    with pytest.raises(InputError, match=r"lacks 2 of this tagger's 3 tags \(NOUN VERB\)"):
        TextParser(sample_rules, tagger=tmp_path / "t")


def test_a_tagger_with_a_few_other_tags_gets_a_warning(sample_rules, caplog):
    TextParser(sample_rules, tagger="english")
    assert re.search("the grammar lacks .*HYPH", caplog.text)
