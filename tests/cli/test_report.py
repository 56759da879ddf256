import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from partparse import InputError
from partparse.cli.report import command

RULES = "partparse rules 1\nJJ NN -> NP\nRB NN -> X\nend\n"
RIGHT, WRONG = "(NP (JJ old) (NN cat))\n", "(NP (RB very) (NN cat))\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("r").write_text(RULES)
    Path("gold").write_text(RIGHT * 7 + WRONG + RIGHT * 12)


def run(arguments):
    return CliRunner().invoke(command, f"-r r {arguments}".split(), catch_exceptions=False)


def data(arguments):
    return json.loads(re.search('json">(.*)</script>', run(f"{arguments} -o -").stdout)[1])


def test_the_page_is_one_file_and_the_same_each_time():
    assert run("gold").stdout == ""
    assert sorted(path.name for path in Path().iterdir()) == ["gold", "r", "report.html"]
    assert Path("report.html").read_text("utf-8") == run("gold -o -").stdout


@pytest.mark.parametrize(("size", "numbers"), [(0, []), (1, [8]), (3, [1, 8, 11])])
def test_the_sample_is_spread_and_has_the_worst_rules(size, numbers):
    page = data(f"gold --sample {size}")
    assert [sentence["number"] for sentence in page["sentences"]] == numbers
    assert (page["sentenceCount"], page["points"][-1]["precision"]) == (20, 95)


def test_params_change_the_scores():
    Path("prm").write_text("LABELED 0\n")
    assert data("gold --params prm")["points"][-1]["precision"] == 100


def test_retag_ignores_the_gold_tags():
    Path("gold").write_text("(NP (XX a) (XX small) (XX house))")
    page = data("gold --retag --tagger english")
    assert page["retagged"]
    assert [tag for _, tag in page["sentences"][0]["tokens"]] == ["DT", "JJ", "NN"]


def test_bad_gold_leaves_an_earlier_page():
    Path("report.html").write_text("earlier")
    Path("gold").write_text(RIGHT + "(NP (JJ old)\n")
    with pytest.raises(InputError, match="gold:2"):
        run("gold")
    assert Path("report.html").read_text() == "earlier"
