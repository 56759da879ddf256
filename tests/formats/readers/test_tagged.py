import pickle

import pytest

from partparse import PartparseError
from partparse.formats import open_sources, read_sentences
from partparse.formats.input import limits


@pytest.mark.parametrize(
    ("text", "word", "tag"),
    [
        ("(/(", "(", "("),
        ("cat(s)/NNS", "cat(s)", "NNS"),
        ("1/2/CD", "1/2", "CD"),
        ("//SYM", "/", "SYM"),
        ("///", "/", "/"),
        ("#/#", "#", "#"),
        (";/:", ";", ":"),
        ("(a)/LS", "(a)", "LS"),
        ("{/-LRB-", "{", "-LRB-"),
        ("a_b/NN", "a_b", "NN"),
        ("a/NN_X", "a", "NN_X"),
        ("1/2_CD", "1/2", "CD"),
        ("__SYM", "_", "SYM"),
        ("(_(", "(", "("),
        ("5\u2009000/CD", "5\u2009000", "CD"),
        ("Ca2+/NN", "Ca2+", "NN"),
        ("+/+/SYM", "+/+", "SYM"),
        ("e\u0301/NN", "e\u0301", "NN"),
    ],
)
def test_awkward_tokens_even_at_the_start(write, text, word, tag):
    assert list(read_sentences(write(text))) == [[(word, tag)]]
    assert list(read_sentences(write(f"{text} {text}"))) == [[(word, tag)] * 2]


def test_white_space_is_harmless(read):
    assert read("\n a/DT \t b/NN  \n \n\nc/VB\td/RP") == [
        "(TOP (DT a) (NN b))",
        "(TOP (VB c) (RP d))",
    ]


@pytest.mark.parametrize("bad", ["cat", "cat/", "/NN", "a/DT\xa0cat/NN", "cat/NN\u200b"])
def test_a_bad_token_is_named_and_its_sentence_can_be_skipped(read, refusal, bad):
    text = f"a/DT b/NN\n\nthe/DT {bad} sat/VBD\nc/NN\n"
    error = refusal(text)
    assert error.line == 3
    assert repr(bad) in error.cause
    assert read(text, skip_bad=True) == ["(TOP (DT a) (NN b))", "(TOP (NN c))"]


@pytest.mark.parametrize("text", ["It rained all day.\n", "Hello there\nGood day\n", "Hi\n"])
def test_raw_text_is_refused(refusal, text):
    assert "raw text" in refusal(text).cause


def test_a_sentence_over_the_limit(refusal):
    assert "limit" in refusal("a/DT " * (limits.MAX_TOKENS + 1)).cause


def test_the_splitter_can_go_to_another_process(write):
    split = pickle.loads(pickle.dumps(next(open_sources(write("a_DT b_NN"))).split_token))
    assert split("x_y_NN") == ("x_y", "NN")
    with pytest.raises(PartparseError, match="'x' has no tag"):
        split("x")
    assert next(open_sources(write("a\tDT\n"))).split_token is None
