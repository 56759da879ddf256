from itertools import islice
from statistics import fmean

import pytest

import partparse
from partparse import Parser, PartparseError
from partparse.grammar.file.writer import format_grammar
from partparse.learning.options import GUIDE_CONFIGS
from tests.conftest import CHECKOUT
from tests.helpers.guides import TINY
from tests.helpers.treebanks import tree

NEWS = CHECKOUT / "treebank/news.mrg"


def test_the_grammar_does_not_depend_on_jobs(sample_rules):
    grammar = partparse.learn(CHECKOUT / "treebank", 11, jobs=2)
    assert format_grammar(grammar) == sample_rules.read_text("utf-8")


def test_nor_does_a_classic_grammar():
    one, two = (partparse.learn(CHECKOUT / "treebank", method="classic", jobs=n) for n in (1, 2))
    assert one.rules
    assert format_grammar(one) == format_grammar(two)


def test_the_seed_matters():
    assert partparse.learn(NEWS, 11, seed=1) != partparse.learn(NEWS, 11, seed=2)


def test_nltk_trees_give_the_same_grammar_as_their_file():
    trees = [tree.to_nltk() for tree in partparse.read_trees(NEWS)]
    assert partparse.learn(trees, method="classic") == partparse.learn(NEWS, method="classic")


def test_a_small_treebank_gets_a_warning_and_a_usable_grammar(caplog):
    parser = Parser(partparse.learn(NEWS))
    assert "too small" in caplog.text
    assert partparse.sweep(NEWS, parser).at(parser.theta).recall > 10


@pytest.mark.parametrize("method", ["scaffold", "classic"])
@pytest.mark.parametrize(
    "text", ["(A a)", "(A (A (A a)))", "(a a (a a a))", "(A " + "a " * 3000 + ")"], ids=range(4)
)
def test_odd_treebanks_give_a_grammar_that_keeps_tokens(method, text):
    for trees in ([tree(text)], [tree(text)] * 3):
        tokens = trees[0].tokens()
        assert Parser(partparse.learn(trees, method=method)).parse(tokens).tokens() == tokens


def test_a_head_table_from_a_file_is_stored(tmp_path):
    (tmp_path / "mine").write_text("NP first DT  # for once\n* last-except .\n")
    text = format_grammar(partparse.learn(NEWS, method="classic", heads=tmp_path / "mine"))
    assert "\nheads mine\nhead NP first DT\nhead * last-except .\n" in text


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"theta": 101}, "from 0 to 100"),
        ({"theta": 11, "precision": 95}, "not both"),
        ({"depth_one": True}, "classic method"),
        ({"method": "neural"}, "unknown method"),
        ({"guide": "huge"}, "unknown guide"),
        ({"max_rules": 0}, "from 1"),
        ({"method": "classic", "guide": "large"}, "scaffold method"),
        ({"guide": "none", "silver": NEWS}, "need a guide"),
        ({"tagged": NEWS}, "needs --tagger"),
        ({"heads": "pen"}, "heads must be"),
    ],
)
def test_wrong_settings(settings, cause):
    with pytest.raises(PartparseError, match=cause):
        partparse.learn(NEWS, **settings)


def test_tagged_words_without_phrases_are_refused():
    with pytest.raises(PartparseError, match="no phrases"):
        partparse.learn([tree("a b")])


# With so small a guide, the seed moves the precision of one fold by a point.
@pytest.mark.parametrize(
    ("name", "heads", "guide", "folds"),
    [
        ("craft", "penn", "none", 1),
        pytest.param("keyaki", "final", "small", 5, marks=pytest.mark.slow),
    ],
)
def test_the_promise_holds_on_real_text_with_every_tree_twice(
    corpora, monkeypatch, name, heads, guide, folds
):
    monkeypatch.setitem(GUIDE_CONFIGS, "small", TINY._replace(passes=2))
    trees = list(partparse.read_trees(corpora / name / "train.mrg"))
    blocks = [(index * 50 // len(trees), tree) for index, tree in enumerate(trees)][::3]
    scores = []
    for fold in range(folds):
        train = [tree for block, tree in blocks if block % 5 != fold]
        grammar = partparse.learn(train * 2, guide=guide)
        assert (grammar.heads.name, bool(grammar.guide)) == (heads, guide != "none")
        test = [tree for block, tree in blocks if block % 5 == fold]
        curve = partparse.sweep(test, Parser(grammar))
        point = curve.at(grammar.theta)
        scores.append((point.precision, point.recall, curve.calibration_error()))
    precision, recall, calibration_error = map(fmean, zip(*scores, strict=True))
    assert precision == pytest.approx(95, abs=1.2)
    assert recall > 48
    assert calibration_error < 0.03


def test_every_published_treebank_can_be_learned_from(corpora):
    paths = [*(corpora / "as-published").iterdir(), *(corpora / "kaist-ud").iterdir()]
    assert paths
    for path in paths:
        trees = list(islice(partparse.read_trees(path), 60))
        assert partparse.sweep(trees, Parser(partparse.learn(trees, 11))).best_f1().f1 > 40, path
