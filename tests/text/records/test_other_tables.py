"""Workbooks, Parquet and JSON arrays, kept columns, and the documents that are refused."""

import csv
import datetime
import gzip
import io
import json
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest

from partparse.errors import InputError
from partparse.formats import ReadOptions
from partparse.formats.input import limits
from partparse.formats.input.paths import Stream
from partparse.text.records import RecordLayout, read_records
from tests.helpers.phrases import EVERY_GUESS, failure, objects, run

pytestmark = pytest.mark.usefixtures("folder")

HEADER = ["id", "text", "stars"]
ROWS = [["a", "The board met. It left.", 1], ["b", None, 2], ["a", "The café, it shut.", -3]]
OBJECTS = [dict(zip(HEADER, row, strict=True)) for row in ROWS]


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def parquet(rows):
    pyarrow, file = pytest.importorskip("pyarrow"), io.BytesIO()
    pytest.importorskip("pyarrow.parquet").write_table(pyarrow.Table.from_pylist(rows), file)
    return file.getvalue()


def table(kind):
    if kind == "xlsx":
        return workbook(Notes=[["Nothing here"]], Data=[["Reviews"], [], HEADER, *ROWS])
    if kind == "parquet":
        return parquet(OBJECTS)
    if kind == "json":
        return json.dumps(OBJECTS, indent=1).encode()
    if kind == "jsonl":
        return "\n".join(map(json.dumps, OBJECTS)).encode()
    csv.writer(file := io.StringIO()).writerows([HEADER, *ROWS])
    return file.getvalue().encode()


def read(data, field="text", step=1 << 16, **options):
    chunks = (data[start : start + step] for start in range(0, len(data), step))
    layout = RecordLayout(field, None)
    return list(read_records(Stream("f", chunks), layout, ReadOptions(**options)))


def without_file(output):
    return [line.split("\t")[1:] for line in output.splitlines()]


@pytest.mark.parametrize("kind", ["xlsx", "parquet", "json", "jsonl", "csv"])
def test_every_table_gives_the_same_rows_named_piped_or_packed(kind):
    Path("t").write_bytes(data := table(kind))
    Path("t.gz").write_bytes(gzip.compress(data))
    command = f"phrases --field text --id id --keep stars --outermost {EVERY_GUESS}"
    rows = without_file(run(f"{command} t"))
    assert {(row[0], row[1], row[-1]) for row in rows[1:]} == {
        ("a", "1", "1"),
        ("a", "2", "1"),
        ("a", "1", "-3"),
    }
    for other in run(command, table("csv")), run(command, data), run(f"{command} t.gz"):
        assert without_file(other) == rows
    assert "no field 'body'; the fields are" in failure("phrases t --field body")
    assert "no field 'rating'" in failure("phrases t --field text --keep rating")
    assert run(f"explain t --field text {EVERY_GUESS}").count("\n(TOP ") == 3


@pytest.mark.parametrize("options", ["-j 2", "--tokenized", "--match '*'"])
def test_kept_values_follow_their_record_when_ids_repeat(options):
    texts = ["The cook left. " * (3000 if n == 7 else 1) + f"It cost {n} ." for n in range(20)]
    data = "id,text,n\n" + "".join(f"x,{text},{n}\n" for n, text in enumerate(texts))
    command = f"phrases --field text --id id --keep n {options} {EVERY_GUESS}"
    rows = objects(command, data if options == "-j 2" else data.replace("The cook left. ", ""))
    found = {(w, row["n"]) for row in rows for w in row["text"].split() if w.isdigit()}
    assert len(found) > 10
    assert all(word == kept for word, kept in found)


def test_kept_columns_with_awkward_names_and_values():
    data = json.dumps({"t": "The board met.", "label": True, 'a"b': [1], "f": "=1+1"})
    command = f"phrases --field t --keep label --keep 'a\"b' --keep f {EVERY_GUESS}"
    row = objects(command, data)[0]
    assert list(row.items())[-3:] == [("input_label", "true"), ('a"b', "[1]"), ("f", "=1+1")]
    assert run(command, data).endswith("\t'=1+1\n")


def test_counts_are_split_by_kept_columns():
    data = "text,stars\nThe board met.,1\nThe board met.,5\nThe board met.,5\n"
    rows = objects(f"phrases --field text --keep stars --count {EVERY_GUESS}", data)
    counts = [(row["count"], row["stars"]) for row in rows if row["text"] == "The board"]
    assert counts == [(2, "5"), (1, "1")]


