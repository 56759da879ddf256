"""No command writes over what it reads, and descriptors are written to as they are."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

import partparse
from partparse import InputError
from partparse.cli import partparse as group
from partparse.cli.guard import GuardedCommand
from tests.conftest import CHECKOUT

TREE = "(TOP (S (NP (DT The) (NN dog)) (VP (VBD ran)) (. .)))\n"

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs links, a shell and /dev/fd")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, sample_rules):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(CHECKOUT), prepend=os.pathsep)
    for name in ("tb/deep/a.mrg", "x.mrg", "other", "my.tagger", "out/x.mrg"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(TREE)
    Path("rules").mkdir()
    for name in ("my.rules", "rules/grammar.rules"):
        shutil.copy(sample_rules, name)
    os.symlink("x.mrg", "soft")
    os.link("x.mrg", "hard")
    os.symlink("../other", "tb/link.mrg")
    shutil.make_archive("tb", "zip", "tb")


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def run(line):
    return CliRunner().invoke(group, line.split(), catch_exceptions=False)


def shell(line):
    script = f'partparse() {{ "$0" -m partparse "$@"; }}; {line}'
    command = ["sh", "-c", script, sys.executable]
    return subprocess.run(command, capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize(
    "line",
    [
        "convert x.mrg -o ./x.mrg",
        "convert x.mrg -o soft",
        "convert soft -o x.mrg",
        "convert x.mrg -o hard",
        "convert tb -o other",
        "convert tb.zip -o tb.zip",
        "learn tb -o tb/deep/a.mrg",
        "learn x.mrg --silver tb -o tb/deep/a.mrg",
        "learn x.mrg --tagger --tagged other -o other",
        "learn x.mrg --heads other -o other",
        "learn my.tagger --tagger -o my.rules",
        "learn x.mrg --tagger --silver my.tagger -o my.rules",
        "report tb -o tb/deep/a.mrg",
        "report x.mrg -o rules/grammar.rules",
        "report x.mrg -r my.rules -o my.rules",
        "report x.mrg -r my.rules --retag -o my.tagger",
        "report x.mrg --retag --tagger other -o other",
        "report x.mrg --params other -o other",
        "report x.mrg --extra-rules other -o other",
        "parse hard x.mrg -o .",
        "parse x.mrg --extra-rules out/x.mrg -o out",
        "parse x.mrg --raw --tagger out/x.mrg -o out",
        "spell fix x.mrg --personal other -o other",
        "spell fix x.mrg --lexicon tb -o other",
        "spell fix x.mrg --model other -o other",
        "spell fix x.mrg -r my.rules -o my.tagger",
        "spell learn tb -o other",
        "spell learn --pairs other -o other",
        "spell learn x.mrg --model other -o other",
    ],
)
def test_an_output_that_is_read_is_refused(line):
    before = contents()
    with pytest.raises(InputError, match="this is an input file"):
        run(line)
    assert contents() == before


@pytest.mark.parametrize(
    "line",
    [
        "convert -o x.mrg < x.mrg",
        "convert /dev/stdin -o x.mrg < x.mrg",
        "convert x.mrg >> x.mrg",
        "convert x.mrg -o /dev/fd/3 3>> hard",
        "parse tb >> other",
        "diff x.mrg --against my.rules >> my.rules",
        "spell fix x.mrg -o /dev/stdout >> x.mrg",
    ],
)
def test_a_redirection_is_seen_through(line):
    before = contents()
    result = shell(f"partparse {line}")
    assert (result.returncode, "this is an input file" in result.stderr) == (1, True)
    assert contents() == before


def test_an_input_that_the_shell_emptied_is_named():
    assert "x.mrg, and `>` has emptied it" in shell("partparse parse x.mrg > x.mrg").stderr


def test_new_output_in_the_input_folder_is_not_read():
    assert shell("partparse convert tb > tb/z.mrg").returncode == 0
    assert Path("tb/z.mrg").read_text() == TREE * 2


@pytest.mark.parametrize(
    "line", ["learn tb -j 1 --heads penn -o penn", "parse tb -o tb/parsed", "convert tb -o tb/.all"]
)
def test_earlier_output_is_replaced(line):
    assert run(line).exit_code == 0
    first = contents()
    assert run(line).exit_code == 0
    assert contents() == first


@pytest.mark.parametrize("output", ["x.mrg/new", "tb.zip/a.mrg", "/dev/fd/987", "loop", "tb"])
def test_an_output_that_cannot_be_written_is_refused_before_any_reading(output):
    os.symlink("loop", "loop")
    with pytest.raises(InputError, match="cannot write there"):
        run(f"spell learn missing -o {output}")


def test_descriptors_keep_what_their_file_held():
    os.symlink("/dev/stdout", "linked")
    outputs = ["/dev/stdout", "/dev/stderr 2>&1", "/dev/fd/7 7>&1", "linked"]
    outputs += ["/proc/self/fd/1"] * os.path.exists("/proc/self/fd")
    lines = "".join(f"partparse convert x.mrg -o {output}; " for output in outputs)
    shell(f"{{ echo start; {lines} }} > log; partparse convert x.mrg -o /dev/stdout >> log")
    assert Path("log").read_text() == "start\n" + TREE * (len(outputs) + 1)


def test_rules_on_standard_output_are_a_rule_file():
    result = shell("partparse learn tb -j 1 -o /dev/stdout > new.rules")
    assert "written to" in result.stderr
    assert Path("new.rules").read_text().endswith("\nend\n")


def test_learn_tagger_spares_its_treebank():
    for treebank in ("tb", Path("tb").rglob("*.mrg")):
        with pytest.raises(InputError, match="this is an input file"):
            partparse.learn_tagger(treebank, "other")
    assert Path("other").read_text() == TREE


def leaves(command):
    if not isinstance(command, click.Group):
        return [command]
    names = command.list_commands(None)
    return [leaf for name in names for leaf in leaves(command.get_command(None, name))]


def test_every_command_is_guarded():
    assert [
        command.name for command in leaves(group) if not isinstance(command, GuardedCommand)
    ] == []
