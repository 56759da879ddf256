"""Rules that run on the finished parse."""

import json
import pickle
import re
from random import Random

import pytest
from click.testing import CliRunner

from partparse import InputError, Parser, TextParser, Token, read_sentences, read_trees
from partparse.cli import partparse
from partparse.explaining.explanation import Explainer
from partparse.explaining.trace import Tracer
from partparse.explaining.tracking import RuleTracker
from partparse.formats.readers.tagged import split_slash
from partparse.grammar.file.notation import format_rule
from partparse.grammar.file.rule_lines import read_user_rules
from partparse.parsing.runner import load_runner
from partparse.report.error_analysis import ErrorAnalysis
from partparse.report.page import render_page
from partparse.scoring import Params
from partparse.tree import brackets_of
from tests.conftest import CHECKOUT
from tests.helpers import final_rules
from tests.helpers.manual import blocks
from tests.helpers.random_patterns import random_rule

GUIDED = CHECKOUT / "tests/data/v2/grammar.rules"
SENTENCES = list(read_sentences(CHECKOUT / "tests/data/sample.txt"))
LEARNED = """partparse rules 2
theta 20
head PP first P
head VP first V
A N -> NP  {9 of 9, error 1%}
D NP -> (NP D *NP)  {9 of 9, error 2%}
P NP -> PP  {9 of 9, error 6%}
NP PP -> NP  {5 of 9, error 40%}
V NP -> VP  {5 of 9, error 50%}
tiers 5 10 45
end
"""
TEXT = "saw/V the/D old/A man/N with/P big/A eyes/N ./."
PP = "(PP with (NP big eyes))"


@pytest.fixture
def parse(tmp_path):
    def outline(rules, theta=None):
        (tmp_path / "r").write_text(LEARNED)
        (tmp_path / "x").write_text(rules.replace("\n", " finally\n") + " finally")
        parser = Parser(tmp_path / "r", theta, extra_rules=tmp_path / "x")
        tree = parser.parse(map(split_slash, TEXT.split()))
        return re.sub(r"\([^ ()]+ ([^ ()]+)\)", r"\1", str(tree))[5:-1]

    return outline


@pytest.mark.parametrize(
    ("rules", "result"),
    [
        ("NP[word=man] -> (X *NP)", f"saw (X the old man) {PP} ."),
        ("P | NP | -> X", "saw (NP the old man) (PP with (X (NP big eyes))) ."),
        ("| NP | . -> X", "saw (NP the old man) (PP with (X (NP big eyes))) ."),
        ("| NP | PP -> X", f"saw (X (NP the old man)) {PP} ."),
        ("PP -> null", "saw (NP the old man) with (NP big eyes) ."),
        ("P NP -> null", "saw (NP the old man) with (NP big eyes) ."),
        ("P A N -> null", "saw (NP the old man) with (NP big eyes) ."),
        ("A N -> null", "saw (NP the old man) (PP with big eyes) ."),
        ("D | A N | -> X", f"saw (NP the (X old man)) {PP} ."),
        ("PP . -> X", f"saw (NP the old man) (X {PP} .)"),
        ("NP PP -> NP", f"saw (NP (NP the old man) {PP}) ."),  # it confirms a guess
        ("NP . -> X", f"saw (X (NP the old man) {PP} .)"),  # it builds on one
        ("N P -> X", f"saw (NP the old man) {PP} ."),  # these are no sisters
        ("P NP -> PP", f"saw (NP the old man) {PP} ."),
        ("PP -> X\nP NP -> null", "saw (NP the old man) with (NP big eyes) ."),
        ("PP -> X\nX -> (Y *X)\nPP -> null", "saw (NP the old man) (Y with (NP big eyes)) ."),
    ],
)
def test_relabelling_wrapping_and_removing(parse, rules, result):
    assert parse(rules) == result


def test_guesses_are_edited_too(parse):
    assert parse("NP PP -> null", 100) == f"(VP saw (NP the old man) {PP}) ."
    assert parse("VP -> (X *VP)", 100) == f"(X saw (NP (NP the old man) {PP})) ."
    assert "X" not in parse("VP -> (X *VP)")  # a new label makes a guess no surer
    assert parse("V NP -> X", 100) == f"(VP (X saw (NP the old man)) {PP}) ."


def test_the_keyword_is_read_and_written():
    [final, label] = read_user_rules([(1, "NP -> null finally"), (2, "NP -> finally")], "x", {})
    assert format_rule(final, {}) == "| NP | -> null finally"
    assert not label.final and label.structure.label == "finally"


def test_in_a_rule_file(tmp_path, write_rules):
    (tmp_path / "r").write_text(LEARNED.replace("tiers", "NP -> (X *NP) finally\ntiers"))
    parser = pickle.loads(pickle.dumps(Parser(tmp_path / "r")))
    [span] = parser.parse([("big", "A"), ("eyes", "N")]).spans()
    assert (span.label, span.rule, span.confidence) == ("X", 10, 0.99)
    with pytest.raises(InputError, match="`finally` can stand only in"):
        Parser(write_rules("NP -> X finally"))


