import json
import subprocess
import sys
from subprocess import PIPE

import nltk
import pytest
from click.testing import CliRunner

from partparse import InputError
from partparse.cli import partparse
from partparse.cli.parse import command
from tests.conftest import CHECKOUT

SAMPLE = (CHECKOUT / "tests/data/sample.txt").read_text("utf-8")
RULES = "theta 11\nDT NN -> NP {99 of 100, error 1%}\nVBD NP -> VP {6 of 10, error 40%}"
LINE = "saw/VBD a/DT cat/NN\n"
PARSED = "(TOP (VBD saw) (NP (DT a) (NN cat)))\n"


@pytest.fixture
def rules(write_rules):
    return write_rules(RULES)


def parse(*arguments, input=LINE):
    return CliRunner().invoke(command, list(map(str, arguments)), input)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("", PARSED),
        ("-θ 40", "(TOP (VP (VBD saw) (NP (DT a) (NN cat))))\n"),
        ("--theta 0.5", "(TOP (VBD saw) (DT a) (NN cat))\n"),
        ("--format iob", "saw VBD O\na DT B-NP\ncat NN I-NP\n\n"),
    ],
)
def test_output(rules, arguments, expected):
    assert parse("--rules", rules, *arguments.split()).stdout == expected


def test_json_has_confidence_rule_and_the_dissolved_guess(rules):
    record = json.loads(parse("--rules", rules, "--format", "json").stdout)
    assert [(s["label"], s["confidence"], s["rule"]) for s in record["spans"]] == [("NP", 0.99, 3)]
    assert [(s["label"], s["start"], s["end"]) for s in record["dissolved"]] == [("VP", 0, 3)]


@pytest.mark.parametrize(
    "text", ["saw_VBD a_DT cat_NN", "saw\tVBD\na\tDT\ncat\tNN\n", f"\n\t{LINE}  \n", PARSED]
)
def test_every_input_format_gives_the_same_tree(rules, text):
    assert parse("--rules", rules, input=text).stdout == PARSED


def test_awkward_tokens_read_back_in_nltk(rules):
    output = parse(
        "--rules", rules, input="(/( cat(s)/NNS 1/2/CD //SYM a\\/NN " + "long" * 99 + "/X"
    ).stdout
    assert nltk.Tree.fromstring(output).leaves() == [
        "-LRB-",
        "cat-LRB-s-RRB-",
        "1/2",
        "/",
        "a\\",
        "long" * 99,
    ]


@pytest.mark.parametrize("options", ["", "--jobs 2", "--format json"])
def test_a_token_without_a_tag_ends_the_output_at_its_line(rules, options):
    result = parse("--rules", rules, *options.split(), input=LINE * 5000 + "a/DT cat\n" + LINE)
    assert result.stdout.count("\n") == 5000
    assert isinstance(result.exception, InputError)
    assert result.exception.line == 5001 and "'cat' has no tag" in str(result.exception)


def test_skip_bad_goes_on(rules, caplog):
    assert (
        parse("--rules", rules, "--skip-bad", input=f"{LINE}a/DT cat\n{LINE}").stdout == PARSED * 2
    )
    assert ":2: " in caplog.text


@pytest.mark.parametrize("format", ["brackets", "json"])
def test_jobs_do_not_change_the_output(sample_rules, format):
    one, two = (
        parse("-r", sample_rules, "--format", format, "-j", n, input=SAMPLE * 100) for n in (1, 2)
    )
    assert one.stdout == two.stdout
    assert one.stdout.count("\n") == SAMPLE.count("\n") * 100


@pytest.mark.parametrize("options", [["--jobs", 2], ["--scheduler", "unused"]])
def test_svg_says_that_it_works_on_one_core(rules, options, caplog):
    expected = parse("-r", rules, "--format", "svg").stdout
    assert "<svg" in expected and "one core" not in caplog.text
    assert parse("-r", rules, "--format", "svg", *options).stdout == expected
    assert "ignores --jobs and --scheduler" in caplog.text


