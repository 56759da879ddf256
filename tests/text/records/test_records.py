import gzip
import json
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from partparse import InputError, ReadOptions, TextParser
from partparse.formats.input.paths import Stream
from partparse.text.records import RecordLayout, read_records
from tests.helpers.phrases import EVERY_GUESS, GUIDED, failure, objects, run

pytestmark = pytest.mark.usefixtures("folder")

PARSER = TextParser(GUIDED, 100)
TWO = [("a", "Good, café"), ("b", "Bad")]


def read(data, field="text", id="id", step=1 << 16, **options):
    data = data.encode() if isinstance(data, str) else data
    chunks = (data[start : start + step] for start in range(0, len(data), step))
    records = read_records(Stream("f", chunks), RecordLayout(field, id), ReadOptions(**options))
    return [(name, text) for name, text, _ in records]


@pytest.mark.parametrize(
    "data",
    [
        'id,text\na,"Good, café"\nb,Bad',
        "id;text\r\na;Good, café\r\nb;Bad\r\n",
        "id|text\ra|Good, café\rb|Bad\r",
        "\ufefftext\tid\nGood, café\ta\nBad\tb\n",
        "id\ttext\r\na\tGood, café\r\nb\tBad\r\n".encode("utf-16"),
        "sep=;\nid;text\na;Good, café\nb;Bad\n",
        'sep=";"\nid;text\na;Good, café\nb;Bad\n',
        '"sep="\nid;text\na;Good, café\nb;Bad\n',
        "sep=\r\nid;text\r\na;Good, café\r\nb;Bad\r\n",
        "Reviews, 2024;;\n;;\nID; Text ;stars\na;Good, café;1\nb;Bad\n",
        'Text\n\nid,text\na,"Good, café"\nb,Bad,,\n',
        'Exported,today\n"id","text","two\nlines"\n"a","Good, café",1\n"b","Bad",2\n',
        'id, text\na, "Good, café"\nb, Bad\n',
        ',TEXT,text,id\n0,x,"Good, café",a\n1,y,Bad,b\n',
        '{"id": "a", "text": "Good, caf\\u00e9"}\n{"Text": "Bad", "ID": "b"}\n',
    ],
)
def test_tables_as_they_are_saved(data):
    assert read(data) == TWO


def test_cells_with_line_breaks_and_quotes_in_any_chunks():
    data = 'id,text\r\na,"One\r\n\r\n""two"""\r\nb,5" nail\r\n'
    for step in (5, 9, 1000):
        assert read(data, step=step) == [("a", 'One\n\n"two"'), ("b", '5" nail')]


def test_tsv_with_quotes_as_ordinary_characters():
    texts = ['"Good" he said', '"Never closed', "Plain", 'A "b" c']
    assert [t for _, t in read("id\ttext\n" + "".join(f"x\t{t}\n" for t in texts))] == texts


def test_empty_records_keep_their_numbers():
    assert read("text\nOne, two\n\nThree\n", id=None) == [(1, "One, two"), (2, ""), (3, "Three")]
    lines = '{"text": null}\n{"other": 1}\n\n{"text": 5}\n{"text": "a\\ud83d"}\n'
    assert [row for row in read(lines, id=None) if row[1]] == [(4, "5"), (5, "a\ufffd")]


def test_an_underscore_stands_for_a_space():
    assert read("Review Id,Text\na,Good\n", id="review_id") == [("a", "Good")]


def test_nested_keys_and_numeric_ids():
    assert read('{"id": 7, "review": {"text": "Good"}}', "review.text") == [(7, "Good")]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("Title;;\nid;body;stars\na;Good, very;1\n", "f:2: .* fields are 'id', 'body', 'stars'"),
        ("Text\nid,body\na,Good\n", "no field 'text'; the fields are 'id', 'body'"),
        ("id,kind,body\n7,text,Good\n", "the fields are 'id', 'kind', 'body'"),
        ("kind,body\ntext,Good\ntext,Bad\n", "the fields are 'kind', 'body'"),
        ("body\nGood\n", "no field 'text'; the fields are 'body'"),
        ("key,text\na,Good\n", "no field 'id'; the fields are 'key', 'text'"),
        ('{"id": 1, "a": {"b": "Good"}}\n', "no field 'text'; the fields are 'id', 'a.b'"),
        ("id,text,text\na,b,c\n", "2 columns are named 'text'"),
        ('[{"id": 1, "body": "Good"}]', "no field 'text'; the fields are 'id', 'body'"),
    ],
)
def test_wrong_fields(data, message):
    with pytest.raises(InputError, match=message):
        read(data)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("id,text\na,Good, very\nb,Bad\n", "f:2: this row has 3 cells and the header 2"),
        ('id,text\na,"Good\nb,Bad\n', "f:2: a quote is not closed"),
        ('{"text": \n{"id": "b", "text": "Bad"}\n', "f:1: expected one JSON object"),
        ('// note\n{"id": "b", "text": "Bad"}\n', "f:1: expected one JSON object"),
        ('{"text": ["x"]}\n{"id": "b", "text": "Bad"}\n', "f:1: the field 'text' holds no single"),
    ],
)
def test_a_bad_record_stops_or_is_skipped(data, message):
    with pytest.raises(InputError, match=message):
        read(data)
    assert read(data, skip_bad=True) == [("b", "Bad")]


