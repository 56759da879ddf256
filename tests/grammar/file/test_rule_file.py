import math
import os
import re
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from partparse import InputError, Parser
from partparse.formats.readers.tagged import split_slash
from partparse.grammar.features import symbol_key, word_key
from partparse.grammar.file.reader import parse_grammar
from partparse.grammar.file.writer import format_grammar
from partparse.grammar.model import Grammar
from partparse.grammar.rules import Condition, Element, Rule, Structure
from partparse.heads import HeadRule, HeadTable
from partparse.parsing.loading import load_grammar
from tests.conftest import CHECKOUT
from tests.helpers import random_grammars
from tests.helpers.manual import blocks

VERSION_1 = CHECKOUT / "tests/data/v1/grammar.rules"


def reread(grammar):
    again = parse_grammar(format_grammar(grammar), "x")
    again.rules = [rule._replace(line=0) for rule in again.rules]
    return again


def test_version_1_opens_whole():
    grammar = load_grammar(VERSION_1)
    assert (len(grammar.rules), grammar.theta, grammar.tiers) == (7, 30, (5, 50))
    text = "saw/VBD the/DT price/NN of/IN rice/NN ./."
    tree = Parser(VERSION_1).parse(map(split_slash, text.split()))
    noun_phrase = "(NP (NP (DT the) (NN price)) (PP (IN of) (NP (NN rice))))"
    assert str(tree) == f"(TOP (VBD saw) {noun_phrase} (. .))"
    # The one unit sums 100, 100 for an NP and -25 for no parent; 0.02 of that, less 1.5.
    assert tree.spans()[0].confidence == round(1 / (1 + math.exp(-2.5)), 4)
    assert [(span.label, span.confidence) for span in tree.dissolved] == [("VP", 0.5)]
    added = Parser(VERSION_1).parse([("#", "#"), ("학교", "NNS")])
    assert added.spans() == [("X", 0, 2, 1.0, 20, True), ("Y", 0, 1, 1.0, 20, False)]


def test_a_learned_file_reads_back_to_the_same_text(sample_rules):
    lines = [line for line in sample_rules.read_text("utf-8").split("\n") if line[:1] != "#"]
    again = format_grammar(load_grammar(sample_rules)).split("\n")
    assert [line for line in again if line[:1] != "#"] == lines


@pytest.mark.parametrize("seed", range(60))
def test_random_grammars_round_trip(seed):
    def comparable(rules):
        return [rule._replace(conditions=sorted(rule.conditions)) for rule in rules]

    grammar = random_grammars.grammar(Random(seed))
    # A label that is no tag of the class could never match, and the notation has no way to say it.
    grammar.rules = [
        rule
        for rule in grammar.rules
        if not any(
            0 <= at < len(rule.substring) and name == "label" for at, name, _ in rule.conditions
        )
    ]
    again = reread(grammar)
    assert comparable(again.rules) == comparable(grammar.rules)
    assert (again.heads, again.tiers, again.classes) == (
        grammar.heads,
        grammar.tiers,
        grammar.classes,
    )


AWKWARD = [
    *":#|\"'\\/=[]{}*?_,%",
    "->",
    "null",
    "trusted",
    "<edge>",
    "end",
    "학교",
    "a\u2009b",
    "\u2028",
]
NAMES = st.lists(
    st.sampled_from(AWKWARD) | st.characters(min_codepoint=33, exclude_categories=["Cs"]),
    min_size=1,
    max_size=3,
).map("".join)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(NAMES, NAMES, NAMES)
def test_every_word_and_tag_survives(word, tag, label):
    key, tag, label = word_key(word), symbol_key(tag), symbol_key(label)
    conditions = (Condition(-1, "label", (tag,)), Condition(0, "word", (key,)))
    rule = Rule((tag,), conditions, Structure(label, (Element(),)))
    grammar = Grammar([rule], HeadTable(label, {label: (HeadRule("first", (tag,)),)}), tags=(tag,))
    assert reread(grammar) == grammar
    span, *_ = Parser(grammar).parse([("x", tag), (word, tag)]).spans()
    assert (span.label, span.start, span.end) == (label, 1, 2)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("IN NP->PP", "spaces around its arrow"),
        ("IN NP ->", "expected null, a label or a structure"),
        ("| IN NP -> PP", "two bars"),
        ("a b c d | IN | -> PP", "at most 3 neighbours"),
        ("| | -> PP", "from 1 to 32 elements"),
        ("IN[wrd=of] NP -> PP", "unknown attribute wrd"),
        ("IN[word] NP -> PP", "cannot read the condition word"),
        ("IN[word=of NP -> PP", "cannot read"),
        ("IN/TO NP -> PP", "write a rule for each"),
        ("IN NP -> (PP IN)", "leaves out NP"),
        ("IN NP -> (PP NP IN)", "has NP where the substring has IN"),
        ("IN NP -> (PP IN NP", "lacks a closing bracket"),
        ("IN NP -> (PP IN NP) x", "unexpected x"),
        ("IN NP -> (PP (X) IN NP)", "no children"),
        ("IN NP -> PP {9 of 10}", "evidence looks like"),
        ("IN -> " + "(X " * 50 + "IN" + ")" * 50, "at most 40 brackets deep"),
        ("theta 101", "from 0 to 100"),
        ("theta nan", "from 0 to 100"),
        ("method other", "one of scaffold, classic"),
        ("class A b b", "named twice"),
        ("head NP middle NN", "a head rule is"),
        ("verifier 1 1", "the verifier needs"),
        ("weight self colour 00 x", "no feature"),
    ],
)
def test_a_mistake_gives_file_line_and_cause(write_rules, line, cause):
    path = write_rules(f"# a comment\n\n{line}\nDT NN -> NP")
    with pytest.raises(InputError, match=re.escape(f"{path}:4: ") + ".*" + re.escape(cause)):
        Parser(path)


def test_the_caret_is_under_the_faulty_one_of_two_equal_fields(write_rules):
    with pytest.raises(InputError) as raised:
        Parser(write_rules("NP PP -> (*NP *NP PP)"))
    line, caret = raised.value.excerpt.split("\n")
    assert caret.index("^") == line.index("*NP")


def test_a_file_cut_off_anywhere_is_refused():
    text = VERSION_1.read_text("utf-8").rstrip()
    for length in range(len(text)):
        with pytest.raises(InputError, match=r"cut off|not a rule file"):
            parse_grammar(text[:length], "x")


def test_a_newer_version_is_refused():
    with pytest.raises(InputError, match=r"x:1: .* version 4.*upgrade"):
        parse_grammar("partparse rules 4\nsomething new\n", "x")


@pytest.mark.parametrize(
    ("encoding", "named"),
    [("utf-8-sig", None), ("utf-16", None), ("cp949", "cp949"), ("utf-8", "cp949")],
)
def test_a_file_from_a_windows_editor_has_the_same_rules(tmp_path, encoding, named):
    (tmp_path / "x").write_text(VERSION_1.read_text("utf-8"), encoding, newline="\r\n")
    assert load_grammar(tmp_path / "x", named) == load_grammar(VERSION_1)


@pytest.mark.parametrize("fault", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_save_leaves_the_old_file_whole(tmp_path, monkeypatch, fault):
    def fail(_):
        raise fault

    (tmp_path / "x").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(type(fault)):
        load_grammar(VERSION_1).save(tmp_path / "x")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_the_manual_has_only_valid_rules(write_rules):
    lines = "".join(blocks("docs/rules.md", "rules"))
    assert len(load_grammar(write_rules(lines)).rules) == lines.count("\n") > 0
