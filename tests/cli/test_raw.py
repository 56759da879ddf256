import json
import os
import shlex
import subprocess
import sys
from pathlib import Path
from subprocess import PIPE
from xml.etree import ElementTree

import click
import pytest
from click.testing import CliRunner

from partparse import InputError, PartparseError
from partparse.cli import partparse
from partparse.cli.inputs import text_options, treebank_options
from partparse.cli.raw import raw_text_options

CHECKOUT = Path(__file__).parents[2]
SAMPLE = CHECKOUT / "tests" / "data" / "sample.mrg"
PARTPARSE = [sys.executable, "-m", "partparse"]
TEXT = 'The café 😀 said "no".\nThe board met\nin Paris. It <x> rained.\n'


@pytest.fixture(scope="module")
def rules(tmp_path_factory):
    """Learned from standard input, which can be read only once."""
    path = tmp_path_factory.mktemp("raw") / "my.rules"
    run("learn - --tagger -q -j 1 -θ 50 -o", path, input=SAMPLE.read_bytes())
    return path


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.txt").write_text(TEXT, encoding="utf-8")


def invoke(command, *more, input=None):
    return CliRunner().invoke(partparse, [*shlex.split(command), *map(str, more)], input)


def run(command, *more, input=None):
    result = invoke(command, *more, input=input)
    assert result.exit_code == 0, (result.exception, result.output)
    return result.stdout


def records(command, *more, input=None):
    return list(map(json.loads, run(command, *more, "--format", "json", input=input).splitlines()))


def test_english_works_at_once():
    assert run("parse --raw", input="The committee met in Paris.") == run(
        "parse", input="The/DT committee/NN met/VBD in/IN Paris/NNP ./."
    )


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r")]
)
def test_offsets_count_decoded_characters_in_each_file(rules, encoding, newline):
    Path("b.txt").write_text(TEXT, encoding=encoding, newline=newline)
    sentences = records("parse a.txt b.txt --raw -r", rules)
    assert [(r["file"], r["line"]) for r in sentences] == [
        (file, line) for file in ("a.txt", "b.txt") for line in (1, 2, 3)
    ]
    tokens = [token for record in sentences for token in record["tokens"]]
    assert all(TEXT[t["start_char"] : t["end_char"]] == t["word"] for t in tokens)
    assert "".join(t["word"] for t in tokens) == "".join(TEXT.split()) * 2


def test_offsets_run_on_across_blocks(rules):
    text = "\n" * 65_530 + "The board\nmet."
    (record,) = records("parse --raw -r", rules, input=text)
    assert [text[t["start_char"] : t["end_char"]] for t in record["tokens"]] == [
        *("The", "board", "met", ".")
    ]


def test_json_keeps_the_typed_word_beside_the_treebanks_spelling():
    Path("t.mrg").write_text("(S (`` ``) (NP (N Rain)) ('' ''))\n")
    run("learn t.mrg --tagger -q -j 1 -o t.rules")
    (record,) = records("parse --raw -r t.rules", input='"Rain"')
    assert [(t["word"], t.get("form")) for t in record["tokens"]] == [
        *(('"', "``"), ("Rain", None), ('"', "''"))
    ]


@pytest.mark.parametrize("format", ["brackets", "json", "iob", "tree", "svg"])
def test_every_format_to_a_folder(rules, format):
    Path("b.txt").write_text("")
    expected = run(f"parse a.txt --raw --format {format} -r", rules)
    run(f"parse a.txt b.txt --raw --format {format} -o out -r", rules)
    first, second = sorted(Path("out").iterdir())
    assert "Paris" in expected and first.read_text(encoding="utf-8") == expected
    assert "Paris" not in second.read_text()


@pytest.mark.parametrize("arguments", ["a.txt a.txt --raw", "t.txt t.txt"])
def test_all_sentences_make_one_svg_document(rules, arguments):
    Path("t.txt").write_text("Paris/NNP\n</SYM\n")
    picture = ElementTree.fromstring(run(f"parse {arguments} --format svg -r", rules))
    texts = list(picture.itertext())
    assert (texts.count("Paris"), texts.count("<")) == (2, 2)


@pytest.mark.parametrize("format", ["json", "brackets"])
def test_jobs_do_not_change_the_output(rules, format):
    command = f"parse a.txt a.txt --raw --format {format} -r"
    assert run(command, rules, "-j", 2) == run(command, rules)


def test_a_pipe_gets_each_answer_at_once(rules):
    command = [*PARTPARSE, "parse", "--raw", "-r", rules]
    environment = os.environ | {"PYTHONPATH": str(CHECKOUT)}
    with subprocess.Popen(command, stdin=PIPE, stdout=PIPE, env=environment) as process:
        for line, word in [(b"It rained.\n", b"rained"), (b"No stop\n\n", b"stop")]:
            process.stdin.write(line)
            process.stdin.flush()
            assert word in process.stdout.readline()


def test_tagged_text_is_parsed_without_the_tagger():
    code = "import sys, partparse.cli.parse; print({'pycrfsuite', 'regex'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=CHECKOUT).strip() == b"set()"


