import csv
import unicodedata
from dataclasses import replace

import nltk
import pytest

from partparse import InputError, PartparseError, Token, Tree
from partparse.formats import read_trees
from partparse.scoring import DEFAULT_PARAMS, Counts, Params, evaluate, score_sentence

RAIN = "(S (NP (DT the) (NN rain)) (VP (VBD fell)) (. .))"
SNOW = "(S (NP (NN snow)) (VP (VBD came)))"


def counts(score):
    return score.matched, score.gold, score.test


def test_one_sentence_by_eye(tree):
    score = score_sentence(tree(RAIN), tree("(DT the) (X (VB rain) (NP (VBD fell))) (. .)"))
    assert counts(score) == (0, 3, 2)
    assert (score.unlabelled.matched, score.crossing) == (1, 1)
    assert (score.words, score.correct_tags) == (3, 2)
    assert (score.exact_match, score.complete_trees, score.no_crossing) == (0, 0, 0)
    assert score.labels["NP"] == Counts(0, 1, 1)


def test_punctuation_is_removed_by_the_gold_tags(tree):
    test = tree("(S (NP (: the) (NN rain)) (VP (VBD fell))) (NN .)")
    score = score_sentence(tree(RAIN), test)
    assert (counts(score), score.exact_match, score.complete_trees) == ((3, 3, 3), 100, 100)


@pytest.mark.parametrize("ending", ["", "(. !)"])
def test_a_parser_may_drop_or_respell_punctuation(tree, ending):
    assert score_sentence(tree(RAIN), tree(RAIN.replace("(. .)", ending))).f1 == 100


def test_words_are_compared_escaped_composed_and_by_class():
    gold = Tree("TOP", [Tree("NP", [Token(word, "N") for word in ("-LRB-", "학교", "Mr.")])])
    words = ("(", unicodedata.normalize("NFD", "학교"), "Mr")
    test = Tree("TOP", [Tree("NP", [Token(word, "N") for word in words])])
    assert score_sentence(gold, test, Params(equal_words=(("Mr.", "Mr"),))).f1 == 100
    with pytest.raises(PartparseError, match="token 3"):
        score_sentence(gold, test)


def test_labels_can_be_ignored(tree):
    score = score_sentence(tree(SNOW), tree(SNOW.replace("NP", "X")), Params(labelled=False))
    assert (score.f1, score.labels) == (100, {})


def test_short_sentences_are_also_scored_apart(tree):
    trees = [tree(RAIN), tree(SNOW)]
    assert evaluate(trees, trees, Params(cutoff_length=3)).short.sentences == 1
    lenient = Params(cutoff_length=3, delete_for_length=frozenset("."))
    assert evaluate(trees, trees, lenient).short.sentences == 2


@pytest.mark.parametrize("wrapper", ["{}", "( {} )", "(TOP {})", "(ROOT {})"])
def test_no_root_wrapper_is_a_bracket(write, wrapper):
    gold, test = write("gold", f"(ROOT {SNOW})"), write("test", wrapper.format(SNOW))
    assert counts(evaluate(gold, test, write("empty.prm", "LABELED 1"))) == (3, 3, 3)


def test_paths_and_both_kinds_of_tree_mix(write, tree):
    traced = nltk.Tree.fromstring("(S (NP-SBJ (NN snow)) (VP (VBD came) (NP (-NONE- *))))")
    assert counts(evaluate([traced], iter([tree(SNOW)]))) == (3, 3, 3)
    assert counts(evaluate([write("gold", SNOW)], [traced])) == (3, 3, 3)


@pytest.mark.parametrize("failure", ["(())", "()", "(TOP)", ""])
@pytest.mark.parametrize("place", range(3))
def test_a_failed_parse_costs_recall(write, failure, place):
    lines = [RAIN, SNOW, RAIN]
    gold = write("gold", *lines)
    lines[place] = failure
    score = evaluate(gold, write("test", *lines))
    assert (counts(score), score.failed, score.exact, score.sentences) == ((6, 9, 6), 1, 2, 3)


def test_gold_trees_without_words_need_no_partner(write):
    gold = write("gold", RAIN, "(S (-NONE- *))", SNOW)
    assert evaluate(gold, gold) == evaluate(gold, write("test", RAIN, SNOW))
    assert evaluate(gold, gold).sentences == 2


def test_a_lost_sentence_is_shown_where_it_was_lost(write):
    with pytest.raises(InputError) as caught:
        evaluate(write("gold", RAIN, "", SNOW, RAIN), write("test", RAIN, RAIN))
    message = str(caught.value)
    assert "test:2: sentence 2" in message and "gold:3" in message
    assert message.endswith("gold: >>snow<< came\n    test: >>the<< rain fell .")


def test_a_lost_last_word_is_shown(tree):
    with pytest.raises(PartparseError, match=r"(?s)sentence 1 .*test: snow >>\(end\)<<"):
        evaluate([tree(SNOW)], [tree("(NN snow)")])


def test_a_surplus_tree_is_shown(write):
    longer, shorter = write("longer", RAIN, SNOW), write("shorter", RAIN)
    with pytest.raises(InputError, match=r"(?s)longer:2: .*gold sentence 2.*snow came"):
        evaluate(longer, shorter)
    with pytest.raises(InputError, match=r"longer:2: .*1 in gold and 2 in test"):
        evaluate(shorter, longer)


def test_deep_and_long_trees(write):
    leaves = "(N w) " * 3500
    gold = write("gold", "(A (N w) " * 1500 + leaves + ")" * 1500)
    test = write("test", "(A " * 1500 + leaves + "(N w))" * 1500)
    score = evaluate(gold, test)
    assert (counts(score), score.words, score.crossing) == ((1, 1500, 1500), 5000, 1499)


def test_every_count_of_evalb_is_reproduced(corpora):
    folder = corpora / "evalb"
    params = Params.read(folder / "standard.prm")
    assert params == replace(DEFAULT_PARAMS, punctuation=frozenset())
    with open(folder / "expected.tsv", encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream, delimiter="\t"))
    names = ("matched", "gold", "test", "crossing", "words", "correct_tags")
    trees = read_trees(folder / "gold.mrg"), read_trees(folder / "test.mrg")
    for row, gold, test in zip(rows, *trees, strict=True):
        score = score_sentence(gold, test, params)
        assert [getattr(score, name) for name in names] == [int(row[name]) for name in names]
        assert len(gold.tokens()) == int(row["length"])
    total = evaluate(folder / "gold.mrg", folder / "test.mrg")
    assert [round(x, 2) for x in (total.precision, total.recall, total.f1)] == [80.81, 68.16, 73.95]
    assert total.short.sentences == sum(int(row["length"]) <= 40 for row in rows)