def test_several_fields_are_all_read():
    data = "title,body\nThe board,The cook left.\n"
    rows = objects(f"phrases --field title --field body {EVERY_GUESS}", data)
    places = {(row["text"], row["record"], row["start_char"]) for row in rows}
    assert {("The board", 1, 0), ("The cook", 1, 11)} <= places


def test_the_cells_of_a_workbook(caplog):
    cells = ["a_x000D_\nb", 7, 2.5, datetime.date(2020, 1, 31), None, "end"]
    data = workbook(One=[["Text"], *([cell] for cell in cells)], Two=[["text"], ["Other"]])
    assert [text for _, text, _ in read(data)] == ["a\r\nb", "7", "2.5", "2020-01-31", "", "end"]
    assert "only the sheet 'One', and not 'Two'" in caplog.text


def test_a_struct_in_parquet():
    data = parquet([{"review": {"text": "Good", "n": 1}}, {"review": None}])
    assert read(data, "review.text") == [(1, "Good", 1), (2, "", 2)]


@pytest.mark.parametrize("kind", ["xlsx", "parquet"])
def test_a_binary_table_without_a_field_or_cut_short(kind):
    assert "'id', 'text', 'stars'; name the one" in failure("phrases", table(kind))
    assert "with --field" in failure("parse --raw", table(kind))
    assert "but damaged" in failure("phrases --field text", table(kind)[:-30])


def test_parquet_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    assert "partparse[parquet]" in failure("phrases --field text", b"PAR1\x15\x04")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_array_of_strings_needs_no_option(encoding):
    data = json.dumps(["The board met", None, "The café shut"], ensure_ascii=False)
    expected = run(f"phrases --lines {EVERY_GUESS}", "The board met\n\nThe café shut\n")
    assert run(f"phrases {EVERY_GUESS}", data.encode(encoding)) == expected
    assert "leave out --field" in failure("phrases --field text", data)


def test_an_array_of_objects_with_text_needs_no_option():
    command, data = f"phrases {EVERY_GUESS}", table("json")
    assert run(command, data) == run(f"{command} --field text", data)


@pytest.mark.parametrize("step", [7, 1 << 16])
@pytest.mark.parametrize("indent", [None, 1])
def test_an_array_streams_even_on_one_line(monkeypatch, step, indent):
    monkeypatch.setattr(limits, "MAX_LINE_BYTES", 200_000)
    texts = [f'é, "{n}", ]' * (n % 9) for n in range(4000)]
    data = json.dumps([{"n": [1, 2.5, None], "text": text} for text in texts], indent=indent)
    assert [text for _, text, _ in read(data.encode(), step=step)] == texts


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ('[{"text": "a"},\n{"text": "b"}', "f:2: .*cut short"),
        ('[{"text": "a"},\n\n{"text" "b"}]', "f:3: .*broken"),
        ('[{"text": "a"}]\n[{"text": "b"}]', "f:2: .*more follows"),
        ('```json\n[{"text": "a"}]\n```', "remove any comment or code fence"),
        ('[{"text": "a"},\n7]', "f:2: element 2 of the array is not an object"),
    ],
)
def test_a_broken_array(data, message):
    with pytest.raises(InputError, match=message):
        read(data.encode())


def zipped(*names):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name in names:
            archive.writestr(name, "The board met.")
    return file.getvalue()


@pytest.mark.parametrize("command", ["phrases", "phrases --field text", "parse", "explain --raw"])
@pytest.mark.parametrize(
    ("data", "message"),
    [
        (zipped("[Content_Types].xml", "word/document.xml"), "a Word document, not text; save"),
        (b"%PDF-1.7\n1 0 obj\n", "a PDF file, not text; extract"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(99), "Office file, not text; save"),
    ],
    ids=["docx", "pdf", "doc"],
)
def test_documents_are_refused_by_name(command, data, message):
    Path("d").write_bytes(data)
    assert message in failure(f"{command} d {EVERY_GUESS}")
    assert message in failure(f"{command} {EVERY_GUESS}", data)


def test_an_ordinary_archive_is_still_unpacked():
    Path("a.zip").write_bytes(zipped("word/list.txt"))
    assert objects(f"phrases a.zip {EVERY_GUESS}")[0]["file"] == "a.zip/word/list.txt"
