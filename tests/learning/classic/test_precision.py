import pickle
import random
import re
from dataclasses import replace

import pytest

from partparse import Parser, evaluate, read_trees
from partparse.grammar.file.notation import split_fields
from partparse.grammar.file.rule_reader import RuleReader
from partparse.grammar.file.writer import format_grammar
from partparse.grammar.rules import Evidence, phrases_built
from partparse.learning.classic.counting import BracketCounter
from partparse.learning.classic.judging import (
    ROUND_THETAS,
    RuleJudge,
    compile_rules,
    without_needless_nulls,
)
from partparse.learning.classic.method import learn_classic
from partparse.learning.classic.precision import choose_round
from partparse.learning.learner import prepare_corpus
from partparse.learning.options import Ablations, LearnOptions
from partparse.parallel.workers import Workers
from partparse.scoring import Counts
from tests.conftest import CHECKOUT
from tests.helpers.treebanks import rule_texts, tree


def corpus_of(trees):
    return prepare_corpus(list(trees), "classic", "final")[0]


def learn(trees, precision=95, workers=None, **ablations):
    options = LearnOptions(precision=precision, method="classic", ablations=Ablations(**ablations))
    summary = {}
    return learn_classic(corpus_of(trees), options, workers or Workers(), summary), summary


def rules_of(*texts):
    rules = (RuleReader({}).read(split_fields(text), 0) for text in texts)
    return [rule._replace(evidence=Evidence(9, 10, 10.0)) for rule in rules]


def score(grammar, trees):
    return evaluate(trees, Parser(grammar).parse_many(tree.tokens() for tree in trees))


def sentences(count, seed):
    """`a b` is always a phrase. `c d` is one three times in four after `x`, and otherwise never."""
    chance = random.Random(seed)
    endings = ["x (C c d)"] * 3 + ["x c d"] + ["y c d"] * 8
    return [tree(f"(A a b) {chance.choice(endings)}") for _ in range(count)]


@pytest.fixture(scope="module")
def sample():
    return list(read_trees(CHECKOUT / "treebank"))[:150]


def test_easy_nulls_do_not_hide_a_poor_rule():
    trees = sentences(600, seed=0)
    by_theta = learn_classic(corpus_of(trees), LearnOptions(11, method="classic"), Workers(), {})
    assert any(rule.substring == ("c", "d") for rule in by_theta.rules)
    assert rule_texts(learn(trees, 98)[0].rules) == ["| a b | -> (A a b)"]


@pytest.mark.parametrize(("precision", "recall"), [(90, 100), (99.5, 80)])
def test_the_summary_tells_what_new_text_gets(precision, recall, caplog):
    grammar, summary = learn(sentences(3200, seed=0), precision)
    found = score(grammar, sentences(1500, seed=1))
    assert found.precision >= precision
    assert found.recall == pytest.approx(recall, abs=2)
    assert summary["θ"] == f"{grammar.theta:g} (for {precision}% precision)"
    pattern = r"precision (\S+) ± \S+, recall (\S+), as on held-out folds"
    expected = map(float, re.fullmatch(pattern, summary["expect"]).groups())
    assert [*expected] == pytest.approx([found.precision, found.recall], abs=2)
    assert not caplog.records


def test_what_was_learned_by_heart_is_not_promised():
    """Each part has its own words, which tell whether `a b` is a phrase only in that part."""
    texts = [f"(A yes{n // 40}/a b)" if n % 3 else f"no{n // 40}/a b" for n in range(24 * 40)]
    _, summary = learn(map(tree, texts))
    assert float(summary["expect"].split()[1]) < 70


def test_a_rule_is_as_good_as_its_worst_bracket():
    corpus = corpus_of(map(tree, ["(A (B a) b)", "(A a b)"] * 100))
    counter = BracketCounter(corpus)
    judge = RuleJudge(compile_rules(corpus, rules_of("a b -> (A (B a) b)")), counter, counter)
    standing = {theta: len(judge.rules()) for theta in judge.rounds()}
    assert (standing[55], standing[45]) == (1, 0)


def test_a_failed_rule_stays_as_a_null_and_a_shorter_rule_takes_over():
    texts = ["x (A a b)", "x (B a) b", "y (A a b)"] * 100
    corpus = corpus_of(map(tree, texts))
    counter = BracketCounter(corpus)
    rules = rules_of("x | a b | -> A", "a b -> A", "a -> B")
    judge = RuleJudge(compile_rules(corpus, rules), counter, counter)
    assert counter.count(judge.tables).built.tolist() == [200, 100, 0]
    next(theta for theta in judge.rounds() if theta == 45)
    assert counter.count(judge.tables).built.tolist() == [0, 100, 200]
    null, standing = judge.rules()
    assert rule_texts([null, standing]) == ["x | a b | -> null", "| a b | -> (A a b)"]
    assert standing.evidence[:2] == (200, 200)


