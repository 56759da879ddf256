import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from partparse.cli import partparse

CHECKOUT = Path(__file__).parents[2]
EXTRA = ("jellyfish", "rapidfuzz", "spellchecker", "spylls", "symspellpy")


def run(arguments, input="", status=0):
    result = CliRunner().invoke(partparse, arguments.split(), input, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.stdout


def run_without_extra(arguments, input="", blocked=EXTRA):
    code = f"import sys; sys.modules.update(dict.fromkeys({blocked})); import partparse.__main__"
    command = [sys.executable, "-c", code, *arguments.split()]
    return subprocess.run(command, input=input, capture_output=True, text=True, cwd=CHECKOUT)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("words").write_text("Haus 90\nMaus 5\nlaufen 20\n")


def test_suggest_answers_line_for_line():
    lines = run("spell suggest -n 3", "recieve\n\nBmp7\n").split("\n")
    assert lines[0].split("\t")[:2] == ["recieve", "receive"]
    assert (lines[0].count("\t"), lines[1:]) == (3, ["", "Bmp7", ""])


def test_suggest_from_a_lexicon_and_a_personal_list():
    Path("mine").write_text("kaufen\n")
    output = run("spell suggest -l words -p mine --matcher edit -n 2", "raus\nkauffen\n")
    assert output == "raus\tHaus\tMaus\nkauffen\tkaufen\tlaufen\n"


def test_fix_marks():
    assert run("spell fix --mark", "Open teh door.") == "Open #teh(the) door."


def test_fix_in_place_with_a_personal_list():
    Path("text").write_bytes(b"\xef\xbb\xbfI recieve teh letters.\r\n")
    Path("mine").write_text("recieve\n")
    assert run("spell fix text -o text --personal mine") == ""
    assert Path("text").read_bytes() == b"\xef\xbb\xbfI recieve the letters.\r\n"


def test_eval():
    output = run("spell eval - -l words -m uniform", "raus\tMaus\nlaufn\tlaufen\n")
    figures = dict(re.split("  +", line) for line in output.splitlines())
    assert figures == {
        "matcher": "channel",
        "misspellings": "2",
        "top-1": "50.0",
        **{f"top-{cutoff}": "100.0" for cutoff in (5, 10, 25, 50)},
        "mean average precision": "75.0",
    }


def test_a_learned_model_changes_the_ranking():
    Path("pairs").write_text("raus\tMaus\n" * 30)
    Path("log").write_text("laufen Haus laufn\n")
    run("spell learn log --pairs pairs -l words -o my.spelling")
    assert "\nm -> r: " in Path("my.spelling").read_text()
    assert run("spell suggest -n 1 -l words -m uniform", "raus") == "raus\tHaus\n"
    assert run("spell suggest -n 1 -l words -m my.spelling", "raus") == "raus\tMaus\n"


def test_learn_needs_something_to_learn_from():
    run("spell learn -o my.spelling", status=2)
    assert not Path("my.spelling").exists()


def test_parse_takes_the_corrected_text_and_json_keeps_the_original():
    typed, clean = "Teh comittee met in teh morning.", "The committee met in the morning."
    assert run("parse --raw --fix-spelling", typed) == run("parse --raw", clean)
    tokens = json.loads(run("parse --raw --fix-spelling --format json", typed))["tokens"]
    assert [typed[t["start_char"] : t["end_char"]] for t in tokens] == [t["word"] for t in tokens]
    assert (tokens[1]["word"], tokens[1]["form"]) == ("comittee", "committee")


def test_help_needs_no_extra():
    done = run_without_extra("--help")
    assert done.returncode == 0
    assert "spell" in done.stdout


@pytest.mark.parametrize("arguments", ["spell suggest", "parse --raw --fix-spelling"])
def test_without_the_extra_it_says_what_to_install(arguments):
    done = run_without_extra(arguments, "teh\n")
    assert (done.returncode, done.stdout) == (1, "")
    assert "partparse[spell]" in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(("arguments", "text"), [("parse", "Rain/NN"), ("parse --raw", "Rain")])
def test_the_core_never_imports_spelling(arguments, text):
    done = run_without_extra(arguments, text, blocked=(*EXTRA, "partparse.spelling"))
    assert done.returncode == 0, done.stderr
    assert "Rain" in done.stdout
