"""People's patterns in the kernel."""

from random import Random

import nltk
import pytest

from partparse import Parser, Tree, read_sentences
from partparse.explaining.trace import Tracer
from partparse.grammar.checks.dead import dead_rules
from partparse.grammar.file.notation import format_rule
from partparse.grammar.file.rule_lines import read_user_rules
from partparse.parsing.loading import load_grammar
from partparse.parsing.runner import load_runner
from tests.conftest import CHECKOUT
from tests.helpers import cascade, random_grammars
from tests.helpers.manual import blocks
from tests.helpers.random_patterns import random_rule


def brackets(tree):
    return [(span.label, span.start, span.end, span.rule) for span in tree.spans()]


@pytest.mark.parametrize("seed", range(150))
def test_the_kernel_agrees_with_backtracking(seed, tmp_path):
    random, path = Random(seed), tmp_path / "x"
    lines = [random_rule(random) for _ in range(random.choice([2, 4, 8, 30]))]
    heads = "head X first a Y\nhead * last-except c"
    path.write_text("\n".join(["partparse rules 2", heads, *lines, "end"]))
    grammar, parser = load_grammar(path), Parser(path)
    tracer = Tracer(path, load_runner(path))
    dead = {finding.rule for finding in dead_rules(grammar)}
    sentences = [random_grammars.sentence(random, 10) for _ in range(12)]
    for sentence, tree in zip(sentences, parser.parse_many(sentences), strict=True):
        assert brackets(tree) == brackets(cascade.parse(grammar.rules, grammar.heads, sentence))
        assert not dead & {phrase.firing.rule for phrase in tracer.trace(tree).phrases}
    written = [(rule.line, format_rule(rule, {})) for rule in grammar.rules]
    assert list(read_user_rules(written, "x", {})) == grammar.rules


@pytest.fixture
def alone(tmp_path):
    def make(text):
        (tmp_path / "my.rules").write_text(text)
        return Parser("none", extra_rules=tmp_path / "my.rules")

    return make


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        (blocks("docs/rules.md", "nltk")[0], blocks("docs/rules.md", "chunks")[0]),
        ("NP: {<DT|PRP\\$>?<JJ>*<NN>}\n{<NNP>+}", "DT/PRP${?} JJ{*} NN -> NP\nNNP{+} -> NP"),
        ("KT: {(<JJ>*<NN.*>+<IN>)?<JJ>*<NN.*>+}", "(JJ{*} NN.*{+} IN){?} JJ{*} NN.*{+} -> KT"),
        ("L: {<NN.*>(<,|CC|IN><DT>?<NN.*>)+}", "NN.* (,/CC/IN DT{?} NN.*){+} -> L"),
        ("NP: {<.*>+}\n}<VB.*|IN>+{", "[label!=VB.*/IN]{+} -> NP"),
    ],
)
def test_chunks_are_those_of_nltk(alone, theirs, ours):
    parser, chunker = alone(ours), nltk.RegexpParser(theirs, root_label="TOP")
    for sentence in read_sentences(CHECKOUT / "treebank"):
        assert parser.parse(sentence) == Tree.from_nltk(chunker.parse(list(map(tuple, sentence))))


@pytest.mark.parametrize(
    ("rules", "tags", "spans"),
    [
        ("JJ{*} NN -> NP", "JJ " * 19_999 + "NN", 1),
        ("(JJ{*} JJ{*}){*} JJ{+} NN -> NP", "JJ " * 20_000, 0),
        ("_{+} -> A\n_{+} -> B\nB -> A", "JJ " * 20_000, 2),
        ("JJ -> null\nJJ -> A\nJJ{+} -> B", "JJ " * 20_000, 1),
        (
            "NN -> A\nA CD -> B\nB CD -> A\nDT JJ{*} A -> C",
            "JJ " * 9_999 + "NN" + " CD" * 9_999,
            10_000,
        ),
    ],
    ids=range(5),
)
def test_the_longest_sentences_and_the_worst_patterns(alone, rules, tags, spans):
    assert len(alone(rules).parse([("w", tag) for tag in tags.split()]).spans()) == spans


def test_a_match_fires_once_a_null_rule_forbids_only_other_widths(alone):
    parser = alone("| a _{+} | c -> null\na b -> X\n| c | d -> Z")
    tree = parser.parse((tag, tag) for tag in "abcdc")
    assert [(span.label, span.start, span.end) for span in tree.spans()] == [
        ("X", 0, 2),
        ("Z", 2, 3),
    ]


def test_many_unary_rules_make_the_chart_grow(alone):
    parser = alone("NN -> L0\n" + "".join(f"L{n} -> L{n + 1}\n" for n in range(99)))
    for _ in range(2):
        assert len(parser.parse([("w", "NN")] * 30).spans()) == 3000
