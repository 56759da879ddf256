import math
from pathlib import Path

import nltk
import pytest

from partparse import Token, Tree
from partparse.formats import read_trees
from scripts.benchmarks.pcfg import pcfg_parses

HIGH = "(VP (V see) (NP (N it)) (PP (P with) (NP (N this))))"
LOW = "(VP (V see) (NP (NP (N it)) (PP (P with) (NP (N this)))))"


@pytest.mark.parametrize(("highs", "lows", "expected"), [(1, 1, HIGH), (1, 20, LOW)])
def test_the_likelier_attachment_wins(tree, highs, lows, expected):
    train = [tree(HIGH)] * highs + [tree(LOW)] * lows
    assert pcfg_parses(train, [tree(LOW).tokens()]) == [tree(expected)]


def test_unary_cycles_and_a_label_that_is_also_a_tag(tree):
    train = [tree("(A (N (A (N (N x)))))")]
    assert pcfg_parses(train, [[Token("y", "N")]]) == [tree("(A (N (N y)))")]


@pytest.mark.parametrize("tags", ["", "PV", "VQ"])
def test_a_sentence_without_a_parse_stays_flat(tree, tags):
    tokens = [Token("w", tag) for tag in tags]
    assert pcfg_parses([tree(HIGH)], [tokens]) == [Tree("TOP", tokens)]


def productions(tree):
    """With tags for words."""
    converted = tree.to_nltk()
    for leaf in converted.subtrees(lambda node: node.height() == 2):
        leaf[0] = leaf.label()
    return converted.productions()


def test_parses_are_as_likely_as_those_of_nltk():
    train = list(read_trees(Path(__file__).parents[2] / "treebank" / "stories.mrg"))
    grammar = nltk.induce_pcfg(nltk.Nonterminal("TOP"), [p for t in train for p in productions(t)])
    chance = {(rule.lhs(), rule.rhs()): rule.prob() for rule in grammar.productions()}
    sentences = [tree.tokens() for tree in train[:8]]
    for tokens, parse in zip(sentences, pcfg_parses(train, sentences), strict=True):
        (best,) = nltk.ViterbiParser(grammar).parse([token.tag for token in tokens])
        ours = math.prod(chance[rule.lhs(), rule.rhs()] for rule in productions(parse))
        assert parse.tokens() == tokens
        assert ours == pytest.approx(best.prob(), rel=1e-9, abs=0)
