import csv
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import partparse
from partparse import Phrase
from partparse.extraction.table import format_rows
from tests.conftest import CHECKOUT
from tests.helpers.phrases import EVERY_GUESS, GUIDED, TREE, failure, objects, run

pytestmark = pytest.mark.usefixtures("folder")

TEXT = "The café 😀 sold\nthe **best** tea. The board met in Paris, and it didn't vote.\n"
TAGGED = "The/DT board/NN met/VBD in/IN Paris/NNP ./.\n"
FILTERS = ["", "--label NP,PP", "--base", "--outermost", "--label NP --base --outermost"]


@pytest.fixture(scope="module")
def prose():
    trees = list(partparse.read_trees(CHECKOUT / "treebank"))[:150]
    return TEXT + "\n".join(" ".join(word for word, _ in tree.tokens()) for tree in trees)


@pytest.mark.parametrize(
    ("options", "texts"),
    [
        ("--label NP", "the price of oil|the price|oil"),
        ("--label PP --label VP", "of oil|fell"),
        ("--label 'PP, VP'", "of oil|fell"),
        ("--label NP --base", "the price|oil"),
        ("--base", "the price of oil fell .|the price|of oil|oil|fell"),
        ("--outermost", "the price of oil fell ."),
        ("--outermost --label NP,PP,VP", "the price of oil|fell"),
        ("--outermost --base --label NP,PP", "the price|of oil"),
        ("--match 'NP > PP'", "oil"),
        ("--match 'NP $. VP'", "the price of oil"),
        ("--match 'NP << /^pri/' --base", "the price"),
        ("--match 'NP !> S' --outermost", "the price|oil"),
        ("--match NN", ""),
    ],
)
def test_filters(options, texts):
    assert "|".join(row["text"] for row in objects(f"phrases {options}", TREE)) == texts


def test_the_row_of_a_tree():
    assert run("phrases --label PP", TREE * 2).splitlines() == [
        "\t".join(Phrase._fields),
        "<stdin>\t\t1\tPP\tof oil\tof\t\t2\t4\t\t",
        "<stdin>\t\t2\tPP\tof oil\tof\t\t2\t4\t\t",
    ]


def test_patterns_count_children_from_one():
    assert [row["text"] for row in objects("phrases --match 'NP <2 NN'", TREE)] == ["the price"]


@pytest.mark.parametrize("pattern", ["NP <", "", "/(/", "NP <? PP", "NP < @missing"])
def test_a_bad_pattern(pattern):
    assert "bad tgrep pattern" in failure(f"phrases --match '{pattern}'", TREE)


@pytest.mark.parametrize("filters", FILTERS)
@pytest.mark.parametrize("layout", ["", "--lines", "--tokenized"])
def test_the_chart_and_trees_give_the_same_rows(prose, filters, layout):
    command = f"phrases --rules {GUIDED} -θ 60 {filters} {layout}"
    rows = run(command, prose)
    assert rows.count("\n") > 50
    assert rows == run(f"{command} --match '*'", prose)


