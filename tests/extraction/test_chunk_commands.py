"""`chunks` and `clauses` read a batch at once, and must give what each tree gives."""

import csv
from pathlib import Path

import pytest

from partparse import TextParser
from tests.conftest import CHECKOUT
from tests.helpers.manual import blocks, shell
from tests.helpers.phrases import objects, run

pytestmark = pytest.mark.usefixtures("folder")
REVIEWS = CHECKOUT / "tests/data/reviews.csv"
READERS = {
    "chunks": lambda document: document.chunks(),
    "chunks --verbs -θ 20": lambda document: document.chunks(verbs=True, theta=20),
    "clauses": lambda document: document.clauses(),
    "clauses --jobs 2": lambda document: document.clauses(),
}


@pytest.mark.parametrize("command", READERS)
def test_a_command_gives_what_python_gives(command):
    with REVIEWS.open(encoding="utf-8") as file:
        documents = TextParser().parse_many([row["text"] for row in csv.DictReader(file)])
    rows = [row._replace(file=str(REVIEWS)) for d in documents for row in READERS[command](d)]
    assert objects(f"{command} {REVIEWS} --field text") == [row._asdict() for row in rows] != []


def test_a_table_of_clauses_has_no_offsets():
    Path("a.csv").write_text("id,text,stars\nr7,It was not sent.,1\n")
    header, row = run("clauses a.csv --field text --id id --keep stars --format csv").splitlines()
    assert header.endswith(",subject,verb,lemma,object,complement,negated,passive,confidence,stars")
    assert row.startswith("a.csv,r7,1,It,was not sent,send,,,true,true,0.")


@pytest.mark.parametrize(("command", "precision"), [("chunks", 98), ("clauses", 96)])
def test_a_higher_precision_keeps_fewer_rows(command, precision):
    command += f" {REVIEWS} --field text"
    every, sure = objects(command), objects(f"{command} --precision {precision}")
    assert 0 < len(sure) < len(every)
    assert all(row in every for row in sure)


@pytest.mark.parametrize("command", ["chunks", "terms", "clauses"])
def test_tagged_text_and_trees_are_read_too(command):
    tagged = run(command, "The/DT cook/NN sold/VBD pies/NNS ./.\n")
    tree = run(command, "(S (NP (DT The) (NN cook)) (VP (VBD sold) (NP (NNS pies))) (. .))\n")
    assert "cook" in tagged and "cook" in tree


def test_the_manual(folder, capsys):
    (folder / "reviews.csv").write_bytes(REVIEWS.read_bytes())
    for block in blocks("docs/chunks.md", "console"):
        command, output = block.removeprefix("$ ").split("\n", 1)
        assert shell(command, folder).stdout == output
    for line in "".join(blocks("docs/chunks.md", "sh")).splitlines():
        assert shell(line, folder).stdout or "--output" in line, line
    pytest.importorskip("pandas")
    exec(blocks("docs/chunks.md", "python")[0], {})
    assert "customer service" in capsys.readouterr().out
