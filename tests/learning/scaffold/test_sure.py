from dataclasses import replace

import numpy as np
import pytest

import partparse
from partparse import Parser
from partparse.grammar.rules import OPEN, ORDERED, SURE, Condition, Element, Structure
from partparse.learning.candidates import Group
from partparse.learning.scaffold import method
from partparse.learning.scaffold.sure import Standards, sure_and_open_rules
from partparse.parsing.loading import load_grammar
from tests.conftest import CHECKOUT
from tests.helpers.treebanks import rule_texts, tree

X, Y = (Structure(label, (Element(),)) for label in "XY")
NAMES = ["", *"abcdefghij"]


def rules_for(tags, outcomes, folds=None, max_error=11, guided=True):
    """Learn a group whose one feature is the tag on its left. Outcome 1 is X, and 2 is Y."""
    folds = np.arange(len(tags)) % 4 if folds is None else np.array(folds)
    columns = np.array([[NAMES.index(tag) for tag in tags]], np.uint16)
    group = Group(("s",), [(-1, "label")], columns, np.array(outcomes), folds)
    standards = Standards(max_error, min_gain=10, value_cost=2, min_right=1, guided=guided)
    return sure_and_open_rules(group, np.ones(len(tags), bool), [None, X, Y], NAMES, standards)


def test_what_the_context_decides_is_sure_and_the_rest_is_open():
    rules = rules_for("a" * 60 + "b" * 60 + "c" * 60, [1] * 60 + [1, 2, 2] * 40)
    assert [(rule.kind, rule.conditions, rule.structure) for rule in rules] == [
        (SURE, (Condition(-1, "label", ("a",)),), X),
        (OPEN, (), Y),
        (OPEN, (), X),
    ]
    assert [rule.evidence.share for rule in rules[1:]] == pytest.approx([66.7, 33.3], abs=0.3)


def test_a_value_that_pays_in_only_one_fold_is_not_listed():
    tags, outcomes = "a" * 60 + "b" * 40 + "cdefghij" * 15, [1] * 100 + [0] * 120
    folds = [0, 1, 2, 3] * 15 + [0] * 40 + [0, 1, 2, 3] * 30
    assert rules_for(tags, outcomes, folds)[0].conditions[0].values == ("a",)
    assert rules_for(tags, outcomes)[0].conditions[0].values == ("a", "b")


@pytest.mark.parametrize(("max_error", "values"), [(11, {"a", "b"}), (3, {"a"}), (0, set())])
def test_a_lower_theta_asks_more_of_a_sure_rule(max_error, values):
    tags, outcomes = "a" * 100 + "b" * 210 + "cdefghij" * 20, [1] * 100 + ([1] * 20 + [0]) * 10
    rules = rules_for(tags, outcomes + [0] * 160, max_error=max_error)
    sure = [rule for rule in rules if rule.kind == SURE]
    assert {value for rule in sure for value in rule.conditions[0].values} == values
    assert all(rule.error <= max_error for rule in sure)


def test_only_without_a_guide_does_a_null_rule_restrain_the_guess():
    tags, outcomes = "a" * 100 + "bcd" * 40, [0] * 100 + [0, 1] * 60
    assert [rule.structure for rule in rules_for(tags, outcomes, guided=False)] == [None, X]
    assert [rule.structure for rule in rules_for(tags, outcomes)] == [X]


def test_the_sample_has_short_sure_rules_and_one_guess_a_group(sample_rules):
    rules = load_grammar(sample_rules).rules
    sure, guesses = ([rule for rule in rules if rule.kind == kind] for kind in (SURE, OPEN))
    assert len(sure) + len(guesses) == len(rules) < 160
    assert all(1 <= len(rule.conditions) <= 3 and rule.error <= 11 for rule in sure)
    assert not any(rule.conditions for rule in guesses)
    assert len({rule.substring for rule in guesses}) == len(guesses)
    assert "| NP PP[word=of] | -> (NP NP PP)" in rule_texts(sure)


def test_the_sure_rules_alone_are_right_on_new_text(sample_rules):
    grammar = load_grammar(sample_rules)
    sure = [rule for rule in reversed(grammar.rules) if rule.kind == SURE]
    parser = Parser(replace(grammar, rules=sure, verifier=None))
    point = partparse.sweep(CHECKOUT / "tests/data/sample.mrg", parser).at(100)
    assert point.precision > 89
    assert point.recall > 40


def test_a_large_treebank_gets_ordered_rules_if_it_wants_no_guide(monkeypatch):
    monkeypatch.setattr(method, "_MIN_TOKENS_FOR_ORDERED", 100)
    rules = partparse.learn(CHECKOUT / "treebank/news.mrg", guide="none").rules
    assert {rule.kind for rule in rules} == {ORDERED}
    assert all(rule.evidence.example for rule in rules if rule.evidence.right)


def evidence_for(texts, **options):
    (rule,) = partparse.learn(map(tree, texts), 100, heads="final", **options).rules
    return rule.evidence


def test_a_rule_counts_its_uses_and_quotes_a_right_one():
    texts = [f"w{n}/c (X one/a two/b) ./." for n in range(9)] + ["w/c no/a phrase/b ./."] * 3
    evidence = evidence_for(texts)
    assert (evidence.seen, evidence.right, evidence.example) == (12, 9, "w0 [one two] .")
    assert evidence_for(texts, examples=False) == evidence._replace(example="")


def test_a_null_rule_counts_the_matches_that_it_forbade():
    texts = [f"v{n}/no w{n}/a x{n}/b" for n in range(60)]
    texts += [f"v{n}/yes (X x{n}/a y{n}/b)" for n in range(30)]
    texts += [f"u{n}/yes z{n}/a y{n}/b" for n in range(20)]
    trees = [tree(texts[n * 7 % 110]) for n in range(110)]
    null, guess = partparse.learn(trees, 100, heads="final").rules
    assert (null.structure, null.evidence[:2], guess.evidence[:2]) == (None, (60, 60), (30, 50))


@pytest.mark.parametrize(
    "contact",
    [
        "jo@example.org",
        "jo @ example",
        "@jo",
        "＠jo",
        "https://example.org/a",
        "example.de",
        "example . com",
        "555-0100",
        "-LRB- 212 -RRB- 555 0100",
        "01 23 45 67 89",
        "０３ー１２３４ー５６７８",
    ],
)
def test_no_example_comes_from_a_sentence_with_contact_details(contact):
    tail = " ".join(f"{word.replace('/', '∕')}/c" for word in contact.split())
    private = [f"(X call/a me/b) {tail}"] * 3
    assert evidence_for(private).example == ""
    assert evidence_for([*private, "(X in/a 1998/b) e.g./c"]).example == "[in 1998] e.g."
