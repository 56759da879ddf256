"""What the scorer leaves out: punctuation, deleted labels and the roots of chunk trees."""

import logging

import nltk
import pytest

from partparse import Token, evaluate
from partparse.scoring import DEFAULT_PARAMS, Params, fit_punctuation_to_tokens

GOLD = "(S (NP (ART Der) (NE Hund) ($, ,)) (VVFIN bellt) ($. .))"
TEST = "(TOP (S (NP (ART Der) (NE Hund)) ($, ,) (VVFIN bellt)) ($. .))"


def fitted(text):
    return fit_punctuation_to_tokens(
        DEFAULT_PARAMS, {Token(*t.rsplit("/", 1)): 1 for t in text.split()}
    )


def test_the_punctuation_of_another_tag_set_is_found_and_named(write, caplog):
    caplog.set_level(logging.INFO)
    gold, test = write("gold", GOLD), write("test", TEST)
    assert evaluate(gold, test).f1 == 100
    assert caplog.text.rstrip().endswith(": $, $.")
    assert evaluate(gold, test, write("x.prm", "LABELED 1")).f1 == 0


@pytest.mark.parametrize(
    "text",
    [
        "a/DT -/HYPH b/NN -LRB-/-LRB- %/SYM '/POS ./.",
        "%/NN &/CC",
        "猫/N が/P （/PUL ・/SYM 。/PU",
        "비가/ncn+jcs %/su ./sf",
        "비/NNG %/SW ./SF",
        "a/NOUN $/SYM ./PUNCT",
        "a/N-N b/VBDI -/FW ./.",
    ],
)
def test_the_six_known_tag_sets_stay_as_they_are(text):
    assert fitted(text) is DEFAULT_PARAMS


def test_penn_tags_with_other_punctuation():
    assert fitted("a/DT b/NN c/VBD ./PUNC").punctuation == {"PUNC"}


def test_other_tags_with_penn_stops():
    assert fitted("der/ART Hund/NE bellt/VVFIN laut/ADJD (/$( ./.").punctuation == {"$(", "."}


def test_a_label_equal_to_a_deleted_one_is_deleted(write):
    lines = "LABELED 1  # a comment", "DELETE_LABEL ADVP", "DELETE_LABEL # #", "EQ_LABEL ADVP PRT"
    params = Params.read(write("x.prm", *lines))
    gold = write("gold", "(VP (VB go) (PRT (RP on)))")
    assert evaluate(gold, gold, params).gold == 1
    assert params.delete_labels == {"ADVP", "#"}


@pytest.mark.parametrize("root", ["S", "sentence"])
def test_the_root_of_a_chunk_tree_is_no_phrase(write, root):
    chunks = nltk.Tree(root, [nltk.Tree("NP", [("Rain", "NN")]), ("fell", "VBD")])
    test = write("test", "(TOP (NP (NN Rain)) (VBD fell))")
    assert evaluate([chunks], test).f1 == 100
    assert evaluate([nltk.Tree.fromstring("(S (NP (NN Rain)) (VBD fell))")], test).recall == 50


@pytest.mark.parametrize("start", ["{} T", "{}", "{} T I-X"])
def test_gold_and_guesses_in_one_file(write, start):
    marks = {"The": "B-NP B-NP", "old": "I-NP I-NP", "dog": "I-NP B-NP", "ran": "B-VP B-VP"}
    path = write("both", *(f"{start.format(word)} {pair}" for word, pair in marks.items()))
    score = evaluate(path, path)
    assert (score.matched, score.gold, score.test) == (1, 2, 3)


def test_a_last_column_of_other_chunks_is_not_scored_in_silence(write, caplog):
    path = write("both", "Oslo NNP B-NP B-LOC", "grew VBD B-VP O")
    assert evaluate(path, path).f1 == 100
    assert "--columns word,tag,chunk,guess" in caplog.text
