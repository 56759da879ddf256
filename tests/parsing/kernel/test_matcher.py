from random import Random

import pytest

import partparse
from partparse import Parser
from partparse.formats.readers.tagged import split_slash
from partparse.parsing.compiling.compiler import compile_grammar
from partparse.parsing.engine import Engine
from partparse.parsing.inputs import TaggedTextInput, parse_sentences
from partparse.parsing.loading import load_grammar
from tests.conftest import CHECKOUT
from tests.helpers import random_grammars, reference


@pytest.fixture
def parse(write_rules):
    """The labels and tags of the parse of some tags, or of `word/TAG` tokens."""

    def run(rules, text):
        tokens = [split_slash(field if "/" in field else f"_/{field}") for field in text.split()]
        nodes = Parser(write_rules(rules)).parse(tokens).walk()
        parts = [
            ")" if n is None else f" {n.tag}" if hasattr(n, "tag") else f" ({n.label}"
            for n in nodes
        ]
        return "".join(parts)[len(" (TOP ") : -1]

    return run


def test_the_longest_match_wins(parse):
    assert parse("a b -> X\na b c -> Y", "a b c a b") == "(Y a b c) (X a b)"


def test_null_falls_back_to_a_shorter_match(parse):
    assert parse("a b -> X\n| a b c | d -> null\na b c -> Y", "a b c d") == "(X a b) c d"


def test_the_first_matching_rule_decides(parse):
    assert parse("a[word=x] b -> X\na b -> Y", "x/a b z/a b") == "(X a b) (Y a b)"


def test_rules_apply_to_their_own_output(parse):
    assert parse("a b -> X\nc X -> X", "c c a b") == "(X c (X c (X a b)))"


def test_a_structure_has_any_depth(parse):
    assert parse("a b c -> (X a (Y (Z b) c))", "a b c") == "(X a (Y (Z b) c))"


def test_a_surer_tier_goes_first(parse):
    rules = "a b -> X {1 of 2, error 50%}\nb c -> Y {99 of 100, error 1%}"
    assert parse(rules, "a b c") == "(X a b) c"
    assert parse(f"tiers 10\n{rules}", "a b c") == "a (Y b c)"


def test_a_splice_grows_a_phrase(parse):
    rules = "b -> X {9 of 9, error 1%}\na X -> (X a *X) {9 of 9, error 1%}"
    assert parse(rules, "a a b") == "(X a a b)"


def test_a_phrase_has_the_word_of_its_head(parse):
    rules = "head X first a\na b -> X\nX[word=head] c -> Y"
    assert parse(rules, "head/a b c") == "(Y (X a b) c)"
    assert parse(rules, "a head/b c") == "(X a b) c"


def test_context_ends_at_the_edge_of_the_sentence(parse):
    assert parse("<edge> | a | -> X\n| a | _ <edge> -> Y", "a a a b") == "(X a) a (Y a) b"


def test_the_longest_rule_notices_a_change_in_its_farthest_neighbour(parse):
    assert parse("| a b | _ _ X -> Y\ne -> X", "a b c d e") == "(Y a b) c d (X e)"


@pytest.mark.parametrize(
    "rules", ["X -> X", "X -> Y\nY -> X", "X -> (X (Y *X))", "X -> (Y (X X))\nY -> X"]
)
def test_unary_cycles_end(parse, rules):
    assert parse(f"a -> X\n{rules}", "a").count("(") < 8


def test_unknown_tags_come_back_unattached(parse):
    assert parse("a b -> X", "q a b r") == "q (X a b) r"


@pytest.mark.parametrize(
    ("rules", "tokens"), [("a -> X\na X -> Y\nX X -> X", 5000), ("a b -> X\na X -> X", 1501)]
)
def test_long_and_deep_sentences(write_rules, rules, tokens):
    sentence = [("w", "a")] * (tokens - 1) + [("w", "b")]
    parser = Parser(write_rules(rules))
    tree = parser.parse(sentence)
    assert tree.tokens() == sentence
    assert len(tree.spans()) >= tokens - 1
    line = " ".join(f"{word}/{tag}" for word, tag in sentence) + "\n"
    assert parser._runner.parse_text(line.encode(), split_slash).decode() == f"{tree}\n"


def brackets(tree):
    return [(span.label, span.start, span.end, span.rule) for span in tree.spans()]


@pytest.mark.parametrize("seed", range(150))
def test_the_kernel_agrees_with_the_reference_on_random_grammars(seed):
    random = Random(seed)
    grammar = random_grammars.grammar(random)
    grammar.rules = [rule._replace(line=line) for line, rule in enumerate(grammar.rules, 1)]
    sentences = [random_grammars.sentence(random, 80 if index == 3 else 12) for index in range(20)]
    tokens = [[partparse.Token(*token) for token in sentence] for sentence in sentences]
    engine = Engine(compile_grammar(grammar))
    trees = parse_sentences(engine, tokens, 0)
    for sentence, tree in zip(sentences, trees, strict=True):
        assert tree.tokens() == sentence
        assert brackets(tree) == brackets(reference.parse(grammar, sentence))
    text = "".join(" ".join(map("/".join, sentence)) + "\n" for sentence in sentences)
    assert TaggedTextInput(engine).parse(
        text.encode(), split_slash, 0
    ).decode().splitlines() == list(map(str, trees))


def test_the_kernel_agrees_with_the_reference_on_a_learned_grammar(sample_rules):
    grammar, parser = load_grammar(sample_rules), Parser(sample_rules, theta=100)
    for sentence in partparse.read_sentences(CHECKOUT / "tests/data/sample.txt"):
        assert brackets(parser.parse(sentence)) == brackets(reference.parse(grammar, sentence))