def test_raw_text_is_parsed_without_importing_regex():
    code = (
        "import sys, partparse; partparse.TextParser().parse('É.'); print('regex' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=CHECKOUT).strip() == b"False"


def test_given_tokens_are_normalised_one_for_one(rules):
    (record,) = records("parse --tokenized -r", rules, input="ﬁve \u200b *a* we\xadll")
    assert [t.get("form", t["word"]) for t in record["tokens"]] == ["five", "\u200b", "*a*", "well"]


def test_binary_data_is_refused(rules):
    assert "binary" in str(invoke("parse --raw -r", rules, input=bytes(range(256))).exception)


def test_the_words_before_a_fault_come_out(rules):
    text = b"It rained. The board" + b"\n" * 70_000 + b"met\0"
    result = invoke("parse --raw -r", rules, input=text)
    assert "rained" in result.stdout and "board" in result.stdout
    assert isinstance(result.exception, InputError) and result.exception.line == 70_001


def test_a_language_without_spaces_is_cut_as_its_treebank_is():
    Path("t.mrg").write_text("(S (PP (N 雨) (P が)) (V 降る))\n" * 9, encoding="utf-8")
    run("learn t.mrg --tagger -q -j 1 -θ 100 -o t.rules")
    output = run("parse --tokenized -r t.rules", input="雨 が 降る\n")
    assert output == "(TOP (S (PP (N 雨) (P が)) (V 降る)))\n"
    assert run("parse --raw -r t.rules", input="雨が降る") == output


def test_an_overlong_tokenized_line_is_an_error_or_skipped(rules):
    text = "before\n" + "a " * 20_001 + "\nafter\n"
    result = invoke("parse --tokenized -r", rules, input=text)
    assert "before" in result.stdout and result.exception.line == 2
    assert run("parse --tokenized --skip-bad -r", rules, input=text).count("\n") == 2


def test_raw_text_given_as_tagged_names_the_flag():
    assert "use --raw" in str(invoke("parse a.txt").exception)


def test_retag_scores_with_predicted_tags(rules):
    gold = CHECKOUT / "treebank" / "news.mrg"
    plain, retagged = (json.loads(run(f"eval {f} --json -r", rules, gold)) for f in ("", "--retag"))
    assert 50 < retagged["tag_accuracy"] < plain["tag_accuracy"] == 100
    assert (plain["settings"]["tags"], retagged["settings"]["tags"]) == ("gold", "predicted")
    points = json.loads(run("sweep --retag --json -r", rules, gold))["points"]
    assert [p["recall"] for p in points if p["theta"] == 50] == [retagged["recall"]]


def test_learning_again_warns_only_of_a_tagger_from_another_treebank(rules, caplog):
    Path("my.tagger").write_bytes(rules.with_suffix(".tagger").read_bytes())
    run("learn -q -j 1 -θ 50 -o my.rules", SAMPLE)
    assert "another treebank" not in caplog.text
    run("learn - -q -j 1 -θ 50 -o my.rules", input="(S (NP (NN Rain)) (VBD fell))")
    assert "my.tagger is from another treebank" in caplog.text


def test_a_tagger_does_not_change_the_rules(rules):
    run("learn -q -j 1 -θ 50 -o plain.rules", SAMPLE)
    assert Path("plain.rules").read_bytes() == rules.read_bytes()
    assert not Path("plain.tagger").exists()


def test_a_failed_tagger_leaves_the_old_rules(monkeypatch):
    def fail(*_, **__):
        raise PartparseError("no room")

    Path("my.rules").write_text("old")
    monkeypatch.setattr("partparse.text.tagging.training.train_tagger", fail)
    assert invoke("learn --tagger -q -j 1 -o my.rules", SAMPLE).exit_code == 1
    assert Path("my.rules").read_text() == "old" and not Path("my.tagger").exists()


def test_fixed_spelling_keeps_the_typed_word_and_its_offsets():
    pytest.importorskip("symspellpy")
    (record,) = records("parse --raw --fix-spelling", input="The comittee met in Paris.")
    token = record["tokens"][1]
    assert [token[key] for key in ("word", "form", "end_char")] == ["comittee", "committee", 12]


def test_ligatures_and_wrapped_words_are_no_misspellings():
    pytest.importorskip("symspellpy")
    text = "The ﬁrst ﬁve ofﬁcers ﬂew to the com-\nmittee."
    assert run("parse --raw --fix-spelling", input=text) == run("parse --raw", input=text)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("parse --tagger english", "--tagger needs --raw"),
        ("parse --fix-spelling", "--fix-spelling needs --raw"),
        ("parse --raw --from tagged", "not raw text"),
        ("sweep a.txt --tagger english", "--tagger needs --retag"),
        ("eval a.txt a.txt --retag", "parsed already"),
    ],
)
def test_options_that_do_not_go_together(command, cause):
    result = invoke(command)
    assert result.exit_code == 2 and cause in result.stderr


def test_raw_text_beside_a_treebank_conflicts_only_with_its_own_format():
    command = click.command("x")(raw_text_options(text_options(treebank_options(lambda **_: None))))
    assert CliRunner().invoke(command, "--raw --from brackets").exit_code == 0
    result = CliRunner().invoke(command, "--raw --text-from tagged")
    assert result.exit_code == 2 and "--text-from is for tagged text" in result.stderr