def test_nothing_is_loaded_without_one():
    assert load_runner(GUIDED).engine().editor is None


def test_more_brackets_than_the_chart_has_room_for(tmp_path):
    (tmp_path / "x").write_text("".join(f"N -> X{n} finally\n" for n in range(9)))
    parser = Parser("none", extra_rules=tmp_path / "x")
    for words in (100, 3, 200):
        assert len(parser.parse([("a", "N")] * words).spans()) == 9 * words


@pytest.mark.parametrize("seed", range(60))
def test_agreement_with_backtracking(seed, tmp_path):
    random, early, both = Random(seed), tmp_path / "early", tmp_path / "both"
    early.write_text("\n".join(random_rule(random) for _ in range(6)))
    lines = [
        f"{random_rule(random)} finally".replace(" *", " ") for _ in range(random.choice([1, 4]))
    ]
    both.write_text("\n".join([*lines, early.read_text()]))
    rules = list(read_user_rules(enumerate(lines), "x", {}))
    before, after = (Parser("none", extra_rules=path) for path in (early, both))
    for _ in range(10):
        tags = random.choices(["a", "a", "b", "c", "d", "unknown"], k=random.randint(1, 12))
        tokens = [Token(random.choice(["two", "3", "x"]), tag) for tag in tags]
        expected = final_rules.apply(rules, before.parse(tokens))
        assert final_rules.brackets(after.parse(tokens)) == final_rules.brackets(expected)


@pytest.mark.parametrize("seed", range(8))
def test_every_route_agrees_over_a_guide(seed, tmp_path):
    random, path = Random(seed), tmp_path / "x"
    names = ["NP", "NP", "VP", "PP", "S", "NN.*", "IN", "DT", "X", "_", "_"]
    path.write_text("".join(f"{random_rule(random, names)} finally\n" for _ in range(8)))
    runner, sentences = load_runner(GUIDED, extra_rules=path), random.sample(SENTENCES, 5)
    parses = runner.parse_sentences(sentences)
    listed = runner.engine().chart.confident_brackets(runner.tables.symbols, runner.min_confidence)
    own = [bracket for parse in parses for bracket in brackets_of(parse)]
    assert [(b[0], b[2] - b[1], b[4] - b[1]) for b in listed] == [
        (b[0], b[2] - b[1], b[4] - b[1]) for b in own
    ]
    text = "".join(" ".join(map("/".join, tokens)) + "\n" for tokens in sentences)
    assert runner.parse_text(text.encode(), split_slash).decode().split("\n")[:-1] == [
        *map(str, parses)
    ]
    everything = load_runner(GUIDED, 100, extra_rules=path).parse_sentences(sentences)
    tracer = Tracer(GUIDED, runner)
    tracker = RuleTracker(tracer, tracer.grammar.rules[seed])
    for parse, whole in zip(parses, everything, strict=True):
        guessed = [*parse.spans(), *parse.dissolved]
        assert sorted(span[:5] for span in whole.spans()) == sorted(span[:5] for span in guessed)
        trace = tracer.trace(parse)
        explanation = "\n".join(Explainer(tracer, trace).everything())
        assert explanation.count("(confidence ") == len(whole.spans())
        tracker.add(1, trace)


def test_the_report_names_a_final_rule(tmp_path):
    (tmp_path / "x").write_text("PP -> (X *PP) finally\nVP -> null finally")
    runner = load_runner(GUIDED, extra_rules=tmp_path / "x")
    pairs = [(t, runner.parse(t.tokens())) for t in read_trees(CHECKOUT / "tests/data/sample.mrg")]
    audit = ErrorAnalysis(Tracer(GUIDED, runner), pairs[:5], Params())
    assert audit.by_rule.most_wrong()[0].rule.location == (str(tmp_path / "x"), 1)
    assert "a verb phrase has no bracket" in render_page(audit, "gold", 5)


def test_the_examples_of_the_manual(tmp_path):
    [rules] = blocks("docs/rules.md", "final")
    (path := tmp_path / "x").write_text(rules)
    parser = TextParser("english", extra_rules=path)
    text = "The team signed Garcia Wednesday. What a beautiful day! It costs $20."
    news, day, price = parser.parse(text)
    assert (3, 5) not in [span[1:3] for span in (*news.spans(), *news.dissolved)]
    assert "a beautiful day!" in [phrase.text for phrase in day.phrases("FRAG")]
    arguments = ["--raw", "-r", "english", "--extra-rules", str(path)]

    def run(*more):
        return CliRunner().invoke(partparse, [*more, *arguments], text).stdout.splitlines()

    assert run("parse") == [str(news), str(day), str(price)]
    spans = json.loads(run("parse", "--format", "json")[-1])["spans"]
    assert [span["rule_file"] for span in spans if span["label"] == "MONEY"] == [str(path)]
    assert "$20" in run("phrases", "--label", "MONEY")[-1]
