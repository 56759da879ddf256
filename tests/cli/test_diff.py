import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from partparse.cli import partparse
from tests.conftest import CHECKOUT

RULES = """partparse rules 1
| N | -> NP  {9 of 10, error 2%}
P NP -> PP  {9 of 10, error 4%}
NP PP -> NP  {7 of 10, error 15%}
V NP -> VP  {7 of 10, error 30%}
VP PP -> (VP *VP PP)  {7 of 10, error 30%}
tiers 10 20
end
"""
GOLD = """(VP (V saw) (NP (N it)) (PP (P with) (NP (N glee))))
(VP (V ate) (NP (NP (N rice)) (PP (P with) (NP (N beans)))))
(VP (V ate) (NP (N rice)))
"""
SAMPLE, GUIDED = (
    str(CHECKOUT / "tests/data" / name) for name in ("sample.mrg", "v2/grammar.rules")
)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("r").write_text(RULES)
    Path("gold").write_text(GOLD)
    Path("x").write_text("# mine\nNP PP[first_word=with] -> null\n")


def run(*arguments, input=None):
    return CliRunner().invoke(partparse, arguments, input, catch_exceptions=False)


def test_the_whole_difference():
    assert run("diff", "gold", "-r", "r", "--extra-rules", "x").stdout == (
        "x:2  | NP PP[first_word=with] | -> null\n"
        "  A noun phrase and a prepositional phrase beginning with “with” form no phrase.\n"
        "  0 gained, 2 lost; 1 mended, 1 broken\n"
        "  - mended  sentence 1: saw [NP it with glee]\n"
        "  - broken  sentence 2: ate [NP rice with beans]\n"
        "\n"
        "2 of 3 sentences changed: 0 gained, 2 lost; 1 mended, 1 broken\n"
        "           before   after  change\n"
        "precision   91.67  100.00   +8.33\n"
        "recall     100.00   90.91   -9.09\n"
        "F1          95.65   95.24   -0.41\n"
    )


def test_tagged_text_has_no_verdicts_and_a_change_has_a_wake():
    Path("x").write_text("N P N -> (NAME=NAME N P N)")
    output = run("diff", "-r", "r", "--extra-rules", "x", input="saw/V it/N with/P glee/N").stdout
    assert "  +  sentence 1: saw [NAME it with glee]\n" in output
    assert "  -  sentence 1: [VP saw it with glee]  (in its wake)\n" in output
    assert output.startswith("x:1 ") and output.endswith("changed: 1 gained, 5 lost\n")


def test_a_rule_that_the_second_grammar_lacks_is_responsible():
    Path("s").write_text(RULES.replace("NP PP -> NP  {7 of 10, error 15%}\n", ""))
    output = run("diff", "gold", "-r", "r", "--against", "s").stdout
    assert output.startswith("r:4  | NP PP | -> (NP NP PP)  # only in the first grammar\n")
    assert run("diff", "gold", "-r", "r", "--against", "r").stdout.startswith("0 of 3 sentences")


@pytest.mark.parametrize("grammar", [("-r", GUIDED), ("-r", "english", "--retag")])
def test_the_figures_are_those_of_eval(grammar):
    Path("x").write_text("DT JJ{*} NN -> NP\nNP PP -> null")
    output = run("diff", SAMPLE, *grammar, "--extra-rules", "x", "--all").stdout
    scores = [
        json.loads(run("eval", SAMPLE, *grammar, *extra, "--json").stdout)
        for extra in ((), ("--extra-rules", "x"))
    ]
    for name in ("precision", "recall"):
        assert re.search(rf"{name} +{scores[0][name]:.2f} +{scores[1][name]:.2f}", output)
    change = output.count("  + mended") - output.count("  - broken")
    assert change == scores[1]["matched"] - scores[0]["matched"]
    assert set(re.findall(r"^(\S+:\d+) ", output, re.MULTILINE)) <= {"x:1", "x:2"}


def test_raw_text():
    Path("x").write_text("DT NN[word=cat] -> PET=NP")
    output = run("diff", "--raw", "-r", "english", "--extra-rules", "x", input="I don't see a cat.")
    assert "see [PET a cat] ." in output.stdout


@pytest.mark.parametrize(
    "arguments", [("diff", "gold", "-r", "r"), ("eval", "gold", "gold", "--extra-rules", "x")]
)
def test_wrong_usage(arguments):
    assert run(*arguments).exit_code == 2


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("parse gold", "(MINE (V ate))"),
        (
            "parse gold --jobs 2 --format json",
            '"rule": 2, "underspecified": false, "rule_file": "x"',
        ),
        ("explain gold", "x:2  | V[word=ate] | -> (MINE V)"),
        ("eval gold", "MINE"),
        ("sweep gold", "78.57"),
        ("rules --label MINE", "x:2 "),
        ("rules gold", "A V headed by “ate” forms a MINE, as in “ate”."),
        ("report gold -o -", '"place":"x:2"'),
    ],
)
def test_every_command_takes_extra_rules(arguments, expected):
    Path("x").write_text("\nV[word=ate] -> MINE")
    assert expected in run(*arguments.split(), "-r", "r", "--extra-rules", "x").stdout


def test_a_label_is_scored_as_the_one_that_it_counts_as():
    Path("x").write_text("N[word=rice] -> FOOD=NP\n")
    output = run("diff", "gold", "-r", "r", "--extra-rules", "x").stdout
    assert "~  sentence 3: ate [FOOD rice]  (was NP)" in output
    assert "0 gained, 0 lost, 2 relabelled\n" in output and "broken" not in output
    assert re.search(r"^F1 .* \+0.00$", output, re.MULTILINE)
    assert output.endswith("FOOD is scored as NP, which it counts as.\n")
    Path("gold").write_text("(VP (V ate) (FOOD (N rice)))")
    assert "2 mended, 0 broken" in run("diff", "gold", "-r", "r", "--extra-rules", "x").stdout


def test_a_final_rule_is_responsible_for_what_it_removes():
    Path("x").write_text("NP PP -> null finally\n")
    output = run("diff", "gold", "-r", "r", "--extra-rules", "x").stdout
    assert output.startswith("x:1 ") and "wake" not in output
    assert "0 gained, 2 lost; 1 mended, 1 broken" in output
