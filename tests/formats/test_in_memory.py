import nltk
import pytest

from partparse import PartparseError, Token, Tree
from partparse.formats import ReadOptions, check_sentence, check_trees
from partparse.formats.input import limits

TEXT = "(ROOT (S (NP-SBJ (-NONE- *)) (VP-X (VB go))))"
CLEAN = "(TOP (S (VP (VB go))))"


def test_any_pairs_make_a_sentence():
    tokens = check_sentence(iter([("a", "DT"), ["5\u2009%", "NN"]]))
    assert [token.word for token in tokens] == ["a", "5\u2009%"]
    assert check_sentence([]) == []


@pytest.mark.parametrize(
    ("sentence", "fault"),
    [
        ([[("a", "DT"), ("b", "NN")]], "list of sentences"),
        ([[("a", "DT")]], "list of sentences"),
        ([("a", "DT"), (" ", "SP")], "item 2 .* white space"),
        ([("a b", "NN")], "white space"),
        ([("a", "")], "not empty"),
        (["at", "it"], "not a pair"),
        ([("a", None)], "not a pair"),
        ([("a", "DT", "B-NP")], "not a pair"),
        ("a/DT b/NN", "got 'a/DT"),
        ({"a": "DT"}, "got {"),
        (None, "got None"),
    ],
)
def test_a_wrong_sentence_is_told_the_shape(sentence, fault):
    with pytest.raises(PartparseError, match=rf"list of \(word, tag\) pairs.*{fault}"):
        check_sentence(sentence)


def test_an_endless_sentence():
    with pytest.raises(PartparseError, match=f"{limits.MAX_TOKENS:,}"):
        check_sentence(iter(lambda: ("a", "DT"), None))


def test_every_kind_of_treebank_is_cleaned_alike(write):
    theirs = nltk.Tree.fromstring(TEXT)
    ours = Tree.from_nltk(theirs)
    path = write(TEXT)
    for treebank in (path, str(path), [path], [theirs], [theirs[0]], iter([ours])):
        assert [str(tree) for tree in check_trees(treebank)] == [CLEAN]
    assert str(ours) == TEXT


@pytest.mark.parametrize(
    ("treebank", "fault"),
    [
        ([], "no trees"),
        (None, "got None"),
        (TEXT, "text of a tree"),
        ([TEXT], "text of trees"),
        (nltk.Tree.fromstring(TEXT), "single tree"),
        ([[("a", "DT")]], "item 1"),
        ([Tree("S", [Token("a b", "NN")])], "tree 1: .*white space"),
        ([Tree("S", ["word"])], "tree 1: .*not a pair"),
        ([Tree("S", [None])], "tree 1: .*None"),
        ([Tree("N P", [Token("a", "NN")])], "tree 1: a label"),
        ([nltk.Tree("S", ["two", "words"])], "tree 1: .*a tag on each word"),
    ],
)
def test_a_wrong_treebank(treebank, fault):
    with pytest.raises(PartparseError, match=fault):
        list(check_trees(treebank))


def test_bad_trees_can_be_skipped(caplog):
    trees = [Tree("S", ["word"]), nltk.Tree.fromstring(TEXT)]
    assert [str(tree) for tree in check_trees(trees, ReadOptions(skip_bad=True))] == [CLEAN]
    assert "skipping tree 1" in caplog.text
