import os
import pickle
import shutil
import subprocess
import sys
import unicodedata
from concurrent.futures import ThreadPoolExecutor

import pytest

import partparse
from partparse import Parser, PartparseError
from partparse.formats.readers.tagged import split_slash
from tests.conftest import CHECKOUT
from tests.helpers.treebanks import tree

SAMPLE = CHECKOUT / "tests/data/sample.txt"
SENTENCES = list(partparse.read_sentences(SAMPLE))
GARDEN = tree("The/DT dog/NN slept/VBD in/IN the/DT garden/NN ./.").tokens()


def spans(parser, sentence=GARDEN):
    return {span[:3]: span for span in parser.parse(sentence).spans()}


def test_theta_only_moves_brackets_between_the_tree_and_the_dissolved(sample_rules):
    strict, lax = Parser(sample_rules, theta=5), Parser(sample_rules, theta=100)
    dissolved = 0
    for kept, whole in zip(strict.parse_many(SENTENCES), lax.parse_many(SENTENCES), strict=True):
        assert sorted(s[:5] for s in kept.spans() + kept.dissolved) == sorted(
            s[:5] for s in whole.spans()
        )
        assert all(span.confidence >= 0.95 for span in kept.spans())
        assert all(span.confidence < 0.95 for span in kept.dissolved)
        dissolved += len(kept.dissolved)
    assert dissolved


def test_a_span_names_the_line_of_its_rule(sample_rules):
    line = spans(Parser(sample_rules))["PP", 3, 6].rule
    assert "-> (PP " in sample_rules.read_text("utf-8").split("\n")[line - 1]


def test_a_classic_grammar_says_what_theta_can_do(write_rules, caplog):
    path = write_rules("method classic\ntheta 11\nDT NN -> NP {8 of 10, error 20%}")
    assert len(spans(Parser(path))) == 2
    assert not caplog.text
    assert not spans(Parser(path, theta=5))
    assert "only learning again" in caplog.text


class TestEdits:
    @pytest.fixture
    def edit(self, sample_rules, tmp_path):
        def edited(change, theta=None):
            lines = sample_rules.read_text("utf-8").split("\n")
            change(lines)
            (tmp_path / "edited.rules").write_text("\n".join(lines), "utf-8")
            return spans(Parser(tmp_path / "edited.rules", theta))

        return edited

    def test_an_added_rule_fires_first_and_is_never_dissolved(self, edit):
        found = edit(lambda lines: lines.append("VBD IN[word=in] -> VERB"), theta=0)
        assert [span[:4] for span in found.values()] == [("VERB", 2, 4, 1.0)]

    def test_an_added_phrase_is_not_spliced_away(self, edit):
        assert ("NP", 5, 6) in edit(lambda lines: lines.append("NN[word=garden] -> NP"))

    def test_an_added_null_forbids_a_phrase(self, edit):
        assert ("PP", 3, 6) in edit(lambda lines: None)
        assert ("PP", 3, 6) not in edit(lambda lines: lines.append("IN[word=in] NP -> null"))

    def test_a_trusted_rule_is_never_dissolved(self, edit):
        index = edit(lambda lines: None)["PP", 3, 6].rule - 1
        assert ("PP", 3, 6) not in edit(lambda lines: None, theta=0)
        assert ("PP", 3, 6) in edit(
            lambda lines: lines.__setitem__(index, lines[index].replace("}", "} trusted")), 0
        )

    def test_a_rule_that_is_commented_out_builds_nothing(self, edit):
        line = edit(lambda lines: None)["PP", 3, 6].rule
        found = edit(lambda lines: lines.__setitem__(line - 1, f"# {lines[line - 1]}"), 100)
        assert line not in {span.rule for span in found.values()}


def test_spellings_match_alike_and_come_out_as_typed(write_rules):
    parser = Parser(write_rules("-LRB- N[word=café] -> X"))
    for sentence in (
        [("(", "("), (unicodedata.normalize("NFD", "CAFÉ"), "N")],
        [("-LRB-", "-LRB-"), ("café", "N")],
    ):
        assert parser.parse(sentence).tokens() == sentence
        assert list(spans(parser, sentence)) == [("X", 0, 2)]


def test_an_empty_sentence_keeps_its_place(sample_rules):
    trees = Parser(sample_rules).parse_many([[], GARDEN, [], GARDEN])
    assert [len(tree.tokens()) for tree in trees] == [0, 7, 0, 7]


@pytest.mark.parametrize("sentence", [[GARDEN], [(" ", "NN")], "The dog", ["The", "dog"]])
def test_a_sentence_of_the_wrong_shape(sample_rules, sentence):
    with pytest.raises(PartparseError, match=r"list of \(word, tag\) pairs"):
        Parser(sample_rules).parse(sentence)


@pytest.mark.parametrize(
    ("tags", "hint"), [("dt nn", "letter case"), ("DET NOUN", "another tag set")]
)
def test_unknown_tags_are_named_once(sample_rules, caplog, tags, hint):
    parser = Parser(sample_rules)
    for _ in range(2):
        parser.parse(tree(tags).tokens())
    (message,) = caplog.messages
    assert hint in message and message.endswith(tags)


def test_a_parser_can_be_pickled_and_shared_between_threads(sample_rules):
    parser = Parser(sample_rules, theta=30)
    expected = [tree.spans() for tree in parser.parse_many(SENTENCES)]
    copy = pickle.loads(pickle.dumps(parser))
    with ThreadPoolExecutor(4) as pool:
        assert [tree.spans() for tree in pool.map(copy.parse, SENTENCES * 20)] == expected * 20


def test_forgetting_spellings_changes_nothing(sample_rules, monkeypatch):
    monkeypatch.setattr("partparse.parsing.inputs._MAX_SPELLINGS", 40)
    parser, lines = Parser(sample_rules), SAMPLE.read_bytes().splitlines(keepends=True)
    printed = [parser._runner.parse_text(line, split_slash).decode() for line in lines]
    assert printed == [f"{tree}\n" for tree in parser.parse_many(SENTENCES)]


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("She/PRP went/VBD to/IN the/DT shop/NN ./.", ("PP", 2, 5)),
        ("She/PRP went/VBD to/TO the/DT shop/NN ./.", ("PP", 2, 5)),
        ("A/DT well/RB -/HYPH known/VBN poet/NN died/VBD ./.", ("NP", 0, 5)),
        ("A/DT well-known/JJ poet/NN died/VBD ./.", ("NP", 0, 3)),
    ],
)
def test_english_takes_new_and_old_penn_tags(text, phrase):
    assert phrase in spans(Parser(), tree(text).tokens())


def test_without_a_compiler_the_results_are_the_same(tmp_path):
    ignored = shutil.ignore_patterns("*.so", "*.pyd", "data")
    shutil.copytree(CHECKOUT / "partparse", tmp_path / "partparse", ignore=ignored)

    def run(*arguments):
        command = [sys.executable, "-m", "partparse", *map(str, arguments)]
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, check=True
        )
        assert done.stderr.count(b"much slower") == 1
        return done.stdout.decode()

    trees = list(partparse.read_trees(CHECKOUT / "treebank/news.mrg"))[:12]
    (tmp_path / "few.mrg").write_text("".join(f"{tree}\n" for tree in trees), "utf-8")
    run("learn", "few.mrg", "-θ", 30, "--jobs", 1)
    compiled = Parser(partparse.learn(trees, 30))
    assert run("parse", SAMPLE).splitlines() == list(map(str, compiled.parse_many(SENTENCES)))
