import json

import pytest
from click.testing import CliRunner

from partparse import Parser
from partparse.cli import partparse
from tests.conftest import CHECKOUT

NEWS = CHECKOUT / "treebank/news.mrg"
GOLD = CHECKOUT / "tests/data/sample.mrg"


def run(*arguments):
    return CliRunner().invoke(partparse, list(map(str, arguments)))


@pytest.mark.parametrize(
    ("options", "facts"),
    [
        ("-θ 11", ["sentences  50", "penn (chosen automatically)", "expect     precision"]),
        ("--precision 80", ["(for 80% precision)"]),
        ("--method classic --heads final", ["heads      final\n", "underspecified", "dropped"]),
    ],
)
def test_learn_writes_the_default_file_and_a_summary(tmp_path, monkeypatch, options, facts):
    monkeypatch.chdir(tmp_path)
    summary = run("learn", NEWS, "--jobs", 1, *options.split()).stdout
    assert all(fact in summary for fact in facts)
    assert f"θ          {Parser('rules/grammar.rules').theta:g}" in summary


@pytest.mark.parametrize("theta", ["-1", "101", "nan", "x"])
def test_theta_out_of_range_is_a_usage_error(theta):
    assert run("learn", NEWS, "--theta", theta).exit_code == 2


def test_a_failed_run_leaves_the_old_rules(tmp_path):
    (tmp_path / "bad.mrg").write_text("(S (VP")
    (tmp_path / "old.rules").write_text("old")
    assert run("learn", tmp_path / "bad.mrg", "-o", tmp_path / "old.rules").exit_code == 1
    assert (tmp_path / "old.rules").read_text() == "old"


def test_sweep_agrees_with_eval_at_every_theta(sample_rules):
    points = json.loads(run("sweep", GOLD, "-r", sample_rules, "--json").stdout)["points"]
    assert len(points) > 10
    for point in points[::3]:
        score = json.loads(
            run("eval", GOLD, "-r", sample_rules, "-θ", point["theta"], "--json").stdout
        )
        assert point == pytest.approx({**point, **{n: score[n] for n in point if n in score}})
        assert point["recall"] == score["recall"]


def test_sweep_prints_a_table(sample_rules):
    output = run("sweep", GOLD, "-r", sample_rules).stdout
    assert output.split()[:6] == ["θ", "precision", "recall", "F0.4", "F1", "complete"]
    assert "recall at 95% precision" in output


@pytest.mark.parametrize("name", partparse.list_commands(None))
def test_every_help_has_an_example(name):
    assert f"partparse {name} " in run(name, "--help").stdout.partition("Example")[2]


def test_an_edited_file_is_backed_up_and_no_other(tmp_path, caplog):
    path = tmp_path / "my.rules"

    def learn():
        assert run("learn", NEWS, "--method", "classic", "-j", 1, "-o", path).exit_code == 0
        return {backup.name: backup.read_text() for backup in tmp_path.glob("*.bak*")}

    assert learn() == learn() == {}
    edited = path.read_text() + "DT NN -> NP\n"
    path.write_text(edited)
    assert learn() == {"my.rules.bak": edited}
    assert f"kept as {path}.bak" in caplog.text
    released = (CHECKOUT / "tests/data/v1/grammar.rules").read_text()
    path.write_text(released)
    assert learn() == {"my.rules.bak": edited, "my.rules.bak2": released}
