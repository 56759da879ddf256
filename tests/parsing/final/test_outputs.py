"""Final rules, and labels that count as others, hold in every output."""

import csv
from pathlib import Path

import pytest
from click.testing import CliRunner

from partparse import Parser, TextParser
from partparse.cli import partparse

TEXT = "It costs $20. The team signed Garcia Wednesday. The $5 ticket was free."
FORBID = "NN.* NNP[word=wednesday] -> null"
MONEY = "$ CD{+} -> MONEY=NP"
FINAL = f"{FORBID} finally\nNP[first_word=$] -> (MONEY=NP *NP) finally"
TAGGED = "It/PRP costs/VBZ $/$ 20/CD ./.\nShe/PRP met/VBD Garcia/NNP Wednesday/NNP ./.\n"
GOLD = """(S (NP (PRP It)) (VP (VBZ costs) (NP ($ $) (CD 20))) (. .))
(S (NP (PRP She)) (VP (VBD met) (NP (NNP Garcia)) (NP (NNP Wednesday))) (. .))
"""


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(rules, command, text=TEXT):
    Path("my.rules").write_text(rules)
    Path("input").write_text(text)
    arguments = [*command.split(), "input", "--rules", "english", "--extra-rules", "my.rules"]
    result = CliRunner().invoke(partparse, arguments)
    assert result.exit_code == 0, result.output
    return result.stdout


def column(name, table):
    return [row[name] for row in csv.DictReader(table.splitlines(), delimiter="\t")]


@pytest.mark.parametrize("rules", [MONEY, FINAL])
@pytest.mark.parametrize("text", [TEXT, TAGGED])
def test_a_label_is_found_as_the_one_that_it_counts_as(rules, text):
    assert column("label", run(rules, "phrases --label NP", text))[:2] == ["NP", "MONEY"]
    assert set(column("label", run(rules, "phrases --label MONEY", text))) == {"MONEY"}
    assert "MONEY" not in run(rules, "phrases --label VP", text)


def test_a_phrase_around_it_is_no_base_phrase():
    Path("my.rules").write_text(MONEY)
    parser = TextParser("english", extra_rules="my.rules")
    text = "It took $20 of the money."
    assert "$20 of the money" in [phrase.text for phrase in parser.parse(text).phrases("NP")]
    base = [phrase.text for phrase in parser.parse(text).phrases("NP", base=True)]
    assert base == column("text", run(MONEY, "phrases --label NP --base", text))
    assert base == ["It", "$20", "the money"]


def test_chunks_and_clauses_take_it_for_a_noun_phrase():
    assert column("text", run(MONEY, "chunks"))[-1] == "The $5 ticket"
    person = "NP[word=smith] -> (PERSON=NP *NP) finally"
    assert column("object", run(person, "clauses", "We met John Smith.")) == ["John Smith"]


@pytest.mark.parametrize("text", [TEXT, TAGGED])
@pytest.mark.parametrize("command", ["phrases --label NP", "chunks", "terms"])
def test_a_removed_phrase_has_no_row(command, text):
    assert "garcia wednesday" in run(MONEY, command, text).lower()
    assert "garcia wednesday" not in run(FINAL, command, text).lower()


def test_a_removed_phrase_is_no_chunk_in_python():
    Path("my.rules").write_text(FINAL)
    chunks = TextParser("english", extra_rules="my.rules").parse(TEXT).chunks()
    assert [chunk.text for chunk in chunks] == ["It", "The team", "The $5 ticket"]
    tokens = [field.rsplit("/", 1) for field in TAGGED.splitlines()[1].split()]
    parse = Parser("english", extra_rules="my.rules").parse(map(tuple, tokens))
    assert [chunk.text for chunk in parse.chunks()] == ["She"]


def test_the_spacy_component():
    spacy = pytest.importorskip("spacy")
    Path("my.rules").write_text(FINAL)
    nlp = spacy.blank("en")
    nlp.add_pipe("partparse", config={"extra_rules": "my.rules", "label": "NP"})
    doc = nlp(TEXT)
    assert [span.label_ for span in doc.spans["partparse"]] == ["NP", "MONEY", "NP", "NP"]
    assert [span.text for span in doc.noun_chunks] == ["It", "The team", "The $5 ticket"]


def test_scores():
    assert "1 mended, 0 broken" in run(FINAL, "diff", GOLD).split("sentences changed")[1]
    relabelled = run(MONEY, "diff", GOLD)
    assert "MONEY is scored as NP" in relabelled and "+ broken" not in relabelled
    assert "MONEY" in run(FINAL, "eval", GOLD)


def test_a_rule_is_listed_under_the_label_that_it_counts_as():
    Path("my.rules").write_text(MONEY)
    arguments = ["rules", "--rules", "english", "--extra-rules", "my.rules", "--label", "NP"]
    assert CliRunner().invoke(partparse, arguments).stdout.startswith("my.rules:1")


def test_a_null_rule_that_another_rule_gets_around_is_told_to_be_final():
    report = run(FORBID, "explain --raw --rule my.rules:1")
    assert "built [NP Garcia Wednesday] from" in report and "kept apart" not in report
    assert report.endswith("whichever rule builds it, end it with `finally`.\n")
