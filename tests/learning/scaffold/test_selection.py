import re

import pytest

import partparse
from partparse import Parser
from partparse.grammar.checks.dead import dead_rules
from partparse.grammar.file.writer import format_grammar
from partparse.learning.copies import CopyIndex, group_copies
from partparse.learning.learner import prepare_corpus
from partparse.parsing.loading import load_grammar
from tests.conftest import CHECKOUT
from tests.helpers.treebanks import tree

TREES = list(partparse.read_trees(CHECKOUT / "treebank"))


def test_rules_stand_under_their_label_commonest_first(sample_rules):
    text = sample_rules.read_text("utf-8")
    headings = re.findall(r"^# =+ (\S+) =+$", text, re.M)
    assert headings[:2] == ["NP", "VP"]
    assert len(headings) == len(set(headings))
    assert load_grammar(sample_rules).rules[0].substring == ("DT+PRP$", "NN+")


def test_no_rule_is_dead_or_was_never_right(sample_rules):
    grammar = load_grammar(sample_rules)
    assert all(rule.evidence.right for rule in grammar.rules)
    assert not dead_rules(grammar)


def test_a_limit_keeps_the_rules_that_pay_most():
    grammar = partparse.learn(TREES, 100, max_rules=30)
    assert 25 <= len(grammar.rules) <= 30
    assert partparse.sweep(TREES, Parser(grammar)).at(100).recall > 55
    assert "\n# rules      " in format_grammar(grammar)


def sentence(words):
    return tree("(S " + " ".join(f"{word}/X" for word in words.split()) + ")")


@pytest.mark.parametrize(
    ("one", "other", "are_copies"),
    [
        ("Yes .", "yes !", True),
        ("we saw the old house", "we saw an old house", True),
        ("a b c d e f g h i j k l", "a b c x e f g h y j k l z", True),
        ("we saw the old house", "they sold the old house today at noon", False),
        ("he ran", "she ran", False),
    ],
)
def test_near_copies_are_one_family(one, other, are_copies):
    trees = [sentence(words) for words in (one, "something else entirely", other)]
    assert (len(group_copies(trees, CopyIndex())) == 2) == are_copies


def test_copies_stay_in_one_part():
    corpus, _ = prepare_corpus(TREES + TREES[::-1], "scaffold", "auto")
    once, _ = prepare_corpus(TREES, "scaffold", "auto")
    assert [len(part.types) - 1 for part in corpus.parts] == [
        2 * (len(part.types) - 1) for part in once.parts
    ]
