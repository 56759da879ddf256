from collections import Counter

import numpy as np
import pytest

import partparse
from partparse import Parser
from partparse.grammar.file.notation import split_fields
from partparse.grammar.file.rule_reader import RuleReader
from partparse.grammar.rules import Rule
from partparse.learning.candidates import Group, Grouping
from partparse.learning.classic.levels import Levels
from partparse.learning.classic.refinement import FOLDS, grow_tree, held_out_error
from partparse.learning.classic.underspecification import intersect, underspecify
from partparse.learning.learner import prepare_corpus
from tests.helpers.treebanks import rule_texts, tree


def learn(texts, theta=11, **settings):
    return partparse.learn(map(tree, texts), theta, method="classic", heads="final", **settings)


def group(grammar, substring):
    return rule_texts(rule for rule in grammar.rules if rule.substring == tuple(substring.split()))


def candidates(texts, depth_one=False):
    corpus, _ = prepare_corpus(list(map(tree, texts)), "classic", "final")
    levels = Levels(corpus, depth_one)
    grouping = Grouping(levels.substrings, list(levels.examples(0)))
    return Counter(
        rule_texts([Rule(substring, (), levels.structures[outcome])])[0]
        for number, substring in enumerate(levels.substrings)
        for outcome in grouping.group(number, []).outcomes
    )


def test_candidates_come_from_every_level_with_any_depth():
    assert candidates(["(S (NP d n) (VP v (NP n)))"] * 2) == {
        "| d n v n | -> (S (NP d n) (VP v (NP n)))": 2,
        "| NP v NP | -> (S NP (VP v NP))": 2,
        "| NP VP | -> (S NP VP)": 2,
        "| d n | -> (NP d n)": 2,
        "| v n | -> (VP v (NP n))": 2,
        "| v NP | -> (VP v NP)": 2,
        "| n | -> (NP n)": 2,
        "| n | -> null": 2,
    }


def test_depth_one_keeps_only_single_phrases():
    found = candidates(["(S (NP d n) (VP v (NP n)))"] * 2, depth_one=True)
    assert len(found) == 5
    assert max(text.count("(") for text in found) == 1


def test_a_substring_that_was_a_phrase_only_once_has_no_group():
    assert candidates(["(A a b)", "(A a b)", "(B c d)"]) == {"| a b | -> (A a b)": 2}


def test_a_span_in_the_same_context_counts_once_across_levels():
    found = candidates(["(A a b)"] * 2 + ["a b x (B (C (D c)))"])
    assert found["| a b | -> null"] == 1


BOUND_NOUNS = [
    "sal/pvg (AUXP r/etm su/nbn ga/jcs iss/paa) da/ef",
    "i/jp (AUXP r/etm su/nbn ga/jcs eop/paa) da/ef",
    "nolla/pvg n/etm jeok/nbn i/jcs iss/paa da/ef",
    "wanjeonha/paa n/etm geot/nbn i/jcs eop/paa go/ecc",
    "ha/xsv r/etm nawi/nbn ga/jcs eop/paa da/ef",
]


def test_the_bound_noun_su_makes_an_auxiliary_phrase():
    """The example of Choi, Lim and Choi (2005), figure 4."""
    assert group(learn(BOUND_NOUNS * 6), "etm nbn jcs paa") == [
        "| etm nbn[word=su] jcs paa | -> (AUXP etm nbn jcs paa)",
        "| etm nbn jcs paa | -> null",
    ]


def test_the_baseline_takes_the_most_frequent_outcome():
    assert learn(BOUND_NOUNS * 6, most_frequent=True).rules == []
    grammar = learn(BOUND_NOUNS[:3] * 6, most_frequent=True)
    assert rule_texts(grammar.rules) == ["| etm nbn jcs paa | -> (AUXP etm nbn jcs paa)"]


def test_a_neighbour_can_decide():
    rules = group(learn(["v (A a b)", "p a b", "q a b"] * 10), "a b")
    assert rules[0] in (
        "v | a b | -> (A a b)",
        "[tag=v] | a b | -> (A a b)",
        "[word=v] | a b | -> (A a b)",
    )


@pytest.mark.parametrize(("theta", "rules"), [(20, 0), (20.1, 1)])
def test_a_group_is_kept_if_its_error_is_under_theta(theta, rules):
    assert len(learn(["(A a b)"] * 40 + ["a b"] * 10, theta).rules) == rules


AMBIGUOUS = ["(VP (NP (NP n n) n) v)", "(VP (NP n (NP n n)) v)"] * 15


def test_a_failed_group_is_underspecified_and_tried_again():
    grammar = learn(AMBIGUOUS)
    assert group(grammar, "n n n v") == ["| n n n v | -> (VP (?NP n n n) v)"]
    parse = Parser(grammar).parse(tree("n n n v").tokens())
    assert [(span.label, span.underspecified) for span in parse.spans()] == [
        ("VP", False),
        ("NP", True),
    ]
    assert group(learn(AMBIGUOUS, underspecify=False), "n n n v") == []


def structure(text):
    names = [field for field in text.replace(")", "").split() if field[0] != "("]
    return RuleReader({}).read([*names, "->", *split_fields(text)], 0).structure


@pytest.mark.parametrize(
    ("structures", "shared"),
    [
        (["(A (B a b) c)", "(A a (B b c))"], "(?A a b c)"),
        (["(A (B a b) (C c d))", "(A (B a b) (D c d))"], "(?A (B a b) c d)"),
        (["(A (B (C a) b) c)", "(A (C a) (B b c))", "(A (C a) b c)"], "(?A (C a) b c)"),
        (["(A (B a b) c)", "(A (B (C a) b) c)"], "(A (?B a b) c)"),
        (["(A (B a b) c)"], "(A (B a b) c)"),
    ],
)
def test_intersection(structures, shared):
    assert intersect(list(map(structure, structures))) == structure(shared)


def test_only_structures_with_one_root_label_merge():
    one, two, other, shared = map(structure, ["(A (B a) b)", "(A a (B b))", "(C a b)", "(?A a b)"])
    assert underspecify([None, one, other, two]) == [None, shared, other, shared]


@pytest.mark.parametrize("seed", range(5))
def test_the_kernel_cross_validates_as_scikit_learn_does(seed):
    random = np.random.default_rng(seed)
    columns = random.integers(1, 6, (3, 1500)).astype(np.uint16)
    outcomes = np.where(random.random(1500) < 0.1, 2, (columns[0] > 3) ^ (columns[1] == 1))
    whole = Group(
        ("a",), [(at, "word") for at in range(3)], columns, outcomes, np.arange(1500) % FOLDS
    )
    wrong = 0
    for fold in range(FOLDS):
        rest = whole.folds != fold
        nodes = grow_tree(
            whole._replace(columns=columns[:, rest], outcomes=outcomes[rest]), range(6)
        )
        for values, outcome in zip(columns.T[~rest], outcomes[~rest], strict=True):
            node = nodes[0]
            while test := node.condition:
                node = nodes[node.yes if values[test.position] in test.values else node.no]
            wrong += np.argmax(node.counts) != outcome
    assert held_out_error(whole) == pytest.approx(100 * wrong / 1500, abs=0.2)  # ties may differ


def test_a_group_with_many_outcomes_raises_no_warning(recwarn):
    outcomes = np.arange(30) % 20
    columns = (outcomes[None] + 1).astype(np.uint16)
    assert len(grow_tree(Group(("a",), [(0, "word")], columns, outcomes, outcomes), range(21))) > 1
    assert not recwarn.list
