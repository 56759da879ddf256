import logging
from pathlib import Path

import pytest

from tests.helpers.phrases import EVERY_GUESS, TREE, failure, objects, run

pytestmark = pytest.mark.usefixtures("folder")


@pytest.mark.parametrize(
    ("command", "name", "format"),
    [
        ("phrases", "out.csv", "csv"),
        ("phrases", "out.json", "json"),
        ("phrases", "out", "tsv"),
        ("phrases --format tsv", "out.csv", "tsv"),
        ("parse", "out.jsonl", "json"),
    ],
)
def test_output_names_one_file(command, name, format):
    Path("a.mrg").write_text(TREE)
    command += f" a.mrg a.mrg {EVERY_GUESS}"
    assert run(f"{command} --output {name}") == ""
    assert Path(name).read_text() == run(f"{command} --format {format}")


def test_a_folder_with_the_name_of_a_file_is_announced(caplog):
    Path("a.mrg").write_text(TREE)
    run("phrases a.mrg -o tables")
    assert not caplog.text
    run("phrases a.mrg -o out.csv")
    assert Path("out.csv/a.tsv").exists()
    assert "to write one file, use --output" in caplog.text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("a.mrg --output a.mrg", "this is an input file"),
        ("a.mrg --output x -o y", "not both"),
        ("a.mrg --output x.xlsx", ".xlsx files are not written"),
        ("a.mrg -o a.mrg", "use --output"),
        ("-o out.csv", "use --output"),
        ("a.mrg --keep stars", "--keep needs --field"),
    ],
)
def test_misuse(options, message):
    Path("a.mrg").write_text(TREE)
    assert message in failure(f"phrases {options}", "")
    assert Path("a.mrg").read_text() == TREE


def test_a_precision_may_be_a_fraction(caplog):
    caplog.set_level(logging.INFO)
    text = "My wife and I bought towels for the kids in the shop by the old mill."
    rows = run("phrases --precision 0.97", text)
    assert "0.97 to mean 97" in caplog.text
    assert rows == run("phrases --precision 97", text) != run("phrases --precision 2", text)


@pytest.mark.parametrize(
    ("pattern", "texts"),
    [
        ("NP=a < DT", ["the price"]),
        ("/^N/=a > (PP $ (NP !< =a))", ["oil"]),
        ('"NP"=a < (NP $. PP=b) : =b < IN', ["the price of oil"]),
        ("@ N /^NP/; @N=a < DT", ["the price"]),
    ],
)
def test_patterns_may_label_nodes(pattern, texts):
    assert [row["text"] for row in objects(f"phrases --match '{pattern}'", TREE)] == texts


@pytest.mark.parametrize("bracket", ["-LRB-", '"("', r"/^\(/", "/^[(]$/", "/LRB/"])
def test_a_bracket_matches_in_raw_text_as_in_saved_trees(bracket):
    text, match = "The board (a small one) met.", f"--match '* << (* < {bracket})'"
    spans = [
        [(row["label"], row["start"], row["end"]) for row in rows]
        for rows in (
            objects(f"phrases -r english {match}", text),
            objects(f"phrases {match}", run("parse --raw -r english", text)),
            objects(f"phrases {match}", run("parse --raw -r english --format json", text)),
        )
    ]
    assert spans[0] == spans[1] == spans[2] != []
