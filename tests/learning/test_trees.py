from dataclasses import replace
from itertools import product
from random import Random

import numpy as np
import pytest

from partparse import Parser
from partparse.grammar.model import Grammar
from partparse.grammar.rules import Condition, Element, Structure
from partparse.heads import HeadTable
from partparse.learning.classic.refinement import most_frequent
from partparse.learning.grower import Grower
from partparse.learning.trees import DecisionNode, list_rules
from tests.helpers.treebanks import rule_texts

SUBSTRING = ("a", "b", "c")
OUTCOMES = [None, *(Structure(label, (Element(),) * 3) for label in "XY")]
WORDS = "pqrs"


def test_rules_list_the_yes_branch_first_with_positive_conditions_only():
    tree = [
        DecisionNode([30, 20, 10], Condition(0, "word", ("p",)), 1, 2),
        DecisionNode([10, 20, 0], Condition(1, "word", ("q",)), 3, 4),
        DecisionNode([20, 0, 10], Condition(2, "word", ("r",)), 5, 6),
        *map(DecisionNode, [[0, 20, 0], [10, 0, 0], [1, 0, 10], [19, 0, 0]]),
    ]
    rules = list_rules(tree, SUBSTRING, OUTCOMES, most_frequent)
    assert rule_texts(rules) == [
        "| a[word=p] b[word=q] c | -> (X a b c)",
        "| a[word=p] b c | -> null",
        "| a b c[word=r] | -> (Y a b c)",
        "| a b c | -> null",
    ]
    assert [rule.evidence[:2] for rule in rules] == [(20, 20), (10, 10), (10, 11), (19, 19)]
    assert 0 < rules[0].evidence.error < 10  # smoothed: twenty of twenty is not certainty


def random_tree(random):
    """As the growers make them: no test has a value that cannot reach it."""
    nodes, waiting = [], [[set(WORDS)] * 3]
    for possible in waiting:
        counts, at = [random.randrange(9) for _ in OUTCOMES], random.randrange(3)
        if len(possible[at]) < 2 or random.random() < 0.2:
            nodes.append(DecisionNode(counts))
            continue
        values = random.sample(sorted(possible[at]), random.randrange(1, len(possible[at])))
        nodes.append(
            DecisionNode(
                counts, Condition(at, "word", tuple(values)), len(waiting), len(waiting) + 1
            )
        )
        for left in (set(values), possible[at] - set(values)):
            waiting.append([*possible[:at], left, *possible[at + 1 :]])
    return nodes


@pytest.mark.parametrize("seed", range(40))
def test_ordered_rules_decide_as_their_tree_does(seed):
    tree = random_tree(Random(seed))
    rules = list_rules(tree, SUBSTRING, OUTCOMES, most_frequent)
    parser = Parser(replace(Grammar(rules, HeadTable("none", {})), tags=SUBSTRING))
    for words in product(WORDS, repeat=3):
        node = tree[0]
        while test := node.condition:
            node = tree[node.yes if words[test.position] in test.values else node.no]
        labels = [span.label for span in parser.parse(zip(words, SUBSTRING, strict=True)).spans()]
        assert labels == [[], ["X"], ["Y"]][np.argmax(node.counts)]


def grow(columns, outcomes):
    columns, outcomes = np.array(columns, np.uint16), np.array(outcomes, np.intc)
    return Grower(columns.data, outcomes.data, 2, 50).grow(
        np.arange(len(outcomes), dtype=np.intc).data
    )


def test_one_test_takes_all_the_values_that_behave_alike():
    values = np.arange(400) % 20 + 1
    root, yes, no = grow([np.arange(400) % 3 + 1, values], np.isin(values, [2, 7, 11]))
    assert (root[0], sorted(root[1])) == (1, [2, 7, 11])
    assert (yes[3], no[3]) == ([0, 60], [340, 0])


def test_noise_grows_no_tree():
    random = np.random.default_rng(0)
    assert len(grow(random.integers(1, 40, (5, 500)), random.integers(0, 2, 500))) == 1


def test_the_unknown_symbol_is_never_tested():
    values = np.arange(100) % 2
    assert grow([values], values)[0][1] == [1]