def test_the_judges_tables_and_counts_agree_with_the_parser_and_eval(sample):
    corpus = corpus_of(sample)
    rules = learn_classic(corpus, LearnOptions(40, method="classic"), Workers(), {}).rules
    counter = BracketCounter(corpus)
    judge = RuleJudge(compile_rules(corpus, rules), counter, counter)
    seen = set()
    for theta in judge.rounds():
        if theta in (100, 30, 10):
            right, built = counter.count(judge.tables)
            # The rules that took over in this round have no counts yet, and would be left out.
            judge._estimate()
            found = score(replace(corpus.frame, rules=judge.rules()), sample)
            assert (right.sum(), built.sum(), counter.gold) == (
                found.matched,
                found.test,
                found.gold,
            )
            seen.add(found.test)
    assert len(seen) == 3


def test_a_bracket_that_is_built_twice_is_right_once():
    corpus = corpus_of([tree("(A a ./.)")])
    tables = compile_rules(corpus, rules_of("a -> A", "A . -> A")).tables
    right, built = BracketCounter(corpus).count(tables)
    assert (right.sum(), built.sum()) == (1, 2)


@pytest.mark.parametrize(
    ("texts", "kept"),
    [
        (["x | a | -> A", "y | a | -> null", "a -> null"], [0]),
        (["x | a | -> null", "a -> A"], [0, 1]),
        (["x | a | -> null", "y | a | -> A"], [1]),
        (["x | a | -> null", "| a | y -> A"], [0, 1]),
        (["x | a | y -> null", "x | a | -> null", "a -> A"], [1, 2]),
        (["x | a | y -> null", "| a | y -> A", "x | a | -> null", "a -> A"], [0, 1, 2, 3]),
        (["a -> null", "b -> B"], [1]),
    ],
)
def test_only_nulls_that_block_something_are_kept(texts, kept):
    rules = rules_of(*texts)
    assert without_needless_nulls(rules) == [rules[number] for number in kept]


@pytest.mark.parametrize(
    ("ablations", "rules"),
    [
        ({}, ["| n n n | -> (?NP n n n)"]),
        ({"underspecify": False}, ["| n n n | -> (NP n n n)"]),
    ],
)
def test_a_phrase_of_doubtful_inner_structure_is_underspecified(ablations, rules):
    chance = random.Random(0)
    texts = chance.choices(["(NP n n n)", "(NP (X n n) n)"], [2, 1], k=300)
    grammar, _ = learn(map(tree, texts), **ablations)
    assert rule_texts(rule for rule in grammar.rules if len(rule.substring) == 3) == rules


def test_the_other_ablations_hold(sample):
    def depth(grammar):
        return max(len(list(phrases_built(rule))) for rule in grammar.rules)

    assert depth(learn(sample, 70)[0]) > depth(learn(sample, 70, depth_one=True)[0]) == 1
    assert not any(rule.conditions for rule in learn(sample, most_frequent=True)[0].rules)


def test_a_small_treebank_gets_a_notice_and_a_grammar_of_version_1(sample, caplog):
    class Sending(Workers):
        """Passes each task through pickle, as a cluster does."""

        def map(self, name, function, tasks, count):
            return super().map(name, function, pickle.loads(pickle.dumps(tasks)), count)

    grammar, summary = learn(sample)
    assert "the treebank is too small" in caplog.text
    assert summary["expect"].endswith("too few brackets to rely on")
    assert format_grammar(grammar).startswith("partparse rules 1\n")
    assert all(rule.error <= grammar.theta for rule in grammar.rules if rule.structure)
    assert learn(sample, workers=Sending(jobs=2))[0] == grammar


@pytest.mark.parametrize(
    "texts", [["(A a b)"], ["(A a b) (A a b)"], ["(A a b)"] * 3, ["(A ./.)"] * 9]
)
def test_a_few_trees_are_no_error(texts, caplog):
    learn(map(tree, texts))
    assert "the treebank is too small" in caplog.text


@pytest.mark.parametrize(
    ("precision", "chosen", "notice"),
    [(80, 0, ""), (90, 1, ""), (95, 2, ""), (99, 1, "cannot promise 99% precision")],
)
def test_the_first_round_that_is_precise_and_useful_is_chosen(precision, chosen, notice, caplog):
    curve = [(8000, 10000), (6000, 6500), (3000, 3100), (500, 500)]
    block = [Counts(right, 10000, built) for right, built in curve]
    assert choose_round([block, block], precision).theta == ROUND_THETAS[chosen]
    assert notice in caplog.text if notice else not caplog.text


def test_blocks_that_disagree_give_no_promise(caplog):
    expected = choose_round([[Counts(5000, 9000, 5000)], [Counts(4500, 9000, 5000)]], 90)
    assert str(expected).startswith("precision 95.0 ± 7.1, recall 52.8")
    assert f"θ = {ROUND_THETAS[0]} is a best guess" in caplog.text
