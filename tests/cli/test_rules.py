import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from partparse.cli.rules import command

RULES = """partparse rules 1
tags V P NN NNS
class N+ NN NNS
V/P | N+ | -> NP  {9 of 10, error 2%}
P[word=Of] NP -> PP  {9 of 10, error 4%}
P NP -> PP  {9 of 10, error 6%}
NP PP[first_word=of/with] -> NP  {7 of 10, error 15%}
NP PP -> null  {7 of 10, error 15%}
NP PP[first_word=at] -> NP  {7 of 10, error 15%}
NNS V -> (S (NP NNS) V)  {1 of 10, error 90%}
tiers 20
end
"""
GOLD = "(S (NNS we) (VP (V saw) (NP (NN it)) (PP (P with) (NP (NN glee)))))\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("r").write_text(RULES)
    Path("gold").write_text(GOLD * 2)


def run(*arguments):
    return CliRunner().invoke(command, ["-r", "r", *arguments], catch_exceptions=False)


def lines(*arguments):
    return [int(line) for line in re.findall(r"\br:(\d+) ", run(*arguments).stdout)]


def test_the_summary():
    output = " ".join(run().stdout.split())
    assert "rules 7, of which 1 null and 0 added or trusted groups 4" in output
    assert "NP 4 0 3 PP 2 0 1 S 1 0 1" in output
    assert "Rules that can never fire: 1 r:9 " in output


@pytest.mark.parametrize(
    ("arguments", "found"),
    [
        (["--label", "PP"], [5, 6]),
        (["--label", "NP"], [4, 7, 9, 10]),
        (["--word", "OF"], [5, 7]),
        (["--substring", "NP PP"], [7, 8, 9]),
        (["--substring", "NN"], [4]),
        (["--word", "of", "--label", "NP"], [7]),
        (["--word", "cat"], []),
        (["--dead"], [9]),
        (["--dead", "--label", "PP"], []),
    ],
)
def test_finding_rules(arguments, found):
    assert lines(*arguments) == found


def test_the_ranking():
    output = " ".join(run("gold", "-θ", "20").stdout.split())
    assert "Wrong brackets at θ = 20: 2, caused by 1 rule" in output
    assert "2 0 2 r:7 | NP PP[first_word=of/with] |" in output
    assert "[NP it with glee] in sentence 1" in output
    assert "crossing bracket: 2, caused by 1 rule" in output
    assert "blocks [VP saw it with glee] in sentence 1" in output


def test_the_worst_rule_comes_first():
    Path("gold").write_text(GOLD + "(PP (P with) (ADVP (NN glee)))\n" * 2)
    assert lines("gold", "-θ", "20") == [4, 7, 10, 9]  # wrong, wrong, blocking, dead
    assert lines("gold", "-θ", "20", "--top", "1") == [4, 10, 9]
    assert lines("gold", "--word", "with") == [7]


@pytest.mark.parametrize(
    "arguments",
    [["my.rules"], ["english"], ["-θ", "5"], ["gold", "--dead"], ["--label", ""], ["--top", "0"]],
    ids=" ".join,
)
def test_wrong_usage(arguments):
    assert run(*arguments).exit_code == 2


def test_a_grammar_without_rules():
    Path("r").write_text("partparse rules 1\nend\n")
    assert "none found" in run().stdout
    assert "with nothing dissolved: none" in run("gold").stdout


def test_the_summary_describes_the_guide():
    output = run("-r", str(Path(__file__).parents[1] / "data/v2/grammar.rules")).stdout
    assert re.search(r"^guide +1 layer of \d+ units, [\d,]+ weights; knows", output, re.MULTILINE)


def test_it_opens_with_the_busiest_rules_in_words():
    Path("r").write_text(
        "partparse rules 3\n"
        "| IN NP | <edge> -> PP  {sure, error 1%, used 31, right 30}  # e.g. sat [on it]\n"
        "NP PP -> NP  {open, share 40%, used 90, right 70}\n"
        "NP NP -> NP  {open, share 1%, used 9, right 0}\nend\n"
    )
    page = [" ".join(line.split()) for line in run().stdout.partition("\nfile")[0].splitlines()]
    assert page[0] == "The 2 rules that do most of the work, with 100% of the right steps."
    assert page[4:] == [
        "NP 70.0% 3 A noun phrase and a prepositional phrase can form a noun phrase.",
        "PP 30.0% 2 At the end of the sentence, a preposition and a noun phrase form a "
        "prepositional phrase, as in “sat [on it]”.",
    ]


def test_a_file_without_examples_gets_stock_ones():
    page = run("-r", "english").stdout.partition("\nfile")[0]
    assert len(page.splitlines()) < 40 and page.count(", as in “") > 20
