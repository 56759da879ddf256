from random import Random

import pytest

from partparse import InputError, Token
from partparse.grammar.file.reader import parse_grammar
from partparse.grammar.file.writer import format_grammar
from partparse.grammar.rules import NOT, OPEN, SURE, Evidence
from partparse.parsing.compiling.compiler import compile_grammar
from partparse.parsing.engine import Engine
from partparse.parsing.inputs import parse_sentences
from tests.helpers import random_grammars, reference

SURE_RULE = (
    '| a b[word!="#"] | [label!=a/b] -> (X a b)  {sure, error 2.5%, used 40, right 39}'
    '  # e.g. " [one } #] -> end'
)
OPEN_RULE = "| a b | -> (Y a b)  {open, share 31.3%, used 9, right 7}"


def read(*lines):
    return parse_grammar("\n".join(["partparse rules 3", *lines, "end"]), "x")


def test_kinds_counts_and_examples_are_read_and_written():
    grammar = read(SURE_RULE, OPEN_RULE + "  # only a comment")
    assert [rule.evidence for rule in grammar.rules] == [
        Evidence(39, 40, 2.5, SURE, '" [one } #] -> end'),
        Evidence(7, 9, 68.7, OPEN),
    ]
    text = format_grammar(grammar)
    assert text.startswith("partparse rules 3\n")
    assert f"\n{SURE_RULE}\n{OPEN_RULE}\n" in text


@pytest.mark.parametrize(
    ("line", "version"),
    [("theta 5", 2), ("method classic", 1), ("projection flat", 3), ("upos NOUN a", 3)],
)
def test_a_file_has_the_lowest_version_that_holds_it(line, version):
    assert format_grammar(read(line)).startswith(f"partparse rules {version}\n")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("a b -> X {open, error 3%, used 9, right 7}", "evidence looks like"),
        ("a b -> X {sure, error 103%, used 9, right 7}", "evidence looks like"),
        ("a b[word!=x] -> X {open, share 3%, used 9, right 7}", "!= can stand"),
    ],
)
def test_mistakes_are_reported_with_their_line(line, cause):
    with pytest.raises(InputError, match=f"x:2: .*{cause}"):
        read(line)


@pytest.mark.parametrize("seed", range(40))
def test_negated_conditions_match_as_in_the_reference(seed):
    def negated(test):
        return test._replace(attribute=test.attribute + NOT * (random.random() < 0.5))

    random = Random(seed)
    grammar = random_grammars.grammar(random)
    rules = [
        rule._replace(
            conditions=tuple(map(negated, rule.conditions)),
            evidence=rule.evidence._replace(kind=SURE),
        )
        for rule in grammar.rules
        if rule.evidence
    ]
    # Rules that share conditions also share tests.
    narrower = [
        rule._replace(
            conditions=(*rule.conditions, negated(random_grammars.condition(random, 1))),
            structure=None,
        )
        for rule in rules[::2]
    ]
    grammar.rules = narrower + rules
    sentences = [[Token(*token) for token in random_grammars.sentence(random)] for _ in range(9)]
    parses = parse_sentences(Engine(compile_grammar(grammar)), sentences, 0)
    assert parses == [reference.parse(grammar, sentence) for sentence in sentences]