def test_lines():
    text = "great battery life\narrived broken\n\nToo small. Sent it back.\n"
    trees = objects(f"parse --lines {EVERY_GUESS}", text)
    assert [(t["record"], t["sentence"], t["tokens"][0]["start_char"]) for t in trees] == [
        (1, 1, 0),
        (2, 1, 0),
        (4, 1, 0),
        (4, 2, 11),
    ]
    assert run(f"explain --lines {EVERY_GUESS}", text).count("\n(TOP ") == 4


def test_a_very_long_cell_among_short_ones():
    texts = {"a": "The board met.", "b": "The cook poured the tea. " * 6000, "c": "The end came."}
    table = "id,text\n" + "".join(f'{id},"{text}"\n' for id, text in texts.items())
    Path("t.csv.gz").write_bytes(gzip.compress(table.encode()))
    rows = objects(f"phrases t.csv.gz --field text --id id --outermost {EVERY_GUESS}")
    assert {row["record"]: row["sentence"] for row in rows} == {"a": 1, "b": 6000, "c": 1}
    assert all(texts[r["record"]][r["start_char"] : r["end_char"]] == r["text"] for r in rows)


def test_an_id_stands_before_its_tree_which_reads_back():
    parsed = run(f"parse --field text --id id {EVERY_GUESS}", "id,text\nr 1,It met. It left.\n")
    assert [line[:9] for line in parsed.splitlines()] == ["r_1\t(TOP "] * 2
    assert {row["sentence"] for row in objects("phrases", parsed)} == {1, 2}


def test_corrected_records_keep_their_text():
    pytest.importorskip("symspellpy")
    text = "The board met.\nThe comittee approved the plan.\n"
    rows = objects("phrases --lines --fix-spelling -r english", text)
    assert (2, "The comittee", 0) in [(r["record"], r["text"], r["start_char"]) for r in rows]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--lines --field a", "not both"),
        ("--id a", "--id needs --field"),
        ("t.csv", "the fields are 'id', 'text'; name the one"),
        ("t.jsonl", "the fields are 'id', 'text'; name the one"),
    ],
)
def test_misuse(options, message):
    Path("t.csv").write_text("id,text\n1,The board met.\n")
    Path("t.jsonl").write_text('{"id": 1, "text": "The board met."}\n')
    assert message in failure(f"phrases {options}", "")


def test_records_before_a_fault_are_written():
    line = [sys.executable, "-m", "partparse", "parse", "--field", "text", "--rules", GUIDED]
    done = subprocess.run(line, input=b"id,text\n1,Rain\n2,a,b\n", capture_output=True)
    assert (done.returncode, done.stdout.count(b"Rain")) == (1, 1)


@pytest.mark.parametrize(
    ("options", "first"),
    [("--lines", "The board\n"), ("--field a", "a,b\nIt,1\n"), ("--field a", '{"a": "It"}\n')],
)
def test_a_pipe_gets_each_answer_at_once(options, first):
    line = [sys.executable, "-m", "partparse", "parse", "--format", "json", "--rules", GUIDED]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([*line, *options.split()], **pipes) as process:
        process.stdin.write(first.encode())
        process.stdin.flush()
        assert json.loads(process.stdout.readline())["record"] == 1


PIECES = (
    'The|board|met|he said|Dr.|no.|5|1.|2.|com-|mittee|.|?|"|`|```|*|**|[|](x)|<!--|-->|<b>|#|-|\\'
    "|>|é|\n|\r| | | | |a | b|--|--"
)


@settings(max_examples=300, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.lists(st.lists(st.sampled_from([*PIECES.split("|"), "|"])).map("".join), max_size=6))
def test_a_record_is_parsed_as_if_alone(texts):
    def outline(document):
        return [(str(tree), tree.offsets, tree.sentence) for tree in document]

    assert list(map(outline, PARSER.parse_many(texts))) == [outline(PARSER.parse(t)) for t in texts]
