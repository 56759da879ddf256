"""Only rules build brackets. The guide says which comes first, and how sure it is."""

import pickle
from random import Random

import pytest

import partparse
from partparse import Parser, Token
from partparse.formats.readers.tagged import split_slash
from partparse.grammar.file.guide_data import guide_lines
from partparse.grammar.rules import OPEN
from partparse.parsing.compiling.compiler import compile_grammar
from partparse.parsing.engine import Engine
from partparse.parsing.inputs import TaggedTextInput, parse_sentences
from partparse.parsing.kernel.layout import GUESS_RIVAL, GUESS_TAG
from partparse.parsing.loading import load_grammar
from tests.conftest import CHECKOUT
from tests.helpers import random_grammars, reference
from tests.helpers.guides import VERSION_2, biased_guide, random_guide

EVEN = "{1 of 2, error 50%}"
RIVALS = f"a b -> X {EVEN}\nb c -> Y {EVEN}"
SAMPLE = list(partparse.read_sentences(CHECKOUT / "tests/data/sample.txt"))


@pytest.fixture
def spans(write_rules):
    def run(rules, **odds):
        guide = "\n".join(guide_lines(biased_guide(**odds)))
        parser = Parser(write_rules(f"tiers 10 30 50 70 90\n{rules}\n{guide}"))
        return [span[:4] for span in parser.parse((tag, tag) for tag in "abc").spans()]

    return run


def test_the_guide_chooses_between_rivals_and_gives_the_confidence(spans):
    assert spans(RIVALS, X=2, Y=-2) == [("X", 0, 2, 0.8808)]
    assert spans(RIVALS, X=-2, Y=3) == [("Y", 1, 3, 0.9526)]


def test_a_sure_rule_outweighs_a_slight_preference(spans):
    assert spans(f"a b -> X {EVEN}\nb c -> Y {{99 of 100, error 1%}}", X=1, Y=0)[0][0] == "Y"


def test_the_guide_chooses_between_alternatives(spans):
    rules = f"a b -> X {EVEN}\na b -> Y {EVEN}"
    assert [spans(rules, X=x, Y=0)[0][0] for x in (1, -1)] == ["X", "Y"]


def test_a_rule_with_other_conditions_is_no_alternative(spans):
    assert spans(f"| a b | c -> X {EVEN}\na b -> Y {EVEN}", X=-9, Y=9)[0][0] == "X"


def test_a_rare_bracket_that_the_guide_expects_is_built_before_its_element_is_taken(spans):
    rules = "b -> X {open, share 2%, used 9, right 9}\na b -> Y {open, share 70%, used 9, right 9}"
    assert [spans(rules, X=x, Y=2)[0][0] for x in (2, -1)] == ["X", "Y"]


def test_an_open_rule_wraps_no_phrase_that_the_guide_rules_out(spans):
    evidence = "{open, share 2%, used 9, right 9}"
    rules = f"b -> Y\nY -> X {evidence}"
    assert [len(spans(rules, X=x, Y=9)) for x in (-3, -5)] == [2, 1]
    assert len(spans(f"b -> X {evidence}", X=-5)) == 1  # a token still gets its guess
    assert len(spans(f"b -> Y\nY -> X {EVEN}", X=-5, Y=9)) == 2  # as in files of version 2


def test_the_guide_builds_nothing(spans):
    assert spans("", X=9, Y=9) == []


def test_a_null_rule_forbids(spans):
    assert spans(f"{RIVALS}\na b -> null", X=9, Y=0) == [("Y", 1, 3, 0.5)]


@pytest.mark.parametrize("rule", ["b c -> Y", f"b c -> Y {EVEN} trusted"])
def test_a_persons_rule_fires_first(spans, rule):
    assert spans(f"a b -> X {{9 of 9, error 0%}}\n{rule}", X=12, Y=-12) == [("Y", 1, 3, 1.0)]


def test_a_label_that_the_guide_never_saw_has_the_confidence_of_its_rule(spans):
    [(label, _, _, confidence)] = spans("a b -> NEW {3 of 4, error 25%}", X=0)
    assert (label, confidence) == ("NEW", pytest.approx(0.75, abs=0.01))


def test_deleting_its_rules_takes_a_label_away(tmp_path):
    lines = VERSION_2.read_text("utf-8").split("\n")
    (tmp_path / "x").write_text("\n".join(line for line in lines if "-> (PP " not in line), "utf-8")
    before, after = (
        {span.label for tree in Parser(path, 100).parse_many(SAMPLE) for span in tree.spans()}
        for path in (VERSION_2, tmp_path / "x")
    )
    assert "PP" in before - after
    assert "NP" in after