def test_rows_agree_with_parse_and_point_into_a_long_text(prose):
    text = (prose + "\n\n") * (1 + 70_000 // len(prose))  # more than one batch
    rows = objects(f"phrases {EVERY_GUESS}", text)
    spans = [
        (number, span["label"], span["start"], span["end"], tree["tokens"][span["head"]]["word"])
        for number, tree in enumerate(objects(f"parse --raw {EVERY_GUESS}", text), 1)
        for span in tree["spans"]
    ]
    assert spans == [(r["sentence"], r["label"], r["start"], r["end"], r["head"]) for r in rows]
    assert all(text[row["start_char"] : row["end_char"]] == row["text"] for row in rows)


def test_parsed_json_keeps_heads_and_confidences():
    parsed = run(f"parse {EVERY_GUESS} --format json", TAGGED)
    assert objects("phrases", parsed) == objects(f"phrases {EVERY_GUESS}", TAGGED) != []


def test_parsed_json_keeps_its_place_in_the_text():
    Path("t.csv").write_text('id,text\na,\nb,"It rose. The com-\nmittee  didn\'t (yet) meet."\n')
    command = f"t.csv --field text --id id {EVERY_GUESS}"
    parsed = run(f"parse {command} --format json")
    assert objects("phrases", parsed) == objects(f"phrases {command}") != []
    damaged = parsed.replace('"start_char": 0', '"start_char": 1')
    assert objects("phrases", damaged)[0]["start_char"] is None


@pytest.mark.parametrize(
    "text",
    [
        "(Reuters) The board met in Paris.",
        "(See (the note) below.) The board met in Paris on the last day of the year.",
        "THE BOARD MET\nTHE COOK LEFT",
        "the board\nthe cook",
        "1\tThe board met.\n2\tThe cook left.",
        "The board and/or the cook",
        "https://example.org/a/b https://example.org/c the board",
        "#great_day @john_doe",
        "user_name\nfirst_name\nlast_name",
        "<p>The board met.</p>",
        "# The board\n\nIt met.",
        "[1] The board met.",
        "The dog ran home. It was late.\n\nWe ate some soup.\n\n" * 12,
    ],
)
def test_plain_text_needs_no_option(text):
    assert run(f"phrases {EVERY_GUESS}", text) == run(f"phrases --raw {EVERY_GUESS}", text)


@pytest.mark.parametrize(
    "text",
    [
        TAGGED.replace("/", "_"),
        TAGGED.replace(" ", "\n").replace("/", "\t"),
        TAGGED.replace(" ", "\n").replace("/", " "),
        "".join(
            f"{n}\t{token.replace('/', chr(9) + '_' + chr(9) + 'X' + chr(9))}\t_\t_\t_\t_\t_\n"
            for n, token in enumerate(TAGGED.split(), 1)
        ),
    ],
)
def test_tagged_text_is_parsed(text):
    assert objects(f"phrases {EVERY_GUESS}", text) == objects(f"phrases {EVERY_GUESS}", TAGGED)


def test_a_folder_of_every_kind_is_one_table_or_a_table_a_file():
    Path("in").mkdir()
    for name, text in {"a.txt": TEXT, "b.pos": TAGGED, "c.mrg": TREE, "d.txt": ""}.items():
        Path("in", name).write_text(text, encoding="utf-8")
    whole = run(f"phrases in {EVERY_GUESS}").splitlines()
    assert run(f"phrases in {EVERY_GUESS} -j 2").splitlines() == whole
    run(f"phrases in {EVERY_GUESS} -o out")
    tables = [path.read_text("utf-8").splitlines() for path in sorted(Path("out").iterdir())]
    assert [table[0] for table in tables] == [whole[0]] * 4
    assert [row for table in tables for row in table[1:]] == whole[1:]
    assert {row.split("\t")[0][-5:] for row in whole[1:]} == {"a.txt", "b.pos", "c.mrg"}


def test_processes_give_the_same_rows(prose):
    command = f"phrases --lines {EVERY_GUESS} --match 'NP < DT'"
    assert run(f"{command} -j 2", prose) == run(command, prose)


def test_count():
    trees = TREE + TREE.replace("price", "cost")
    assert run("phrases --label NP --base --count --format csv", trees).splitlines() == [
        "count,label,text",
        "2,NP,oil",
        "1,NP,the price",
        "1,NP,the cost",
    ]


@pytest.mark.parametrize("format", ["tsv", "csv", "json"])
def test_any_text_reads_back(format):
    texts = ['"a" b', "a,b;c", "a\\b", "a\tb\r\nc\u2028d", "é😀\x01", "", "a" * 5000]
    rows = [(text, 10**n, -n, None, 0.5) for n, text in enumerate(texts, 7)]
    written = format_rows(format, "abcde", rows).decode()
    if format == "json":
        assert [tuple(json.loads(line).values()) for line in written.splitlines()] == rows
        return
    cells = [["" if value is None else str(value) for value in row] for row in rows]
    if format == "tsv":
        cells[3][0] = "a b  c d"
    delimiter = "," if format == "csv" else "\t"
    assert list(csv.reader(io.StringIO(written, newline=""), delimiter=delimiter)) == cells


@pytest.mark.parametrize("word", ["=SUM(A1)", "+1", "-2+3", "@cmd", "＝1"])
def test_a_formula_stays_text(word):
    tree = {
        "tokens": [{"word": word, "tag": "NN"}],
        "spans": [{"label": "NP", "start": 0, "end": 1}],
    }
    assert f",'{word},'{word}," in run("phrases --format csv", json.dumps(tree))
    assert f"\tNP\t'{word}\n" in run("phrases --count", json.dumps(tree))
    assert objects("phrases", json.dumps(tree))[0]["text"] == word


def test_precision_chooses_theta(prose):
    lines = GUIDED.read_text("utf-8").splitlines(keepends=True)
    lines = [line for line in lines if not line.startswith("precisions")]
    Path("old.rules").write_text("".join(lines), encoding="utf-8")
    lines.insert(1, "precisions 80:60 97:20\n")
    Path("new.rules").write_text("".join(lines), encoding="utf-8")
    for command, text in (("phrases", prose), ("phrases", TAGGED), ("parse --raw", prose)):
        strict = run(f"{command} -r new.rules --precision 97", text)
        assert strict == run(f"{command} -r new.rules -θ 20", text)
        assert "use -θ, or learn it again" in failure(
            f"{command} -r old.rules --precision 97", text
        )
    assert len(strict) < len(run("parse --raw -r new.rules --precision 80", prose))


def test_a_label_that_the_grammar_lacks_is_named(caplog):
    run(f"phrases {EVERY_GUESS} --label np,noun", TEXT)
    assert "builds no noun; its labels are " in caplog.text


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("command", ["phrases a.txt", "parse --raw a.txt", "parse b.txt"])
def test_progress_shows_on_a_terminal_only(command):
    import pty
    import termios

    Path("a.txt").write_text(TEXT, encoding="utf-8")
    Path("b.txt").write_text(TAGGED)
    code = "from partparse.cli import main, progress; progress.QUIET_SECONDS = -1; main()"
    line = [sys.executable, "-c", code, *command.split(), "--rules", GUIDED]
    piped = subprocess.run(line, capture_output=True, check=True)
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    shown = subprocess.run(line, stdout=subprocess.PIPE, stderr=terminal, check=True)
    os.write(terminal, b".")  # so that reading cannot wait for ever
    assert b"parsing: 100%" in os.read(screen, 4096)
    assert (piped.stdout, piped.stderr) == (shown.stdout, b"")
    os.close(screen)
    os.close(terminal)