def test_the_default_rules_and_the_fallback_to_english(rules, tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    caplog.set_level("INFO", "partparse")
    assert parse().stdout == parse("--rules", "english").stdout
    assert len(caplog.messages) == 1 and "english" in caplog.text
    (tmp_path / "rules").mkdir()
    (tmp_path / "rules/grammar.rules").write_text(rules.read_text().replace("NP", "MINE"))
    assert "MINE" in parse().stdout


def test_encoding_also_serves_a_rule_file(tmp_path):
    (tmp_path / "x").write_text("partparse rules 1\nN[word=σπίτι] -> NP\nend\n", "cp1253")
    result = parse("-r", tmp_path / "x", "--encoding", "cp1253", input="σπίτι/N".encode("cp1253"))
    assert result.stdout == "(TOP (NP (N σπίτι)))\n"
    for verb in (["explain"], ["rules", "--label", "NP"]):
        arguments = [*verb, "-r", str(tmp_path / "x"), "--encoding", "cp1253"]
        assert (
            "N[word=σπίτι]"
            in CliRunner().invoke(partparse, arguments, input="σπίτι/N".encode("cp1253")).stdout
        )


def test_an_output_file_appears_whole_and_a_rerun_skips_it(rules, tmp_path):
    (tmp_path / "in/deep").mkdir(parents=True)
    (tmp_path / "in/a.txt").write_text(LINE)
    (tmp_path / "in/deep/b.txt").write_text(LINE + "a/DT cat\n")
    arguments = [tmp_path / "in", "--rules", rules, "-o", tmp_path / "out", "--skip-done"]

    def outputs():
        return {
            path.name: path.read_text() for path in (tmp_path / "out").rglob("*") if path.is_file()
        }

    assert isinstance(parse(*arguments).exception, InputError)
    assert outputs() == {"a.mrg": PARSED}
    (tmp_path / "out/a.mrg").write_text("left alone")
    (tmp_path / "in/deep/b.txt").write_text(LINE)
    assert parse(*arguments).exit_code == 0
    assert outputs() == {"a.mrg": "left alone", "b.mrg": PARSED}


@pytest.mark.parametrize("names", [["a.txt", "a.pos"], ["out/a.mrg"]])
def test_no_output_overwrites_another_or_an_input(rules, tmp_path, names):
    (tmp_path / "out").mkdir()
    for name in names:
        (tmp_path / name).write_text(LINE)
    result = parse(*(tmp_path / name for name in names), "-r", rules, "-o", tmp_path / "out")
    assert "rename it" in str(result.exception)


def test_each_line_of_a_pipe_is_answered_at_once(rules):
    arguments = [sys.executable, "-m", "partparse", "parse", "--rules", rules]
    with subprocess.Popen(
        arguments, cwd=CHECKOUT, stdin=PIPE, stdout=PIPE, text=True, bufsize=1
    ) as process:
        for _ in range(2):
            process.stdin.write(LINE)
            assert process.stdout.readline() == PARSED


def test_parsing_imports_nothing_heavy(rules):
    arguments = [sys.executable, "-X", "importtime", "-m", "partparse", "parse", "-r", rules]
    done = subprocess.run(arguments, cwd=CHECKOUT, input=LINE, capture_output=True, text=True)
    imported = {line.split()[-1] for line in done.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"numpy", "sklearn", "nltk", "joblib", "pycrfsuite"}


@pytest.mark.parametrize("lines", [1, 10_000])
def test_tagged_text_is_checked_once_for_being_misread(rules, caplog, lines):
    result = parse("--rules", rules, input="\n" + "saw/see/VBD a/a/DT cats/cat/NNS\n" * lines)
    assert result.stdout.count("\n") == lines
    assert caplog.text.count("<stdin>:2: read as tagged, the words hold leftover markup") == 1