def as_open(rule):
    return rule._replace(evidence=rule.evidence and rule.evidence._replace(kind=OPEN))


@pytest.mark.parametrize("seed", range(80))
def test_the_kernel_agrees_with_the_reference(seed):
    random = Random(seed)
    grammar = random_grammars.grammar(random)
    grammar.rules = [rule._replace(line=line) for line, rule in enumerate(grammar.rules, 1)]
    grammar.guide = random_guide(seed, spread=10)
    if seed % 2:
        grammar.rules = list(map(as_open, grammar.rules))
        grammar.guide = random_guide(seed, spread=30)
    sentences = [[*map(Token._make, random_grammars.sentence(random, 14))] for _ in range(12)]
    engine = Engine(compile_grammar(grammar))
    trees = parse_sentences(engine, sentences, 0)
    for sentence, tree in zip(sentences, trees, strict=True):
        expected = reference.parse(grammar, sentence)
        assert [(*s[:3], s.rule) for s in tree.spans()] == [
            (*s[:3], s.rule) for s in expected.spans()
        ]
    text = "".join(" ".join(map("/".join, sentence)) + "\n" for sentence in sentences)
    printed = TaggedTextInput(engine).parse(text.encode(), split_slash, 0).decode()
    assert printed.splitlines() == list(map(str, trees))


@pytest.mark.parametrize("seed", range(5))
def test_the_guessed_tags_are_the_two_with_the_highest_scores(seed):
    random = Random(seed)
    grammar = random_grammars.grammar(random)
    grammar.guide = random_guide(seed)
    tokens = [Token(word, "") for word in random.choices(random_grammars.WORDS, k=30)]
    engine = Engine(compile_grammar(grammar))
    parse_sentences(engine, [tokens], 0, tagging=True)
    all_scores = memoryview(engine.guide.network.tag_scores).tolist()[: len(tokens)]
    guesses = memoryview(engine.guide.guesses).tolist()[1 : len(tokens) + 1]
    for scores, guess in zip(all_scores, guesses, strict=True):
        ranking = sorted(range(len(grammar.guide.tags)), key=scores.__getitem__, reverse=True)
        assert [guess[GUESS_TAG], guess[GUESS_RIVAL]] == ranking[:2]


def test_a_sentence_gets_the_same_parse_alone_in_a_batch_and_after_pickling():
    parser = Parser(VERSION_2)
    together = [tree.spans() for tree in parser.parse_many(SAMPLE)]
    copy = pickle.loads(pickle.dumps(parser))
    assert [copy.parse(sentence).spans() for sentence in reversed(SAMPLE)] == together[::-1]


def test_the_longest_sentence_keeps_its_tokens():
    tokens = ([token for sentence in SAMPLE for token in sentence] * 200)[:20_000]
    tree = Parser(VERSION_2, 100).parse(tokens)
    assert tree.tokens() == tokens
    assert len(tree.spans()) > 5_000


def test_version_3_opens_whole_and_gives_the_same_results():
    path = CHECKOUT / "tests/data/v3/grammar.rules"
    grammar = load_grammar(path)
    assert grammar.guide and grammar.verifier.lean
    assert {rule.kind for rule in grammar.rules} == {"sure", "open"}
    expected = path.with_name("sample.spans").read_text("utf-8").splitlines()
    trees = Parser(path, 100).parse_many(SAMPLE)
    assert [" ".join("{}:{}:{}:{}:{}".format(*s) for s in t.spans()) for t in trees] == expected


def test_version_2_opens_whole_and_gives_the_same_results():
    grammar = load_grammar(VERSION_2)
    assert grammar.guide.tags and grammar.verifier.lean and grammar.thetas
    expected = VERSION_2.with_name("sample.spans").read_text("utf-8").splitlines()
    text = partparse.TextParser(VERSION_2, 100, tagger=VERSION_2.with_name("stored.tagger"))
    trees = [*Parser(VERSION_2, 100).parse_many(SAMPLE)]
    trees += [text.parse_words(word for word, _ in sentence) for sentence in SAMPLE]
    assert [" ".join("{}:{}:{}:{}:{}".format(*s) for s in t.spans()) for t in trees] == expected
