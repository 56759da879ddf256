import json
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from partparse import Tree
from partparse.cli.eval import command

GOLD = "(ROOT (S (NP-SBJ (NN rain)) (VP (VBD fell) (ADVP (RB hard))) (. .)))\n"
TEST = "(TOP (NP (NN rain)) (VBD fell) (PRT (RB hard)) (. .))\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("gold").write_text(GOLD)
    Path("test").write_text(TEST)


def run(arguments, input=None):
    return CliRunner().invoke(command, arguments.split(), input, catch_exceptions=False)


def scores(arguments, input=None):
    return json.loads(run(f"{arguments} --json", input).stdout)


def test_the_table_has_totals_labels_and_settings():
    lines = [" ".join(line.split()) for line in run("gold test").stdout.splitlines()]
    assert lines[:2] == [
        "precision recall F1 F0.4 matched gold test",
        "all brackets 100.00 50.00 66.67 87.88 2 4 2",
    ]
    assert "VP 0.00 0.00 0.00 0.00 0 1 0" in lines
    assert {"complete trees 0.00%", "params default", "equal labels ADVP=PRT"} <= set(lines)


def test_json_from_standard_input():
    result = scores("gold - --beta 1", TEST)
    assert (result["precision"], result["recall"]) == (100, 50)
    assert result["f1"] == result["f_beta"] == pytest.approx(200 / 3)
    assert result["labels"]["NP"]["matched"] == 1


def test_a_parameter_file_replaces_the_defaults():
    Path("strict.prm").write_text("LABELED 1\n")
    result = scores("gold test --params strict.prm")
    assert (result["precision"], result["words"]) == (50, 4)
    assert result["settings"]["params"] == "strict.prm"


def test_reading_options_apply_to_both_files():
    assert scores("gold test --keep-function-tags")["matched"] == 1
    result = scores("gold test --drop-label NP")
    assert (result["gold"], result["test"]) == (3, 1)


def test_a_skipped_parse_costs_recall():
    Path("gold").write_text(GOLD * 3)
    Path("test").write_text(TEST + "(TOP (NP (NN rain) fell))\n" + TEST)
    result = scores("gold test --skip-bad")
    assert (result["failed"], result["matched"], result["gold"]) == (1, 4, 12)


def test_without_test_the_grammar_parses_the_gold_tokens(monkeypatch):
    class OneClause:
        def __init__(self, rules, theta):
            self.theta = theta
            self.tables = SimpleNamespace(projection=None, upos=None)

        def read_options(self, options):
            return options

        def parse_many(self, sentences):
            return (Tree("TOP", [Tree("S", tokens)]) for tokens in sentences)

    monkeypatch.setattr("partparse.cli.retag.chosen_runner", OneClause)
    result = scores("gold --rules x.rules -θ 11")
    assert (result["precision"], result["recall"], result["complete_trees"]) == (100, 25, 100)
    assert (result["settings"]["rules"], result["settings"]["theta"]) == ("x.rules", 11)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("gold test --rules x", "parsed already"),
        ("gold test -θ 5", "parsed already"),
        ("- -", "standard input"),
        ("gold test --beta nan", "finite"),
        ("gold test --beta -1", "range"),
    ],
)
def test_wrong_command_lines(arguments, cause):
    result = run(arguments)
    assert result.exit_code == 2
    assert cause in result.stderr


def test_the_script_is_the_same_command():
    script = Path(__file__).parents[2] / "scripts" / "parseval.py"
    output = subprocess.check_output([sys.executable, script, "gold", "test"], text=True)
    assert output == run("gold test").stdout
